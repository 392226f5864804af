"""Palette, and the mixing of two colours."""

from array import array

from micropython import const

from .._loader import MICROPYTHON
from .._protocol.errors import check_choice, check_fraction, check_index, check_int
from .._protocol.parts import MAX_LEDS
from .pixels import Pixels, listed

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from .._runtime_types import Color, EffectKernels, Rgb, Values

    __all__ = ("RGB", "WHOLE", "kernels")
    kernels: EffectKernels

if MICROPYTHON:
    from .._micropython import effects as kernels
else:
    from .._circuitpython import effects as kernels

RGB = b"\0\1\2"
WHOLE = const(1 << 15)  # the share that takes all of the new

_NUMBERS = (int, float)  # made once, since a tuple of names takes memory each time
_NAMED = {
    "heat": (0x000000, 0x900000, 0xFF3000, 0xFF9000, 0xFFE040, 0xFFFFFF),
    "rainbow": (0xFF0000, 0xFFFF00, 0x00FF00, 0x00FFFF, 0x0000FF, 0xFF00FF),
    "ocean": (0x000030, 0x0020A0, 0x0070D0, 0x00C0C0, 0xB0FFFF),
    "forest": (0x001800, 0x006010, 0x30A020, 0x90C020, 0xE0E070),
}


def new_values(count: int, width: int) -> Values:
    return bytearray(count) if width == 1 else array("H", bytearray(2 * count))


def check_finite(name: str, value: float) -> float:
    if not isinstance(value, _NUMBERS):
        raise TypeError("%s must be a number, not %r" % (name, value))
    if not -3e38 < value < 3e38:
        raise ValueError("%s must be a finite number, not %r" % (name, value))
    return value


def share_of(name: str, amount: float) -> int:
    """Rounds down, but never to nothing: a slow blend must still arrive."""
    try:
        if 0 < amount <= 1:
            return int(amount * WHOLE) or 1
    except TypeError:
        pass
    return int(amount != 0 and check_fraction(name, amount)) * WHOLE


def _read(colors: Sequence[Color], depth: int) -> list[Rgb]:
    check_choice("depth", depth, (8, 16))
    pixels = Pixels(len(colors), RGB, depth)
    for index, color in enumerate(colors):
        pixels.set(index, color)
    return [pixels.get(index) for index in range(len(colors))]


def mix(first: Color, second: Color, amount: float, depth: int = 8) -> Rgb:
    """Returns the colour that lies so far, from 0 to 1, on the way from the first to the second."""
    share = share_of("amount", amount)
    mixed = []
    for old, new in zip(*_read([first, second], depth)):
        step = (abs(new - old) * share + WHOLE - 1) // WHOLE
        mixed.append(old + step if new > old else old - step)
    return tuple(mixed)


class Palette:
    """256 colours, one for each value of a Field.

    colors: a list of colours, which are blended in even steps, or "heat", "rainbow", "ocean" or
        "forest".
    wrap: it ends on the first colour again, so that it can turn without a seam.
    depth: 8, or 16 for components up to 65535.
    """

    def __init__(self, colors: Iterable[Color] | str, wrap: bool = False, depth: int = 8) -> None:
        if isinstance(colors, str):
            name = colors.lower()
            if name not in _NAMED:
                known = ", ".join(sorted(_NAMED))
                raise ValueError("unknown palette %r; give a list, or one of %s" % (colors, known))
            colors, wrap = _NAMED[name], wrap or name == "rainbow"
        given = listed("a Palette", colors, "")
        check_int("the number of colours", len(given), 1, MAX_LEDS)
        self._stops = _read(given, depth)
        self._wrap, self._depth = wrap, depth
        self._values = self._blended(depth)
        self._tables: dict[int, object] = {}  # by depth, for those that it has painted

    def _blended(self, depth: int) -> Values:
        top, own_top = (1 << depth) - 1, (1 << self._depth) - 1
        stops = [[round(level / own_top * top) for level in stop] for stop in self._stops]
        pixels, values = Pixels(256, RGB, depth), new_values(768, depth // 8)
        pixels.gradient(stops, 0, self._wrap)
        pixels.save(values)
        return values

    def _table(self, depth: int) -> object:
        if depth not in self._tables:
            values = self._values if depth == self._depth else self._blended(depth)
            self._tables[depth] = kernels.color_table(values)
        return self._tables[depth]

    def __len__(self) -> int:
        return 256

    def __getitem__(self, value: int) -> Rgb:
        """Returns the colour of a value from 0 to 255."""
        values, at = self._values, 3 * check_index(value, 256)
        return values[at], values[at + 1], values[at + 2]
