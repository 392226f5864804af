"""The loop that drawing and shading share."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8


@micropython.viper
def scale(buffer: object, factor: int, width: int) -> int:
    data = ptr8(buffer)
    at = int(len(buffer))
    if width == 2:
        at &= -2
        while at:
            at -= 2
            value = (data[at] << 8 | data[at + 1]) * factor >> 15
            data[at] = value >> 8
            data[at + 1] = value
    else:
        while at:
            at -= 1
            data[at] = data[at] * factor >> 15
    return 0
