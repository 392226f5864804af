"""The loop that makes three colours of a sender's four."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8


@micropython.viper
def fold_white(target: object, source: object) -> int:
    """target[3 * led + c] = min(255, source[4 * led + c] + source[4 * led + 3])."""
    to = ptr8(target)
    origin = ptr8(source)
    end = int(len(source)) & -4
    if 3 * (end >> 2) > int(len(target)):
        return 0
    at = read = 0
    while read < end:
        if (read & 3) != 3:
            level = origin[read] + origin[read | 3]
            to[at] = level if level < 255 else 255
            at += 1
        read += 1
    return 0
