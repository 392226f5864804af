"""View: the LEDs of strips in the order that a picture needs. Matrix shares its Surface."""

# ruff: noqa: SLF001 - a view draws on its strips' own pixels

import gc

from micropython import const

from .._colour.pixels import Pixels, read, repeat, store
from .._loader import MICROPYTHON
from .._protocol.errors import check_index
from .._strip.strip import Strip
from .senders import Pins
from .table import LED_BITS, LED_MASK, SPECIAL, Table, check_count

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Coroutine, Iterable, Iterator, Sequence
    from typing import TypeAlias, overload

    from .._bus.bus import Bus
    from .._runtime_types import Color, Readable, Rgb, ViewKernels, Writable
    from .table import Entry

    __all__ = ("Surface", "View", "kernels")
    Leds: TypeAlias = "Strip | Surface | Bus | Sequence[Leds]"
    kernels: ViewKernels

if MICROPYTHON:
    from .._micropython import view as kernels
else:
    from .._circuitpython import view as kernels

_LARGE = const(1000)
_SHORT_SLICE = const(64)  # for less than this share of a view, its LEDs are quicker one by one


def _sources(leds: Leds) -> list[Strip | Surface]:
    if isinstance(leds, (Strip, Surface)):
        return [leds]
    if isinstance(leds, (list, tuple)):
        if not leds:
            raise ValueError("a View takes at least one strip, not an empty list")
        return [source for each in leds for source in _sources(each)]
    if not hasattr(leds, "discover"):  # naming Bus would load it
        raise TypeError("a View takes a Strip, View, Matrix, Bus or list of them, not %r" % (leds,))
    bus: Bus = leds  # type: ignore[assignment]
    if not bus.strips:
        raise ValueError("this Bus has no open strips: call its discover() first")
    return list(bus.strips)


class _Target:
    """Stands in for a strip before the kernels store() and read(), and never shows anything."""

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


