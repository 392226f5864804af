"""The loop for LEDs with a white channel."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8


@micropython.viper
def split(target: object, source: object, white_at: int) -> int:
    """Each LED's a, b, c become a - w, b - w, c - w, with w = min(a, b, c) put in at white_at."""
    to = ptr8(target)
    origin = ptr8(source)
    left = int(len(target)) >> 2
    if 3 * left > int(len(source)) or white_at >> 2:
        return 0
    first = 0 if white_at else 1
    second = 1 if white_at > 1 else 2
    third = 2 if white_at > 2 else 3
    at = read = 0
    while left:
        a = origin[read]
        b = origin[read + 1]
        c = origin[read + 2]
        white = a if a < b else b
        if c < white:
            white = c
        to[at + first] = a - white
        to[at + second] = b - white
        to[at + third] = c - white
        to[at + white_at] = white
        at += 4
        read += 3
        left -= 1
    return 0
