"""The loops that find the current of levels that are written already."""

from micropython import const

from .shading import microamps_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8


@micropython.viper
def measure(levels: object, rated: object) -> int:
    """Returns sum(levels) / 255 * rated[0], rounded up. At 8 bits, all channels count alike."""
    level = ptr8(levels)
    at = int(len(levels))
    total = 0
    while at:
        at -= 1
        total += level[at]
    return int(microamps_of(total, rated[0], 255))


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
