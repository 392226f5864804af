"""The loops of View and Matrix.

ulab cannot look up by a table. So a strip's table is cut into runs whose places rise or fall by an
even step, and each run is kept as a slice of the picture, which ulab can copy.
"""

from micropython import const

from .pixels import lane, np, repeat, store

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from .._runtime_types import Readable, Share

_SPECIAL = const(255)
_COPY = const(0x8000)
_UNUSED = const(0xFFFF)
_MOST_RUNS = const(128)  # at once; np.concatenate() never ends if it is given over 255
_SHORTEST_RUNS = const(4)  # LEDs on average; the slices of shorter ones would take too much RAM
# The factors repeat a field's top bits below it in the high byte, so that full scale stays full.
_FIELDS_565 = ((11, 31, 33 << 6), (5, 63, 65 << 4), (0, 31, 33 << 6))


def store_at(self: Any, index: Any, color: Any) -> None:
    owners, indexes, targets, automatic = self._route
    if index.__class__ is int and 0 <= index < len(owners) and not automatic[0]:
        owner = owners[index]
        if owner != _SPECIAL and not store(targets[owner], indexes[index], color):
            return
    self._assign(index, color)


def store_at_point(self: Any, point: Any, color: Any) -> None:
    owners, indexes, targets, automatic, width, height = self._grid
    try:
        x, y = point
        if 0 <= x < width and 0 <= y < height and not automatic[0]:
            place = y * width + x
            owner = owners[place]
            if owner != _SPECIAL and not store(targets[owner], indexes[place], color):
                return
    except (TypeError, ValueError):
        pass
    self._assign(point, color)


def _runs(places: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """Yields each run's first LED, its length, and the step between its places."""
    start, end = 0, len(places)
    while start < end:
        stop, step = start + 1, 1
        if places[start] != _UNUSED:
            kind = places[start] & _COPY
            while stop < end and places[stop] != _UNUSED and places[stop] & _COPY == kind:
                rise = places[stop] - places[stop - 1]
                if not rise or (rise != step and stop > start + 1):
                    break
                stop, step = stop + 1, rise
            yield start, stop - start, step
        start = stop


class _Stretch:
    """Runs that follow each other on a strip without a break."""

    def __init__(self, share: Share, start: int) -> None:
        self._pixels, first, _, self._order = share
        self._start = self._end = (first + start) * len(self._order)  # in bytes
        self._slices: tuple[Any, ...] = ()
        self._firsts: list[tuple[Any, int]] = []  # those that are no mirrors, and their starts

    def add(self, run: Any, mirrors: bool) -> None:
        stride = len(self._order)
        if not mirrors:
            row = (self._end - self._start) // stride
            self._firsts.append((run, row))
        self._slices += (run,)
        self._end += len(run) * stride

    def spread(self, _: bytearray) -> None:
        slices, stride = self._slices, len(self._order)
        rows = slices[0] if len(slices) == 1 else np.concatenate(slices)
        to: Any = lane(self._pixels.data)
        for byte, read in enumerate(self._order):
            channel = to[self._start + byte : self._end : stride]
            channel -= channel  # an assignment would make a copy first
            channel += rows[:, read]

    def fill(self, picture: bytearray) -> None:
        data = memoryview(self._pixels.data)[self._start : self._end]
        for byte, read in enumerate(self._order):
            data[byte] = picture[read]
        repeat(data, len(self._order))

    def gather(self, _: bytearray) -> None:
        origin, stride = lane(self._pixels.data), len(self._order)
        found: Any = lane(bytearray(self._end - self._start))
        for byte, write in enumerate(self._order):
            found[write::stride] = origin[self._start + byte : self._end : stride]
        rows = found.reshape((len(found) // stride, stride))
        for run, row in self._firsts:
            run[:] = rows[row : row + len(run)]


class _Scattered:
    """A strip whose LEDs go one by one."""

    def __init__(self, share: Share, width: int) -> None:
        self._share = share
        self._size = 3 * width

    def _bytes(self, size: int, below: int) -> Iterator[tuple[int, int]]:
        """Yields where each byte lies in the strip and in the picture, for places below a mark."""
        _, first, places, order = self._share
        at = first * len(order)
        for place in places:
            if place < below:
                start = (place & _COPY - 1) * size
                for byte in order:
                    yield at, start + byte
                    at += 1
            else:
                at += len(order)

    def spread(self, picture: bytearray) -> None:
        data = self._share[0].data
        for at, read in self._bytes(self._size, _UNUSED):
            data[at] = picture[read]

    def fill(self, picture: bytearray) -> None:
        data = self._share[0].data
        for at, read in self._bytes(0, _UNUSED):
            data[at] = picture[read]

    def gather(self, picture: bytearray) -> None:
        data = self._share[0].data
        for at, write in self._bytes(self._size, _COPY):
            picture[write] = data[at]


def _stretches(share: Share, rows: Any) -> list[_Stretch] | None:
    """Returns None for a share whose runs are too short."""
    places = share[2]
    stretches: list[_Stretch] = []
    spare, joined, end = 4 + len(places) // _SHORTEST_RUNS, 0, -1
    for start, count, step in _runs(places):
        if start != end or joined == _MOST_RUNS:
            stretches.append(_Stretch(share, start))
            spare, joined = spare - _SHORTEST_RUNS, 0
        if spare < 0:
            return None
        run = rows[places[start] & _COPY - 1 :: step][:count]
        stretches[-1].add(run, places[start] >= _COPY)
        spare, joined, end = spare - 1, joined + 1, start + count
    return stretches


class Router:
    def __init__(self, shares: Sequence[Share], picture: bytearray, width: int) -> None:
        # Only this buffer's slices are kept: a user who resizes a strip's `buf` moves that one.
        self._picture = picture
        self._parts: list[_Stretch | _Scattered] = []
        whole: Any = lane(picture)
        rows = whole.reshape((len(picture) // (3 * width), 3 * width))
        for share in shares:
            self._parts.extend(_stretches(share, rows) or [_Scattered(share, width)])

    def spread(self, source: Readable) -> None:
        if source is not self._picture:
            memoryview(self._picture)[:] = source
        for part in self._parts:
            part.spread(self._picture)

    def fill(self) -> None:
        for part in self._parts:
            part.fill(self._picture)

    def gather(self) -> None:
        for part in self._parts:
            part.gather(self._picture)


def expand_565(picture: bytearray, source: Readable, width: int) -> None:
    to: Any = lane(picture)
    words = np.frombuffer(source, dtype=np.uint16)
    for channel, (shift, mask, factor) in enumerate(_FIELDS_565):
        levels = np.bitwise_and(np.right_shift(words, shift), mask)
        levels *= factor
        for byte in range(width):
            to[channel * width + byte :: 3 * width] = lane(levels)[1::2]
