"""The loops that find the current of levels that are written already."""

from micropython import const

from .shading import load_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8


@micropython.viper
def measure(levels: object, microamps: object) -> int:
    """Returns the sum of levels[i] / 255 * microamps[i % 3], rounded up for each channel."""
    level = ptr8(levels)
    end = int(len(levels))
    total = 0
    channel = 0
    while channel < 3:
        subtotal = 0
        at = channel
        while at < end:
            subtotal += level[at]
            at += 3
        total += int(load_of(subtotal, microamps[channel], 255))
        channel += 1
    return total


@micropython.viper
def weigh(levels: object, words: object) -> int:
    """Returns the sum of levels[i] * (31 + gain), where the gain is words[i] % 32."""
    level = ptr8(levels)
    word = ptr8(words)
    at = int(len(levels))
    total = 0
    if at <= int(len(words)):
        while at:
            at -= 1
            total += level[at] * (31 + (word[at] & 31))
    return total
