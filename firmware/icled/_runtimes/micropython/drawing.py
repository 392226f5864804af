"""The loops of the whole-strip operations."""

from micropython import const

from .scaling import scale as scale

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8


@micropython.viper
def _reverse(low: int, high: int, buffer: object) -> int:
    data = ptr8(buffer)
    if low >= 0 and high > 0 and high <= int(len(buffer)):
        high -= 1
        while low < high:
            byte = data[low]
            data[low] = data[high]
            data[high] = byte
            low += 1
            high -= 1
    return 0


def rotate(buffer: object, size: int) -> None:
    _reverse(0, len(buffer), buffer)
    _reverse(0, size, buffer)
    _reverse(size, len(buffer), buffer)


@micropython.viper
def reorder(target: object, source: object, places: object, width: int) -> int:
    to = ptr8(target)
    origin = ptr8(source)
    extra = 1 if width == 2 else 0
    end = int(len(source)) << extra
    if end > int(len(target)):
        end = int(len(target))
    if int(len(places)) != 3:
        return 0
    red = ptr8(places)[0] << extra
    green = ptr8(places)[1] << extra
    blue = ptr8(places)[2] << extra
    stride = 3 << extra
    end -= stride
    at = 0
    if red >= stride or green >= stride or blue >= stride:
        return 0
    while at <= end:
        if extra:  # stored with the high byte first
            to[at + red + 1] = origin[at]
            to[at + red] = origin[at + 1]
            to[at + green + 1] = origin[at + 2]
            to[at + green] = origin[at + 3]
            to[at + blue + 1] = origin[at + 4]
            to[at + blue] = origin[at + 5]
        else:
            to[at + red] = origin[at]
            to[at + green] = origin[at + 1]
            to[at + blue] = origin[at + 2]
        at += stride
    return 0


@micropython.viper
def rainbow(buffer: object, phase: int, step: int, places: object, width: int) -> int:
    data = ptr8(buffer)
    extra = 1 if width == 2 else 0
    end = int(len(buffer)) - extra
    channel = 0
    while channel < 3 and int(len(places)) == 3:
        at = ptr8(places)[channel] << extra
        # Green and blue are red's curve, two and four sectors later.
        hue = phase + ((6 - 2 * channel) << 24)
        while at < end:
            if hue >= 6 << 24:
                hue -= 6 << 24
            if hue < 1 << 24 or hue >= 5 << 24:
                value = 0xFFFF
            elif hue < 2 << 24:
                value = hue >> 8 ^ 0xFFFF
            elif hue < 4 << 24:
                value = 0
            else:
                value = hue >> 8
            data[at + extra] = value
            data[at] = value >> 8
            at += 3 << extra
            hue += step
        channel += 1
    return 0
