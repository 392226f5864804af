"""The loops of View and Matrix."""

from micropython import const

from .pixels import store

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._micropython import viper as micropython
    from .._runtime_types import Share
    from .viper import object, ptr8, ptr16

_SPECIAL = const(255)
_LED_BITS = const(13)
_COPY = const(0x8000)
_UNUSED = const(0xFFFF)

_int, _len, _tuple = int, len, tuple  # a global is found faster than a builtin
_BITS = 15


@micropython.viper
def _store_mirrored(codes: object, targets: object, color: object) -> int:
    """Returns whether it did. Only the first store can fail, so a failure changes nothing."""
    for code in codes:
        pixels = targets[int(code) >> _LED_BITS]._pixels  # noqa: SLF001 - as store() does
        if int(_len(pixels.direct)) != int(pixels.size):
            return 0
    for code in codes:
        if store(targets[int(code) >> _LED_BITS], int(code) & (1 << _LED_BITS) - 1, color):
            return 0
    return int(_len(codes))


@micropython.viper
def store_at(self: object, index: object, color: object) -> object:
    owners, indexes, targets, automatic = self._route
    # Viper's int() would cut a long integer short, so ranges are checked on objects first.
    if index.__class__ is _int and not (index >> _BITS and ~index >> _BITS):
        place = int(index)
        count = int(_len(owners))
        if place < 0:
            place += count
        if place >= 0 and place < count and not ptr8(automatic)[0]:
            owner = ptr8(owners)[place]
            if owner == _SPECIAL:
                if _store_mirrored(self._table.mirrors.get(place, ()), targets, color):
                    return None
            elif not store(targets[owner], ptr16(indexes)[place + 0], color):
                return None
    return self._assign(index, color)


@micropython.viper
def store_at_point(self: object, point: object, color: object) -> object:
    if point.__class__ is _tuple and int(_len(point)) == 2:
        owners, indexes, targets, automatic, width, height = self._grid
        x, y = point
        if x.__class__ is y.__class__ is _int and not (x | y) >> _BITS:
            across = int(width)
            place = int(x)
            row = int(y)
            if place < across and row < int(height) and not ptr8(automatic)[0]:
                place += row * across
                owner = ptr8(owners)[place]
                if owner == _SPECIAL:
                    if _store_mirrored(self._table.mirrors.get(place, ()), targets, color):
                        return None
                elif not store(targets[owner], ptr16(indexes)[place + 0], color):
                    return None
    return self._assign(point, color)


@micropython.viper
def _spread(at: int, read: int, lane: object, source: object, size: int) -> int:
    """Only the first arguments get registers, so they are what the loop uses most."""
    pixels, start, step, table, order = lane
    data = pixels.data
    to = ptr8(data)
    origin = ptr8(source)
    places = ptr16(table)
    first = ptr8(order)[0]
    second = ptr8(order)[1]
    third = ptr8(order)[2]
    stride = int(step)
    left = int(_len(table))
    at = int(start) + left * stride
    if at - stride + 3 > int(_len(data)):
        return 0
    while left:
        left -= 1
        at -= stride
        read = places[left + 0]
        if read ^ _UNUSED:
            read = (read & _COPY - 1) * size
            to[at] = origin[read + first]
            to[at + 1] = origin[read + second]
            to[at + 2] = origin[read + third]
    return 0


@micropython.viper
def _fill(at: int, left: int, lane: object, picture: object) -> int:
    pixels, start, step, table, order = lane
    data = pixels.data
    to = ptr8(data)
    places = ptr16(table)
    first = ptr8(picture)[ptr8(order)[0]]
    second = ptr8(picture)[ptr8(order)[1]]
    third = ptr8(picture)[ptr8(order)[2]]
    stride = int(step)
    left = int(_len(table))
    at = int(start) + left * stride
    if at - stride + 3 > int(_len(data)):
        return 0
    while left:
        left -= 1
        at -= stride
        if places[left + 0] ^ _UNUSED:  # a comparison takes twice as long
            to[at] = first
            to[at + 1] = second
            to[at + 2] = third
    return 0


@micropython.viper
def _gather(at: int, write: int, lane: object, picture: object, size: int) -> int:
    pixels, start, step, table, order = lane
    data = pixels.data
    origin = ptr8(data)
    to = ptr8(picture)
    places = ptr16(table)
    first = ptr8(order)[0]
    second = ptr8(order)[1]
    third = ptr8(order)[2]
    stride = int(step)
    left = int(_len(table))
    at = int(start) + left * stride
    if at - stride + 3 > int(_len(data)):
        return 0
    while left:
        left -= 1
        at -= stride
        write = places[left + 0]
        if write < _COPY:
            write *= size
            to[write + first] = origin[at]
            to[write + second] = origin[at + 1]
            to[write + third] = origin[at + 2]
    return 0


class Router:
    """Moves three bytes of each LED in a pass, so a strip of depth 16 has two such lanes."""

    def __init__(self, shares: Sequence[Share], picture: bytearray, width: int) -> None:
        self._picture = picture
        self._size = 3 * width
        self._lanes = []
        for pixels, first, places, order in shares:
            stride = len(order)
            for byte in range(0, stride, 3):
                lane = (pixels, first * stride + byte, stride, places, order[byte : byte + 3])
                self._lanes.append(lane)

    @micropython.native
    def spread(self, source: object) -> None:
        for lane in self._lanes:
            _spread(0, 0, lane, source, self._size)

    @micropython.native
    def fill(self) -> None:
        for lane in self._lanes:
            _fill(0, 0, lane, self._picture)

    @micropython.native
    def gather(self) -> None:
        for lane in self._lanes:
            _gather(0, 0, lane, self._picture, self._size)


@micropython.viper
def expand_565(picture: object, source: object, width: int) -> int:
    to = ptr8(picture)
    origin = ptr8(source)
    end = int(len(picture)) - (3 if width == 1 else 6)
    at = read = 0
    while at <= end:
        word = origin[read] | origin[read + 1] << 8
        # The top bits are repeated below, so that full scale stays full.
        red = (word >> 11) * 33 >> 2
        green = (word >> 5 & 63) * 65 >> 4
        blue = (word & 31) * 33 >> 2
        if width == 1:
            to[at] = red
            to[at + 1] = green
            to[at + 2] = blue
            at += 3
        else:
            to[at] = to[at + 1] = red
            to[at + 2] = to[at + 3] = green
            to[at + 4] = to[at + 5] = blue
            at += 6
        read += 2
    return 0
