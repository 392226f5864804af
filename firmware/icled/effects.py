"""Effects without a loop over the LEDs: a Field gives each LED a number, and a Palette a colour.

docs/effects.md explains the idea.
"""

from ._loader import MICROPYTHON, load

load("fields")  # for `import icled.effects`, which has not come through the loader

from micropython import const

from ._colour import noise
from ._colour.palette import RGB, WHOLE, Palette, check_finite, kernels, mix, new_values, share_of
from ._colour.pixels import drawing, put, repeat
from ._protocol.errors import check_index, check_int
from ._protocol.frames import ALL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._runtime_types import Color, Readable, Values
    from ._strip.strip import Strip
    from ._view.matrix import Matrix
    from ._view.view import View

    Leds = Strip | View | Matrix

if MICROPYTHON:
    from _thread import get_ident  # 1 or 2, by core
else:
    get_ident = int

__all__ = ("Field", "Palette", "blend", "blur", "mix")

_TURN = const(1 << 28)
_NUDGE = const(_TURN >> 13)  # so that rounding cannot leave a whole turn just short of 0
_FAR = const(0x3FFFFFFF)
_MOST_SIZES = const(32)
_ZERO = bytearray(1)
# Made once, since a tuple of names takes memory each time.
_BYTES, _COLORS = (bytes, bytearray), (int, tuple, list, str)

# Buffers that calls borrow, by core and by size. Each is out while it is in use, so that an
# interrupt gets one of its own.
_spares: tuple[dict[int, list[Values]], ...] = ({}, {})

# The helpers of a frame keep their locals and arguments few. With more than 11 words, MicroPython
# puts a call on the heap, and just after a collection that takes up to 0.3 ms.


def _borrow(count: int, width: int) -> Values:
    spare = _spares[get_ident() & 1].get(2 * count + width - 1)
    return spare.pop() if spare else new_values(count, width)


def _give_back(values: Values, width: int) -> None:
    spares, key = _spares[get_ident() & 1], 2 * len(values) + width - 1
    if key not in spares:
        if len(spares) >= _MOST_SIZES:
            spares.clear()
        spares[key] = []
    spares[key].append(values)


def _columns(leds: Leds) -> int:
    if not hasattr(leds, "save"):
        raise TypeError("effects take a Strip, a View or a Matrix, not %r" % (leds,))
    return leds.width if hasattr(leds, "load565") else len(leds)  # type: ignore[union-attr]


def _rows(leds: Leds) -> int:
    return leds.height if hasattr(leds, "load565") else 1  # type: ignore[union-attr]


def _angle(name: str, turns: float, steps: int) -> int:
    """Returns one of so many steps, as a share of _TURN."""
    if turns.__class__ is not float or not -steps < turns < steps:
        if turns.__class__ is not int:
            check_finite(name, turns)
        turns = turns if -steps < turns < steps else turns % steps
    return int((turns / steps if steps > 1 else turns) * _TURN) & _TURN - 1 if turns else 0


def _level(value: float) -> int:
    if value.__class__ is int and 0 <= value <= 255:
        return value
    if not -0.5 <= check_finite("a field's value", value) < 255.5:
        raise ValueError("a field's value must be from 0 to 255, not %r" % value)
    return int(value + 0.5)


def _values_of(name: str, field: Field, columns: int, rows: int) -> bytearray:
    if not isinstance(field, Field):
        raise TypeError("%s must be a Field, not %r" % (name, field))
    return field._checked(name, columns, rows)  # noqa: SLF001 - of this module


def _shares(amount: float | Field, columns: int, rows: int) -> bytearray | None:
    return _values_of("amount", amount, columns, rows) if isinstance(amount, Field) else None


def _share(amount: float | Field) -> int:
    return 0 if isinstance(amount, Field) else share_of("amount", amount)


def _mix_into(leds: Leds, new: Values, count: int, share: int, shares: bytearray | None) -> None:
    width = leds.depth >> 3
    old = _borrow(3 * count, width)
    leds.save(old)
    kernels.mix(old, new, width, share, shares)
    leds.load(old)
    _give_back(old, width)


