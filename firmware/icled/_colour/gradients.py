"""Gradients."""

from micropython import const

from .._protocol.errors import check_int, check_turns
from .._protocol.parts import MAX_LEDS
from .._runtimes import MICROPYTHON
from .colours import put
from .editing import kernels as editing

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .._runtimes.interface import DrawingKernels
    from .interface import Color
    from .pixels import Pixels

    kernels: DrawingKernels

if MICROPYTHON:
    from .._runtimes.micropython import drawing as kernels
else:
    from .._runtimes.circuitpython import drawing as kernels


def gradient(pixels: Pixels, given: Iterable[Color], offset: float, wrap: bool) -> int:
    """Draws it, moved by less than an LED. Returns the whole LEDs that it has yet to move."""
    try:
        colors = list(given)
    except TypeError:
        raise TypeError("a gradient takes a list of colours, not %r" % (given,)) from None
    check_int("the number of colours", len(colors), 1, MAX_LEDS)
    count, size = pixels.count, 3 * pixels.width
    shift = round(check_turns("offset", offset) % 1 * count * 256)  # in 256ths of an LED
    if wrap or len(colors) == 1:
        colors.append(colors[0])
    stops = bytearray(size * len(colors))
    editing.pack(stops, colors, pixels.places, pixels.width, put)
    steps = count if wrap else max(1, count - 1)
    kernels.blend(pixels.data, stops, pixels.width, steps, -shift & 255)
    return (shift + 255 >> 8) % count
