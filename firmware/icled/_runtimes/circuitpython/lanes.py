"""Buffers as ulab arrays. A lane is a strided view, such as one channel's high bytes."""

from micropython import const
from ulab import numpy as np

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Any as Lane

    from ..interface import Readable, Writable

CHUNK = 480  # elements at a time, so that scratch memory does not grow with the strip

_products: Lane = np.frombuffer(bytearray(4), dtype=np.uint16)
_views: list[Lane] = [()]


def scratch(count: int) -> list[Lane]:
    """Returns products, their high and low bytes, then more products and their high bytes."""
    global _products, _views
    if len(_views[0]) != count:
        if len(_products) < 2 * count:
            _products = np.frombuffer(bytearray(4 * count), dtype=np.uint16)
        halves, end = lane(_products), 2 * count
        _views = [_products[:count], halves[1:end:2], halves[:end:2]]
        _views += [_products[count:end], halves[end + 1 : 2 * end : 2]]
    return _views


def copy(target: Lane, source: Lane) -> None:
    target *= 0
    target += source


def lane(buffer: Readable | array[int]) -> Lane:
    return np.frombuffer(buffer, dtype=np.uint8)


def scale_lanes(high: Lane, low: Lane | None, factor: int) -> None:
    """Byte by byte, every product is exact in a 24-bit mantissa."""
    for start in range(0, len(high), CHUNK):
        part = slice_of(high, start)
        if low is None:
            part[:] = np.floor(part * (factor / 32768))
            continue
        rest = slice_of(low, start)
        value = np.floor((part * float(factor) + np.floor(rest * (factor / 256))) * (1 / 128))
        top = np.floor(value * (1 / 256))
        part[:] = top
        rest[:] = value - top * 256.0


def slice_of(whole: Lane, start: int) -> Lane:
    return whole[start : start + CHUNK]


def scale(buffer: Writable, factor: int, width: int) -> None:
    data = lane(buffer)
    scale_lanes(data[::width], data[1::2] if width == 2 else None, factor)
