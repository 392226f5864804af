"""The loops of the effects, apart from noise."""

from math import pi, sin

from micropython import const

from .pixels import repeat

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython  # viper.pyi explains `+ 0` and other odd habits
    from .viper import object, ptr8, ptr16

_TURN = const(1 << 28)
_MIX = const(0)
_ADD = const(1)
_MAX = const(2)

_int = int  # in viper, that name is a cast


def _sines() -> bytes:
    """1,024 steps, each taken at its middle. With fewer, a slow wave would jump by several."""
    rising = [int(128 + 127.5 * sin((step + 0.5) * pi / 512)) for step in range(256)]
    upper = rising + rising[::-1]
    return bytes(upper + [255 - level for level in upper])


_SINES = _sines()


@micropython.viper
def _mix8(
    at: int, step: int, stop: int, target: object, source: object, amount: object, mode: int,
    threshold: int,
) -> int:  # fmt: skip
    """mix() of `at` bytes. `step` and `stop` are arguments only to get registers."""
    old = ptr8(target)
    new = ptr8(source)
    led = 0 if amount.__class__ is _int else int(len(amount))
    shares = old
    if led:
        shares = ptr8(amount)
    channels = at // led if led else at  # that have one share
    share = 0 if led else int(amount) >> 8
    threshold >>= 8
    while at:
        if led:
            led -= 1
            share = shares[led] * 257
        stop = at - channels
        if not mode:
            while at ^ stop:
                at -= 1
                step = (new[at] - old[at]) * share
                # For a fall, the threshold is turned over.
                old[at] += ((step + (threshold ^ (step >> 31))) >> 16) - (step >> 31)
        elif not (mode ^ _ADD):
            while at ^ stop:
                at -= 1
                step = ((new[at] * share + threshold) >> 16) + old[at]
                old[at] = 255 if step >> 8 else step
        else:
            while at ^ stop:
                at -= 1
                step = (new[at] * share + threshold) >> 16
                if mode ^ _MAX or step > old[at]:
                    old[at] = step
    return 0


@micropython.viper
def mix(
    old: object, new: object, channel_bytes: int, amount: object, mode: int, threshold: int
) -> int:
    """Lays the new values over the old, by the formulas in _runtime_types.pyi."""
    end = int(len(old))
    if channel_bytes == 1:
        return int(_mix8(end, 0, 0, old, new, amount, mode, threshold))
    to = ptr16(old)
    origin = ptr16(new)
    has_shares = 0 if amount.__class__ is _int else 1
    shares = ptr8(amount if has_shares else old)
    share = 0 if has_shares else int(amount)
    # Masks of the old value, in place of a branch for each mode.
    subtracted = -1 if mode == _MIX else 0
    added = -1 if mode <= _ADD else 0
    at = led = 0
    while at < end:
        if has_shares and not (at ^ (3 * led)):
            share = shares[led] * 0x10101
            led += 1
        value = to[at + 0]
        step = origin[at + 0] - (value & subtracted)
        sign = step >> 31
        step = (step ^ sign) - sign
        # The share is in two parts, to stay within 31 bits.
        step = (step * (share >> 9) + ((step * (share & 511) + threshold) >> 9)) >> 15
        step = (step ^ sign) - sign + (value & added)
        if mode ^ _MAX or step > value:
            to[at + 0] = 65535 if step >> 16 else step
        at += 1
    return 0


@micropython.viper
def fill(values: object, channel_bytes: int, channels: int) -> int:
    """values[i] = values[i % channels]."""
    end = int(len(values))
    if channel_bytes == 1:
        return int(repeat(values, channels, 0, end))
    to = ptr16(values)
    at = channels
    while at < end:
        to[at + 0] = to[at - channels]
        at += 1
    return 0


