"""The loops of View and Matrix. _runtime_types.pyi describes the tables that they read."""

from array import array

from micropython import const

from .pixels import store

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._runtime_types import Route
    from . import viper as micropython  # viper.pyi explains `+ 0` and other odd habits
    from .viper import object, ptr8, ptr16, ptr32

# Where a lane keeps its numbers. Viper reads an array with far less code than a tuple.
_LEDS = const(0)
_END = const(1)  # the byte of the strip at which an LED after the last would begin
_STRIDE = const(2)  # bytes from one LED to the next
_PLACES = const(3)  # in the picture
_BASE = const(4)  # the place from which the lane's places are counted
_ORDER = const(5)  # and the next two: where each of an LED's bytes lies in its place

_int, _len, _tuple = int, len, tuple  # a global is found faster than a builtin
_BITS = 15


@micropython.viper
def _store_mirrored(codes: object, targets: object, color: object) -> int:
    """Stores a colour on the LEDs with these codes, and returns whether it did.

    Only the first store can fail, so a failure changes nothing.
    """
    for code in codes:
        pixels = targets[int(code) & 255]
        if int(_len(pixels.data)) != int(pixels.size):
            return 0
    for code in codes:
        store(targets[int(code) & 255], int(code) >> 8, color)
    return int(_len(codes))


@micropython.viper
def store_at(self: object, index: object, color: object) -> object:
    """self[index] = color, for a View. All that is unusual goes to _assign()."""
    owners, indexes, targets, automatic, starts = self._lookup
    # Viper's int() would cut a long integer short, so ranges are checked on objects first.
    if index.__class__ is _int and not (index >> _BITS and ~index >> _BITS):
        place = int(index)
        count = int(_len(owners))
        if place < 0:
            place += count
        if place >= 0 and place < count and not ptr8(automatic)[0]:
            owner = ptr8(owners)[place]
            if owner:
                place -= ptr16(starts)[owner + 0]
                return store(targets[owner], ptr16(indexes)[place + 0], color)
            if _store_mirrored(self._table.mirrors.get(place, ()), targets, color):
                return None
    return self._assign(index, color)


@micropython.viper
def store_at_point(self: object, point: object, color: object) -> object:
    """self[x, y] = color, for a Matrix. All that is unusual goes to _assign()."""
    if point.__class__ is _tuple and int(_len(point)) == 2:
        owners, indexes, targets, automatic, width, height = self._grid
        x, y = point
        if x.__class__ is y.__class__ is _int and not ((x | y) >> _BITS):
            across = int(width)
            place = int(x)
            row = int(y)
            if place < across and row < int(height) and not ptr8(automatic)[0]:
                place += row * across
                owner = ptr8(owners)[place]
                if owner:
                    return store(targets[owner], ptr16(indexes)[place + 0], color)
                if _store_mirrored(self._table.mirrors.get(place, ()), targets, color):
                    return None
    return self._assign(point, color)


@micropython.viper
def _spread(
    at: int, read: int, lane: object, source: object, size: int, low: int, high: int, every: int
) -> int:
    """Router.spread() for one lane, or unless `every` is 0 for range(low, high, every) alone.

    The source has `size` bytes for each place. `at` and `read` are arguments only to get registers.
    """
    pixels, table, numbers = lane
    data = pixels.data
    number = ptr32(numbers)
    to = ptr8(data)
    origin = ptr8(source)
    places = ptr16(table)
    left = number[_LEDS]
    at = number[_END]
    stride = number[_STRIDE]
    count = number[_PLACES]
    low -= number[_BASE]
    high -= number[_BASE] + 1
    third = number[_BASE] * size
    first = number[_ORDER] + third
    second = number[_ORDER + 1] + third
    third += number[_ORDER + 2]
    if at - stride + 3 > int(_len(data)):
        return 0
    while left:
        left -= 1
        at -= stride
        read = places[left + 0]
        if (count - 1 - read) >> 31:  # read >= count, which viper is slower to test
            read -= count
            if read >= count:
                continue
        if every and (((read - low) | (high - read)) >> 31 or (read - low) % every):
            continue
        read *= size
        to[at] = origin[read + first]
        to[at + 1] = origin[read + second]
        to[at + 2] = origin[read + third]
    return 0


