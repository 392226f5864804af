"""The loop for 48-bit frames whose gain is not at their end."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8


@micropython.viper
def weave(frame: object, count: int, gain: int, bits: int, each: int) -> int:
    """Makes the payload gain + all LEDs, or with `each` LED + gain for every LED.

    The gain has so many bits. The `count` LEDs wait at the payload's end, before the frame's last
    word.
    """
    data = ptr8(frame)
    end = int(len(frame)) - 4
    if count < 1 or count > (end >> 2) or bits < 1 or bits > 16:
        return 0
    read = end - 6 * count
    if read < 4:
        return 0
    at = 4
    pending = 0 if each else gain
    held = 0 if each else bits
    left = 6
    while read < end:
        pending = (pending << 8) | data[read]
        held += 8
        read += 1
        left -= 1
        if each and not left:
            pending = (pending << bits) | gain
            held += bits
            left = 6
        while held >= 8 and at < end:
            held -= 8
            data[at] = pending >> held
            at += 1
    if at < end:
        data[at] = pending << (8 - held)
    return 0
