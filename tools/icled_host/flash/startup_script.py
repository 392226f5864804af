"""Installs the script that a board runs at power-on, and keeps the one that it replaces."""

import itertools
import os
from pathlib import Path
from typing import Any, Protocol

from icled_host.errors import UsageError
from icled_host.scripts import read_script as read_script


class _Files(Protocol):
    """The root folder of a board."""

    def read(self, name: str) -> bytes | None: ...
    def write(self, name: str, data: bytes) -> None:
        """Writes it whole, or not at all."""


class SerialFiles:
    def __init__(self, transport: Any) -> None:
        self._transport = transport

    def read(self, name: str) -> bytes | None:
        there = self._transport.fs_exists(f"/{name}")
        return bytes(self._transport.fs_readfile(f"/{name}")) if there else None

    def write(self, name: str, data: bytes) -> None:
        self._transport.fs_writefile(f"/{name}.new", data, chunk_size=1024)
        self._transport.exec(f"import os; os.rename('/{name}.new', '/{name}')")


class DriveFiles:
    def __init__(self, drive: Path) -> None:
        self._drive = drive

    def read(self, name: str) -> bytes | None:
        path = self._drive / name
        return path.read_bytes() if path.exists() else None

    def write(self, name: str, data: bytes) -> None:
        new = self._drive / f"{name}.new"
        try:
            with new.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            new.replace(self._drive / name)
        except OSError as error:
            raise UsageError(f"cannot write {name} to {self._drive}: {error.strerror}") from None
        if hasattr(os, "sync"):
            os.sync()


def install(files: _Files, stem: str, script: bytes) -> str:
    """Returns what it did."""
    name, kept = f"{stem}.py", ""
    old = files.read(name)
    if old not in (None, script):
        names = (f"{stem}_old{number}.py" for number in itertools.count(1))
        spare = next(spare for spare in names if files.read(spare) in (None, old))
        files.write(spare, old or b"")
        kept = f"; the one that was there is now {spare}"
    files.write(name, script)
    return f"installed your script as {name}{kept}"
