"""Colours as users give them."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def offsets(order: Any) -> bytes:
    """Returns the places of red, green and blue on the wire."""
    if not isinstance(order, str) or sorted(order.upper()) != ["B", "G", "R"]:
        raise ValueError("order must hold R, G and B once each, like 'GRB', not %r" % (order,))
    return bytes([order.upper().index(letter) for letter in "RGB"])


def from_indexes(order: Any) -> Any:
    """Adafruit's neopixel also takes an order as the component that goes in each place."""
    if isinstance(order, (tuple, list)) and len(order) == 3 and set(order) == {0, 1, 2}:
        return "".join(["RGB"[index] for index in order])
    return order


def refuse_other_places(places: Any, order: str) -> None:
    if tuple(places[:3]) != tuple(offsets(order)):
        raise ValueError("a Strip's ORDER is fixed when it opens: pass order=, like order='RGB'")


def _component(value: Any, top: int) -> int:
    is_number = isinstance(value, (int, float))
    if is_number and -0.5 <= value < top + 0.5:  # False for NaN
        return min(top, int(value + 0.5))
    error = ValueError if is_number else TypeError
    raise error("a colour component must be a number from 0 to %d, not %r" % (top, value))


def put(pixels: Any, index: int, color: Any, places: bytes, width: int) -> None:
    """Checks a colour, then writes it in wire order. Allocates only for floats."""
    top = 255 if width == 1 else 65535
    # `.__class__ is` takes a fraction of the time of a call to isinstance().
    if color.__class__ is tuple or isinstance(color, _SEQUENCES):
        if len(color) != 3:
            raise ValueError("a colour must have 3 components (r, g, b), not %r" % (color,))
        red, green, blue = color
        try:
            exact = 0 <= red | green | blue <= top
        except TypeError:
            exact = False
        if not exact:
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


def _put16(pixels: Any, channel: int, value: int) -> None:
    pixels[2 * channel] = value >> 8
    pixels[2 * channel + 1] = value & 255


_SEQUENCES = (tuple, list, bytes, bytearray)
