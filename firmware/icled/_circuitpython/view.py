"""The loops of View and Matrix.

ulab cannot look up by a table. So a strip's table is cut into runs whose places rise or fall by an
even step, and each run is kept as a slice of the picture, which ulab can copy.
"""

import gc

from micropython import const

from .pixels import lane, np, repeat, store

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any

    from .._runtime_types import Readable, Route
    from .lanes import Lane
    from .shading import Tone

_MOST_RUNS = const(128)  # at once; np.concatenate() never ends if it is given over 255
_SHORTEST_RUNS = const(4)  # LEDs on average; the slices of shorter ones would take too much RAM
_TIGHT = const(49152)  # free bytes
# The factors repeat a field's top bits below it in the high byte, so that full scale stays full.
_FIELDS_565 = ((11, 31, 33 << 6), (5, 63, 65 << 4), (0, 31, 33 << 6))


def store_at(self: Any, index: Any, color: Any) -> None:
    """self[index] = color, for a View. All that is unusual goes to _assign()."""
    owners, indexes, targets, automatic, starts = self._lookup
    if index.__class__ is int and 0 <= index < len(owners) and not automatic[0]:
        owner = owners[index]
        if owner:
            store(targets[owner], indexes[index - starts[owner]], color)
            return
    self._assign(index, color)


def store_at_point(self: Any, point: Any, color: Any) -> None:
    """self[x, y] = color, for a Matrix. All that is unusual goes to _assign()."""
    owners, indexes, targets, automatic, width, height = self._grid
    try:
        x, y = point
        if 0 <= x < width and 0 <= y < height and not automatic[0]:
            place = y * width + x
            owner = owners[place]
            if owner:
                store(targets[owner], indexes[place], color)
                return
    except (TypeError, ValueError):
        pass
    self._assign(point, color)


def _runs(places: Sequence[int], count: int) -> Iterator[tuple[int, int, int]]:
    """Yields each run's first LED, its length, and the step between its places."""
    start, end = 0, len(places)
    while start < end:
        stop, step = start + 1, 1
        kind = places[start] // count  # 0 for a place's first LED, and 1 for a mirror
        if kind < 2:
            while stop < end and places[stop] // count == kind:
                rise = places[stop] - places[stop - 1]
                if not rise or (rise != step and stop > start + 1):
                    break
                stop, step = stop + 1, rise
            yield start, stop - start, step
        start = stop


