"""A driver for Brightek's single-wire IC LEDs on RP2040 and RP2350."""

from ._errors import LineError, UnsupportedError
from ._runtime import load as _load
from ._strip import Strip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._bus import Bus
    from ._effects import hsv

__all__ = ("Bus", "LineError", "Strip", "UnsupportedError", "hsv")
__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    if name == "Bus":
        return _load("icled._bus").Bus
    if name == "hsv":
        return _load("icled._effects").hsv
    # With this hook in place, the boards leave `from icled import a_module` to it as well.
    try:
        return _load("icled." + name)
    except ImportError as error:
        if "'icled.%s'" % name not in str(error):  # the module is there, but fails
            raise
        raise AttributeError("module 'icled' has no attribute '%s'" % name) from None
