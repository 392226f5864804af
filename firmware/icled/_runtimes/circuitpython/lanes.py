"""Buffers as ulab arrays. A lane is a strided view, such as one channel's high bytes."""

from micropython import const
from ulab import numpy as np

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Any as Lane

    from ..interface import Readable, Writable

CHUNK = 480  # elements at a time, so that scratch memory does not grow with the strip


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
