"""Stored colours, and the operations on them that never touch the line."""

from . import _color
from ._errors import check_index
from ._runtime import kernels, load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

_store = kernels.store


class Pixels:
    """Keeps colours in wire order, high byte first, so that a plain frame is one copy.

    No method calls a public one through `self`: a subclass may have changed what it means.
    """

    bpp = 3

    def __init__(self, line: Any, count: int, order: str, depth: int, auto_write: bool) -> None:
        self._line = line
        self._count = count
        self._order = order.upper()
        self._places = _color.offsets(order)
        self._width = depth // 8
        self._size = 3 * self._width * count
        self._pixels = bytearray(self._size)
        self._set_auto_write(auto_write)

    @property
    def n(self) -> int:
        return self._count

    @property
    def byteorder(self) -> str:
        return self._order

    @property
    def buf(self) -> bytearray:
        """The stored colours in wire order, as MicroPython's neopixel has them."""
        self._line.check_open()
        return self._pixels

    @buf.setter
    def buf(self, data: Any) -> None:
        self._line.check_open()
        if isinstance(data, (int, str)):
            raise TypeError("buf takes %d bytes, not %r" % (self._size, data))
        data = bytes(data)
        if len(data) != self._size:
            raise ValueError("buf takes %d bytes, not %d" % (self._size, len(data)))
        self._pixels[:] = data
        self._changed()

    def _check(self) -> None:
        """`buf` is a bytearray, so a slice assignment can have changed its length."""
        self._line.check_open()
        found = len(self._pixels)
        if found != self._size:
            self._pixels[self._size :] = b""
            self._pixels.extend(bytes(max(0, self._size - found)))
            raise ValueError(
                "buf was resized from %d bytes to %d; it has its length back" % (self._size, found)
            )

    @property
    def ORDER(self) -> tuple[int, ...]:
        """The places of red, green, blue and white, as in MicroPython's neopixel."""
        return tuple(self._places) + (3,)

    @ORDER.setter
    def ORDER(self, places: Any) -> None:
        _color.refuse_other_places(places, self._order)

    @property
    def auto_write(self) -> bool:
        return self._auto_write

    @auto_write.setter
    def auto_write(self, value: bool) -> None:
        self._set_auto_write(value)

    def _set_auto_write(self, value: bool) -> None:
        self._auto_write = bool(value)
        # kernels.store() handles the indexes below this limit, and passes the rest to _assign().
        limit = 0 if value or self._line.closed or self._width == 2 else self._count
        self._direct = (self._pixels, limit) + tuple(self._places)

    def _changed(self) -> None:
        if self._auto_write:
            self._line.show(self)

    def _release(self) -> None:
        self._pixels = bytearray()
        self._set_auto_write(False)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        for index in range(self._count):
            yield Pixels.__getitem__(self, index)

    def __getitem__(self, index: Any) -> Any:
        self._check()
        if isinstance(index, slice):
            return [Pixels.__getitem__(self, i) for i in range(self._count)[index]]
        at = 3 * check_index(index, self._count)
        pixels = self._pixels
        red, green, blue = self._places
        if self._width == 1:
            return pixels[at + red], pixels[at + green], pixels[at + blue]
        return tuple([pixels[2 * (at + p)] << 8 | pixels[2 * (at + p) + 1] for p in self._places])

    __setitem__ = _store

    def _assign(self, index: Any, color: Any) -> None:
        self._check()
        if isinstance(index, slice):
            self._assign_slice(range(self._count)[index], color)
        else:
            index = check_index(index, self._count)
            _color.put(self._pixels, index, color, self._places, self._width)
        self._changed()

    def _assign_slice(self, indexes: range, colors: Any) -> None:
        try:
            colors = list(colors)
        except TypeError:
            raise TypeError("a slice takes a list of colours, not %r" % (colors,)) from None
        if len(colors) != len(indexes):
            raise ValueError("this slice takes %d colours, not %d" % (len(indexes), len(colors)))
        staged = bytearray(self._pixels)  # a bad colour must change nothing
        for index, color in zip(indexes, colors):
            _color.put(staged, index, color, self._places, self._width)
        kernels.copy(self._pixels, staged)

    def fill(self, color: Any) -> None:
        if self._direct[1]:  # open, 8 bits deep and without auto_write
            _store(self, 0, color)
            kernels.repeat(self._pixels, 3)
            return
        self._check()
        _color.put(self._pixels, 0, color, self._places, self._width)
        kernels.repeat(self._pixels, 3 * self._width)
        self._changed()

    def _effect(self, name: str, *arguments: Any) -> None:
        self._check()
        getattr(load("icled._effects"), name)(self._pixels, self._places, self._width, *arguments)
        self._changed()

    def load(self, buffer: Any) -> None:
        """Takes R, G, B for each LED: bytes at depth 8, an array('H') at depth 16."""
        self._effect("load", buffer)

    def rotate(self, steps: int = 1) -> None:
        """Moves every colour away from the first LED, and around the end."""
        self._effect("rotate", steps)

    def fade(self, factor: float) -> None:
        """Multiplies every stored colour, rounding down so that repeated fades reach black."""
        self._effect("fade", factor)

    def rainbow(self, hue: float = 0.0, turns: float = 1.0) -> None:
        """Spreads turns of the colour wheel along the strip, starting at a hue."""
        self._effect("rainbow", hue, turns)
