"""Matrix: a view with two coordinates."""

# ruff: noqa: SLF001 - a view draws on its strips' own pixels

from micropython import const

from .._protocol.errors import check_int, item_size
from .._strip.strip import Strip
from .view import Surface, View, kernels

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator

    from .._runtime_types import Color, Readable, Rgb


def _panel_size(width: int, height: int, tiles: tuple[int, int]) -> tuple[int, int]:
    if not isinstance(tiles, (tuple, list)) or len(tiles) != 2:
        raise TypeError("tiles is the panels across and down, like (2, 2), not %r" % (tiles,))
    across, down = [check_int("a number of tiles", number, 1, 8192) for number in tiles]
    if width % across or height % down:
        raise ValueError("%d x %d tiles do not divide %d x %d" % (across, down, width, height))
    return width // across, height // down


class Matrix(Surface):
    """A grid laid over a Strip or a View, so that matrix[x, y] is one LED. (0, 0) is the first.

    width, height: the size of the whole screen.
    serpentine: every other row of a panel runs backwards.
    columns: the strip runs down a panel's columns, not along its rows.
    flip_x, flip_y: move a panel's (0, 0) to another of its corners.
    tiles: how many panels there are across and down. They go left to right, and then downwards.
    """

    def __init__(
        self,
        strip: Strip | View,
        width: int,
        height: int,
        serpentine: bool = True,
        columns: bool = False,
        flip_x: bool = False,
        flip_y: bool = False,
        tiles: tuple[int, int] = (1, 1),
    ) -> None:
        if not isinstance(strip, (Strip, View)):
            raise TypeError("a Matrix takes a Strip, or a View of several, not %r" % (strip,))
        count = strip._pixels.count
        if check_int("width", width, 1, 8192) * check_int("height", height, 1, 8192) > count:
            raise ValueError("a matrix of %d x %d does not fit %d LEDs" % (width, height, count))
        wide, high = _panel_size(width, height, tiles)

        def indexes() -> Iterator[int]:
            length = high if columns else wide
            across = range(wide - 1, -1, -1) if flip_x else range(wide)
            for row in range(height):
                y = high - 1 - row % high if flip_y else row % high
                above = row // high * high * width
                for first in range(above, above + high * width, high * wide):  # of each panel
                    for x in across:
                        line, along = x if columns else y, y if columns else x
                        back = serpentine and line & 1
                        yield first + line * length + (length - 1 - along if back else along)

        self._lay_out([strip], indexes(), width * height)
        # A Strip's own auto_write already keeps store() from writing directly.
        self._follow(strip._automatic if isinstance(strip, View) else bytearray(1))
        self._grid = self._route + (width, height)
        self.strip = strip
        """The Strip or View beneath."""
        self.width = width
        """The number of columns."""
        self.height = height
        """The number of rows."""

    @property
    def auto_write(self) -> bool:
        """Whether every change is shown at once. It is that of the Strip or View beneath."""
        return self.strip.auto_write

    @auto_write.setter
    def auto_write(self, value: bool) -> None:
        self.strip.auto_write = value

    def __repr__(self) -> str:
        return "<Matrix of %d x %d: %s>" % (self.width, self.height, self._whereabouts())

    def _changed(self) -> None:
        if self.strip.auto_write:
            self.strip.show()

    def _place(self, point: tuple[int, int]) -> int:
        try:
            x, y = point
            inside = 0 <= x < self.width and 0 <= y < self.height and x | y >= 0
        except (TypeError, ValueError):
            raise TypeError(
                "a point is two integers, as in matrix[x, y], not %r" % (point,)
            ) from None
        if not inside:
            raise IndexError("(%d, %d) is outside %d x %d" % (x, y, self.width, self.height))
        return y * self.width + x

    def __getitem__(self, point: tuple[int, int]) -> Rgb:
        """Returns the colour at x, y."""
        return self._get(self._place(point))

    if TYPE_CHECKING:

        def __setitem__(self, point: tuple[int, int], color: Color) -> None:
            """Sets the colour at x, y."""

    else:
        __setitem__ = kernels.store_at_point

    def _assign(self, point: tuple[int, int], color: Color) -> None:
        self._set(self._place(point), color)
        self._changed()

    def load565(self, buffer: Readable) -> None:
        """Takes an RGB565 framebuf of the same size, or its buffer."""
        picture = self._pixels
        count = 2 * picture.count
        if buffer.__class__ is not bytearray or len(buffer) != count:  # these checks take memory
            size = item_size(buffer)
            if size not in (0, 1, 2):
                raise TypeError(
                    "load565() takes %d bytes, not this %s" % (count, type(buffer).__name__)
                )
            buffer = memoryview(buffer)
            if size * len(buffer) != count:
                raise ValueError("load565() takes %d bytes, not %d" % (count, size * len(buffer)))
        self._check()
        kernels.expand_565(picture.data, buffer, picture.width)
        self._spread()
