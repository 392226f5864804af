"""Checks the files that a command is to write, before it starts."""

import os
from pathlib import Path

from icled_host.errors import UsageError


def check_outputs(outputs: dict[str, Path | None], source: Path, what: str) -> None:
    """Takes each path under its format's ending."""
    seen = {source.resolve()}
    for ending, path in outputs.items():
        if path is None:
            continue
        if path.resolve() in seen:
            raise UsageError(f"cannot write {path}: it is the {what}, or another output")
        seen.add(path.resolve())
        if ending != ".vcd" and path.suffix.lower() not in ("", ending):
            raise UsageError(f"--{ending[1:]} writes that format, so it cannot write {path}")
        existed = os.path.lexists(path)
        try:
            path.open("ab").close()
        except OSError as error:
            raise UsageError(f"cannot write {path}: {error.strerror}") from None
        if not existed:
            path.unlink()
