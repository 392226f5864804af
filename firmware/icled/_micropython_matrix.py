"""The loop of Matrix."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import _micropython_viper as micropython
    from ._micropython_viper import object, ptr8


@micropython.viper
def copy_run(target: object, source: object, run: object, places: object, width: int) -> int:
    to = ptr8(target)
    origin = ptr8(source)
    place = ptr8(places)
    extra = 1 if width == 2 else 0
    size = int(run[4])
    at = int(run[0]) * 3 << extra
    left = int(run[1])
    read = int(run[2]) * size
    step = int(run[3]) * size
    end = int(len(target)) - (3 << extra)
    if int(len(places)) != 3 or place[0] > 2 or place[1] > 2 or place[2] > 2:
        return 0
    while left > 0 and at >= 0 and at <= end:
        channel = 0
        while channel < 3:
            if size != 2:
                low = origin[read + (channel << extra)]
                high = origin[read + (channel << extra) + extra]
            else:
                # The top bits are repeated below, so that full scale stays full.
                if channel == 0:
                    high = origin[read + 1] & 0xF8
                elif channel == 1:
                    high = (origin[read + 1] << 5 | origin[read] >> 3) & 0xFC
                else:
                    high = origin[read] << 3 & 0xF8
                high |= high >> 5 + (channel & 1)
                low = high
            to[at + (place[channel] << extra) + extra] = low
            to[at + (place[channel] << extra)] = high
            channel += 1
        at += 3 << extra
        read += step
        left -= 1
    return 0
