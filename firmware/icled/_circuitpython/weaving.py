"""The loop for 48-bit frames whose gain is not at their end."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._runtime_types import Writable


def weave(frame: Writable, count: int, gain: int, bits: int, each: bool) -> None:
    """Makes the payload gain + all LEDs, or with `each` LED + gain for every LED.

    The gain has so many bits. The `count` LEDs wait at the payload's end, before the frame's last
    word.
    """
    end = len(frame) - 4
    size = 6 if each else 6 * count
    at = 4
    pending, held = (0, 0) if each else (gain, bits)
    for read in range(end - 6 * count, end, size):
        pending = (pending << (8 * size)) | int.from_bytes(frame[read : read + size], "big")
        held += 8 * size
        if each:
            pending = (pending << bits) | gain
            held += bits
        whole, held = divmod(held, 8)
        frame[at : at + whole] = (pending >> held).to_bytes(whole, "big")
        pending &= (1 << held) - 1
        at += whole
    frame[at] = (pending << (8 - held)) & 255
