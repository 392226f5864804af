"""Which LEDs each place of a View or Matrix lights. However views nest, this is worked out once.

A place is a position in the view, and a picture has a colour for each place. The view's strips are
numbered from 1, and an LED's code is its index in its strip times 256, plus that strip's number.
A strip's route lists the place of each of its LEDs, so that a picture is copied in one pass.
"""

# ruff: noqa: SLF001 - strips and views share the private names in _leds_types.pyi

from array import array

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from .._colour.pixels import Pixels
    from .._leds_types import OneStrip
    from .._runtime_types import Places, Route

    Entry = int | Sequence[int] | None

_MOST_PLACES = const(0x7FFF)  # a route has 16 bits, and marks mirrors by adding the count
_UNUSED = const(0xFFFF)  # in a route, for an LED that the view leaves out


def check_count(count: int) -> int:
    if not 0 < count <= _MOST_PLACES:
        raise ValueError("a view takes from 1 to %d LEDs, not %d" % (_MOST_PLACES, count))
    return count


class _Row:
    """A new view's sources, laid end to end. It turns the user's indexes into codes."""

    def __init__(self, sources: Sequence[OneStrip | Table]) -> None:
        self.strips: list[OneStrip] = []
        self.count = self._at = 0
        self._parts: list[tuple[int, int, Table | None, list[int]]] = []
        for source in sources:
            if isinstance(source, Table):
                self._add(source.count, source, source.strips)
            else:
                self._add(source._pixels.count, None, [source])

    def _add(self, count: int, table: Table | None, strips: list[OneStrip]) -> None:
        self.strips += [strip for strip in strips if strip not in self.strips]
        numbers = [self.strips.index(strip) + 1 for strip in strips]
        self._parts.append((self.count, self.count + count, table, numbers))
        self.count += count

    def code(self, index: int) -> int:
        """Returns the code at an index, or 0 for a gap and for a place with several LEDs."""
        start, end, table, numbers = self._parts[self._at]
        while not start <= index < end:  # the next index is mostly near the last
            self._check(index)
            self._at += 1 if index >= end else -1
            start, end, table, numbers = self._parts[self._at]
        if table is None:
            return ((index - start) << 8) | numbers[0]
        place = index - start
        owner = table.owners[place]
        return owner and (table.indexes[place - table.starts[owner]] << 8) | numbers[owner - 1]

    def _check(self, index: int) -> None:
        if not 0 <= index < self.count:
            problem = "an index must be from 0 to %d, not %d" % (self.count - 1, index)
            raise IndexError(problem + ("; write a gap as None" if index < 0 else ""))

    def codes(self, entry: Entry) -> tuple[int, ...]:
        """Returns the codes of all the LEDs that one item of the user's list names."""
        codes = []
        if entry is not None:
            indexes = entry if isinstance(entry, (tuple, list)) and entry else (entry,)
            for at, index in enumerate(indexes):
                if type(index) is not int:
                    raise TypeError(
                        "an index is an integer, None for a gap, or a tuple of integers, not %r"
                        % (entry,)
                    )
                if index in indexes[:at]:  # as in the middle of a mirrored strip of odd length
                    continue
                code = self.code(index)
                start, _, table, numbers = self._parts[self._at]
                if table and not code:
                    for inner in table.mirrors.get(index - start, ()):
                        codes.append((inner & ~255) | numbers[(inner & 255) - 1])
                else:
                    codes.append(code)
        return tuple(codes)


