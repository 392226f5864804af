"""Reads and writes stored colours, in all the ways that the store kernel leaves."""

from micropython import const

from .._protocol.checks import check_index
from .colours import put

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .interface import Color, Rgb
    from .pixels import Pixels


class Editor:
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

    def set_slice(self, indexes: range, colors: Iterable[Color]) -> None:
        pixels = self._pixels
        pixels.check()
        try:
            colors = list(colors)
        except TypeError:
            raise TypeError("a slice takes a list of colours, not %r" % (colors,)) from None
        if len(colors) != len(indexes):
            raise ValueError("this slice takes %d colours, not %d" % (len(indexes), len(colors)))
        staged = bytearray(pixels.data)  # a bad colour must change nothing
        for index, color in zip(indexes, colors):
            put(staged, index, color, pixels.places, pixels.width)
        pixels.data[:] = staged
