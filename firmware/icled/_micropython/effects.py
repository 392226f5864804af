"""The loops of the effects, apart from noise."""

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

# `make generate` writes this, since a board would take 35 ms to work it out.
# Entry i is 128 + 127.5 * sin(2 * pi * (i + 0.5) / 1024).
# fmt: off
_SINES = (
    b"\x80\x81\x81\x82\x83\x84\x85\x85\x86\x87\x88\x88\x89\x8a\x8b\x8c\x8c\x8d\x8e\x8f\x8f"
    b"\x90\x91\x92\x93\x93\x94\x95\x96\x96\x97\x98\x99\x9a\x9a\x9b\x9c\x9d\x9d\x9e\x9f\xa0"
    b"\xa0\xa1\xa2\xa3\xa3\xa4\xa5\xa6\xa6\xa7\xa8\xa9\xa9\xaa\xab\xac\xac\xad\xae\xae\xaf"
    b"\xb0\xb1\xb1\xb2\xb3\xb4\xb4\xb5\xb6\xb6\xb7\xb8\xb8\xb9\xba\xbb\xbb\xbc\xbd\xbd\xbe"
    b"\xbf\xbf\xc0\xc1\xc1\xc2\xc3\xc3\xc4\xc5\xc5\xc6\xc7\xc7\xc8\xc9\xc9\xca\xcb\xcb\xcc"
    b"\xcc\xcd\xce\xce\xcf\xcf\xd0\xd1\xd1\xd2\xd2\xd3\xd4\xd4\xd5\xd5\xd6\xd7\xd7\xd8\xd8"
    b"\xd9\xd9\xda\xda\xdb\xdc\xdc\xdd\xdd\xde\xde\xdf\xdf\xe0\xe0\xe1\xe1\xe2\xe2\xe3\xe3"
    b"\xe4\xe4\xe5\xe5\xe6\xe6\xe7\xe7\xe8\xe8\xe8\xe9\xe9\xea\xea\xeb\xeb\xeb\xec\xec\xed"
    b"\xed\xed\xee\xee\xef\xef\xef\xf0\xf0\xf0\xf1\xf1\xf2\xf2\xf2\xf3\xf3\xf3\xf4\xf4\xf4"
    b"\xf5\xf5\xf5\xf5\xf6\xf6\xf6\xf7\xf7\xf7\xf7\xf8\xf8\xf8\xf8\xf9\xf9\xf9\xf9\xfa\xfa"
    b"\xfa\xfa\xfa\xfb\xfb\xfb\xfb\xfb\xfc\xfc\xfc\xfc\xfc\xfc\xfd\xfd\xfd\xfd\xfd\xfd\xfd"
    b"\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff"
    b"\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xfe\xfe\xfe"
    b"\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfc\xfc\xfc\xfc\xfc\xfc"
    b"\xfb\xfb\xfb\xfb\xfb\xfa\xfa\xfa\xfa\xfa\xf9\xf9\xf9\xf9\xf8\xf8\xf8\xf8\xf7\xf7\xf7"
    b"\xf7\xf6\xf6\xf6\xf5\xf5\xf5\xf5\xf4\xf4\xf4\xf3\xf3\xf3\xf2\xf2\xf2\xf1\xf1\xf0\xf0"
    b"\xf0\xef\xef\xef\xee\xee\xed\xed\xed\xec\xec\xeb\xeb\xeb\xea\xea\xe9\xe9\xe8\xe8\xe8"
    b"\xe7\xe7\xe6\xe6\xe5\xe5\xe4\xe4\xe3\xe3\xe2\xe2\xe1\xe1\xe0\xe0\xdf\xdf\xde\xde\xdd"
    b"\xdd\xdc\xdc\xdb\xda\xda\xd9\xd9\xd8\xd8\xd7\xd7\xd6\xd5\xd5\xd4\xd4\xd3\xd2\xd2\xd1"
    b"\xd1\xd0\xcf\xcf\xce\xce\xcd\xcc\xcc\xcb\xcb\xca\xc9\xc9\xc8\xc7\xc7\xc6\xc5\xc5\xc4"
    b"\xc3\xc3\xc2\xc1\xc1\xc0\xbf\xbf\xbe\xbd\xbd\xbc\xbb\xbb\xba\xb9\xb8\xb8\xb7\xb6\xb6"
    b"\xb5\xb4\xb4\xb3\xb2\xb1\xb1\xb0\xaf\xae\xae\xad\xac\xac\xab\xaa\xa9\xa9\xa8\xa7\xa6"
    b"\xa6\xa5\xa4\xa3\xa3\xa2\xa1\xa0\xa0\x9f\x9e\x9d\x9d\x9c\x9b\x9a\x9a\x99\x98\x97\x96"
    b"\x96\x95\x94\x93\x93\x92\x91\x90\x8f\x8f\x8e\x8d\x8c\x8c\x8b\x8a\x89\x88\x88\x87\x86"
    b"\x85\x85\x84\x83\x82\x81\x81\x80\x7f\x7e\x7e\x7d\x7c\x7b\x7a\x7a\x79\x78\x77\x77\x76"
    b"\x75\x74\x73\x73\x72\x71\x70\x70\x6f\x6e\x6d\x6c\x6c\x6b\x6a\x69\x69\x68\x67\x66\x65"
    b"\x65\x64\x63\x62\x62\x61\x60\x5f\x5f\x5e\x5d\x5c\x5c\x5b\x5a\x59\x59\x58\x57\x56\x56"
    b"\x55\x54\x53\x53\x52\x51\x51\x50\x4f\x4e\x4e\x4d\x4c\x4b\x4b\x4a\x49\x49\x48\x47\x47"
    b"\x46\x45\x44\x44\x43\x42\x42\x41\x40\x40\x3f\x3e\x3e\x3d\x3c\x3c\x3b\x3a\x3a\x39\x38"
    b"\x38\x37\x36\x36\x35\x34\x34\x33\x33\x32\x31\x31\x30\x30\x2f\x2e\x2e\x2d\x2d\x2c\x2b"
    b"\x2b\x2a\x2a\x29\x28\x28\x27\x27\x26\x26\x25\x25\x24\x23\x23\x22\x22\x21\x21\x20\x20"
    b"\x1f\x1f\x1e\x1e\x1d\x1d\x1c\x1c\x1b\x1b\x1a\x1a\x19\x19\x18\x18\x17\x17\x17\x16\x16"
    b"\x15\x15\x14\x14\x14\x13\x13\x12\x12\x12\x11\x11\x10\x10\x10\x0f\x0f\x0f\x0e\x0e\x0d"
    b"\x0d\x0d\x0c\x0c\x0c\x0b\x0b\x0b\x0a\x0a\x0a\x0a\x09\x09\x09\x08\x08\x08\x08\x07\x07"
    b"\x07\x07\x06\x06\x06\x06\x05\x05\x05\x05\x05\x04\x04\x04\x04\x04\x03\x03\x03\x03\x03"
    b"\x03\x02\x02\x02\x02\x02\x02\x02\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01\x00\x00"
    b"\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"
    b"\x00\x00\x00\x00\x00\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01\x01\x02\x02\x02\x02\x02"
    b"\x02\x02\x03\x03\x03\x03\x03\x03\x04\x04\x04\x04\x04\x05\x05\x05\x05\x05\x06\x06\x06"
    b"\x06\x07\x07\x07\x07\x08\x08\x08\x08\x09\x09\x09\x0a\x0a\x0a\x0a\x0b\x0b\x0b\x0c\x0c"
    b"\x0c\x0d\x0d\x0d\x0e\x0e\x0f\x0f\x0f\x10\x10\x10\x11\x11\x12\x12\x12\x13\x13\x14\x14"
    b"\x14\x15\x15\x16\x16\x17\x17\x17\x18\x18\x19\x19\x1a\x1a\x1b\x1b\x1c\x1c\x1d\x1d\x1e"
    b"\x1e\x1f\x1f\x20\x20\x21\x21\x22\x22\x23\x23\x24\x25\x25\x26\x26\x27\x27\x28\x28\x29"
    b"\x2a\x2a\x2b\x2b\x2c\x2d\x2d\x2e\x2e\x2f\x30\x30\x31\x31\x32\x33\x33\x34\x34\x35\x36"
    b"\x36\x37\x38\x38\x39\x3a\x3a\x3b\x3c\x3c\x3d\x3e\x3e\x3f\x40\x40\x41\x42\x42\x43\x44"
    b"\x44\x45\x46\x47\x47\x48\x49\x49\x4a\x4b\x4b\x4c\x4d\x4e\x4e\x4f\x50\x51\x51\x52\x53"
    b"\x53\x54\x55\x56\x56\x57\x58\x59\x59\x5a\x5b\x5c\x5c\x5d\x5e\x5f\x5f\x60\x61\x62\x62"
    b"\x63\x64\x65\x65\x66\x67\x68\x69\x69\x6a\x6b\x6c\x6c\x6d\x6e\x6f\x70\x70\x71\x72\x73"
    b"\x73\x74\x75\x76\x77\x77\x78\x79\x7a\x7a\x7b\x7c\x7d\x7e\x7e\x7f"
)
# fmt: on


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
