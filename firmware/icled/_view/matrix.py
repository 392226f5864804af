"""Matrix: a view with two coordinates."""

# ruff: noqa: SLF001 - strips and views share the private names in _leds_types.pyi

from micropython import const

from .._colour.pixels import check_point
from .._protocol.errors import check_int, item_size
from .._strip.strip import Strip
from .view import MappedLeds, View, kernels

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator

    from .._leds_types import Leds
    from .._runtime_types import Color, Readable, Rgb
    from .view import Sources


def _panel_size(width: int, height: int, tiles: tuple[int, int]) -> tuple[int, int]:
    if not isinstance(tiles, (tuple, list)) or len(tiles) != 2:
        raise TypeError("tiles is the panels across and down, like (2, 2), not %r" % (tiles,))
    across, down = [check_int("a number of tiles", number, 1, 8192) for number in tiles]
    if width % across or height % down:
        raise ValueError("%d x %d tiles do not divide %d x %d" % (across, down, width, height))
    return width // across, height // down


class Matrix(MappedLeds):
    """A grid laid over LEDs, so that matrix[x, y] is one of them. (0, 0) is the first.

    strip: a Strip or a View. Or a list of strips or a Bus, which are joined as View() joins them.
    width, height: the size of the whole screen.
    serpentine: every other row of a panel runs backwards.
    columns: the strip runs down a panel's columns, not along its rows.
    flip_x, flip_y: move a panel's (0, 0) to another of its corners.
    tiles: how many panels there are across and down. They go left to right, and then downwards.
    rotation: turns the whole picture clockwise, by 90, 180 or 270 degrees. The other arguments
        still describe the wiring, so the attributes width and height may change places.
    """

    def __init__(
        self,
        strip: Sources,
        width: int,
        height: int,
        serpentine: bool = True,
        columns: bool = False,
        flip_x: bool = False,
        flip_y: bool = False,
        tiles: tuple[int, int] = (1, 1),
        rotation: int = 0,
    ) -> None:
        if not isinstance(strip, (Strip, View)):
            strip = View(strip)
        count = strip._pixels.count
        if check_int("width", width, 1, 8192) * check_int("height", height, 1, 8192) > count:
            raise ValueError("a matrix of %d x %d does not fit %d LEDs" % (width, height, count))
        wide, high = _panel_size(width, height, tiles)
        if rotation not in (0, 90, 180, 270):
            hint = "; it does not count quarter turns" if rotation in (1, 2, 3) else ""
            raise ValueError(
                "rotation must be 0, 90, 180 or 270 degrees, not %r%s" % (rotation, hint)
            )
        # `corner` is the index of the top left panel's first LED. Adding `right` or `down` to that
        # gives the first LED of the next panel in that direction.
        corner, right, down = 0, wide * high, width * high
        for _ in range(int(rotation) // 90):  # describes the wiring as the turned picture sees it
            corner, right, down = corner + (width // wide - 1) * right, down, -right
            width, height, wide, high = height, width, high, wide
            columns, flip_x, flip_y = not columns, flip_y, not flip_x

        def indexes() -> Iterator[int]:
            length = high if columns else wide
            across = range(wide - 1, -1, -1) if flip_x else range(wide)
            for row in range(height):
                y = high - 1 - row % high if flip_y else row % high
                above = corner + row // high * down
                for first in range(above, above + width // wide * right, right):  # of each panel
                    for x in across:
                        line, along = x if columns else y, y if columns else x
                        back = serpentine and line & 1
                        yield first + line * length + (length - 1 - along if back else along)

        self._lay_out([strip], indexes(), width * height)
        self._follow(strip._automatic, strip._senders if isinstance(strip, View) else self._senders)
        self._beneath: Leds = strip
        self._row_count = height
        self._grid = self._lookup[:4] + (width, height)  # all that store_at_point() needs
        self.strip = strip
        """The Strip or View beneath. For a list or a Bus, it is the View that joins them."""
        self.width = width
        """The number of columns."""
        self.height = height
        """The number of rows."""

    def _set_auto_write(self, value: bool) -> None:
        self._beneath._set_auto_write(value)

    def __repr__(self) -> str:
        return "<Matrix of %d x %d: %s>" % (self.width, self.height, self._whereabouts())

    def __getitem__(self, point: tuple[int, int]) -> Rgb:
        """Returns the colour at x, y."""
        return self._get(check_point(point, self.width, self.height))

    if TYPE_CHECKING:

        def __setitem__(self, point: tuple[int, int], color: Color) -> None:
            """Sets the colour at x, y."""

    else:
        __setitem__ = kernels.store_at_point

    def _assign(self, point: tuple[int, int], color: Color) -> None:
        self._set(check_point(point, self.width, self.height), color)
        self._changed()

    def load565(self, buffer: Readable) -> None:
        """Takes an RGB565 framebuf of the same size, or its buffer."""
        picture = self._picture
        count = 2 * picture.count
        # The full checks allocate, so a bytearray of the right length skips them.
        if buffer.__class__ is not bytearray or len(buffer) != count:
            size = item_size(buffer)
            if size not in (0, 1, 2):
                raise TypeError(
                    "load565() takes %d bytes, not this %s" % (count, type(buffer).__name__)
                )
            buffer = memoryview(buffer)
            if size * len(buffer) != count:
                raise ValueError("load565() takes %d bytes, not %d" % (count, size * len(buffer)))
        self._check()
        with picture:
            kernels.expand_565(picture.data, buffer, picture.channel_bytes)
            self._router.spread(picture.data)
        self._changed()
