"""Whole-strip operations, and colours from hues."""

from micropython import const

from ._colour_pixels import pack, put
from ._loader import MICROPYTHON
from ._protocol_errors import check_fraction, check_int, check_turns
from ._protocol_parts import MAX_LEDS

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Iterable

    from ._colour_pixels import Pixels
    from ._runtime_types import Color, DrawingKernels, Readable

    kernels: DrawingKernels

if MICROPYTHON:
    from . import _micropython_drawing as kernels
else:
    from . import _circuitpython_drawing as kernels

hsv = kernels.hsv
wheel = kernels.wheel

_TURN = const(6 << 24)  # the kernels' full circle of hues


def _takes(pixels: Pixels) -> str:
    kind = "bytes" if pixels.width == 1 else "values in an array('H')"
    return "load() takes %d %s" % (3 * pixels.count, kind)


def load(pixels: Pixels, buffer: Readable | array[int]) -> None:
    plain = pixels.width == 1 and (buffer.__class__ is bytearray or buffer.__class__ is bytes)
    if not (plain or kernels.has_items(buffer, pixels.width)):
        raise TypeError(_takes(pixels) + ", not this " + type(buffer).__name__)
    if len(buffer) != 3 * pixels.count:
        raise ValueError("%s, not %d" % (_takes(pixels), len(buffer)))
    source = bytes(buffer) if buffer is pixels.data else buffer
    kernels.reorder(pixels.data, source, pixels.places, pixels.width)


def rotate(pixels: Pixels, steps: int) -> None:
    check_int("steps", steps, -0x3FFFFFFF, 0x3FFFFFFF)
    kernels.rotate(pixels.data, steps % pixels.count * 3 * pixels.width)


def fade(pixels: Pixels, factor: float) -> None:
    kernels.scale(pixels.data, int(check_fraction("factor", factor) * (1 << 15)), pixels.width)


def rainbow(pixels: Pixels, hue: float, turns: float) -> None:
    start = int(check_turns("hue", hue) % 1 * _TURN) % _TURN
    step = int(check_turns("turns", turns) / pixels.count * _TURN)
    kernels.rainbow(pixels.data, start, step % _TURN, pixels.places, pixels.width)


def gradient(pixels: Pixels, given: Iterable[Color], offset: float, wrap: bool) -> None:
    """Draws it moved by less than an LED, and then rotates it by the whole ones."""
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
    pack(stops, colors, pixels.places, pixels.width, put)
    steps = count if wrap else max(1, count - 1)
    kernels.blend(pixels.data, stops, pixels.width, steps, -shift & 255)
    whole = (shift + 255 >> 8) % count
    if whole:
        rotate(pixels, whole)
