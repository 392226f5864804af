"""The loops that store and read colours.

The heap's search for two blocks, which a colour takes, starts where the last single block was
found. So each read also takes a single block: without it, every search crosses the whole heap.
"""

from math import floor

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator

    from . import viper as micropython  # viper.pyi explains `+ 0` and other odd habits
    from .viper import object, ptr8, ptr32, uint

# A global is found in a third of the time of a builtin, and viper reads int() as a cast.
_int, _len, _list, _tuple = int, len, list, tuple
_HALF, _BYTE, _WORD, _BITS, _LOWEST = 0.5, 8, 16, 24, -8192


@micropython.viper
def store(self: object, index: object, color: object) -> object:
    """self[index] = color, for a Strip or its Pixels. All that is unusual goes to _assign()."""
    pixels = self._pixels
    kind = color.__class__
    # Viper's int() would cut a long integer short, so ranges are checked on objects first.
    if index.__class__ is _int and not (index >> _BITS and ~index >> _BITS):
        depth = pixels.depth
        channel_bytes = int(depth) >> 3
        red = -1
        try:
            if kind is _tuple or kind is _list:
                first, second, third = color
                if not first.__class__ is second.__class__ is third.__class__ is _int:
                    first = floor(first + _HALF)
                    second = floor(second + _HALF)
                    third = floor(third + _HALF)
                if not ((first | second | third) >> depth):
                    red = int(first)
                    green = int(second)
                    blue = int(third)
            elif kind is _int and not (color >> _BITS):
                blue = int(color)
                unit = 257 if channel_bytes == 2 else 1
                red = (blue >> 16) * unit
                green = ((blue >> 8) & 255) * unit
                blue = (blue & 255) * unit
        except (TypeError, ValueError, OverflowError):
            pass
        at = int(index)
        if at < 0:
            at += int(pixels.count)
        at *= 3 * channel_bytes
        data = pixels.direct
        if (red | at) >= 0 and at + 3 * channel_bytes <= int(_len(data)):
            to = ptr8(data)
            offset = ptr8(pixels.offsets)
            if channel_bytes == 1:
                to[at + offset[0]] = red
                to[at + offset[1]] = green
                to[at + offset[2]] = blue
                return None
            channel = 0
            while channel < 3:
                to[at + 2 * offset[channel]] = red >> 8
                to[at + 2 * offset[channel] + 1] = red
                red = green
                green = blue
                channel += 1
            return None
    return self._assign(index, color)


@micropython.viper
def repeat(buffer: object, size: int, start: int, end: int) -> int:
    """buffer[at] = buffer[at - size], for each byte from start + size up to the end."""
    at = start + size
    data = ptr8(buffer)
    if size < 1 or (start | at) < 0 or end > int(_len(buffer)):
        return 0
    # Four copies fill whole words, so from there on words can be repeated.
    turn = end if start | (int(uint(data)) & 3) else size << 2
    while at < end:
        if at == turn:
            words = ptr32(buffer)
            at = size
            left = (end >> 2) - size
            while left:
                words[at + 0] = words[at - size]
                at += 1
                left -= 1
            at <<= 2
            turn = 0
        else:
            data[at] = data[at - size]
            at += 1
    return 0


@micropython.viper
def read(self: object, index: object) -> object:
    """Returns self[index], for a Strip or its Pixels. All but 8-bit colours go to _read()."""
    pixels = self._pixels
    count = pixels.count
    if index.__class__ is _int and _LOWEST <= index < count and int(pixels.depth) == 8:
        at = int(index)
        if at < 0:
            at += int(count)
        at *= 3
        data = pixels.data
        if at >= 0 and at + 3 <= int(_len(data)):
            origin = ptr8(data)
            offset = ptr8(pixels.offsets)
            _ = (index,)  # see the top of this file
            return origin[at + offset[0]], origin[at + offset[1]], origin[at + offset[2]]
    return self._read(index)


@micropython.viper
def pack(target: object, colors: object, offsets: object, channel_bytes: int, put: object) -> int:
    """Writes colors[i] as LED i of the target. put() gets any that are unusual or bad."""
    to = ptr8(target)
    offset = ptr8(offsets)
    end = int(len(target)) - 3 * channel_bytes
    index = 0
    at = 0
    depth = _BYTE if channel_bytes == 1 else _WORD
    for color in colors:
        if at > end:
            break
        kind = color.__class__
        red = -1
        if kind is _tuple or kind is _list:
            try:
                first, second, third = color
                whole = first.__class__ is second.__class__ is third.__class__ is _int
                if whole and not ((first | second | third) >> depth):
                    red = int(first)
                    green = int(second)
                    blue = int(third)
            except ValueError:
                pass
        elif kind is _int and channel_bytes == 1 and not (color >> _BITS):
            blue = int(color)
            green = blue >> 8
            red = blue >> 16
        if red < 0:
            put(target, index, color, offsets, channel_bytes)
        elif channel_bytes == 1:
            to[at + offset[0]] = red
            to[at + offset[1]] = green
            to[at + offset[2]] = blue
        else:
            channel = 0
            while channel < 3:
                to[at + 2 * offset[channel]] = red >> 8
                to[at + 2 * offset[channel] + 1] = red
                red = green
                green = blue
                channel += 1
        at += 3 * channel_bytes
        index += 1
    return 0


@micropython.viper
def scatter(target: object, source: object, start: int, stride: int, size: int) -> int:
    """target[start + i * stride + byte] = source[i * size + byte], for LEDs of `size` bytes."""
    to = ptr8(target)
    origin = ptr8(source)
    end = uint(len(target))
    count = int(len(source))
    taken = 0
    left = size
    while taken < count and uint(start) < end:
        to[start] = origin[taken]
        start += 1
        taken += 1
        left -= 1
        if not left:
            left = size
            start += stride - size
    return 0


@micropython.native
def colors(data: object, offsets: object, indexes: object) -> Iterator[tuple[int, ...]]:
    """Gives (r, g, b) for each of these rising indexes into 8-bit data, when it is asked for."""
    red, green, blue = offsets
    for index in indexes:
        at = 3 * index
        _ = (index,)
        yield data[at + red], data[at + green], data[at + blue]
