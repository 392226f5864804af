"""The loop of dithering."""

from micropython import const

from .lanes import CHUNK, copy, lane, scratch, slice_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ..interface import Readable, Writable


def dither(target: Writable, wide: Readable, errors: Readable, carried: Writable) -> None:
    to, before, after = lane(target), lane(errors), lane(carried)
    high, low = lane(wide)[::2], lane(wide)[1::2]
    for start in range(0, len(to), CHUNK):
        levels, tops, bottoms, _, _ = scratch(min(CHUNK, len(to) - start))
        copy(levels, slice_of(high, start))
        levels *= 255  # 65535 is 255 steps
        levels += slice_of(low, start)
        levels += slice_of(before, start)
        copy(slice_of(to, start), tops)
        copy(slice_of(after, start), bottoms)
