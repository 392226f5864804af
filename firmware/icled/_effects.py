"""Whole-strip operations and the colour wheel."""

from ._errors import check_choice, check_fraction, check_int, check_number
from ._runtime import load_kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_kernels = load_kernels("icled._effects_viper")
_scale = load_kernels("icled._shading_viper").scale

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


def load(pixels: bytearray, places: bytes, width: int, buffer: Any) -> None:
    count = len(pixels) // width
    kind = "bytes" if width == 1 else "values in an array('H')"
    try:
        item_size = 1 if type(buffer) is bytearray else len(bytes(memoryview(buffer)[:1]))
    except TypeError:
        item_size = -1
    if item_size not in (0, width) or isinstance(buffer, str):
        raise TypeError("load() takes %d %s, not this %s" % (count, kind, type(buffer).__name__))
    if len(buffer) != count:
        raise ValueError("load() takes %d %s, not %d" % (count, kind, len(buffer)))
    _kernels.reorder(pixels, bytes(buffer) if buffer is pixels else buffer, places, width)


def rotate(pixels: bytearray, _places: bytes, width: int, steps: int) -> None:
    check_int("steps", steps, -0x3FFFFFFF, 0x3FFFFFFF)
    _kernels.rotate(pixels, steps * 3 * width % len(pixels))


def fade(pixels: bytearray, _places: bytes, width: int, factor: float) -> None:
    _scale(pixels, int(check_fraction("factor", factor) * (1 << 15)), width)


def rainbow(pixels: bytearray, places: bytes, width: int, hue: float, turns: float) -> None:
    start = check_number("hue", hue, -_MAX_TURNS, _MAX_TURNS) % 1
    step = check_number("turns", turns, -_MAX_TURNS, _MAX_TURNS) * 3 * width / len(pixels)
    _kernels.rainbow(pixels, int(start * _TURN) % _TURN, int(step * _TURN) % _TURN, places, width)
