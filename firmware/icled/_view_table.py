"""Which LEDs each place of a View or Matrix lights. However views nest, this is worked out once."""

# ruff: noqa: SLF001 - a view draws on its strips' own pixels

from array import array

from micropython import const

from ._colour_pixels import store
from ._strip import Strip

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from ._colour_pixels import Pixels
    from ._runtime_types import Color, Rgb, Share

    Entry = int | Sequence[int] | None
    Lights = tuple[tuple["Target", int], ...]  # each LED as its strip's target and its index there

SPECIAL = const(255)  # the owner of a gap, and of a place with several LEDs
MOST_PLACES = const(0x7FFF)
_COPY = const(0x8000)  # marks a place's LEDs after its first
_UNUSED = const(0xFFFF)


class Target:
    """Stands in for a strip before the kernels store() and read(), and never shows anything."""

    strip: Strip  # unless the pixels are a view's scratch picture

    def __init__(self, pixels: Pixels) -> None:
        self._pixels = pixels

    def _assign(self, _index: int, _color: Color) -> bool:
        """Has store() return True for whatever it leaves undone."""
        return True

    def _read(self, index: int) -> Rgb:
        return self._pixels.get(index)

    def set(self, index: int, color: Color) -> None:
        if store(self, index, color):
            self._pixels.set(index, color)


def _name(strip: Strip) -> str:
    on_bus = " with ID %d" % strip.id if strip.id else ""
    return "the strip%s on GPIO%d" % (on_bus, strip._line.gpio)


class _Row:
    """Strips and Tables end to end, which indexes count along."""

    def __init__(self, sources: Sequence[Strip | Table]) -> None:
        self.count = self._at = 0
        self._parts: list[tuple[int, int, Target | Table]] = []
        for source in sources:
            start = self.count
            if isinstance(source, Table):
                self.count += source.count
                self._parts.append((start, self.count, source))
            else:
                self.count += source._pixels.count
                target = Target(source._pixels)
                target.strip = source
                self._parts.append((start, self.count, target))

    def at(self, index: int) -> Lights:
        start, end, part = self._parts[self._at]
        while not start <= index < end:  # the next index is mostly near the last
            self._step_towards(index, index >= end)
            start, end, part = self._parts[self._at]
        return part.at(index - start) if isinstance(part, Table) else ((part, index - start),)

    def _step_towards(self, index: int, forwards: bool) -> None:
        if not 0 <= index < self.count:
            hint = "; write a gap as None" if index < 0 else ""
            raise IndexError(
                "an index must be from 0 to %d, not %d%s" % (self.count - 1, index, hint)
            )
        self._at += 1 if forwards else -1

    def at_all(self, entry: Entry) -> Lights:
        lights: Lights = ()
        if entry is not None:
            for index in entry if isinstance(entry, (tuple, list)) and entry else (entry,):
                if type(index) is not int:
                    raise TypeError(
                        "an index is an integer, None for a gap, or a tuple of integers, not %r"
                        % (entry,)
                    )
                lights += self.at(index)
        return lights


class Table:
    """Leads from places to LEDs for single colours, and from LEDs to places for whole pictures."""

    def __init__(
        self,
        sources: Sequence[Strip | Table],
        entries: Iterable[Entry] | None,
        count: int,
        width: int,
    ) -> None:
        """Takes so many entries, or with None every LED in turn. The width is the picture's."""
        row = _Row(sources)
        if entries is None:
            count, entries = row.count, range(row.count)
        if not 0 < count <= MOST_PLACES:
            raise ValueError("a view takes from 1 to %d LEDs, not %d" % (MOST_PLACES, count))
        self.count = count
        self.targets: list[Target] = []
        self.owners = bytearray(count)  # for each place, the number of its target
        self.indexes = array("H", bytearray(2 * count))  # and its LED there
        self.mirrors: dict[int, Lights] = {}
        self.has_gaps = False
        claims = self._claim(row, entries)
        self.strips = [target.strip for target in self.targets]
        self.shares = [_share(strip._pixels, claims[strip][1], width) for strip in self.strips]
        self._check_strips()

    def _claim(self, row: _Row, entries: Iterable[Entry]) -> dict[Strip, tuple[int, array[int]]]:
        """Returns each strip's number, and the place of each of its LEDs."""
        claims: dict[Strip, tuple[int, array[int]]] = {}
        owners, indexes, place = self.owners, self.indexes, 0
        for entry in entries:
            lights = row.at(entry) if type(entry) is int else row.at_all(entry)
            mark = place
            for target, index in lights:
                strip = target.strip
                if strip not in claims:
                    claims[strip] = len(claims), array("H", b"\xff\xff" * target._pixels.count)
                    self.targets.append(target)
                owners[place], places = claims[strip]
                if places[index] != _UNUSED:
                    raise ValueError("LED %d of %s is used twice" % (index, _name(strip)))
                places[index], indexes[place] = mark, index
                mark |= _COPY
            if len(lights) != 1:
                owners[place] = SPECIAL
                if lights:
                    self.mirrors[place] = lights
                else:
                    self.has_gaps = True
            place += 1
        return claims

    def _check_strips(self) -> None:
        lines = [strip._line for strip in self.strips]
        for strip in self.strips:
            strip._outlet.check_open()
            if strip._outlet.broadcasts and lines.count(strip._line) > 1:
                raise ValueError(
                    "LEDs on GPIO%d are used twice: a broadcast reaches the bus's other strips too"
                    % strip._line.gpio
                )

    def at(self, place: int) -> Lights:
        owner = self.owners[place]
        if owner == SPECIAL:
            return self.mirrors.get(place, ())
        return ((self.targets[owner], self.indexes[place]),)


def _share(pixels: Pixels, places: array[int], width: int) -> Share:
    """Drops the unused LEDs at either end. Stripping bytes finds them without a loop."""
    raw = bytes(places)
    first = (len(raw) - len(raw.lstrip(b"\xff"))) // 2
    end = (len(raw.rstrip(b"\xff")) + 1) // 2
    order = bytearray(3 * pixels.width)
    for channel, place in enumerate(pixels.places):
        for byte in range(pixels.width):
            order[place * pixels.width + byte] = channel * width + byte
    return pixels, first, places if end - first == len(places) else places[first:end], order
