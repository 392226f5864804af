"""Effects without a loop over the LEDs: a Field gives each LED a number, and a Palette a colour.

docs/effects.md explains the idea.
"""

# ruff: noqa: SLF001 - it uses what _leds_types.pyi declares

from ._loader import load_unit

load_unit("fields")  # for `import icled.effects`, which has not come through the loader

from micropython import const

from ._colour import noise
from ._colour.mixing import (
    STEADY,
    WHOLE,
    borrow,
    crept,
    fade,
    give_back,
    kernels,
    lay,
    mode_of,
    narrowed,
    reserve,
    share_of,
    threshold_for,
)
from ._colour.palette import RGB, Palette, check_finite, mix
from ._colour.pixels import check_index, check_point, put
from ._protocol.errors import check_int
from ._protocol.frames import ALL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._leds_types import Leds
    from ._runtime_types import Amount, Color, Readable, Values

__all__ = ("Field", "Palette", "blend", "blur", "mix")

_TURN = const(1 << 28)
_NUDGE = const(_TURN >> 13)  # so that rounding cannot leave a whole turn just short of 0
_ENTRY = const(_TURN >> 8)  # of a palette
_FAR = const(0x3FFFFFFF)
# Made once, since a tuple of names takes memory each time.
_BYTES, _COLORS = (bytes, bytearray), (int, tuple, list, str)
_float, _int = float, int  # a global is found faster than a builtin

# The helpers of a frame keep their locals and arguments few. With more than 11 words, MicroPython
# puts a call on the heap, and just after a collection that takes up to 0.3 ms.


def _columns(leds: Leds) -> int:
    if not hasattr(leds, "_store_picture"):
        raise TypeError("effects take a Strip, a View or a Matrix, not %r" % (leds,))
    return leds._pixels.count // leds._row_count


def _angle(name: str, turns: float, steps: int) -> int:
    """Returns one of so many steps, as a share of _TURN."""
    if turns.__class__ is not _float or not -steps < turns < steps:
        if turns.__class__ is not _int:
            check_finite(name, turns)
        turns = turns if -steps < turns < steps else turns % steps
    return _int((turns / steps if steps > 1 else turns) * _TURN) & (_TURN - 1) if turns else 0


def _level(value: float) -> int:
    if value.__class__ is int and 0 <= value <= 255:
        return value
    if not -0.5 <= check_finite("a field's value", value) < 255.5:
        raise ValueError("a field's value must be from 0 to 255, not %r" % value)
    return int(value + 0.5)


def _values_of(name: str, field: Field, columns: int, rows: int) -> bytearray:
    if not isinstance(field, Field):
        raise TypeError("%s must be a Field, not %r" % (name, field))
    return field._checked(name, columns, rows)


def _amount(amount: float | Field, columns: int, rows: int) -> Amount:
    if amount.__class__ is not _float and isinstance(amount, Field):
        return amount._checked("amount", columns, rows)
    return share_of("amount", amount)


