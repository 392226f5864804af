"""View, which puts the LEDs of strips in a new order, and the base that it shares with Matrix.

A place is a position in the view. To gather is to copy the strips' colours into a picture, which
has one colour for each place, and to spread is to copy them back.
"""

# ruff: noqa: SLF001 - strips and views share the private names in _leds_types.pyi

import gc

from micropython import const

from .._colour.pixels import Pixels, check_index, drawing, read, repeat, store
from .._loader import MICROPYTHON, load_unit
from .._power import estimate_milliamps, group_of
from .._protocol.errors import check_int
from .._strip.strip import Drawable, Strip
from .senders import Senders
from .table import Table, check_count

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable, Coroutine, Iterable, Iterator, Sequence
    from typing import TypeAlias, overload

    from .._bus.bus import Bus
    from .._leds_types import OneStrip
    from .._runtime_types import Color, Readable, Rgb, ViewKernels, Writable
    from .table import Entry

    __all__ = ("MappedLeds", "Sources", "View", "kernels")
    Sources: TypeAlias = "Strip | MappedLeds | Bus | Sequence[Sources]"
    kernels: ViewKernels

if MICROPYTHON:
    from .._micropython import view as kernels
else:
    from .._circuitpython import view as kernels

_RGB = b"\0\1\2"
_LARGE = const(1000)
# A view has five scratch colours. fill() takes the first, and callbacks that interrupt it take the
# next three. A colour is stored in the last one only to find out whether it is valid.
_CHECKED = const(4)
_SHORT_SLICE = const(64)  # a slice of less than 1/64 of a view is quicker to set LED by LED


def _sources(leds: Sources) -> list[Strip | MappedLeds]:
    if isinstance(leds, (Strip, MappedLeds)):
        return [leds]
    if isinstance(leds, (list, tuple)):
        if not leds:
            raise ValueError("give at least one strip, not an empty list")
        return [source for each in leds for source in _sources(each)]
    if not hasattr(leds, "discover"):  # naming Bus would load it
        raise TypeError("this takes a Strip, View, Matrix, Bus or list of them, not %r" % (leds,))
    bus: Bus = leds  # type: ignore[assignment]
    if not bus.strips:
        raise ValueError("this Bus has no open strips: call its discover() first")
    return list(bus.strips)


def _set_on_all(owners: Sequence[object], setter: str, value: object) -> None:
    """Calls a method, such as set_gamma, on each. If one raises, all get their old values back."""
    name = setter[4:]
    before = [getattr(owner, name) for owner in owners]
    try:
        for owner in owners:
            getattr(owner, setter)(value)
    except BaseException:
        for owner, old in zip(owners, before):
            getattr(owner, setter)(old)
        raise


class _Picture(Pixels):
    """The scratch picture, to use in a `with`.

    If a callback enters while it is in use, its contents are saved, and put back afterwards.
    """

    def __init__(self, count: int, depth: int) -> None:
        super().__init__(count, _RGB, depth)
        self._users = 0
        self._kept: list[bytes] = []

    def __enter__(self) -> _Picture:
        if self._users:
            self._kept.append(bytes(self.data))
        self._users += 1
        return self

    def __exit__(self, _kind: object, _error: object, _trace: object) -> None:
        self._users -= 1
        if self._users:
            memoryview(self.data)[:] = self._kept.pop()


