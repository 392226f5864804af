"""The loop of dithering."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8


@micropython.viper
def dither(target: object, wide: object, errors: object, carried: object) -> int:
    """target[i], carried[i] = divmod(wide[i] * 255 / 256 + errors[i], 256), from 16-bit levels.

    Channels of one LED with the same level take the last one's error, so that grey stays grey.
    """
    to = ptr8(target)
    origin = ptr8(wide)
    before = ptr8(errors)
    after = ptr8(carried)
    at = int(len(target))
    if (at << 1) > int(len(wide)) or at > int(len(errors)) or at > int(len(carried)):
        return 0
    while at > 2:
        third = second = -1  # the exact levels of the LED's channels so far
        done = at - 3
        while at > done:
            at -= 1
            exact = origin[at << 1] * 255 + origin[(at << 1) + 1]  # 65535 is 255 steps
            twin = done + 2 if exact == third else done + 1 if exact == second else at
            level = exact + before[twin]
            to[at] = level >> 8
            after[at] = level
            if third < 0:
                third = exact
            else:
                second = exact
    return 0
