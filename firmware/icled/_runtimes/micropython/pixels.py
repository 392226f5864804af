"""The loops that every strip needs."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8, ptr32, uint


@micropython.native
def store(self: object, index: object, color: object) -> None:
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
def repeat(buffer: object, size: int) -> int:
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
