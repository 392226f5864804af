"""Reads and writes stored colours, in all the ways that the two index kernels leave."""

from micropython import const

from .._protocol.errors import check_index
from .._runtimes import MICROPYTHON
from .colours import put

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from .._runtimes.interface import PixelKernels
    from .interface import Color, Rgb
    from .pixels import Pixels

    kernels: PixelKernels

if MICROPYTHON:
    from .._runtimes.micropython import pixels as kernels
else:
    from .._runtimes.circuitpython import pixels as kernels

__all__ = ("Editor", "kernels")

_BATCH = const(320)  # colours that a slice stages at a time


class Editor:
    fetch = staticmethod(kernels.fetch)

    def __init__(self, pixels: Pixels) -> None:
        self._pixels = pixels

    def replace(self, data: Iterable[int]) -> None:
        pixels = self._pixels
        if pixels.closed:
            pixels.check()
        if isinstance(data, (int, str)):
            raise TypeError("buf takes %d bytes, not %r" % (pixels.size, data))
        data = bytes(data)
        if len(data) != pixels.size:
            raise ValueError("buf takes %d bytes, not %d" % (pixels.size, len(data)))
        pixels.data[:] = data

    def get(self, index: int) -> Rgb:
        pixels = self._pixels
        pixels.check()
        at = 3 * check_index(index, pixels.count)
        data = pixels.data
        red, green, blue = pixels.places
        if pixels.width == 1:
            return data[at + red], data[at + green], data[at + blue]
        return tuple([data[2 * (at + p)] << 8 | data[2 * (at + p) + 1] for p in pixels.places])

    def set(self, index: int, color: Color) -> None:
        pixels = self._pixels
        pixels.check()
        put(pixels.data, check_index(index, pixels.count), color, pixels.places, pixels.width)

    def each(self, indexes: range) -> Iterator[Rgb]:
        pixels = self._pixels
        pixels.check()
        if pixels.width == 1 and indexes.step > 0 and len(indexes):
            return kernels.colors(pixels.data, pixels.places, indexes)
        return map(self.get, indexes)

    def get_slice(self, key: slice) -> list[Rgb]:
        indexes = range(self._pixels.count)[key]
        if indexes.step > 0:
            return list(self.each(indexes))
        colors = list(self.each(indexes[::-1]))
        colors.reverse()
        return colors

    def set_slice(self, key: slice, given: Iterable[Color]) -> None:
        pixels = self._pixels
        pixels.check()
        indexes = range(pixels.count)[key]
        try:
            colors = given if isinstance(given, (list, tuple)) else list(given)
        except TypeError:
            raise TypeError("a slice takes a list of colours, not %r" % (given,)) from None
        count = len(indexes)
        if len(colors) != count:
            raise ValueError("this slice takes %d colours, not %d" % (count, len(colors)))
        if indexes.step < 0:
            indexes, colors = indexes[::-1], list(reversed(colors))
        size = 3 * pixels.width
        # A bad colour must change nothing, so all later batches are tried before the first is kept.
        for writing in (False, True):
            for first in range(0 if writing else _BATCH, count, _BATCH):
                batch = colors if count <= _BATCH else colors[first : first + _BATCH]
                staged = bytearray(size * len(batch))
                kernels.pack(staged, batch, pixels.places, pixels.width, put)
                if writing:
                    kernels.scatter(
                        pixels.data, staged, size * indexes[first], size * indexes.step, size
                    )
