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
# The latest multiplier's bytes. For a plain number, ulab would allocate an array each time.
_whole: Lane = np.array([0], dtype=np.uint16)
_fraction: Lane = np.array([0], dtype=np.uint16)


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
    """Operations in place are several times as fast as an assignment."""
    target -= target
    target += source


def lane(buffer: Readable | array[int]) -> Lane:
    return np.frombuffer(buffer, dtype=np.uint8)


def multiply(source: Lane, multiplier: int) -> list[Lane]:
    """Returns scratch(), with source * multiplier >> 8 as its first products."""
    views = products, _, _, fractions, carries = scratch(len(source))
    _whole[0] = multiplier >> 8
    _fraction[0] = multiplier & 255
    copy(products, source)
    products *= _whole
    copy(fractions, source)
    fractions *= _fraction
    products += carries
    return views


def scale_lanes(high: Lane, low: Lane | None, factor: int) -> None:
    """Multiplies by factor / 32768, as a long multiplication of bytes: ulab has no 32 bits."""
    if len(high) > CHUNK:
        for start in range(0, len(high), CHUNK):
            scale_lanes(
                slice_of(high, start), None if low is None else slice_of(low, start), factor
            )
        return
    products, tops, bottoms, fractions, carries = multiply(high if low is None else low, 2 * factor)
    if low is not None:
        copy(fractions, high)
        fractions *= _fraction
        fractions += bottoms
        copy(low, tops)  # kept there while the products are reused
        copy(products, high)
        products *= _whole
        products += low
        products += carries
        copy(low, bottoms)
    copy(high, tops)


def slice_of(whole: Lane, start: int) -> Lane:
    return whole[start : start + CHUNK]


def scale(buffer: Writable, factor: int, width: int) -> None:
    data = lane(buffer)
    scale_lanes(data[::width], data[1::2] if width == 2 else None, factor)