@micropython.viper
def wave(
    target: object, columns: int, start: int, step_x: int, step_y: int, along: object, sine: int
) -> int:
    """Draws the sine, or else the ramp, of the angle start + x * step_x + y * step_y.

    A turn is 2 ** 28. With `along`, that one's value takes the place of x.
    """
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
            to[at] = sines[(angle >> 18) & 1023] if sine else angle >> 20
            angle = (angle + step_x) & (_TURN - 1)
            at += 1
        start = (start + step_y) & (_TURN - 1)
    return 0


@micropython.viper
def scroll(target: object, source: object, columns: int, right: int, down: int, ring: int) -> int:
    """target[x, y] = source[x - right, y - down], or 0 outside. On a ring, x goes around.

    It moves by at most the width and the height, and on a ring never to the left.
    """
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
                to[at] = (
                    origin[row + x] if (row | x | (end - 1 - row) | (columns - 1 - x)) >= 0 else 0
                )
            at += 1
            x += 1
    return 0


@micropython.viper
def blur(
    target: object, source: object, channel_bytes: int, columns: int, channels: int, ring: int,
    amount: object, mode: int, threshold: int,
) -> int:  # fmt: skip
    """target = the source, with the mean of its 3 x 3 neighbours laid over it as mix() would.

    They are weighted 1, 2, 1 along each axis, and only the result is rounded. Each place has so
    many channels. The edges repeat, but on a ring x goes around.
    """
    to_narrow = ptr8(target)
    to_wide = ptr16(target)
    narrow = ptr8(source)
    wide = ptr16(source)
    end = int(len(target))
    has_shares = 0 if amount.__class__ is _int else 1
    shares = ptr8(amount if has_shares else source)
    share = 0 if has_shares else int(amount)
    high, middle, low = share >> 16, (share >> 8) & 255, share & 255  # to stay within 31 bits
    subtracted = -1 if mode == _MIX else 0  # masks, as in mix()
    added = -1 if mode <= _ADD else 0
    full = (1 << (8 * channel_bytes)) - 1
    length = columns * channels
    lane = 0  # a row's first value of one channel
    left = channels
    while lane < end:
        up = length if lane >= length else 0
        down = length if lane + length < end else 0
        last = lane + length - channels
        led = lane // channels
        # Sums down three rows slide along. The first two only fill that window.
        read = last if ring else lane
        at = lane - 2 * channels
        before = here = value = 0
        while at <= last:
            if channel_bytes & 1:
                following = narrow[read]
                after = narrow[read - up] + (following << 1) + narrow[read + down]
            else:
                following = wide[read + 0]
                after = wide[read - up] + (following << 1) + wide[read + down]
            if at >= lane:
                if has_shares:
                    high = middle = low = shares[led]
                    led += 1
                step = before + (here << 1) + after - ((value & subtracted) << 4)  # in 16ths
                sign = step >> 31
                step = (step ^ sign) - sign
                fine = ((step * low) >> 8) + step * middle + (threshold >> 4)
                step = (((step * high + (fine >> 8)) >> 12) ^ sign) - sign + (value & added)
                if mode == _MAX and step < value:
                    step = value
                if step > full:
                    step = full
                if channel_bytes & 1:
                    to_narrow[at] = step
                else:
                    to_wide[at + 0] = step
            before = here
            here = after
            value = following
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
    """Takes R, G, B for each of 256 colours, and returns what look_up() needs of them."""
    return values


@micropython.viper
def look_up(picture: object, values: object, table: object, shift: int, channel_bytes: int) -> int:
    """The picture's colour i = table[(values[i] + shift) % 256]."""
    to = ptr8(picture)
    origin = ptr8(values)
    colors = ptr8(table)
    led = int(len(values))
    size = 3 * channel_bytes
    while led:
        led -= 1
        at = led * size
        read = ((origin[led] + shift) & 255) * size
        to[at] = colors[read]
        to[at + 1] = colors[read + 1]
        to[at + 2] = colors[read + 2]
        if channel_bytes & 2:
            to[at + 3] = colors[read + 3]
            to[at + 4] = colors[read + 4]
            to[at + 5] = colors[read + 5]
    return 0
