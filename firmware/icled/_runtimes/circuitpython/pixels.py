"""The loops that every strip needs."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from ..interface import Writable


# A global is found faster than a builtin.
_int, _list, _tuple = int, list, tuple


def store(self: Any, index: Any, color: Any) -> None:
    data, (red_at, green_at, blue_at), _, _, depth, writable = self._direct
    try:
        if writable and depth == 8 and index.__class__ is _int:
            at = index * 3  # the buffer checks it, and counts a negative one from the end
            kind = color.__class__
            if kind is _tuple or kind is _list:
                red, green, blue = color
                if not (red | green | blue) >> 8:
                    data[at + red_at] = red
                    data[at + green_at] = green
                    data[at + blue_at] = blue
                    return
            else:
                data[at + red_at] = color >> 16  # refuses all but a colour in range
                data[at + green_at] = color >> 8 & 255
                data[at + blue_at] = color & 255
                return
    except (TypeError, ValueError, IndexError, OverflowError):
        pass
    self._assign(index, color)


def repeat(buffer: Writable, size: int) -> None:
    view = memoryview(buffer)
    end = len(buffer)
    while 2 * size < end:
        view[size : 2 * size] = view[:size]
        size *= 2
    view[size:] = view[: end - size]
