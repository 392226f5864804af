"""The loop of gradients."""

from micropython import const
from ulab import numpy as np

from .lanes import CHUNK, lane

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..interface import Readable, Writable


def blend(target: Writable, stops: Readable, width: int, steps: int, start: int) -> None:
    size = 3 * width
    to, stop = lane(target), lane(stops)
    count, last = len(to) // size, len(stop) // size - 1
    known = np.array(range(last + 1))
    for first in range(0, count, CHUNK):
        end = min(count, first + CHUNK)
        positions = (np.array(range(first, end)) + start / 256) * (last / steps)
        for at in range(0, size, width):
            levels = (
                stop[at::size] * 1.0
                if width == 1
                else stop[at::size] * 256.0 + stop[at + 1 :: size]
            )
            # ulab rounds when it makes integers of floats.
            found = lane(np.array(np.interp(positions, known, levels), dtype=np.uint16))
            for byte in range(width):
                to[first * size + at + byte : end * size : size] = found[width - 1 - byte :: 2]