class MappedLeds(Drawable):
    """What a View and a Matrix have in common. Neither has colours of its own.

    A call that works on all places does so on a scratch picture, which it gathers from the strips
    if it has to, and then spreads over them.
    """

    _table: Table
    _picture: _Picture  # the same object as _pixels

    def _lay_out(
        self, sources: list[Strip | MappedLeds], entries: Iterable[Entry] | None, count: int
    ) -> None:
        """`entries` names the LEDs of each of `count` places. None takes every LED in turn."""
        if entries is None:
            count = sum([source._pixels.count for source in sources])
        if count > _LARGE:  # so that small objects go into the heap's holes, and not its free end
            gc.collect()
        depth = max([source._pixels.depth for source in sources])
        first = sources[0]
        if len(sources) == 1 and isinstance(first, MappedLeds) and first._pixels.count == count:
            picture = first._picture  # a screen saves much RAM by sharing its View's
        else:
            picture = _Picture(check_count(count), depth)
        parts = [each._table if isinstance(each, MappedLeds) else each for each in sources]
        table = Table(parts, entries, count, picture.channel_bytes)
        self._table, self._pixels, self._picture = table, picture, picture
        # CircuitPython has no callbacks, so effects and text may borrow the picture to save RAM.
        if depth == 8 and not MICROPYTHON:
            self._idle_picture = picture.data
        self._colors = Pixels(_CHECKED + 1, _RGB, depth)
        self._colors.direct = self._colors.target(True)
        self._fills = bytearray(1)  # counts nested fills; a byte is set faster than an attribute
        self._router = kernels.Router(table.routes, picture.data, picture.channel_bytes)
        self._stores = [strip._pixels for strip in table.lit]
        self._senders = Senders([strip._outlet for strip in table.lit])
        self._outlet = (table.lit or table.strips)[0]._outlet
        self._share_tables()

    def _share_tables(self) -> None:
        """On CircuitPython, lets strips with the same gamma and brightness share their tables."""
        if not MICROPYTHON and self._table.lit:
            tones = [strip._outlet.shader.tone for strip in self._table.lit]
            wide = self._outlet.shader.dither or self._outlet.shader.part.bits == 48
            kernels.share_tables(tones, 1 + wide)  # type: ignore[attr-defined]

    def _follow(self, automatic: bytearray, senders: Senders) -> None:
        """Ends the setting up. `automatic` holds auto_write, and `senders` then show a change."""
        table = self._table
        targets = [self._colors] + [strip._pixels for strip in table.strips]  # numbered from 1
        self._automatic, self._automatic_senders = automatic, senders
        # Setting one LED needs all of these, and looking each up as an attribute would take 8 us.
        self._lookup = (table.owners, table.indexes, targets, automatic, table.starts)

    def _set_auto_write(self, value: bool) -> None:
        self._automatic[0] = bool(value)

    def _changed(self) -> None:
        if self._automatic[0]:
            self._automatic_senders.show()

    def _check(self) -> None:
        for pixels in self._stores:
            if len(pixels.data) != pixels.size:  # the strip is closed, or its buf was resized
                pixels.check()

    def _clear_gaps(self) -> None:
        if self._table.has_gaps:
            picture = self._pixels
            picture.data[0] = 0
            repeat(picture.data, 1, 0, picture.size)

    def _get(self, place: int) -> Rgb:
        code = self._table.first_code(place)
        return read(self._lookup[2][code & 255], code >> 8) if code else (0, 0, 0)

    def _set(self, place: int, color: Color) -> None:
        owners, indexes, targets, _, starts = self._lookup
        owner = owners[place]
        if owner:
            store(targets[owner], indexes[place - starts[owner]], color)
            return
        codes = self._table.mirrors.get(place, ())
        if not codes:  # a gap refuses bad colours too
            store(self._colors, _CHECKED, color)
        for code in codes:
            targets[code & 255].check()
        for code in codes:
            store(targets[code & 255], code >> 8, color)

    def _lit_strips(self) -> Sequence[OneStrip]:
        return self._table.lit

    def _whereabouts(self) -> str:
        return "; ".join([strip._whereabouts() for strip in self._table.lit]) or "only gaps"

    def fill(self, color: Color) -> None:
        """Sets every LED to one colour."""
        self._fill(color, 0, self._pixels.count)
        self._changed()

    def _fill(self, color: Color, start: int, stop: int) -> None:
        """It avoids the picture, whose saving allocates, so that a hard interrupt can fill too."""
        for pixels in self._stores:  # _check(), written out: the call would add 10 %
            if len(pixels.data) != pixels.size:
                pixels.check()
        colors, fills = self._colors, self._fills
        own = fills[0]
        try:
            fills[0] = own + 1
            store(colors, own, color)
            self._router.fill(colors.data, 3 * colors.channel_bytes * own, start, stop)
        finally:
            fills[0] = own

    def load(self, buffer: Readable | array[int]) -> None:
        """Takes R, G, B for each place in turn: bytes at depth 8, an array('H') at depth 16."""
        self._store_picture(buffer)
        self._changed()

    def _store_picture(self, buffer: Readable | array[int]) -> None:
        picture = self._picture
        # The buffer goes through the picture if it has 16-bit values, whose bytes must be swapped,
        # or if it is the very buffer that spreading would write to.
        staged = picture.channel_bytes == 2
        for pixels in self._stores:
            if len(pixels.data) != pixels.size:
                pixels.check()
            staged = staged or buffer is pixels.data
        if staged:
            with picture:
                picture.load(buffer)
                self._router.spread(picture.data)
        else:
            picture.check_buffer("load() takes", buffer)
            self._router.spread(buffer)  # type: ignore[arg-type]

    def save(self, buffer: Writable | array[int]) -> None:
        """Copies the colours into a buffer, in the form that load() takes."""
        self._check()
        with self._picture as picture:
            self._clear_gaps()
            self._router.gather()
            if buffer is not picture.data:
                picture.save(buffer)

    _save_picture = save

    def fade(self, factor: float) -> None:
        """Multiplies every stored colour by 0 to 1. Repeated fades reach black."""
        self._check()
        factor = self._picture.next_fade(factor)
        with self._picture as picture:
            self._router.rework(drawing.scale, factor, picture.channel_bytes)
        self._changed()

    def _setter(self, name: str) -> Callable[[object], None]:
        def set_on_each_strip(value: object) -> None:
            _set_on_all([outlet.shading() for outlet in self._senders.outlets], name, value)
            self._share_tables()

        return set_on_each_strip

    @property
    def max_milliamps(self) -> float | None:
        """The most that its strips together may draw, or None. They are dimmed alike."""
        outlets = self._senders.outlets
        return load_unit("sharing").max_milliamps_of(outlets) if group_of(outlets) else None

    @max_milliamps.setter
    def max_milliamps(self, value: float | None) -> None:
        outlets = self._senders.outlets
        if value is not None or group_of(outlets):
            load_unit("sharing").share(outlets, value)
        self._changed()

    def estimate_milliamps(self) -> float:
        """Returns what its strips, whole, would nominally draw after a show() now."""
        return estimate_milliamps(self._senders.outlets)

    @property
    def background(self) -> bool:
        """Whether each of its strips sends in the background. It reads as the first strip's."""
        return self._outlet.line.background

    @background.setter
    def background(self, value: bool) -> None:
        outlets = self._senders.outlets
        for outlet in outlets:
            outlet.check_open()
        _set_on_all([outlet.line for outlet in outlets], "set_background", value)

    def show(self) -> None:
        """Sends its strips, with all pins side by side."""
        self._senders.show()

    def _start_showing(self) -> None:
        self._senders.show(False)

    def _show_if_harmless(self) -> None:
        self._senders.show_if_harmless()

    def show_async(self) -> Coroutine[None, None, None]:
        """As show(), to be awaited: other tasks run while any pin is busy."""
        return self._senders.show_async()

    @property
    def busy(self) -> bool:
        """Whether the last frame is still on its way to any of the LEDs."""
        return self._senders.busy()

    def wait(self) -> None:
        """Returns once all the LEDs show the last frame that was sent in the background."""
        self._senders.wait()


