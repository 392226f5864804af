"""Whole-strip operations and the colour wheel."""

from micropython import const

from .._protocol.checks import check_fraction, check_number
from .._protocol.errors import check_choice, check_int
from .._runtimes import MICROPYTHON

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from .._runtimes.interface import DrawingKernels, Readable
    from .pixels import Pixels

    kernels: DrawingKernels

if MICROPYTHON:
    from .._runtimes.micropython import drawing as kernels
else:
    from .._runtimes.circuitpython import drawing as kernels

_TURN = 6 << 24  # the kernels' full circle of hues
_MAX_TURNS = 1e9  # any hue will do, but infinity and NaN


def hsv(
    hue: float, saturation: float = 1.0, value: float = 1.0, *, depth: int = 8
) -> tuple[int, int, int]:
    """Returns (r, g, b). The hue is in turns, so 0 and 1 are both red."""
    sixths = check_number("hue", hue, -_MAX_TURNS, _MAX_TURNS) % 1 * 6
    check_choice("depth", depth, (8, 16))
    top = check_fraction("value", value) * ((1 << depth) - 1)
    span = check_fraction("saturation", saturation) * top

    def channel(peak: int) -> int:
        distance = abs((sixths - peak + 3) % 6 - 3)
        return round(top - span * min(1, max(0, distance - 1)))

    return channel(0), channel(2), channel(4)


class Painter:
    def __init__(self, pixels: Pixels) -> None:
        self._pixels = pixels

    def load(self, buffer: Readable | array[int]) -> None:
        pixels = self._pixels
        count, width = 3 * pixels.count, pixels.width
        kind = "bytes" if width == 1 else "values in an array('H')"
        try:
            item_size = 1 if type(buffer) is bytearray else len(bytes(memoryview(buffer)[:1]))
        except TypeError:
            item_size = -1
        if item_size not in (0, width) or isinstance(buffer, str):
            raise TypeError(
                "load() takes %d %s, not this %s" % (count, kind, type(buffer).__name__)
            )
        if len(buffer) != count:
            raise ValueError("load() takes %d %s, not %d" % (count, kind, len(buffer)))
        source = bytes(buffer) if buffer is pixels.data else buffer
        kernels.reorder(pixels.data, source, pixels.places, width)

    def rotate(self, steps: int) -> None:
        pixels = self._pixels
        check_int("steps", steps, -0x3FFFFFFF, 0x3FFFFFFF)
        kernels.rotate(pixels.data, steps % pixels.count * 3 * pixels.width)

    def fade(self, factor: float) -> None:
        pixels = self._pixels
        kernels.scale(pixels.data, int(check_fraction("factor", factor) * (1 << 15)), pixels.width)

    def rainbow(self, hue: float, turns: float) -> None:
        pixels = self._pixels
        start = int(check_number("hue", hue, -_MAX_TURNS, _MAX_TURNS) % 1 * _TURN) % _TURN
        step = int(check_number("turns", turns, -_MAX_TURNS, _MAX_TURNS) / pixels.count * _TURN)
        kernels.rainbow(pixels.data, start, step % _TURN, pixels.places, pixels.width)
