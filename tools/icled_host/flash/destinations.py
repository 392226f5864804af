"""A board's files, on its drive or behind its serial port. Names start at the board's root."""

import contextlib
import ctypes
import errno
import os
import shutil
import stat
import sys
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, NamedTuple

from icled_host.flash import device

UNFINISHED = ".flash-new"  # ends the name of whatever is still being written
_FAT_CLUSTER = 4096  # where the host cannot tell; no board's drive has larger ones
_MAC_TWIN = 4096  # of the ._ file that a Mac writes beside each file and folder


class Room(NamedTuple):
    free: int
    block: int  # each file takes whole ones
    folder: int  # what a folder takes
    twin: int = 0  # that the host adds for each file and folder


class Destination(ABC):
    """Every call may raise OSError."""

    @abstractmethod
    def listing(self, folder: str) -> dict[str, int | None]:
        """Returns each file's size by its name, and None for each folder."""

    @abstractmethod
    def exists(self, name: str) -> bool: ...
    @abstractmethod
    def read(self, name: str) -> bytes | None: ...
    @abstractmethod
    def put(self, name: str, data: bytes) -> None: ...
    @abstractmethod
    def make_folder(self, name: str) -> None: ...
    @abstractmethod
    def rename(self, old: str, new: str) -> None:
        """Takes one step, and replaces any file of the new name."""

    @abstractmethod
    def delete(self, name: str, is_folder: bool) -> None: ...
    @abstractmethod
    def room(self) -> Room: ...

    def write(self, name: str, data: bytes) -> None:
        """Writes a file whole, or not at all."""
        self.put(name + UNFINISHED, data)
        self.rename(name + UNFINISHED, name)

    def tree(self, name: str) -> dict[str, int | None]:
        """As listing(), for a file or folder and all that is in it. A folder comes after those."""
        if not self.exists(name):
            return {}
        parent, _, leaf = name.rpartition("/")
        return self._tree(name, self.listing(parent).get(leaf))

    def _tree(self, name: str, size: int | None) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for inner, inner_size in self.listing(name).items() if size is None else ():
            found |= self._tree(f"{name}/{inner}", inner_size)
        return found | {name: size}

    def remove(self, name: str) -> None:
        """Takes a file, a whole folder, or a name that is not there."""
        for inner, size in self.tree(name).items():
            self.delete(inner, size is None)


class SerialFiles(Destination):
    """MicroPython's, through an mpremote transport."""

    def __init__(self, transport: Any) -> None:
        self._transport = transport

    def listing(self, folder: str) -> dict[str, int | None]:
        entries = self._transport.fs_listdir(f"/{folder}")
        return {e.name: None if stat.S_ISDIR(e.st_mode) else e.st_size for e in entries}

    def exists(self, name: str) -> bool:
        try:  # fs_exists() would take a lost port for a missing file
            self._transport.fs_stat(f"/{name}")
        except OSError as error:
            if error.errno not in (errno.ENOENT, errno.ENOTDIR):
                raise
            return False
        return True

    def read(self, name: str) -> bytes | None:
        return bytes(self._transport.fs_readfile(f"/{name}")) if self.exists(name) else None

    def put(self, name: str, data: bytes) -> None:
        self._transport.fs_writefile(f"/{name}", data, chunk_size=1024)

    def make_folder(self, name: str) -> None:
        self._transport.fs_mkdir(f"/{name}")

    def rename(self, old: str, new: str) -> None:
        self._transport.exec(f"import os; os.rename('/{old}', '/{new}')")

    def delete(self, name: str, is_folder: bool) -> None:
        (self._transport.fs_rmdir if is_folder else self._transport.fs_rmfile)(f"/{name}")

    def room(self) -> Room:
        block, _, _, free = device.evaluate(self._transport, "os", "tuple(os.statvfs('/'))[:4]")
        return Room(block * free, block, 2 * block)  # littlefs keeps each folder twice


def _cluster(drive: Path) -> int:
    if sys.platform != "win32":
        return os.statvfs(drive).f_frsize
    sectors, size, unused = ctypes.c_ulong(), ctypes.c_ulong(), ctypes.c_ulong()
    answers = map(ctypes.byref, (sectors, size, unused, unused))
    ctypes.windll.kernel32.GetDiskFreeSpaceW(drive.resolve().anchor, *answers)
    return sectors.value * size.value or _FAT_CLUSTER


class DriveFiles(Destination):
    """CircuitPython's, on a drive that the host has mounted."""

    def __init__(self, drive: Path) -> None:
        self._drive = drive

    def listing(self, folder: str) -> dict[str, int | None]:
        with os.scandir(self._drive / folder) as entries:
            found = {entry.name: entry.stat(follow_symlinks=False) for entry in entries}
        return {name: None if stat.S_ISDIR(s.st_mode) else s.st_size for name, s in found.items()}

    def exists(self, name: str) -> bool:
        return (self._drive / name).exists()

    def read(self, name: str) -> bytes | None:
        return (self._drive / name).read_bytes() if self.exists(name) else None

    def put(self, name: str, data: bytes) -> None:
        with (self._drive / name).open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())

    def make_folder(self, name: str) -> None:
        (self._drive / name).mkdir()

    def rename(self, old: str, new: str) -> None:
        self._sync()  # or the new name could reach the board before what it names
        (self._drive / old).replace(self._drive / new)
        self._sync()

    def delete(self, name: str, is_folder: bool) -> None:
        with contextlib.suppress(FileNotFoundError):  # macOS deletes a ._ file with its twin
            (os.rmdir if is_folder else os.unlink)(self._drive / name)

    def remove(self, name: str) -> None:
        if self.exists(name):
            super().remove(name)
            self._sync()

    def room(self) -> Room:
        block = _cluster(self._drive)
        twin = max(block, _MAC_TWIN) if sys.platform == "darwin" else 0
        return Room(shutil.disk_usage(self._drive).free, block, block, twin)

    def _sync(self) -> None:
        """On Linux and macOS the board sees a change only after this."""
        if hasattr(os, "sync"):
            os.sync()