class Table:
    """Finds the LED of a place, for setting one colour, and has the routes for whole pictures.

    owner = owners[place] is the number of a place's strip, and indexes[place - starts[owner]] is
    its LED there. The owner is 0 for a gap, and for a place that `mirrors` gives several LEDs.
    """

    def __init__(
        self,
        sources: Sequence[OneStrip | Table],
        entries: Iterable[Entry] | None,
        count: int,
        channel_bytes: int,
    ) -> None:
        """`entries` names the LEDs of each of `count` places. None takes every LED in turn."""
        row = _Row(sources)
        self.count, self.strips = count, row.strips
        self.owners = bytearray(count)
        self.starts = array("H", [0] * (1 + len(self.strips)))  # all 0, unless strips are joined
        self.mirrors: dict[int, tuple[int, ...]] = {}  # the codes of places with several LEDs
        self.has_gaps = False
        lengths = [strip._pixels.count for strip in self.strips]
        if entries is None and sources == self.strips:
            self.indexes = array("H", range(max(lengths)))
            claims = self._join(lengths)
        else:
            self.indexes = array("H", range(count))
            claims = _unclaimed(lengths)
            self._fill(row, range(count) if entries is None else entries, claims)
        self.lit: list[OneStrip] = []  # the strips of which the view has at least one LED
        self.routes: list[Route] = []
        for strip, places, start in zip(self.strips, claims, self.starts[1:]):
            route = _route(strip._pixels, places, start, channel_bytes)
            if route[2]:
                self.lit.append(strip)
                self.routes.append(route)
        _check_strips(self.lit)

    def _join(self, lengths: list[int]) -> list[Places]:
        """Lays whole strips end to end, and returns the places of each one's LEDs.

        Counted from its strip's start, LED n has place n. So a single array of 0, 1, 2... serves as
        `indexes` and as every strip's route, which saves nearly 4 bytes for each LED.
        """
        start = 0
        for owner, length in enumerate(lengths, 1):
            self.owners[start : start + length] = bytes((owner,)) * length
            self.starts[owner] = start
            start += length
        return [memoryview(self.indexes)[:length] for length in lengths]

    def _fill(self, row: _Row, entries: Iterable[Entry], claims: list[Places]) -> None:
        """Records each entry's LEDs. `claims` gets the place of each LED, strip by strip.

        An integer entry allocates nothing, since garbage would break up a large screen's heap.
        """
        owners, indexes, code_of = self.owners, self.indexes, row.code
        place = 0
        for entry in entries:
            code = code_of(entry) if type(entry) is int else 0
            if not code:
                code = self._note_special(place, row.codes(entry), claims)
            if code:
                owners[place] = owner = code & 255
                indexes[place] = index = code >> 8
                places = claims[owner - 1]
                if places[index] != _UNUSED:
                    raise self._used_twice(code)
                places[index] = place
            place += 1

    def _note_special(self, place: int, codes: tuple[int, ...], claims: list[Places]) -> int:
        """Records a gap, or a place with several LEDs. With just one LED, it returns its code."""
        if len(codes) == 1:
            return codes[0]
        mark = place  # for its first LED; the others get place + count, which marks a mirror
        for code in codes:
            places = claims[(code & 255) - 1]
            if places[code >> 8] != _UNUSED:
                raise self._used_twice(code)
            places[code >> 8], mark = mark, place + self.count
        if codes:
            self.mirrors[place] = codes
        else:
            self.has_gaps = True
        return 0

    def _used_twice(self, code: int) -> ValueError:
        strip = self.strips[(code & 255) - 1]
        on_bus = " with ID %d" % strip.id if strip.id else ""
        where = "the strip%s on GPIO%d" % (on_bus, strip._outlet.line.gpio)
        return ValueError("LED %d of %s is used twice" % (code >> 8, where))

    def first_code(self, place: int) -> int:
        """Returns the code of the place's first LED, or 0 for a gap."""
        owner = self.owners[place]
        if not owner:
            return self.mirrors.get(place, (0,))[0]
        return (self.indexes[place - self.starts[owner]] << 8) | owner


def _unclaimed(counts: list[int]) -> list[Places]:
    """Returns an array of _UNUSED for each strip.

    Strips of one length are copied from the same bytes, which leaves fewer holes in the heap.
    """
    blanks = {count: b"\xff\xff" * count for count in set(counts)}
    return [array("H", blanks[count]) for count in counts]


def _check_strips(strips: list[OneStrip]) -> None:
    lines = [strip._outlet.line for strip in strips]
    for strip in strips:
        strip._outlet.check_open()
        if strip._outlet.broadcasts and lines.count(strip._outlet.line) > 1:
            raise ValueError(
                "LEDs on GPIO%d are used twice: a broadcast reaches the bus's other strips too"
                % strip._outlet.line.gpio
            )


def _route(pixels: Pixels, places: Places, start: int, channel_bytes: int) -> Route:
    """Returns the route that the kernels take, without the unused LEDs at the strip's ends."""
    order = bytearray(3 * pixels.channel_bytes)  # where each byte of an LED lies within its place
    for channel, offset in enumerate(pixels.offsets):
        for byte in range(pixels.channel_bytes):
            order[offset * pixels.channel_bytes + byte] = channel * channel_bytes + byte
    if _UNUSED not in (places[0], places[-1]):
        return pixels, 0, places, order, start
    raw = bytes(places)  # stripping finds the unused LEDs at either end without a loop
    first = (len(raw) - len(raw.lstrip(b"\xff"))) // 2
    return pixels, first, places[first : (len(raw.rstrip(b"\xff")) + 1) // 2], order, start
