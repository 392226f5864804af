"""The loops of the whole-strip operations, and of hues."""

from array import array

from micropython import const

from .._protocol.errors import check_hsv, item_size
from .._protocol.frames import NOTHING
from .shading import scale as scale

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8

_int = int  # a global is found faster than a builtin
_NO_ITEMS = (b"", array("H"))  # by channel_bytes


def has_items(buffer: object, channel_bytes: int) -> bool:
    """Whether it is a buffer whose items, if any, have this many bytes.

    Asking for an item's size allocates, which a hard interrupt cannot. Assigning nothing does not,
    and succeeds only between buffers of one item size.
    """
    kind = buffer.__class__
    if kind is array or kind is memoryview:
        try:
            buffer[NOTHING] = _NO_ITEMS[channel_bytes - 1]
            return True
        except Exception as error:
            if kind is memoryview and isinstance(error, TypeError):  # read-only, so of bytes
                return channel_bytes == 1
    return item_size(buffer) in (0, channel_bytes)


@micropython.viper
def rotate(buffer: object, steps: int, size: int) -> int:
    """Moves the last `steps` LEDs, of `size` bytes each, to the front.

    It reverses the whole, then the part that has come to the front, and then the rest.
    """
    data = ptr8(buffer)
    end = int(len(buffer))
    moved = steps * size
    turn = 3 if moved > 0 and moved < end else 0
    while turn:
        turn -= 1
        low = 0 if turn else moved
        high = (moved if turn == 1 else end) - 1
        left = (high + 1 - low) >> 1
        while left:
            byte = data[low]
            data[low] = data[high]
            data[high] = byte
            low += 1
            high -= 1
            left -= 1
    return 0


@micropython.viper
def reorder(data: object, values: object, offsets: object, channel_bytes: int, back: int) -> int:
    """data[3 * led + offsets[c]] = values[3 * led + c], where values have the low byte first.

    With `back`, the two buffers change places.
    """
    to = ptr8(data)
    origin = ptr8(values)
    if back:
        to = ptr8(values)
        origin = ptr8(data)
    extra = 1 if channel_bytes == 2 else 0
    end = int(len(values)) << extra
    if end > int(len(data)):
        end = int(len(data))
    if int(len(offsets)) != 3:
        return 0
    red = ptr8(offsets)[0] << extra
    green = ptr8(offsets)[1] << extra
    blue = ptr8(offsets)[2] << extra
    stride = 3 << extra
    end -= stride
    at = 0
    if red >= stride or green >= stride or blue >= stride:
        return 0
    second = 1 << extra
    third = 2 << extra
    passes = second  # one for each byte of a channel
    red += extra  # the two buffers have a channel's bytes the other way round
    green += extra
    blue += extra
    while passes:
        while at <= end:
            to[at + red] = origin[at]
            to[at + green] = origin[at + second]
            to[at + blue] = origin[at + third]
            at += stride
        passes -= 1
        at = 1
        end += 1
        red -= 2
        green -= 2
        blue -= 2
    return 0


@micropython.viper
def rainbow(buffer: object, phase: int, step: int, offsets: object, channel_bytes: int) -> int:
    """LED i gets the pure hue phase + i * step, where the circle is six sectors of 2 ** 24."""
    data = ptr8(buffer)
    extra = 1 if channel_bytes == 2 else 0
    end = int(len(buffer)) - extra
    channel = 0
    while channel < 3 and int(len(offsets)) == 3:
        at = ptr8(offsets)[channel] << extra
        # Green and blue are red's curve, two and four sectors later.
        hue = phase + ((6 - 2 * channel) << 24)
        while at < end:
            if hue >= (6 << 24):
                hue -= 6 << 24
            if hue < (1 << 24) or hue >= (5 << 24):
                value = 0xFFFF
            elif hue < (2 << 24):
                value = (hue >> 8) ^ 0xFFFF
            elif hue < (4 << 24):
                value = 0
            else:
                value = hue >> 8
            data[at + extra] = value
            data[at] = value >> 8
            at += 3 << extra
            hue += step
        channel += 1
    return 0


@micropython.viper
def gradient(target: object, stops: object, channel_bytes: int, steps: int, start: int) -> int:
    """LED i gets the colour at (i + start / 256) / steps of the way through the stops.

    The stops are colours in the target's form. Past the last, it holds that one.
    """
    to = ptr8(target)
    stop = ptr8(stops)
    size = 6 if channel_bytes == 2 else 3
    end = int(len(target)) - size
    last = (int(len(stops)) // size - 1) << 15  # positions are in 32768ths of a stop
    if last < 0 or steps < 1 or start < 0 or start > 255:
        return 0
    whole = last // steps
    spare = last % steps  # added up apart, so that no rounding builds up along the strip
    position = (whole >> 8) * start + (((whole & 255) * start) >> 8)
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
                to[at] = level + (((stop[read + ahead] - level) * share + 0x4000) >> 15)
                at += 1
                read += 1
            else:
                level = (stop[read] << 8) | stop[read + 1]
                rise = ((stop[read + ahead] << 8) | stop[read + ahead + 1]) - level
                level += (rise * share + 0x4000) >> 15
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


@micropython.viper
def _mix(phase: int, top: int, span: int, shift: int) -> object:
    """Returns (r, g, b) from the highest channel `top` and the lowest `top - span`.

    The phase runs through six sectors of 2 ** 19. Levels have `shift` bits of fraction.
    """
    rest = phase & 0x7FFFF
    ramp = (((span >> 11) * rest) >> 8) + (((span & 0x7FF) * rest) >> 19)
    top += 1 << (shift - 1)
    sector = phase >> 19
    red = top >> shift
    blue = (top - span) >> shift
    green = (top - span + ramp) >> shift
    if sector & 1:
        green = red
        red = (top - ramp) >> shift
    while sector > 1:  # each third of the circle is the one before, a channel further on
        sector -= 2
        rest = blue
        blue = green
        green = red
        red = rest
    return red, green, blue


@micropython.native
def hsv(
    hue: float, saturation: float = 1.0, value: float = 1.0, *, depth: int = 8
) -> tuple[int, int, int]:
    """Returns (r, g, b). The hue is in turns, so 0 and 1 are both red."""
    try:
        usual = -1e9 <= hue <= 1e9 and 0.0 <= saturation <= 1.0 and 0.0 <= value <= 1.0
    except TypeError:
        usual = False
    if not usual or (depth != 8 and depth != 16):
        saturation, value = check_hsv(hue, saturation, value, depth)
    # Each float operation allocates, so the rest is in integers.
    top = value * (4177920.0 if depth == 8 else 4194240.0)  # full scale, in 22 bits
    phase = _int(hue % 1.0 * 3145728.0) % 3145728
    return _mix(phase, _int(top), _int(top * saturation), 22 - depth)
