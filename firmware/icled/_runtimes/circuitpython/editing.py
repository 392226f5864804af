"""The loops of reading, slices and iteration."""

from micropython import const

from .lanes import lane
from .packing import pack as pack

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from ..interface import Readable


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


def scatter(target: bytearray, source: Readable, start: int, stride: int, size: int) -> None:
    if stride == size:
        target[start : start + len(source)] = source
        return
    to, origin = lane(target), lane(source)
    end = start + (len(source) // size - 1) * stride + size
    for byte in range(size):
        to[start + byte : end : stride] = origin[byte::size]


def colors(data: bytearray, places: bytes, indexes: range) -> Iterator[tuple[int, ...]]:
    origin = lane(data)
    start, end = 3 * indexes[0], 3 * indexes[-1] + 3
    return zip(*[origin[start + place : end : 3 * indexes.step] for place in places])