class Surface:
    """What a View and a Matrix have in common. Neither has colours of its own.

    A call that works on all places does so on a scratch picture, which it gathers from the strips
    if it has to, and then spreads over them.
    """

    _table: Table
    _pixels: Pixels

    def _lay_out(
        self, sources: list[Strip | Surface], entries: Iterable[Entry] | None, count: int
    ) -> None:
        """Takes so many entries, or with None every LED in turn."""
        if entries is None:
            count = sum([source._pixels.count for source in sources])
        if count > _LARGE:  # so that small objects go into the heap's holes, and not its free end
            gc.collect()
        depth = max([source._pixels.depth for source in sources])
        picture = sources[0]._pixels  # a screen saves much RAM by sharing its View's
        if len(sources) > 1 or isinstance(sources[0], Strip) or picture.count != count:
            picture = Pixels(check_count(count), b"\0\1\2", depth)
            picture.direct = picture.data
        parts = [each._table if isinstance(each, Surface) else each for each in sources]
        table = Table(parts, range(count) if entries is None else entries, count, picture.width)
        self._table, self._pixels, self._scratch = table, picture, _Target(picture)
        self._router = kernels.Router(table.shares, picture.data, picture.width)
        self._stores = [strip._pixels for strip in table.lit]
        self._pins = Pins([strip._outlet for strip in table.lit])

    def _follow(self, automatic: bytearray) -> None:
        """Takes the byte that says whether changes are shown at once."""
        table = self._table
        targets = [_Target(strip._pixels) for strip in table.strips]
        self._automatic = automatic
        # All that a single store needs, since each attribute would cost it 8 us.
        self._route = (table.owners, table.indexes, targets, automatic)

    def _changed(self) -> None:
        if self._automatic[0]:
            self._pins.show()

    def _check(self) -> None:
        for pixels in self._stores:
            if len(pixels.data) != pixels.size:  # as it is once closed
                pixels.check()

    def _gather(self) -> Pixels:
        self._check()
        picture = self._pixels
        if self._table.has_gaps:
            picture.data[0] = 0
            repeat(picture.data, 1)
        self._router.gather()
        return picture

    def _spread(self) -> None:
        self._router.spread(self._pixels.data)
        self._changed()

    def _get(self, place: int) -> Rgb:
        code = self._table.first_code(place)
        return (0, 0, 0) if code < 0 else read(self._route[2][code >> LED_BITS], code & LED_MASK)

    def _set(self, place: int, color: Color) -> None:
        owners, indexes, targets, _ = self._route
        if owners[place] != SPECIAL:
            targets[owners[place]].set(indexes[place], color)
            return
        codes = self._table.mirrors.get(place, ())
        if not codes:  # a gap refuses bad colours too
            self._scratch.set(place, color)
        for code in codes:
            targets[code >> LED_BITS]._pixels.check()
        for code in codes:
            targets[code >> LED_BITS].set(code & LED_MASK, color)

    def _whereabouts(self) -> str:
        return "; ".join([strip._whereabouts() for strip in self._table.lit]) or "only gaps"

    @property
    def depth(self) -> int:
        """The bits in a colour component: 8, or 16."""
        return self._pixels.depth

    def fill(self, color: Color) -> None:
        """Sets every LED to one colour."""
        for pixels in self._stores:  # _check(), whose call would add a tenth
            if len(pixels.data) != pixels.size:
                pixels.check()
        if store(self._scratch, 0, color):
            self._pixels.set(0, color)
        self._router.fill()
        self._changed()

    def load(self, buffer: Readable | array[int]) -> None:
        """Takes R, G, B for each place in turn: bytes at depth 8, an array('H') at depth 16."""
        self._load_quietly(buffer)
        self._changed()

    def _load_quietly(self, buffer: Readable | array[int]) -> None:
        picture = self._pixels
        staged = picture.width == 2  # its bytes have to change places
        for pixels in self._stores:
            if len(pixels.data) != pixels.size:
                pixels.check()
            staged = staged or buffer is pixels.data
        if staged:
            picture.load(buffer)
        else:
            picture.check_buffer("load", buffer)
        self._router.spread(picture.data if staged else buffer)  # type: ignore[arg-type]

    def save(self, buffer: Writable | array[int]) -> None:
        """Copies the colours into a buffer, in the form that load() takes."""
        self._gather().save(buffer)

    def fade(self, factor: float) -> None:
        """Multiplies every stored colour, rounding down so that repeated fades reach black."""
        self._gather().fade(factor)
        self._spread()

    def show(self) -> None:
        """Starts sending its strips, all pins side by side, and returns while they go out."""
        self._pins.show()

    def _show_quietly(self) -> None:
        self._pins.show_quiet_ones()

    def show_async(self) -> Coroutine[None, None, None]:
        """As show(), to be awaited: other tasks run while any pin is busy."""
        return self._pins.show_async()

    @property
    def busy(self) -> bool:
        """Whether the last frame is still on its way to any of the LEDs."""
        return self._pins.busy()

    def wait(self) -> None:
        """Returns once all the LEDs show the last frame. Call it before an exit or a reset."""
        self._pins.wait()