class View(MappedLeds):
    """Part of a strip, or several strips as one. Draw on it as on a Strip.

    leds: a Strip, View, Matrix or Bus, or a list of them, which are joined end to end.
    indexes: which of those LEDs it has, in its own order, such as range(59, 29, -1).
        None among them is a gap, and a tuple gives one colour to several LEDs.
    """

    def __init__(self, leds: Sources, indexes: Iterable[Entry] | None = None) -> None:
        sources = _sources(leds)
        if len({source._pixels.depth for source in sources}) > 1:
            raise ValueError("depths 8 and 16 cannot be joined: give the strips the same depth=")
        if not (indexes is None or isinstance(indexes, (range, list, tuple))):
            try:
                indexes = list(indexes)
            except TypeError:
                raise TypeError("indexes takes a list or a range, not %r" % (indexes,)) from None
        self._lay_out(sources, indexes, len(indexes or ()))
        automatic = all([strip._automatic[0] for strip in self._table.lit])
        self._follow(bytearray([automatic]), self._senders)

    @staticmethod
    def _of_any_depths(leds: Sources) -> MappedLeds:
        """Joins strips for a feed, which unlike a View may mix depths 8 and 16."""
        mapped = MappedLeds()
        mapped._lay_out(_sources(leds), None, 0)
        return mapped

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
        """Whether so many places are best set by a kernel, and not one by one.

        CircuitPython's kernel rewrites every place. That would spoil a mirrored place outside the
        slice, if its LEDs had been given different colours through their strips.
        """
        return (
            MICROPYTHON or not self._table.mirrors
        ) and _SHORT_SLICE * changed >= self._pixels.count

    def fill(self, color: Color, *, start: int = 0, stop: int | None = None) -> None:
        """Sets every LED to one colour, or only those that view[start:stop] would give."""
        if start or stop is not None:
            self._fill_part(color, start, stop)
        else:
            self._fill(color, 0, self._pixels.count)
        if self._automatic[0]:  # _changed(), written out: the call would add 10 %
            self._automatic_senders.show()

    def _fill_part(self, color: Color, start: int, stop: int | None) -> None:
        start, stop = self._pixels.bound("start", start), self._pixels.bound("stop", stop)
        if self._can_spread(stop - start):
            self._fill(color, start, stop)
            return
        self._check()
        store(self._colors, _CHECKED, color)  # refuses a bad colour
        for place in range(start, stop):
            self._set(place, color)

    def _set_slice(self, key: slice, colors: Iterable[Color]) -> None:
        self._check()
        places = range(self._pixels.count)[key]
        with self._picture as picture:
            picture.set_slice(key, colors)
            if len(places) == picture.count:
                self._router.spread(picture.data)
            elif self._can_spread(len(places)):
                rising = places if places.step > 0 else places[::-1]
                self._router.spread_some(rising[0], rising[-1] + 1, rising.step)
            else:
                for place, color in zip(places, picture.get_slice(key)):
                    self._set(place, color)

    def rotate(self, steps: int = 1) -> None:
        """Moves every colour away from the first place, and around the end. A gap loses one."""
        self._check()
        check_int("steps", steps, -0x3FFFFFFF, 0x3FFFFFFF)
        with self._picture as picture:
            self._clear_gaps()
            self._router.rework(drawing.rotate, steps % picture.count, 3 * picture.channel_bytes)
        self._changed()

    def rainbow(self, hue: float = 0.0, turns: float = 1.0) -> None:
        """Spreads turns of the colour wheel along the view, starting at a hue."""
        self._check()
        with self._picture as picture:
            picture.rainbow(hue, turns)
            self._router.spread(picture.data)
        self._changed()

    def gradient(self, colors: Iterable[Color], offset: float = 0.0, wrap: bool = False) -> None:
        """Blends colours along the view, and moves them by a share of its length, as rotate()."""
        self._check()
        with self._picture as picture:
            picture.gradient(colors, offset, wrap)
            self._router.spread(picture.data)
        self._changed()
