"""The per-pixel loops that every strip needs, as machine code for MicroPython.

The other *_viper modules hold the rest, and load with the feature that uses them. Viper checks
no index, so every kernel takes its bounds from len() of the buffer it writes. `width` is the
bytes per channel, high byte first. `places` holds the wire positions of red, green and blue.

MicroPython 1.26 and 1.27 ruin a variable that alone indexes a ptr16 or ptr32, so such an index
is always an expression.
"""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    # Viper's own type names. Its `object` takes any operation.
    from typing import Any as object

    ptr8: object
    ptr32: object
    uint: object


@micropython.native
def store(self: object, index: object, color: object) -> None:
    """Pixels.__setitem__: stores plain valid colours, and leaves all else to _assign()."""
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


@micropython.viper
def copy(target: object, source: object) -> int:
    count = int(len(target))
    available = int(len(source))
    if count > available:
        count = available
    to = ptr8(target)
    origin = ptr8(source)
    done = 0
    if int(uint(to) | uint(origin)) & 3 == 0:
        words_to = ptr32(target)
        words_origin = ptr32(source)
        words = count >> 2
        done = words << 2
        while words:
            words_to[words - 1] = words_origin[words - 1]
            words -= 1
    while done < count:
        to[done] = origin[done]
        done += 1
    return 0


@micropython.viper
def repeat(buffer: object, size: int) -> int:
    """Repeats the first `size` bytes to the end."""
    at = size
    data = ptr8(buffer)
    end = int(len(buffer))
    if size < 1 or size > end:
        return 0
    while at < end:
        # Four copies fill whole words, so from there on words can be repeated.
        if at == size << 2 and int(uint(data)) & 3 == 0:
            words = ptr32(buffer)
            at = size
            while at < end >> 2:
                words[at + 0] = words[at - size]
                at += 1
            at <<= 2
            if at == end:
                break
        data[at] = data[at - size]
        at += 1
    return 0
