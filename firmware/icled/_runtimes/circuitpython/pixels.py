"""The loops that every strip needs."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from ..interface import Writable


def store(self: Any, index: Any, color: Any) -> None:
    pixels, limit, red_at, green_at, blue_at = self._direct
    try:
        if 0 <= index < limit:
            kind = color.__class__
            if kind is tuple or kind is list:
                red, green, blue = color
            else:
                red = color >> 16
                green = color >> 8 & 255
                blue = color & 255
            if not (red | green | blue) >> 8:
                at = index * 3
                pixels[at + red_at] = red
                pixels[at + green_at] = green
                pixels[at + blue_at] = blue
                return
    except (TypeError, ValueError, IndexError):
        pass
    self._assign(index, color)


def repeat(buffer: Writable, size: int) -> None:
    view = memoryview(buffer)
    end = len(buffer)
    while 2 * size < end:
        view[size : 2 * size] = view[:size]
        size *= 2
    view[size:] = view[: end - size]
