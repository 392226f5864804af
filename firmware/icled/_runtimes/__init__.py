"""Refuses a runtime that cannot work. Each that can has a folder here."""

import sys

MICROPYTHON = sys.implementation.name == "micropython"


def _require_version() -> None:
    version = tuple(sys.implementation.version[:3])
    if not sys.platform.lower().startswith("rp2"):
        found = "the platform '%s'" % sys.platform
    elif version < ((1, 23) if MICROPYTHON else (9, 2, 1)):
        found = "version %d.%d.%d" % version
    else:
        return
    raise ImportError(
        "icled needs an RP2040 or RP2350 with MicroPython 1.23+ or CircuitPython 9.2.1+, not "
        + found
    )


_require_version()
del _require_version
