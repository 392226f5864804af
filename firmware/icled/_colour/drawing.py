"""Whole-strip operations."""

from micropython import const

from .._protocol.errors import check_fraction, check_int, check_turns, item_size
from .._runtimes import MICROPYTHON
from .._runtimes.cores import alone

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable, Iterable

    from .._runtimes.interface import DrawingKernels, Readable
    from .interface import Color
    from .pixels import Pixels

    Gradient = Callable[[Pixels, Iterable[Color], float, bool], int]

    kernels: DrawingKernels

if MICROPYTHON:
    from .._runtimes.micropython import drawing as kernels
else:
    from .._runtimes.circuitpython import drawing as kernels

_TURN = 6 << 24  # the kernels' full circle of hues


def _load_gradients() -> Gradient:
    from .gradients import gradient

    return gradient


class Painter:
    def __init__(self, pixels: Pixels) -> None:
        self._pixels = pixels
        self._gradient: Gradient | None = None
        # MicroPython tells an item's size only by allocating, so two good buffers are remembered.
        self._newer: object = self
        self._older: object = self

    def _check_items(self, buffer: Readable | array[int]) -> None:
        pixels = self._pixels
        size = item_size(buffer)
        if size not in (0, pixels.width):
            raise TypeError(self._takes() + ", not this " + type(buffer).__name__)
        if size:
            self._newer, self._older = buffer, self._newer

    def _takes(self) -> str:
        kind = "bytes" if self._pixels.width == 1 else "values in an array('H')"
        return "load() takes %d %s" % (3 * self._pixels.count, kind)

    def load(self, buffer: Readable | array[int]) -> None:
        pixels = self._pixels
        plain = pixels.width == 1 and (buffer.__class__ is bytearray or buffer.__class__ is bytes)
        if not (plain or buffer is self._newer or buffer is self._older):
            self._check_items(buffer)
        if len(buffer) != 3 * pixels.count:
            raise ValueError("%s, not %d" % (self._takes(), len(buffer)))
        source = bytes(buffer) if buffer is pixels.data else buffer
        kernels.reorder(pixels.data, source, pixels.places, pixels.width)

    def rotate(self, steps: int) -> None:
        pixels = self._pixels
        check_int("steps", steps, -0x3FFFFFFF, 0x3FFFFFFF)
        kernels.rotate(pixels.data, steps % pixels.count * 3 * pixels.width)

    def fade(self, factor: float) -> None:
        pixels = self._pixels
        kernels.scale(pixels.data, int(check_fraction("factor", factor) * (1 << 15)), pixels.width)

    def gradient(self, colors: Iterable[Color], offset: float, wrap: bool) -> None:
        pixels = self._pixels
        self._gradient = self._gradient or alone(_load_gradients)
        whole = self._gradient(pixels, colors, offset, wrap)
        if whole:
            self.rotate(whole)

    def rainbow(self, hue: float, turns: float) -> None:
        pixels = self._pixels
        start = int(check_turns("hue", hue) % 1 * _TURN) % _TURN
        step = int(check_turns("turns", turns) / pixels.count * _TURN)
        kernels.rainbow(pixels.data, start, step % _TURN, pixels.places, pixels.width)
