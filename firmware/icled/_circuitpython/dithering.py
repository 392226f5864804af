"""The loop of dithering."""

from micropython import const

from .pixels import lane
from .shading import CHUNK, chunk_of, copy, scratch

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._runtime_types import Readable, Writable


def dither(target: Writable, wide: Readable, errors: Readable, carried: Writable) -> None:
    """target[i], carried[i] = divmod(wide[i] * 255 / 256 + errors[i], 256), from 16-bit levels.

    Channels of one LED with the same level take the last one's error, so that grey stays grey.
    """
    to, before, after = lane(target), lane(errors), lane(carried)
    high, low = lane(wide)[::2], lane(wide)[1::2]
    for start in range(0, len(to), CHUNK):
        levels, tops, bottoms, errors_used, _ = scratch(min(CHUNK, len(to) - start))
        copy(levels, chunk_of(high, start))
        levels *= 255  # 65535 is 255 steps
        levels += chunk_of(low, start)
        copy(errors_used, chunk_of(before, start))
        exact = [levels[offset::3] for offset in range(3)]
        used = [errors_used[offset::3] for offset in range(3)]
        for offset, twin in ((1, 2), (0, 1), (0, 2)):
            own = used[offset]
            change = used[twin] - own
            change *= exact[offset] == exact[twin]
            own += change
        levels += errors_used
        copy(chunk_of(to, start), tops)
        copy(chunk_of(after, start), bottoms)