@micropython.viper
def _fill(at: int, left: int, lane: object, colors: object, read: int, low: int, high: int) -> int:
    """Router.fill() for one lane."""
    pixels, table, numbers = lane
    data = pixels.data
    number = ptr32(numbers)
    to = ptr8(data)
    color = ptr8(colors)
    places = ptr16(table)
    left = number[_LEDS]
    at = number[_END]
    stride = number[_STRIDE]
    count = number[_PLACES]
    low -= number[_BASE]
    high -= number[_BASE] + 1
    first = color[read + number[_ORDER]]
    second = color[read + number[_ORDER + 1]]
    third = color[read + number[_ORDER + 2]]
    if at - stride + 3 > int(_len(data)):
        return 0
    while left:
        left -= 1
        at -= stride
        read = places[left + 0]
        if (count - 1 - read) >> 31:  # as in _spread(); an unused LED stays beyond all places
            read -= count
        if not (((read - low) | (high - read)) >> 31):  # neither is negative
            to[at] = first
            to[at + 1] = second
            to[at + 2] = third
    return 0


@micropython.viper
def _gather(at: int, write: int, lane: object, picture: object, size: int) -> int:
    """Router.gather() for one lane."""
    pixels, table, numbers = lane
    data = pixels.data
    number = ptr32(numbers)
    origin = ptr8(data)
    to = ptr8(picture)
    places = ptr16(table)
    left = number[_LEDS]
    at = number[_END]
    stride = number[_STRIDE]
    count = number[_PLACES]
    third = number[_BASE] * size
    first = number[_ORDER] + third
    second = number[_ORDER + 1] + third
    third += number[_ORDER + 2]
    if at - stride + 3 > int(_len(data)):
        return 0
    while left:
        left -= 1
        at -= stride
        write = places[left + 0]
        if write < count:
            write *= size
            to[write + first] = origin[at]
            to[write + second] = origin[at + 1]
            to[write + third] = origin[at + 2]
    return 0


class Router:
    """Moves three bytes of each LED in a pass, so a strip of depth 16 has two such lanes.

    No soft callback comes in native code, so to those each method is one step.
    """

    def __init__(self, routes: Sequence[Route], picture: bytearray, channel_bytes: int) -> None:
        self._picture = picture
        self._size = 3 * channel_bytes
        self._lanes = []
        count = len(picture) // self._size
        for pixels, first, places, order, base in routes:
            stride = len(order)
            for byte in range(0, stride, 3):
                end = (first + len(places)) * stride + byte
                numbers = [len(places), end, stride, count, base] + list(order[byte : byte + 3])
                self._lanes.append((pixels, places, array("I", numbers)))

    @micropython.native
    def spread(self, source: object, start: int = 0, stop: int = 0, step: int = 0) -> None:
        """Gives each LED the colour of its place in the source, which has the picture's form."""
        for lane in self._lanes:
            _spread(0, 0, lane, source, self._size, start, stop, step)

    def spread_some(self, start: int, stop: int, step: int) -> None:
        """Spreads the picture's places in range(start, stop, step), and touches no other LED."""
        self.spread(self._picture, start, stop, step)

    @micropython.native
    def fill(self, colors: bytearray, at: int, start: int, stop: int) -> None:
        """Gives the places in range(start, stop) the colour that begins at colors[at]."""
        for lane in self._lanes:
            _fill(0, 0, lane, colors, at, start, stop)

    @micropython.native
    def gather(self) -> None:
        """Gives each place of the picture, but for its gaps, the colour of its first LED."""
        for lane in self._lanes:
            _gather(0, 0, lane, self._picture, self._size)

    @micropython.native
    def rework(self, kernel: object, a: int, b: int) -> None:
        """Gathers the picture, calls kernel(picture, a, b), and spreads it again."""
        self.gather()
        kernel(self._picture, a, b)
        self.spread(self._picture)


@micropython.viper
def _expand(at: int, word: int, picture: object, source: object, channel_bytes: int) -> int:
    """expand_565(), from the last colour to the first."""
    to = ptr8(picture)
    origin = ptr8(source)
    byte = green = 2 if channel_bytes == 2 else 1
    blue = 2 * green
    size = 3 * green
    while byte:  # a pass for each byte of a channel, which both get the same value
        byte -= 1
        read = (int(_len(picture)) // size) << 1
        at = (read >> 1) * size + byte
        while read:
            at -= size
            read -= 2
            word = origin[read] | (origin[read + 1] << 8)
            # The top bits are repeated below, so that full scale stays full.
            to[at] = ((word >> 11) * 33) >> 2
            to[at + green] = (((word >> 5) & 63) * 65) >> 4
            to[at + blue] = ((word & 31) * 33) >> 2
    return 0


def expand_565(picture: object, source: object, channel_bytes: int) -> None:
    """Makes R, G, B of each word's 5, 6 and 5 bits. The source has the low byte first."""
    _expand(0, 0, picture, source, channel_bytes)
