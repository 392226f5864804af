"""The loop of gradients."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8


@micropython.viper
def blend(target: object, stops: object, width: int, steps: int, start: int) -> int:
    to = ptr8(target)
    stop = ptr8(stops)
    size = 6 if width == 2 else 3
    end = int(len(target)) - size
    last = (int(len(stops)) // size - 1) << 15  # positions are in 32768ths of a stop
    if last < 0 or steps < 1 or start < 0 or start > 255:
        return 0
    whole = last // steps
    spare = last % steps  # added up apart, so that no rounding builds up along the strip
    position = (whole >> 8) * start + ((whole & 255) * start >> 8)
    remainder = 0
    at = 0
    while at <= end:
        if position > last:
            position = last
        read = (position >> 15) * size
        share = position & 0x7FFF
        ahead = size if share else 0
        done = at + size
        while at < done:
            if size == 3:
                level = stop[read]
                to[at] = level + ((stop[read + ahead] - level) * share + 0x4000 >> 15)
                at += 1
                read += 1
            else:
                level = stop[read] << 8 | stop[read + 1]
                rise = (stop[read + ahead] << 8 | stop[read + ahead + 1]) - level
                level += rise * share + 0x4000 >> 15
                to[at] = level >> 8
                to[at + 1] = level
                at += 2
                read += 2
        position += whole
        remainder += spare
        if remainder >= steps:
            remainder -= steps
            position += 1
    return 0
