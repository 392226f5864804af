"""A driver for Brightek's single-wire IC LEDs on RP2040 and RP2350."""

import sys

from ._protocol.errors import LineError, UnsupportedError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import check as check
    from . import feed as feed
    from . import neopixel as neopixel
    from ._bus import Bus
    from ._colour.drawing import hsv, wheel
    from ._matrix import Matrix
if TYPE_CHECKING or sys.implementation.name != "cpython":  # where only the protocol imports
    from ._strip import Strip

__all__ = ("Bus", "LineError", "Matrix", "Strip", "UnsupportedError", "hsv", "wheel")
__version__ = "0.2.0"

# What loads on first use, and from where. A module stands for itself.
_HOMES = {
    "Bus": "_bus",
    "Matrix": "_matrix",
    "wheel": "_colour.drawing",
    "Strip": "_strip",
    "check": "check",
    "feed": "feed",
    "hsv": "_colour.drawing",
    "neopixel": "neopixel",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError("module 'icled' has no attribute '%s'" % name)
    from ._runtimes.cores import alone

    return alone(_load, name)


def _load(name: str) -> object:
    module = __import__("icled." + _HOMES[name], None, None, ("__name__",))
    found = globals()[name] = module if name == _HOMES[name] else getattr(module, name)
    return found
