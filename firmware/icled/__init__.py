"""A driver for Brightek's single-wire IC LEDs on RP2040 and RP2350."""

import sys

if sys.implementation.name != "cpython":  # where only the protocol imports
    from ._loader import load as _load

    _load("errors")

from ._protocol_errors import LineError, UnsupportedError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import check as check
    from . import feed as feed
    from . import neopixel as neopixel
    from ._bus import Bus
    from ._colour_pixels import hsv, wheel
    from ._matrix import Matrix
    from ._strip import Strip

__all__ = ("Bus", "LineError", "Matrix", "Strip", "UnsupportedError", "hsv", "wheel")
__version__ = "0.2.0"


def __getattr__(name: str) -> object:
    if name in ("check", "feed", "neopixel"):
        return _load(name)
    if name not in __all__:
        raise AttributeError("module 'icled' has no attribute '%s'" % name)
    found = globals()[name] = getattr(_load("colour" if name in ("hsv", "wheel") else name), name)
    return found


# These runtimes' `from icled import *` ignores __all__, and takes only what has been loaded.
if sys.implementation.name == "circuitpython" or sys.implementation.version[:2] < (1, 26):
    __getattr__("Strip")
