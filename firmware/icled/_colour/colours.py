"""Colours as users give them."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .interface import Color


def _component(value: object, top: int) -> int:
    if isinstance(value, int) and 0 <= value <= top:  # a float would be allocated
        return value
    if isinstance(value, (int, float)) and -0.5 <= value < top + 0.5:  # False for NaN
        return min(top, int(value + 0.5))
    error = ValueError if isinstance(value, (int, float)) else TypeError
    raise error("a colour component must be a number from 0 to %d, not %r" % (top, value))


def put(pixels: bytearray, index: int, color: Color, places: bytes, width: int) -> None:
    """Checks a colour, then writes it in wire order. Allocates only for floats."""
    top = 255 if width == 1 else 65535
    if isinstance(color, _SEQUENCES):
        if len(color) != 3:
            raise ValueError("a colour must have 3 components (r, g, b), not %r" % (color,))
        red, green, blue = color
        red, green, blue = _component(red, top), _component(green, top), _component(blue, top)
    elif isinstance(color, int):
        if color >> 24:
            raise ValueError("a colour must be from 0 to 0xFFFFFF, not %#x" % color)
        unit = top // 255
        red = (color >> 16) * unit
        green = (color >> 8 & 255) * unit
        blue = (color & 255) * unit
    else:
        raise TypeError("a colour must be (r, g, b) or 0xRRGGBB, not %r" % (color,))
    at = 3 * index
    if width == 1:
        pixels[at + places[0]] = red
        pixels[at + places[1]] = green
        pixels[at + places[2]] = blue
    else:
        _put16(pixels, at + places[0], red)
        _put16(pixels, at + places[1], green)
        _put16(pixels, at + places[2], blue)


def _put16(pixels: bytearray, channel: int, value: int) -> None:
    pixels[2 * channel] = value >> 8
    pixels[2 * channel + 1] = value & 255


_SEQUENCES = (tuple, list, bytes, bytearray)
