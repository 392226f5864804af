"""The loops that store and read colours.

Lists of colours are packed by loops in C, wherever those are as strict as put(). Each allocation
above 16 bytes searches the heap, which takes 0.3 ms or more in a large script. So the usual case,
whole 8-bit numbers, makes none here.
"""

from array import array

from adafruit_pixelbuf import PixelBuf
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from .._runtime_types import Put, Readable, Writable
    from .lanes import Lane, Numpy

    __all__ = ("colors", "lane", "np", "pack", "read", "repeat", "scatter", "store")
    np: Numpy

try:
    from ulab import numpy as np  # type: ignore[no-redef]
except ImportError:
    raise ImportError(
        "icled needs a CircuitPython with ulab, such as any official build for an RP2040 or RP2350"
    ) from None

_FEW = const(5)  # colours; ulab and sets take longer to set up than these take one by one
_COLUMN = const(75)  # colours in one call to zip(), whose arguments go on a small stack

# A global is found faster than a builtin.
_int, _list, _tuple = int, list, tuple


def lane(buffer: Readable | array[int] | Lane) -> Lane:
    return np.frombuffer(buffer, dtype=np.uint8)


def store(self: Any, index: Any, color: Any) -> Any:
    """self[index] = color, for a Strip or its Pixels. All that is unusual goes to _assign()."""
    data, red_at, green_at, blue_at, usual = self._pixels.direct
    kind = color.__class__
    try:  # the buffer checks the index, and counts a negative one from the end
        if kind is usual or (kind is _list and usual and index.__class__ is _int):
            red, green, blue = color
            if not ((red | green | blue) >> 8):
                at = index * 3
                data[at + red_at] = red
                data[at + green_at] = green
                data[at + blue_at] = blue
                return None
        elif usual and kind is not _list:
            at = index * 3
            data[at + red_at] = color >> 16  # refuses all but a colour in range
            data[at + green_at] = (color >> 8) & 255
            data[at + blue_at] = color & 255
            return None
    except (TypeError, ValueError, IndexError, OverflowError):
        pass
    return self._assign(index, color)


def repeat(buffer: Writable, size: int, start: int, end: int) -> None:
    """buffer[at] = buffer[at - size], for each byte from start + size up to the end."""
    if end > len(buffer):  # a user has resized `buf`, which show() will say
        return
    view = memoryview(buffer)
    at = start + size
    after = at + size
    while after < end:
        view[at:after] = view[start:at]
        at = after
        after += at - start
    view[at:end] = view[start : start + end - at]


def read(self: Any, index: Any) -> Any:
    """Returns self[index], for a Strip or its Pixels. All but 8-bit colours go to _read()."""
    pixels = self._pixels
    try:
        if index.__class__ is _int and pixels.depth == 8:
            data = pixels.data
            red_at, green_at, blue_at = pixels.offsets
            at = index * 3
            _ = (index,)  # keeps the heap's search short, as in _micropython/pixels.py
            return data[at + red_at], data[at + green_at], data[at + blue_at]
    except IndexError:
        pass
    return self._read(index)


