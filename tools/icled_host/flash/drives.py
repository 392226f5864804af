"""Finds boards' drives on the host, and reads whose a CIRCUITPY drive is."""

import os
import re
import string
from pathlib import Path

from icled_host.errors import UsageError
from icled_host.flash.device import Runtime

BANNER = "boot_out.txt"

_PATTERNS = ("media/*/*", "media/*", "run/media/*/*", "Volumes/*")


def with_file(marker: str) -> list[Path]:
    places = [path for pattern in _PATTERNS for path in Path("/").glob(pattern)]
    if os.name == "nt":
        places = [Path(f"{letter}:/") for letter in string.ascii_uppercase]
    return [place for place in places if os.path.isfile(place / marker)]


def only(marker: str) -> Path | None:
    drives = with_file(marker)
    if len(drives) > 1:
        kind = "CIRCUITPY" if marker == BANNER else "BOOTSEL"
        raise UsageError(f"several {kind} drives found; name one: {', '.join(map(str, drives))}")
    return drives[0] if drives else None


def _banner(drive: Path) -> str:
    return (drive / BANNER).read_text(errors="replace") if os.path.isfile(drive / BANNER) else ""


def runtime_of(drive: Path) -> Runtime:
    found = re.search(r"CircuitPython (\d+)\.(\d+)\.(\d+).*?; (.+)", _banner(drive))
    if not found:
        raise UsageError(f"{drive} is not a CIRCUITPY drive: no {BANNER} names CircuitPython")
    version = tuple(int(number) for number in found.group(1, 2, 3))
    return Runtime("circuitpython", version, found[4].strip())


def uid_of(drive: Path) -> str | None:
    found = re.search(r"^UID:\s*([0-9A-Fa-f]+)", _banner(drive), re.MULTILINE)
    return found[1].upper() if found else None


def with_uid(uid: str) -> Path | None:
    found = [drive for drive in with_file(BANNER) if uid_of(drive) == uid]
    if len(found) > 1:  # the flash chips of some clones all have one number
        raise UsageError(f"several drives have this board's UID; name one: {found[0]}, {found[1]}")
    return found[0] if found else None
