"""A driver for Brightek's single-wire IC LEDs on RP2040 and RP2350.

Start with Strip. On a computer, run your script with `icled sim`.
"""

import sys

if sys.implementation.name == "cpython":  # where only editors and the protocol's tests come
    const = bool  # the boards' compilers know const(), and then drop the imports for types
else:
    from ._loader import load_unit as _load_unit

    _load_unit("protocol")

from ._protocol.errors import LineError, UnsupportedError

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import check as check
    from . import draw as draw
    from . import effects as effects
    from . import feed as feed
    from . import neopixel as neopixel
    from ._bus.bus import Bus
    from ._circuitpython.drawing import hsv
    from ._colour.kelvin import kelvin
    from ._colour.pixels import wheel
    from ._strip.strip import Strip
    from ._view.matrix import Matrix
    from ._view.view import View

# fmt: off
__all__ = (
    "Bus", "LineError", "Matrix", "Strip", "UnsupportedError", "View", "hsv", "kelvin", "wheel",
)
# fmt: on
__version__ = "0.5.0"


def _first_use(name: str) -> object:
    is_module = name in ("check", "draw", "effects", "feed", "neopixel")
    if not (is_module or name in __all__):
        raise AttributeError("module 'icled' has no attribute '%s'" % name)
    from ._loader import load_unit  # on a computer, this says how to run a script

    if is_module:
        return load_unit(name)
    found = globals()[name] = getattr(
        load_unit("colour" if name in ("hsv", "wheel") else name), name
    )
    return found


if not TYPE_CHECKING:  # or a misspelt name would pass
    __getattr__ = _first_use