class Field:
    """A value from 0 to 255 for each place of a Strip, a View or a Matrix. All start at 0.

    wrap: x goes around a ring, so that scroll(), blur() and noise() leave no seam.

    Wherever a call has an amount, that is the share of the new values, from 0 to 1. It may be a
    Field of the same shape, which gives each LED its own share, with 255 for all.
    """

    def __init__(self, leds: Leds, wrap: bool = False) -> None:
        self._columns, self._rows = _columns(leds), _rows(leds)
        self._leds, self._depth, self._ring = leds, leds.depth, bool(wrap)
        self._values = bytearray(self._columns * self._rows)
        self._count = len(self._values)
        self._draft = bytearray(self._count)  # where a call draws, before its amount is applied

    @property
    def buf(self) -> bytearray:
        """The values, row by row."""
        return self._values

    def _own(self) -> bytearray:
        """Users have the values as `buf`, so a slice assignment can have changed their number."""
        values, found = self._values, len(self._values)
        if found != self._count:
            values[self._count :] = b""
            values.extend(bytes(max(0, self._count - found)))
            raise ValueError("a field's buf was resized to %d; it has its length back" % found)
        return values

    def _checked(self, name: str, columns: int, rows: int) -> bytearray:
        if self._columns != columns or self._rows != rows:
            shapes = (name, columns, rows, self._columns, self._rows)
            raise ValueError("%s must be a Field of %d x %d, not %d x %d" % shapes)
        return self._own()

    def _place(self, key: int | tuple[int, int]) -> int:
        if not isinstance(key, tuple):
            return check_index(key, self._count)
        if len(key) != 2 or not (isinstance(key[0], int) and isinstance(key[1], int)):
            raise TypeError("a point is two integers, as in field[x, y], not %r" % (key,))
        x, y = key
        if not (0 <= x < self._columns and 0 <= y < self._rows):
            raise IndexError("(%d, %d) is outside %d x %d" % (x, y, self._columns, self._rows))
        return y * self._columns + x

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, key: int | tuple[int, int]) -> int:
        """Returns the value at an index, or at x, y."""
        return self._own()[self._place(key)]

    def __setitem__(self, key: int | tuple[int, int], value: float) -> None:
        """Sets the value at an index, or at x, y."""
        values = self._own()  # left of an =, this call would take memory on MicroPython
        values[self._place(key)] = _level(value)

    def _take(self, amount: float | Field) -> None:
        if isinstance(amount, Field):
            self._take_each(_values_of("amount", amount, self._columns, self._rows))
        elif amount == 1:
            values = self._own()  # as in __setitem__
            values[ALL] = self._draft
        else:
            amount = share_of("amount", amount)
            kernels.mix(self._own(), self._draft, 1, amount, None)

    def _take_each(self, shares: bytearray) -> None:
        kernels.mix(self._own(), self._draft, 1, 0, shares)

    def fill(self, value: float, amount: float | Field = 1) -> None:
        """Sets every value."""
        self._draft[0] = _level(value)
        repeat(self._draft, 1)
        self._take(amount)

    def _sweep(
        self, phase: float, turns: float, turns_y: float, along: Field | None, sine: bool
    ) -> None:
        columns, rows = self._columns, self._rows
        kernels.wave(
            self._draft,
            columns,
            _angle("phase", phase, 1) + _NUDGE,
            _angle("turns", turns, columns if along is None else 256),
            _angle("turns_y", turns_y, rows),
            None if along is None else _values_of("along", along, columns, rows),
            sine,
        )

    def wave(
        self,
        phase: float = 0,
        turns: float = 1,
        turns_y: float = 0,
        along: Field | None = None,
        amount: float | Field = 1,
    ) -> None:
        """Draws a sine wave, with so many turns across and down. The phase moves it, in turns.

        With the Field `along`, the wave runs along that one's values in place of x.
        """
        self._sweep(phase, turns, turns_y, along, True)
        self._take(amount)

    def ramp(
        self,
        phase: float = 0,
        turns: float = 1,
        turns_y: float = 0,
        along: Field | None = None,
        amount: float | Field = 1,
    ) -> None:
        """As wave(), but the values rise from 0 to 255 in each turn."""
        self._sweep(phase, turns, turns_y, along, False)
        self._take(amount)

    def noise(
        self,
        x: float = 0,
        y: float = 0,
        z: float = 0,
        scale: float = 0.1,
        scale_y: float | None = None,
        amount: float | Field = 1,
    ) -> None:
        """Draws clouds. x and y move them, z changes them, and all three repeat every 256.

        scale is the step from one LED to the next, where 1 is a cloud's width.
        """
        step, scratch = noise.fixed("scale", scale), _borrow(noise.SCRATCH, 2)
        noise.draw(
            self._draft,
            self._columns,
            self._ring,
            scratch,
            noise.fixed("x", x),
            noise.fixed("y", y),
            noise.fixed("z", z),
            step,
            step if scale_y is None else noise.fixed("scale_y", scale_y),
        )
        _give_back(scratch, 2)
        self._take(amount)

    def blur(self, amount: float | Field) -> None:
        """Mixes each value with its neighbours."""
        kernels.blur(self._draft, self._own(), 1, self._columns, 1, self._ring)
        self._take(amount)

    def fade(self, factor: float | Field) -> None:
        """Multiplies every value by 0 to 1, or by another Field's. It rounds down, to reach 0."""
        if isinstance(factor, Field):
            kernels.invert(self._draft, _values_of("factor", factor, self._columns, self._rows))
            kernels.mix(self._own(), _ZERO, 1, 0, self._draft)
        else:
            share_of("factor", factor)  # refuses a bad one by its own value
            kernels.mix(self._own(), _ZERO, 1, share_of("factor", 1 - factor), None)

    def scroll(self, dx: int, dy: int = 0) -> None:
        """Moves the values by whole LEDs, towards higher x and y. Zeros come in behind them."""
        new, columns, rows = self._draft, self._columns, self._rows
        dx, dy = check_int("dx", dx, -_FAR, _FAR), check_int("dy", dy, -_FAR, _FAR)
        dx = dx % columns if self._ring else max(-columns, min(columns, dx))
        kernels.scroll(new, self._own(), columns, dx, max(-rows, min(rows, dy)), self._ring)
        self._take(1)

    def paint(self, palette: Palette, shift: float = 0, amount: float | Field = 1) -> None:
        """Gives every LED the palette's colour for its value. shift is in turns of the palette."""
        if not isinstance(palette, Palette):
            raise TypeError("paint() takes a Palette, like Palette('heat'), not %r" % (palette,))
        share, width = _share(amount), self._depth >> 3
        picture = _borrow(3 * self._count, width)
        steps = _angle("shift", shift, 1) + (_TURN >> 9) >> 20 & 255
        table = palette._table(self._depth)  # noqa: SLF001 - of this unit
        kernels.look_up(picture, self._own(), table, steps, width)
        if share == WHOLE:
            self._leds.load(picture)
        else:
            shares = _shares(amount, self._columns, self._rows)
            _mix_into(self._leds, picture, self._count, share, shares)
        _give_back(picture, width)