class Field:
    """A value from 0 to 255 for each place of a Strip, a View or a Matrix. All start at 0.

    wrap: x goes around a ring, so that scroll(), blur() and noise() leave no seam.

    Wherever a call has an amount, that is the share of the new values, from 0 to 1. It may be a
    Field of the same shape, which gives each LED its own share, with 255 for all. The mode
    says what becomes of that share: "mix" lets it take the place of as much of the old, "add" adds
    it, and "max" keeps it where it is greater than the old.
    """

    _threshold: int
    _level = staticmethod(_level)

    def __init__(self, leds: Leds, wrap: bool = False) -> None:
        self._columns, self._rows = _columns(leds), leds._row_count
        self._leds, self._depth, self._ring = leds, leds._pixels.depth, bool(wrap)
        self._values = bytearray(self._columns * self._rows)
        self._count = len(self._values)
        self._draft = bytearray(self._count)  # where a call draws, before its amount is applied
        reserve(self._count, self._depth >> 3)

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
        if isinstance(key, tuple):
            return check_point(key, self._columns, self._rows)
        return check_index(key, self._count)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, key: int | tuple[int, int]) -> int:
        """Returns the value at an index, or at x, y."""
        return self._own()[self._place(key)]

    def __setitem__(self, key: int | tuple[int, int], value: float) -> None:
        """Sets the value at an index, or at x, y."""
        values = self._own()  # left of an =, this call would take memory on MicroPython
        values[self._place(key)] = _level(value)

    def _take(self, amount: float | Field, mode: str) -> None:
        values = self._own()  # as in __setitem__
        if amount == 1 and mode == "mix":
            values[ALL] = self._draft
        else:
            self._lay(narrowed(self._amount(amount)), mode_of(mode))

    def _amount(self, amount: float | Field) -> Amount:
        return _amount(amount, self._columns, self._rows)

    def _lay(self, amount: Amount, mode: int) -> None:
        lay(self._own(), self._draft, 1, amount, mode, STEADY[mode])

    def fill(self, value: float | Field, amount: float | Field = 1, mode: str = "mix") -> None:
        """Sets every value to one number, or to another Field's value."""
        draft = self._draft
        if isinstance(value, Field):
            draft[ALL] = value._checked("value", self._columns, self._rows)
        else:
            draft[0] = _level(value)
            kernels.fill(draft, 1, 1)
        self._take(amount, mode)

    def dot(self, x: float, y: float = 0, value: float = 255) -> None:
        """Adds a value at a point, which may lie between LEDs. Those nearest to it share it."""
        values, level, columns = self._own(), _level(value), self._columns
        x, y = check_finite("x", x), check_finite("y", y)
        if self._ring:
            x %= columns
        if -1 < x <= columns and -1 < y < self._rows:
            # In 256ths of an LED, from one LED before the first.
            across, down = int((x + 1) * 256 + 0.5), int((y + 1) * 256 + 0.5)
            below = (level * (down & 255) + 128) >> 8
            for corner in range(4):
                row, column = (down >> 8) - 1 + (corner >> 1), (across >> 8) - 1 + (corner & 1)
                if 0 <= row < self._rows and (self._ring or 0 <= column < columns):
                    share = below if corner >> 1 else level - below
                    right = (share * (across & 255) + 128) >> 8
                    at = row * columns + column % columns
                    values[at] = min(255, values[at] + (right if corner & 1 else share - right))

    def _across(self, turns: float, along: Field | None) -> int:
        return _angle("turns", turns, self._columns if along is None else 256)

    def _along(self, along: Field | None) -> bytearray | None:
        return None if along is None else _values_of("along", along, self._columns, self._rows)

    def wave(
        self,
        phase: float = 0,
        turns: float = 1,
        turns_y: float = 0,
        along: Field | None = None,
        amount: float | Field = 1,
        mode: str = "mix",
    ) -> None:
        """Draws a sine wave, with so many turns across and down. The phase moves it, in turns.

        With the Field `along`, the wave runs along that one's values in place of x.
        """
        start, across = _angle("phase", phase, 1) + _NUDGE, self._across(turns, along)
        down = _angle("turns_y", turns_y, self._rows)
        kernels.wave(self._draft, self._columns, start, across, down, self._along(along), True)
        self._take(amount, mode)

    def ramp(
        self,
        phase: float = 0,
        turns: float = 1,
        turns_y: float = 0,
        along: Field | None = None,
        amount: float | Field = 1,
        mode: str = "mix",
    ) -> None:
        """As wave(), but the values rise from 0 to 255 in each turn."""
        start, across = _angle("phase", phase, 1) + _NUDGE, self._across(turns, along)
        down = _angle("turns_y", turns_y, self._rows)
        kernels.wave(self._draft, self._columns, start, across, down, self._along(along), False)
        self._take(amount, mode)

    def noise(
        self,
        x: float = 0,
        y: float = 0,
        z: float = 0,
        scale: float = 0.1,
        scale_y: float | None = None,
        amount: float | Field = 1,
        mode: str = "mix",
    ) -> None:
        """Draws clouds. x and y move them, z changes them, and all three repeat every 256.

        scale is the step from one LED to the next, where 1 is a cloud's width.
        """
        step, spare = noise.fixed("scale", scale), borrow(2)
        noise.draw(
            self._draft,
            self._columns,
            self._ring,
            spare.of(noise.SCRATCH),
            noise.fixed("x", x),
            noise.fixed("y", y),
            noise.fixed("z", z),
            step,
            step if scale_y is None else noise.fixed("scale_y", scale_y),
        )
        give_back(spare, 2)
        self._take(amount, mode)

    def blur(self, amount: float | Field, mode: str = "mix") -> None:
        """Mixes each value with its neighbours."""
        share, way = self._amount(amount), mode_of(mode)
        threshold = threshold_for(self, share, way)
        kernels.blur(
            self._draft, self._own(), 1, self._columns, 1, self._ring, share, way, threshold
        )
        self._take(1, "mix")

    def fade(self, factor: float | Field) -> None:
        """Multiplies every value by 0 to 1, or by another Field's. Repeated fades reach 0."""
        if isinstance(factor, Field):
            fade(self, self._own(), factor._checked("factor", self._columns, self._rows), 0)
        else:
            share_of("factor", factor)  # refuses a bad one by its own value
            fade(self, self._own(), None, share_of("factor", 1 - factor))

    def scroll(self, dx: int, dy: int = 0) -> None:
        """Moves the values by whole LEDs, towards higher x and y. Zeros come in behind them."""
        new, columns, rows = self._draft, self._columns, self._rows
        dx, dy = check_int("dx", dx, -_FAR, _FAR), check_int("dy", dy, -_FAR, _FAR)
        dx = dx % columns if self._ring else max(-columns, min(columns, dx))
        kernels.scroll(new, self._own(), columns, dx, max(-rows, min(rows, dy)), self._ring)
        self._take(1, "mix")

    def paint(
        self, palette: Palette, shift: float = 0, amount: float | Field = 1, mode: str = "mix"
    ) -> None:
        """Gives every LED the palette's colour for its value. shift is in turns of the palette."""
        if not isinstance(palette, Palette):
            raise TypeError("paint() takes a Palette, like Palette('heat'), not %r" % (palette,))
        share, way = self._amount(amount), mode_of(mode)
        leds, channel_bytes = self._leds, self._depth >> 3
        spare = borrow(channel_bytes)
        picture = spare.of(3 * self._count)
        table, turn = palette._table(self._depth), _angle("shift", shift, 1)
        if channel_bytes == 1:
            kernels.look_up(picture, self._own(), table, ((turn + _ENTRY // 2) >> 20) & 255, 1)
        else:
            self._look_up_finely(picture, table, turn)
        if share == WHOLE and not way:
            leds._store_picture(picture)
        else:
            other = borrow(channel_bytes)
            old = leds._idle_picture or other.of(3 * self._count)
            leds._save_picture(old)
            share = narrowed(share) if channel_bytes == 1 else share
            lay(old, picture, channel_bytes, share, way, STEADY[way])
            leds._store_picture(old)
            give_back(other, channel_bytes)
        give_back(spare, channel_bytes)
        leds._changed()

    def _look_up_finely(self, picture: Values, table: object, shift: int) -> None:
        """At depth 16, a shift may end between two of the palette's entries."""
        kernels.look_up(picture, self._own(), table, shift >> 20, 2)
        if shift % _ENTRY:
            spare = borrow(2)
            ahead = spare.of(len(picture))
            kernels.look_up(ahead, self._own(), table, ((shift >> 20) + 1) & 255, 2)
            lay(picture, ahead, 2, (shift % _ENTRY) << 4, 0, WHOLE // 2)
            give_back(spare, 2)


def _is_color(target: object) -> bool:
    if isinstance(target, _BYTES):
        return len(target) == 3
    return isinstance(target, _COLORS)


def _fill(picture: Values, color: Color, channel_bytes: int) -> None:
    spare = borrow(1)
    packed = spare.of(3 * channel_bytes)
    put(packed, 0, color, RGB, channel_bytes)  # type: ignore[arg-type]
    for at in range(3):
        level = packed[at] if channel_bytes == 1 else (packed[2 * at] << 8) | packed[2 * at + 1]
        picture[at] = level
    give_back(spare, 1)
    kernels.fill(picture, channel_bytes, 3)


def blend(
    leds: Leds, target: Color | Readable | Values, amount: float | Field, mode: str = "mix"
) -> None:
    """Moves every LED towards a colour, or towards a picture in the form that load() takes."""
    columns, pixels = _columns(leds), leds._pixels
    share, way = _amount(amount, columns, leds._row_count), mode_of(mode)
    channel_bytes = pixels.channel_bytes
    spare, other = borrow(channel_bytes), borrow(channel_bytes)
    new: Values = target  # type: ignore[assignment]
    if _is_color(target):
        new = spare.of(3 * pixels.count)
        _fill(new, target, channel_bytes)
    else:
        pixels.check_buffer("blend() takes a colour, or", new)
    old = leds._idle_picture or other.of(3 * pixels.count)
    leds._save_picture(old)
    threshold = threshold_for(pixels, share, way)
    lay(old, new, channel_bytes, crept(share, channel_bytes, threshold), way, threshold)
    leds._store_picture(old)
    give_back(other, channel_bytes)
    give_back(spare, channel_bytes)
    leds._changed()


def blur(leds: Leds, amount: float | Field, mode: str = "mix") -> None:
    """Mixes each LED's colour with its neighbours', across and on a Matrix also up and down."""
    columns, pixels = _columns(leds), leds._pixels
    share, way = _amount(amount, columns, leds._row_count), mode_of(mode)
    channel_bytes = pixels.channel_bytes
    spare, other = borrow(channel_bytes), borrow(channel_bytes)
    old, new = spare.of(3 * pixels.count), leds._idle_picture or other.of(3 * pixels.count)
    leds._save_picture(old)
    kernels.blur(
        new, old, channel_bytes, columns, 3, False, share, way, threshold_for(pixels, share, way)
    )
    leds._store_picture(new)
    give_back(other, channel_bytes)
    give_back(spare, channel_bytes)
    leds._changed()