class View(Surface):
    """Part of a strip, or several strips as one. Draw on it as on a Strip.

    leds: a Strip, View, Matrix or Bus, or a list of them, which are joined end to end.
    indexes: which of those LEDs it has, in its own order, such as range(59, 29, -1).
        None among them is a gap, and a tuple gives one colour to several LEDs.
    """

    def __init__(self, leds: Leds, indexes: Iterable[Entry] | None = None) -> None:
        sources = _sources(leds)
        if len({source._pixels.depth for source in sources}) > 1:
            raise ValueError("a View cannot mix depths 8 and 16: give its strips the same depth=")
        if not (indexes is None or isinstance(indexes, (range, list, tuple))):
            try:
                indexes = list(indexes)
            except TypeError:
                raise TypeError("indexes takes a list or a range, not %r" % (indexes,)) from None
        self._lay_out(sources, indexes, len(indexes or ()))
        self._follow(bytearray([all([strip._auto_write for strip in self._table.lit])]))

    @staticmethod
    def _of_any_depths(leds: Leds) -> Surface:
        """For feeds, which only load it. A strip of depth 8 then takes the high bytes."""
        surface = Surface()
        surface._lay_out(_sources(leds), None, 0)
        return surface

    @property
    def auto_write(self) -> bool:
        """Whether every change through this view is shown at once, without a call of show()."""
        return bool(self._automatic[0])

    @auto_write.setter
    def auto_write(self, value: bool) -> None:
        self._automatic[0] = bool(value)

    def __repr__(self) -> str:
        return "<View of %d: %s>" % (self._pixels.count, self._whereabouts())

    def __len__(self) -> int:
        return self._pixels.count

    def __iter__(self) -> Iterator[Rgb]:
        self._check()
        return map(self._get, range(self._pixels.count))

    if TYPE_CHECKING:

        @overload
        def __getitem__(self, index: int) -> Rgb: ...
        @overload
        def __getitem__(self, index: slice) -> list[Rgb]: ...

    def __getitem__(self, index: int | slice) -> Rgb | list[Rgb]:
        """Returns an LED's colour, or a list of them for a slice."""
        if isinstance(index, slice):
            return list(map(self._get, range(self._pixels.count)[index]))
        return self._get(check_index(index, self._pixels.count))

    if TYPE_CHECKING:

        def __setitem__(self, index: int | slice, color: Color | Iterable[Color]) -> None:
            """Sets an LED's colour, or a slice of them from a list."""

    else:
        __setitem__ = kernels.store_at

    def _assign(self, index: int | slice, color: Color) -> None:
        if isinstance(index, slice):
            self._set_slice(index, color)  # type: ignore[arg-type]
        else:
            self._set(check_index(index, self._pixels.count), color)
        self._changed()

    def _can_spread(self, changed: int) -> bool:
        """Spreading would also change mirrored LEDs at the other places, if they differ."""
        return not self._table.mirrors and _SHORT_SLICE * changed >= self._pixels.count

    def fill(self, color: Color, start: int = 0, stop: int | None = None) -> None:
        """Sets every LED to one colour, or only those that view[start:stop] would give."""
        if start or stop is not None:
            self._fill_part(color, start, stop)
        else:
            Surface.fill(self, color)

    def _fill_part(self, color: Color, start: int, stop: int | None) -> None:
        self._check()
        start, stop = self._pixels.bound("start", start), self._pixels.bound("stop", stop)
        if self._can_spread(stop - start):
            self._gather().fill(color, start, stop)
            self._spread()
            return
        self._scratch.set(0, color)  # refuses a bad colour
        for place in range(start, stop):
            self._set(place, color)
        self._changed()

    def _set_slice(self, key: slice, colors: Iterable[Color]) -> None:
        self._check()
        picture = self._pixels
        places = range(picture.count)[key]
        whole = len(places) == picture.count
        if whole or self._can_spread(len(places)):
            (picture if whole else self._gather()).set_slice(key, colors)
            self._router.spread(picture.data)
            return
        picture.set_slice(key, colors)
        for place, color in zip(places, picture.get_slice(key)):
            self._set(place, color)

    def rotate(self, steps: int = 1) -> None:
        """Moves every colour away from the first place, and around the end. A gap loses one."""
        self._gather().rotate(steps)
        self._spread()

    def rainbow(self, hue: float = 0.0, turns: float = 1.0) -> None:
        """Spreads turns of the colour wheel along the view, starting at a hue."""
        self._check()
        self._pixels.rainbow(hue, turns)
        self._spread()

    def gradient(self, colors: Iterable[Color], offset: float = 0.0, wrap: bool = False) -> None:
        """Blends colours along the view, and moves them by a share of its length, as rotate()."""
        self._check()
        self._pixels.gradient(colors, offset, wrap)
        self._spread()
