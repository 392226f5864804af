"""Reads a user's script for a board."""

import codecs
from pathlib import Path

from icled_host.errors import UsageError


def read_script(path: Path) -> bytes:
    try:
        script = path.read_bytes().removeprefix(codecs.BOM_UTF8)  # the boards cannot read one
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    if b"\0" in script:
        raise UsageError(f"cannot read {path}: it is UTF-16 or not text; save it as UTF-8")
    return script
