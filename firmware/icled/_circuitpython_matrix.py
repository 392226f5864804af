"""The loop of Matrix."""

from micropython import const

from ._circuitpython_pixels import lane

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ._runtime_types import Readable, Writable


def copy_run(
    target: Writable, source: Readable, run: Sequence[int], places: bytes, width: int
) -> None:
    first, count, read, step, size = run
    stride = 3 * width
    to, origin = lane(target)[first * stride : (first + count) * stride], lane(source)
    if size == 2:
        for at in range(0, len(to), stride):
            word = origin[2 * read] | origin[2 * read + 1] << 8
            # The top bits are repeated below, so that full scale stays full.
            levels = (word >> 11) * 33 >> 2, (word >> 5 & 63) * 65 >> 4, (word & 31) * 33 >> 2
            for place, level in zip(places, levels):
                to[at + place * width] = to[at + place * width + width - 1] = level
            read += step
        return
    lowest = min(read, read + (count - 1) * step)
    end = (lowest + (count - 1) * abs(step) + 1) * size
    for byte in range(stride):
        values = origin[lowest * size + byte : end : abs(step) * size]
        at = places[byte // width] * width + width - 1 - byte % width
        to[at::stride] = values if step > 0 else values[::-1]
