"""The loops of the effects, apart from noise."""

from math import pi, sin

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._micropython import viper as micropython
    from .viper import object, ptr8, ptr16

_TURN = const(1 << 28)


def _sines() -> bytes:
    """1,024 steps, each taken at its middle. With fewer, a slow wave would jump by several."""
    rising = [int(128 + 127.5 * sin((step + 0.5) * pi / 512)) for step in range(256)]
    upper = rising + rising[::-1]
    return bytes(upper + [255 - level for level in upper])


_SINES = _sines()


@micropython.viper
def mix(old: object, new: object, width: int, share: int, shares: object) -> int:
    narrow = ptr8(old)
    wide = ptr16(old)
    new_narrow = ptr8(new)
    new_wide = ptr16(new)
    end = int(len(old))
    period = int(len(new))
    each = ptr8(old)
    channels = end  # that have one share
    if shares:
        each = ptr8(shares)
        channels = end // int(len(shares))
    has_shares = 1 if shares else 0
    at = read = led = 0
    while at < end:
        if has_shares:
            share = each[led] * 32897 >> 8  # 255 is the whole
            led += 1
        stop = at + channels
        while at < stop:
            # A shift rounds down, so a rise first gets just under one more.
            if width & 1:
                rise = new_narrow[read] - narrow[at]
                narrow[at] += rise * share + (0 - rise >> 31 & 32767) >> 15
            else:
                rise = new_wide[read + 0] - wide[at + 0]
                wide[at + 0] += rise * share + (0 - rise >> 31 & 32767) >> 15
            at += 1
            read += 1
            if not read ^ period:
                read = 0
    return 0


@micropython.viper
def invert(target: object, source: object) -> int:
    to = ptr8(target)
    origin = ptr8(source)
    at = int(len(target))
    while at:
        at -= 1
        to[at] = 255 - origin[at]
    return 0


@micropython.viper
def wave(
    target: object, columns: int, start: int, step_x: int, step_y: int, along: object, sine: int
) -> int:
    to = ptr8(target)
    sines = ptr8(_SINES)
    offsets = ptr8(along if along else target)
    follows = 1 if along else 0
    end = int(len(target))
    at = 0
    while at < end:
        angle = start
        stop = at + columns
        while at < stop:
            if follows:
                angle = start + offsets[at] * step_x
            to[at] = sines[angle >> 18 & 1023] if sine else angle >> 20
            angle = angle + step_x & _TURN - 1
            at += 1
        start = start + step_y & _TURN - 1
    return 0


@micropython.viper
def scroll(target: object, source: object, columns: int, right: int, down: int, ring: int) -> int:
    to = ptr8(target)
    origin = ptr8(source)
    end = int(len(target))
    at = 0
    while at < end:
        row = at - down * columns
        x = 0 - right
        stop = at + columns
        while at < stop:
            if ring and x < 0:
                to[at] = origin[row + x + columns] if row >= 0 and row < end else 0
            else:
                to[at] = origin[row + x] if (row | x | end - 1 - row | columns - 1 - x) >= 0 else 0
            at += 1
            x += 1
    return 0


@micropython.viper
def blur(target: object, source: object, width: int, columns: int, channels: int, ring: int) -> int:
    to_narrow = ptr8(target)
    to_wide = ptr16(target)
    narrow = ptr8(source)
    wide = ptr16(source)
    end = int(len(target))
    length = columns * channels
    lane = 0  # a row's first value of one channel
    left = channels
    while lane < end:
        up = length if lane >= length else 0
        down = length if lane + length < end else 0
        last = lane + length - channels
        # Sums down three rows slide along. The first two only fill that window.
        read = last if ring else lane
        at = lane - 2 * channels
        before = here = 0
        while at <= last:
            if width & 1:
                after = narrow[read - up] + (narrow[read] << 1) + narrow[read + down]
                if at >= lane:
                    to_narrow[at] = before + (here << 1) + after + 8 >> 4
            else:
                after = wide[read - up] + (wide[read + 0] << 1) + wide[read + down]
                if at >= lane:
                    to_wide[at + 0] = before + (here << 1) + after + 8 >> 4
            before = here
            here = after
            at += channels
            read = at + channels
            if read > last:
                read = lane if ring else last
        lane += 1
        left -= 1
        if not left:
            lane += length - channels
            left = channels
    return 0


def color_table(values: object) -> object:
    return values


@micropython.viper
def look_up(picture: object, values: object, table: object, shift: int, width: int) -> int:
    to = ptr8(picture)
    origin = ptr8(values)
    colors = ptr8(table)
    led = int(len(values))
    size = 3 * width
    while led:
        led -= 1
        at = led * size
        read = (origin[led] + shift & 255) * size
        to[at] = colors[read]
        to[at + 1] = colors[read + 1]
        to[at + 2] = colors[read + 2]
        if width & 2:
            to[at + 3] = colors[read + 3]
            to[at + 4] = colors[read + 4]
            to[at + 5] = colors[read + 5]
    return 0
