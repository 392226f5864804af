"""The kernel of the unusual gain layouts. _kernels_viper.py gives the conventions."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    # Viper's own type names. Its `object` takes any operation.
    from typing import Any as object

    ptr8: object


@micropython.viper
def weave(frame: object, count: int, gain: int, bits: int, each: int) -> int:
    """Rewrites a 48-bit frame's payload with the gain before all pixels, or after each.

    The pixels wait at the end of the payload, between the frame's first and last word.
    """
    data = ptr8(frame)
    end = int(len(frame)) - 4
    if count < 1 or count > end >> 2 or bits < 1 or bits > 16:
        return 0
    read = end - 6 * count
    if read < 4:
        return 0
    at = 4
    pending = 0 if each else gain
    held = 0 if each else bits
    left = 6
    while read < end:
        pending = pending << 8 | data[read]
        held += 8
        read += 1
        left -= 1
        if each and not left:
            pending = pending << bits | gain
            held += bits
            left = 6
        while held >= 8 and at < end:
            held -= 8
            data[at] = pending >> held
            at += 1
    if at < end:
        data[at] = pending << (8 - held)
    return 0