class _Stretch:
    """Runs that follow each other on a strip without a break."""

    def __init__(self, route: Route, start: int) -> None:
        self._pixels, first, _, self._order, _ = route
        self._start = self._end = (first + start) * len(self._order)  # in bytes
        self._slices: tuple[Lane, ...] = ()
        self._firsts: list[tuple[Lane, int]] = []  # those that are no mirrors, and their starts

    def add(self, run: Lane, mirrors: bool) -> None:
        stride = len(self._order)
        if not mirrors:
            row = (self._end - self._start) // stride
            self._firsts.append((run, row))
        self._slices += (run,)
        self._end += len(run) * stride

    def spread(self, _: bytearray) -> None:
        slices, stride = self._slices, len(self._order)
        rows = slices[0] if len(slices) == 1 else np.concatenate(slices)
        to = lane(self._pixels.data)
        for byte, read in enumerate(self._order):
            channel = to[self._start + byte : self._end : stride]
            channel -= channel  # an assignment would make a copy first
            channel += rows[:, read]

    def fill(self, picture: bytearray) -> None:
        data = memoryview(self._pixels.data)[self._start : self._end]
        for byte, read in enumerate(self._order):
            data[byte] = picture[read]
        repeat(data, len(self._order), 0, len(data))

    def gather(self, _: bytearray) -> None:
        origin, stride = lane(self._pixels.data), len(self._order)
        found = lane(bytearray(self._end - self._start))
        for byte, write in enumerate(self._order):
            channel = found[write::stride]
            channel += origin[self._start + byte : self._end : stride]
        rows = found.reshape((len(found) // stride, stride))
        for run, row in self._firsts:
            run -= run
            run += rows[row : row + len(run)]


class _Scattered:
    """A strip whose LEDs go one by one."""

    def __init__(self, route: Route, size: int, count: int) -> None:
        """The picture has so many bytes for each of so many places."""
        self._route, self._size, self._count = route, size, count

    def _bytes(self, size: int, mirrors: bool) -> Iterator[tuple[int, int]]:
        """Yields where each byte lies in the strip and in the picture, with or without mirrors."""
        _, first, places, order, base = self._route
        count = self._count
        below = 2 * count if mirrors else count
        at = first * len(order)
        for place in places:
            if place < below:
                start = (base + place % count) * size
                for byte in order:
                    yield at, start + byte
                    at += 1
            else:
                at += len(order)

    def spread(self, picture: bytearray) -> None:
        data = self._route[0].data
        for at, read in self._bytes(self._size, True):
            data[at] = picture[read]

    def fill(self, picture: bytearray) -> None:
        data = self._route[0].data
        for at, read in self._bytes(0, True):
            data[at] = picture[read]

    def gather(self, picture: bytearray) -> None:
        data = self._route[0].data
        for at, write in self._bytes(self._size, False):
            picture[write] = data[at]


def _stretches(route: Route, rows: Lane) -> list[_Stretch] | None:
    """Returns None for a route whose runs are too short."""
    places, total = route[2], len(rows)
    stretches: list[_Stretch] = []
    spare, joined, end = 4 + len(places) // _SHORTEST_RUNS, 0, -1
    for start, count, step in _runs(places, total):
        if start != end or joined == _MOST_RUNS:
            stretches.append(_Stretch(route, start))
            spare, joined = spare - _SHORTEST_RUNS, 0
        if spare < 0:
            return None
        run = rows[route[4] + places[start] % total :: step][:count]
        stretches[-1].add(run, places[start] >= total)
        spare, joined, end = spare - 1, joined + 1, start + count
    return stretches


class Router:
    def __init__(self, routes: Sequence[Route], picture: bytearray, channel_bytes: int) -> None:
        # Only this buffer's slices are kept: a user who resizes a strip's `buf` moves that one.
        self._picture = picture
        self._size = 3 * channel_bytes
        self._parts: list[_Stretch | _Scattered] = []
        whole = lane(picture)
        rows = whole.reshape((len(picture) // (3 * channel_bytes), 3 * channel_bytes))
        for route in routes:
            # Cutting runs leaves garbage between them, and the next strip's should fill its holes.
            if gc.mem_free() < _TIGHT:  # type: ignore[attr-defined]
                gc.collect()
            count = len(rows)
            self._parts.extend(_stretches(route, rows) or [_Scattered(route, self._size, count)])

    def spread(self, source: Readable) -> None:
        """Gives each LED the colour of its place in the source, which has the picture's form."""
        if source is not self._picture:
            memoryview(self._picture)[:] = source
        for part in self._parts:
            part.spread(self._picture)

    def spread_some(self, start: int, stop: int, step: int) -> None:
        """Spreads the picture's places in range(start, stop, step). No others may be mirrors.

        This runtime has no callbacks, so it may as well write the others back as they were.
        """
        size = self._size
        new, to = lane(bytes(memoryview(self._picture)[: stop * size])), lane(self._picture)
        self.gather()
        for byte in range(start * size, start * size + size):
            to[byte : stop * size : step * size] = new[byte :: step * size]
        self.spread(self._picture)

    def fill(self, colors: bytearray, at: int, start: int, stop: int) -> None:
        """Gives the places in range(start, stop) the colour that begins at colors[at]."""
        picture, size = self._picture, self._size
        if (stop - start) * size == len(picture):
            color = colors[at:] if at else colors
            for part in self._parts:
                part.fill(color)
            return
        self.gather()
        memoryview(picture)[start * size : start * size + size] = colors[at : at + size]
        repeat(picture, size, start * size, stop * size)
        self.spread(picture)

    def rework(self, kernel: Callable[[bytearray, int, int], object], a: int, b: int) -> None:
        """Gathers the picture, calls kernel(picture, a, b), and spreads it again."""
        self.gather()
        kernel(self._picture, a, b)
        self.spread(self._picture)

    def gather(self) -> None:
        """Gives each place of the picture, but for its gaps, the colour of its first LED."""
        for part in self._parts:
            part.gather(self._picture)


def share_tables(tones: Sequence[Tone], channel_bytes: int) -> None:
    """A screen's strips are mostly shaded alike, and each table for a gamma takes 2 KB."""
    first = tones[0].channels
    for tone in tones[1:]:
        pairs = zip(first, tone.channels)
        alike = all(a[0] is b[0] and a[1] == b[1] for a, b in pairs)
        if alike and first[0][0] and len(first) == len(tone.channels):
            tone.channels = first
            for channel in first:
                channel[2].shared = True
                channel[2].look_up(channel, lane(b"\0"), channel_bytes)  # while there is room


def expand_565(picture: bytearray, source: Readable, channel_bytes: int) -> None:
    """Makes R, G, B of each word's 5, 6 and 5 bits. The source has the low byte first."""
    to = lane(picture)
    # A memoryview may begin at an odd address, where reading a word would crash an RP2040.
    words = np.frombuffer(
        bytes(source) if isinstance(source, memoryview) else source, dtype=np.uint16
    )
    for channel, (shift, mask, factor) in enumerate(_FIELDS_565):
        levels = np.bitwise_and(np.right_shift(words, shift), mask)
        levels *= factor
        for byte in range(channel_bytes):
            to[channel * channel_bytes + byte :: 3 * channel_bytes] = lane(levels)[1::2]
