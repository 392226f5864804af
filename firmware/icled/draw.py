"""Text and pictures on a Matrix. docs/screens.md shows how to use them."""

# ruff: noqa: SLF001 - it uses what _leds_types.pyi declares

from ._loader import MICROPYTHON, load_unit

load_unit("fonts")  # for `import icled.draw`, which has not come through the loader

from micropython import const

from ._colour.fonts import NORMAL, SMALL, TextRun
from ._colour.pixels import drawing, put
from ._protocol.errors import check_int

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from ._leds_types import Canvas, Screen
    from ._runtime_types import Color, Font, Readable, StampingKernels

    kernels: StampingKernels

if MICROPYTHON:
    from ._micropython import stamping as kernels
else:
    from ._circuitpython import stamping as kernels

__all__ = ("NORMAL", "SMALL", "picture", "text", "text_width")

_TALLEST = const(4096)  # of any font
_int = int  # a global is found faster than a builtin


def _columns(screen: Screen, takes: str) -> int:
    if not hasattr(screen, "_grid"):
        raise TypeError("%s, not %r" % (takes, screen))
    screen._check()
    return screen._pixels.count // screen._row_count


def _check_whole(x: int, y: int) -> None:
    if not x.__class__ is y.__class__ is _int:
        raise TypeError("x and y must be integers, not %r and %r; use round() or //" % (x, y))


def _ink(color: Color, channel_bytes: int) -> bytearray:
    """Returns a colour as a picture holds it: at depth 16, with each low byte first."""
    ink = bytearray(3 * channel_bytes)
    put(ink, 0, color, b"\0\1\2" if channel_bytes == 1 else b"\2\1\0", channel_bytes)
    return ink if channel_bytes == 1 else bytearray(reversed(ink))


def text_width(text: str, font: Font = NORMAL) -> int:
    """Returns the columns that text() would take, with the dark one after the last letter."""
    return TextRun.of(text, font).width


def text(
    screen: Screen | Canvas,
    text: str,
    x: int = 0,
    y: int = 0,
    color: Color | float = "white",
    font: Font = NORMAL,
) -> int:
    """Lights the letters of one line, from its top left corner, and returns its width.

    screen: a Matrix, or a Field, for which the color is a value from 0 to 255.
    font: NORMAL, SMALL, or a module that font_to_py has made.
    """
    leds: Screen | None = None
    values: bytearray | None = None
    if hasattr(screen, "_draft"):
        field: Canvas = screen  # type: ignore[assignment]
        values, columns, rows = field._own(), field._columns, field._rows
        ink = bytearray([255 if color == "white" else field._level(color)])  # type: ignore[arg-type]
    else:
        leds = screen
        columns, rows = _columns(leds, "text() takes a Matrix or a Field"), leds._row_count
        # A name would be looked up in every frame.
        ink = _ink(0xFFFFFF if color == "white" else color, leds._pixels.channel_bytes)  # type: ignore[arg-type]
    _check_whole(x, y)
    run = TextRun.of(text, font)
    if -_TALLEST < y < rows:
        for glyph in run.glyphs(-x, columns - x):
            kernels.stamp(leds, values, columns, rows, x + glyph[0], y, glyph, ink)
    if leds:
        leds._changed()
    return run.width


def picture(
    screen: Screen,
    buffer: Readable | array[int],
    width: int,
    x: int = 0,
    y: int = 0,
    key: Color | None = None,
) -> None:
    """Copies a picture to a Matrix, with its top left corner at x, y.

    buffer: R, G, B for each point, row by row: bytes at depth 8, an array('H') at depth 16.
    key: a colour that is left out, so that what is behind it shows.
    """
    columns, pixels = _columns(screen, "picture() takes a Matrix"), screen._pixels
    size = 3 * pixels.channel_bytes
    _check_whole(x, y)
    if not drawing.has_items(buffer, pixels.channel_bytes):
        form = "bytes" if size == 3 else "an array('H') at depth 16"
        raise TypeError("picture() takes %s, not this %s" % (form, type(buffer).__name__))
    height, rest = divmod(len(buffer), 3 * check_int("width", width, 1, 0xFFFFFF))
    if rest:
        problem = "a picture %d wide has %d values to a row, so it cannot have %d"
        raise ValueError(problem % (width, 3 * width, len(buffer)))
    ink = None if key is None else _ink(key, pixels.channel_bytes)
    if -width < x < columns and -height < y < screen._row_count:
        stamp = [0, buffer, width, height, size, size * width, -1, None]
        kernels.stamp(screen, None, columns, screen._row_count, x, y, stamp, ink)
    screen._changed()
