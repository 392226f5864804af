"""The loops of reading, slices and iteration."""

from array import array

from micropython import const

from .lanes import lane

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from ..interface import Put, Readable

_FEW = const(5)  # colours; the loops in C take longer to set up than these take one by one
_COLUMN = const(75)  # colours in one call to zip(), whose arguments go on a small stack


def fetch(self: Any, index: Any) -> Any:
    data, (red_at, green_at, blue_at), low, high, depth, _ = self._direct
    try:
        if index.__class__ is int and depth == 8 and low <= index < high:
            at = index * 3
            _ = (index,)  # keeps the heap's search short, as in MicroPython's editing.py
            return data[at + red_at], data[at + green_at], data[at + blue_at]
    except IndexError:
        pass
    return self._read(index)


def _pack_integers(target: bytearray, colors: Any, places: bytes, width: int) -> bool:
    if max(colors) >> 24:
        return False
    words = lane(array("I", colors))  # which refuses negative numbers and floats
    to = lane(target)
    for byte in range(3 * width):
        to[places[byte // width] * width + byte % width :: 3 * width] = words[
            2 - byte // width :: 4
        ]
    return True


def _pack_triples(target: bytearray, colors: Any, places: bytes, width: int) -> bool:
    if set(map(len, colors)) != {3}:
        return False
    to = lane(target)
    for start in range(0, len(colors), _COLUMN):
        end = 3 * width * min(len(colors), start + _COLUMN)
        for place, column in zip(places, zip(*colors[start : start + _COLUMN])):
            at = width * (3 * start + place)
            # Both conversions refuse what is out of range, and floats.
            if width == 1:
                to[at:end:3] = lane(bytes(column))
            else:
                halves = lane(array("H", column))
                to[at:end:6] = halves[1::2]
                to[at + 1 : end : 6] = halves[::2]
    return True


def _pack_mixed(target: bytearray, colors: Any, places: bytes, width: int, put: Put) -> bool:
    if type(colors[0]) is list or colors.count(colors[0]) < len(colors) // 4:
        sequences = type(colors[-1]) is not int and set(map(type, colors)) <= {tuple, list}
        if sequences and _pack_triples(target, colors, places, width):
            return True
    # Patterns have few colours, of any kind, so each is checked once. A set of many would be slow:
    # a tuple's hash is the sum of its parts.
    packed = {}
    for color in set(colors):
        packed[color] = bytearray(3 * width)
        put(packed[color], 0, color, places, width)
    target[:] = bytearray().join(map(packed.get, colors))  # type: ignore[arg-type]
    return True


def pack(target: bytearray, colors: Any, places: bytes, width: int, put: Put) -> None:
    for way in range(2 if len(colors) > _FEW else 0):
        try:
            if way == 0:
                done = type(colors[0]) is int and _pack_integers(target, colors, places, width)
            else:
                done = _pack_mixed(target, colors, places, width, put)
        except (TypeError, ValueError, OverflowError):
            continue
        if done:
            return
    for index, color in enumerate(colors):
        put(target, index, color, places, width)


def scatter(target: bytearray, source: Readable, start: int, stride: int, size: int) -> None:
    if stride == size:
        memoryview(target)[start : start + len(source)] = source
        return
    to, origin = lane(target), lane(source)
    end = start + (len(source) // size - 1) * stride + size
    for byte in range(size):
        to[start + byte : end : stride] = origin[byte::size]


def colors(data: bytearray, places: bytes, indexes: range) -> Iterator[tuple[int, ...]]:
    origin = lane(data)
    start, end = 3 * indexes[0], 3 * indexes[-1] + 3
    return zip(*[origin[start + place : end : 3 * indexes.step] for place in places])
