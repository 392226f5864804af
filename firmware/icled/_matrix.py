"""Matrix: a strip that is laid out as a grid. It uses only Strip's public side."""

from micropython import const

from ._loader import MICROPYTHON
from ._protocol_errors import check_int, item_size

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._runtime_types import Color, MatrixKernels, Readable, Rgb
    from ._strip import Strip

    kernels: MatrixKernels

if MICROPYTHON:
    from . import _micropython_matrix as kernels
else:
    from . import _circuitpython_matrix as kernels


class Matrix:
    """A grid laid over a Strip, so that matrix[x, y] is one LED. (0, 0) is the first.

    serpentine: every other row runs backwards.
    columns: the strip runs down the columns, not along the rows.
    flip_x, flip_y: move (0, 0) to another corner.
    """

    def __init__(
        self,
        strip: Strip,
        width: int,
        height: int,
        serpentine: bool = True,
        columns: bool = False,
        flip_x: bool = False,
        flip_y: bool = False,
    ) -> None:
        if not hasattr(strip, "estimate_milliamps"):
            raise TypeError("a Matrix takes a Strip, not %r" % (strip,))
        count = strip.n
        if check_int("width", width, 1, 8192) * check_int("height", height, 1, 8192) > count:
            raise ValueError("a matrix of %d x %d does not fit %d LEDs" % (width, height, count))
        self.strip = strip
        """The Strip beneath. Call its show() to send what you have drawn."""
        self.width = width
        """The number of columns."""
        self.height = height
        """The number of rows."""
        self._serpentine = 1 if serpentine else 0
        self._columns = columns
        self._flip_x = flip_x
        self._flip_y = flip_y
        self._places = bytes([strip.byteorder.index(letter) for letter in "RGB"])
        self._bytes = len(strip.buf) // (3 * count)  # a channel

    def _index(self, point: tuple[int, int]) -> int:
        try:
            x, y = point
            inside = 0 <= x < self.width and 0 <= y < self.height and x | y >= 0
        except (TypeError, ValueError):
            raise TypeError(
                "a point is two integers, as in matrix[x, y], not %r" % (point,)
            ) from None
        if not inside:
            raise IndexError("(%d, %d) is outside %d x %d" % (x, y, self.width, self.height))
        if self._flip_x:
            x = self.width - 1 - x
        if self._flip_y:
            y = self.height - 1 - y
        line, along, length = (x, y, self.height) if self._columns else (y, x, self.width)
        return line * length + (length - 1 - along if self._serpentine & line else along)

    def __getitem__(self, point: tuple[int, int]) -> Rgb:
        return self.strip[self._index(point)]

    def __setitem__(self, point: tuple[int, int], color: Color) -> None:
        self.strip[self._index(point)] = color

    def load(self, buffer: Readable) -> None:
        """Takes R, G, B row by row: bytes at depth 8, an array('H') at depth 16."""
        count = 3 * self.width * self.height
        takes = "load() takes %d %s"
        kind = "bytes" if self._bytes == 1 else "values in an array('H')"
        if item_size(buffer) not in (0, self._bytes):
            raise TypeError(takes % (count, kind) + ", not this " + type(buffer).__name__)
        if len(buffer) != count:
            raise ValueError(takes % (count, kind) + ", not %d" % len(buffer))
        self._copy(buffer, 3 * self._bytes)

    def load565(self, buffer: Readable) -> None:
        """Takes the buffer of an RGB565 framebuf of the same size."""
        size, count = item_size(buffer), 2 * self.width * self.height
        if size not in (0, 1, 2):
            raise TypeError(
                "load565() takes %d bytes, not this %s" % (count, type(buffer).__name__)
            )
        view = memoryview(buffer)
        if size * len(view) != count:
            raise ValueError("load565() takes %d bytes, not %d" % (count, size * len(view)))
        self._copy(view, 2)

    def _copy(self, source: Readable, size: int) -> None:
        strip, width, height = self.strip, self.width, self.height
        strip[0]  # noqa: B018 - raises if its buf was resized
        data = strip.buf
        if source is data:
            source = bytes(source)
        right = -1 if self._flip_x else 1
        down = -width if self._flip_y else width
        corner = (width - 1 if self._flip_x else 0) + (width * (height - 1) if self._flip_y else 0)
        lines, length, along, across = (
            (width, height, down, right) if self._columns else (height, width, right, down)
        )
        run = [0, length, 0, 0, size]
        for line in range(lines):
            back = self._serpentine & line
            run[0] = line * length
            run[2] = corner + line * across + back * (length - 1) * along
            run[3] = -along if back else along
            kernels.copy_run(data, source, run, self._places, self._bytes)
        if strip.auto_write:
            strip.show()
