"""The loops that store and read colours.

The heap's search for two blocks, which a colour takes, starts where the last single block was
found. So each read also takes a single block: without it, every search crosses the whole heap.
"""

from math import floor

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator

    from .._micropython import viper as micropython
    from .viper import object, ptr8, ptr32, uint

# A global is found in a third of the time of a builtin, and viper reads int() as a cast.
_int, _len, _list, _tuple = int, len, list, tuple
_HALF, _BYTE, _WORD, _BITS, _LOWEST = 0.5, 8, 16, 24, -8192


@micropython.viper
def store(self: object, index: object, color: object) -> object:
    pixels = self._pixels
    kind = color.__class__
    # Viper's int() would cut a long integer short, so ranges are checked on objects first.
    if index.__class__ is _int and not (index >> _BITS and ~index >> _BITS):
        depth = pixels.depth
        width = int(depth) >> 3
        red = -1
        try:
            if kind is _tuple or kind is _list:
                first, second, third = color
                if not first.__class__ is second.__class__ is third.__class__ is _int:
                    first = floor(first + _HALF)
                    second = floor(second + _HALF)
                    third = floor(third + _HALF)
                if not (first | second | third) >> depth:
                    red = int(first)
                    green = int(second)
                    blue = int(third)
            elif kind is _int and not color >> _BITS:
                blue = int(color)
                unit = 257 if width == 2 else 1
                red = (blue >> 16) * unit
                green = (blue >> 8 & 255) * unit
                blue = (blue & 255) * unit
        except (TypeError, ValueError, OverflowError):
            pass
        at = int(index)
        if at < 0:
            at += int(pixels.count)
        at *= 3 * width
        data = pixels.direct
        if red | at >= 0 and at + 3 * width <= int(_len(data)):
            to = ptr8(data)
            place = ptr8(pixels.places)
            if width == 1:
                to[at + place[0]] = red
                to[at + place[1]] = green
                to[at + place[2]] = blue
                return None
            channel = 0
            while channel < 3:
                to[at + 2 * place[channel]] = red >> 8
                to[at + 2 * place[channel] + 1] = red
                red = green
                green = blue
                channel += 1
            return None
    return self._assign(index, color)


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


@micropython.viper
def repeat_between(buffer: object, size: int, at: int, end: int) -> int:
    data = ptr8(buffer)
    if size > 0 and size <= end and at >= 0 and at <= end and end <= int(_len(buffer)):
        at += size
        while at < end:
            data[at] = data[at - size]
            at += 1
    return 0


@micropython.viper
def read(self: object, index: object) -> object:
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
            place = ptr8(pixels.places)
            _ = (index,)  # see the top of this file
            return origin[at + place[0]], origin[at + place[1]], origin[at + place[2]]
    return self._read(index)


@micropython.viper
def pack(target: object, colors: object, places: object, width: int, put: object) -> int:
    to = ptr8(target)
    place = ptr8(places)
    end = int(len(target)) - 3 * width
    index = 0
    at = 0
    depth = _BYTE if width == 1 else _WORD
    for color in colors:
        if at > end:
            break
        kind = color.__class__
        red = -1
        if kind is _tuple or kind is _list:
            try:
                first, second, third = color
                whole = first.__class__ is second.__class__ is third.__class__ is _int
                if whole and not (first | second | third) >> depth:
                    red = int(first)
                    green = int(second)
                    blue = int(third)
            except ValueError:
                pass
        elif kind is _int and width == 1 and not color >> _BITS:
            blue = int(color)
            green = blue >> 8
            red = blue >> 16
        if red < 0:
            put(target, index, color, places, width)
        elif width == 1:
            to[at + place[0]] = red
            to[at + place[1]] = green
            to[at + place[2]] = blue
        else:
            channel = 0
            while channel < 3:
                to[at + 2 * place[channel]] = red >> 8
                to[at + 2 * place[channel] + 1] = red
                red = green
                green = blue
                channel += 1
        at += 3 * width
        index += 1
    return 0


@micropython.viper
def scatter(target: object, source: object, start: int, stride: int, size: int) -> int:
    to = ptr8(target)
    origin = ptr8(source)
    end = uint(len(target))
    count = int(len(source))
    taken = 0
    while taken < count and size > 0:
        byte = 0
        while byte < size and taken < count and uint(start + byte) < end:
            to[start + byte] = origin[taken]
            byte += 1
            taken += 1
        if byte < size:
            break
        start += stride
    return 0


@micropython.native
def colors(data: object, places: object, indexes: object) -> Iterator[tuple[int, ...]]:
    red, green, blue = places
    for index in indexes:
        at = 3 * index
        _ = (index,)
        yield data[at + red], data[at + green], data[at + blue]