def scatter(target: bytearray, source: Readable, start: int, stride: int, size: int) -> None:
    """target[start + i * stride + byte] = source[i * size + byte], for LEDs of `size` bytes."""
    if stride == size:
        target[start : start + len(source)] = source
        return
    to, origin = lane(target), lane(source)
    end = start + (len(source) // size - 1) * stride + size
    for byte in range(size):
        to[start + byte : end : stride] = origin[byte::size]


def colors(data: bytearray, offsets: bytes, indexes: range) -> Iterator[tuple[int, ...]]:
    """Gives (r, g, b) for each of these rising indexes into 8-bit data, when it is asked for."""
    origin = lane(data)
    start, end = 3 * indexes[0], 3 * indexes[-1] + 3
    return zip(*[origin[start + offset : end : 3 * indexes.step] for offset in offsets])


class _Packer(PixelBuf):  # type: ignore[misc]
    """A pixel buffer without LEDs: show() leaves its bytes in `packed`."""

    def _transmit(self, buffer: bytearray) -> None:
        self.packed = memoryview(buffer)


_packers: dict[bytes, _Packer] = {}  # one for each order, as long as the longest batch so far


def _packer(offsets: bytes, count: int) -> _Packer:
    packer = _packers.get(offsets)
    if packer is None or len(packer) < count:
        order = "".join([letter for _, letter in sorted(zip(offsets, "RGB"))])
        packer = _packers[offsets] = _Packer(count, byteorder=order)
    return packer


def _in_range(colors: Any) -> bool:
    """Raises TypeError for a float, and ValueError for a fourth component."""
    bits, first = 0, colors[0]
    try:
        if first.__class__ is int:
            for color in colors:
                bits |= color
            return not (bits >> 24)
        if first is colors[-1] and colors.count(first) == len(colors):  # [color] * count
            colors = (first,)
        for red, green, blue in colors:
            bits |= red | green | blue
    except TypeError:  # both kinds of colour; asking each for its kind takes twice as long
        bits = 0
        for color in colors:
            if color.__class__ is int:
                bits |= color >> 16
            else:
                red, green, blue = color
                bits |= red | green | blue
    return not (bits >> 8)


def _pack_narrow(target: bytearray, colors: Any, offsets: bytes) -> bool:
    packer = _packer(offsets, len(colors))
    packer[: len(colors)] = colors  # it refuses other types, but cuts any number down to a byte
    if not _in_range(colors):
        return False
    packer.show()
    target[:] = packer.packed[: len(target)]
    return True


def _pack_wide(target: bytearray, colors: Any, offsets: bytes) -> bool:
    if len(colors) <= _FEW:
        return False
    kinds, to = set(map(type, colors)), lane(target)
    if kinds == {int} and not (max(colors) >> 24):
        words = lane(array("I", colors))  # which refuses negative numbers
        for byte in range(6):
            to[2 * offsets[byte // 2] + byte % 2 :: 6] = words[2 - byte // 2 :: 4]
        return True
    if not kinds <= {tuple, list} or set(map(len, colors)) != {3}:
        return False
    for start in range(0, len(colors), _COLUMN):
        end = 6 * min(len(colors), start + _COLUMN)
        for offset, column in zip(offsets, zip(*colors[start : start + _COLUMN])):
            at = 6 * start + 2 * offset
            halves = lane(array("H", column))  # which refuses what is out of range, and floats
            to[at:end:6] = halves[1::2]
            to[at + 1 : end : 6] = halves[::2]
    return True


def _pack_pattern(
    target: bytearray, colors: Any, offsets: bytes, channel_bytes: int, put: Put
) -> bool:
    """Checks each colour of a few only once. A set of many would be slow: their hashes collide."""
    if len(colors) <= _FEW or colors.count(colors[0]) < len(colors) // 8:
        return False
    if float in map(type, colors):  # 1.0 is no colour, but a set takes it for 1
        return False
    packed = {}
    for color in set(colors):
        packed[color] = bytearray(3 * channel_bytes)
        put(packed[color], 0, color, offsets, channel_bytes)
    target[:] = bytearray().join(map(packed.get, colors))  # type: ignore[arg-type]
    return True


def pack(target: bytearray, colors: Any, offsets: bytes, channel_bytes: int, put: Put) -> None:
    """Writes colors[i] as LED i of the target. put() gets any that are unusual or bad."""
    try:
        if (_pack_narrow if channel_bytes == 1 else _pack_wide)(target, colors, offsets):
            return
    except (TypeError, ValueError, OverflowError):
        pass
    try:
        if _pack_pattern(target, colors, offsets, channel_bytes, put):
            return
    except (TypeError, ValueError):  # put() will name the first bad colour
        pass
    for index, color in enumerate(colors):
        put(target, index, color, offsets, channel_bytes)
