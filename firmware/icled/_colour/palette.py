"""Palette, and the mixing of two colours."""

from micropython import const

from .._protocol.errors import check_choice, check_int
from .._protocol.parts import MAX_LEDS
from .mixing import WHOLE, kernels, new_values, share_of
from .pixels import Pixels, check_index, drawing, listed

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from .._runtime_types import Color, Rgb, Values

RGB = b"\0\1\2"

_NUMBERS = (int, float)  # made once, since a tuple of names takes memory each time
_NAMED = {
    "heat": (0x000000, 0x900000, 0xFF3000, 0xFF9000, 0xFFE040, 0xFFFFFF),
    "rainbow": (0xFF0000, 0xFFFF00, 0x00FF00, 0x00FFFF, 0x0000FF, 0xFF00FF),
    "ocean": (0x000030, 0x0020A0, 0x0070D0, 0x00C0C0, 0xB0FFFF),
    "forest": (0x001800, 0x006010, 0x30A020, 0x90C020, 0xE0E070),
}


def check_finite(name: str, value: float) -> float:
    if not isinstance(value, _NUMBERS):
        raise TypeError("%s must be a number, not %r" % (name, value))
    if not -3e38 < value < 3e38:
        raise ValueError("%s must be a finite number, not %r" % (name, value))
    return value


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
        "forest". A dict gives each colour its value, as in {0: "black", 200: "red", 255: "white"}.
    wrap: it ends on the first colour again, so that it can turn without a seam.
    depth: 8, or 16 for components up to 65535.
    """

    def __init__(
        self, colors: Iterable[Color] | dict[int, Color] | str, wrap: bool = False, depth: int = 8
    ) -> None:
        self._positions: list[int] = []  # where each given colour lies, if a dict has said so
        if isinstance(colors, dict):
            self._positions = sorted([check_int("a stop", key, 0, 255) for key in colors])
            colors = list(map(colors.get, self._positions))  # type: ignore[arg-type]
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
        self._tables: dict[int, object] = {}  # the colours as the kernels take them, by depth
        self._table(depth)  # made now, while the heap still has a large enough piece

    def _blended(self, depth: int) -> Values:
        top, own_top = (1 << depth) - 1, (1 << self._depth) - 1
        stops = [[round(level / own_top * top) for level in stop] for stop in self._stops]
        pixels, values = Pixels(256, RGB, depth), new_values(768, depth // 8)
        if self._positions:
            self._draw_stops(pixels, stops)
        else:
            pixels.gradient(stops, 0, self._wrap)
        pixels.save(values)
        return values

    def _draw_stops(self, pixels: Pixels, stops: list[list[int]]) -> None:
        """Draws a gradient between each two colours, starting at 0, then rotates all into place."""
        positions, size = self._positions, 3 * pixels.channel_bytes
        if self._wrap:
            positions, stops = positions + [positions[0] + 256], stops + stops[:1]
        else:
            positions, stops = [0] + positions + [256], stops[:1] + stops + stops[-1:]
        pair, first = Pixels(2, RGB, pixels.depth), positions[0]
        for at in range(len(stops) - 1):
            start, end = positions[at] - first, positions[at + 1] - first
            if start < end:
                pair.set(0, stops[at])
                pair.set(1, stops[at + 1])
                stretch = memoryview(pixels.data)[size * start : size * end]
                drawing.gradient(stretch, pair.data, pixels.channel_bytes, end - start, 0)
        pixels.rotate(first)

    def _table(self, depth: int) -> object:
        if depth not in self._tables:
            values = self._values if depth == self._depth else self._blended(depth)
            self._tables[depth] = kernels.color_table(values)
        return self._tables[depth]

    def __len__(self) -> int:
        return 256

    def __getitem__(self, value: float) -> Rgb:
        """Returns the colour of a value from 0 to 255. With a fraction, it lies between two."""
        values = self._values
        if not isinstance(value, float):
            at = 3 * check_index(value, 256)
            return values[at], values[at + 1], values[at + 2]
        entry, past = divmod(check_finite("a palette's value", value), 1)
        at = 3 * check_index(int(entry), 256)
        ahead = 3 if at < 765 else -765 if self._wrap else 0
        return tuple(
            [round(values[c] + (values[c + ahead] - values[c]) * past) for c in range(at, at + 3)]
        )
