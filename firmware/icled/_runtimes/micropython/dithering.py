"""The loop of dithering."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8


@micropython.viper
def dither(target: object, wide: object, errors: object, carried: object) -> int:
    to = ptr8(target)
    origin = ptr8(wide)
    before = ptr8(errors)
    after = ptr8(carried)
    at = int(len(target))
    if at << 1 > int(len(wide)) or at > int(len(errors)) or at > int(len(carried)):
        return 0
    while at:
        at -= 1
        level = origin[at << 1] * 255 + origin[(at << 1) + 1] + before[at]  # 65535 is 255 steps
        to[at] = level >> 8
        after[at] = level
    return 0