def _is_color(target: object) -> bool:
    if isinstance(target, _BYTES):
        return len(target) == 3
    return isinstance(target, _COLORS)


def blend(leds: Leds, target: Color | Readable | Values, amount: float | Field) -> None:
    """Moves every LED towards a colour, or towards a picture in the form that load() takes."""
    columns, rows = _columns(leds), _rows(leds)
    count, width = columns * rows, leds.depth >> 3
    share, shares = _share(amount), _shares(amount, columns, rows)
    if not _is_color(target):
        _check_picture(target, 3 * count, width)
        _mix_into(leds, target, count, share, shares)  # type: ignore[arg-type]
        return
    packed, color = _borrow(6, 1), _borrow(3, width)
    put(packed, 0, target, RGB, width)  # type: ignore[arg-type]
    for at in range(3):
        color[at] = packed[at] if width == 1 else packed[2 * at] << 8 | packed[2 * at + 1]
    _give_back(packed, 1)
    _mix_into(leds, color, count, share, shares)
    _give_back(color, width)


def _check_picture(target: object, size: int, width: int) -> None:
    takes = "blend() takes a colour, or %d %s, not "
    kind = "bytes" if width == 1 else "values in an array('H')"
    plain = width == 1 and isinstance(target, _BYTES)
    if not (plain or drawing.has_items(target, width)):
        raise TypeError(takes % (size, kind) + "this " + type(target).__name__)
    if len(target) != size:  # type: ignore[arg-type]
        raise ValueError(takes % (size, kind) + str(len(target)))  # type: ignore[arg-type]


def blur(leds: Leds, amount: float | Field) -> None:
    """Mixes each LED's colour with its neighbours', across and on a Matrix also up and down."""
    columns, rows = _columns(leds), _rows(leds)
    share, shares, width = _share(amount), _shares(amount, columns, rows), leds.depth >> 3
    old, new = _borrow(3 * columns * rows, width), _borrow(3 * columns * rows, width)
    leds.save(old)
    kernels.blur(new, old, width, columns, 3, False)
    kernels.mix(old, new, width, share, shares)
    leds.load(old)
    _give_back(old, width)
    _give_back(new, width)
