"""The loops of the whole-strip operations, and of hues."""

from micropython import const

from .._protocol.errors import check_hsv, item_size
from .pixels import lane, np
from .shading import CHUNK
from .shading import scale as scale

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from .._runtime_types import Readable, Writable

_SECTOR = const(1 << 24)
_TURN = const(6 << 24)


def rotate(buffer: Writable, steps: int, size: int) -> None:
    """Moves the last `steps` LEDs, of `size` bytes each, to the front, the shorter way round."""
    view = memoryview(buffer)
    end, moved = len(view), steps * size
    left = moved if 2 * moved <= end else moved - end
    while left:
        step = min(abs(left), CHUNK)
        if left > 0:
            wrapped = bytes(view[end - step :])
            view[step:] = view[: end - step]
            view[:step] = wrapped
            left -= step
        else:
            wrapped = bytes(view[:step])
            view[: end - step] = view[step:]
            view[end - step :] = wrapped
            left += step


def has_items(buffer: object, channel_bytes: int) -> bool:
    """Whether it is a buffer whose items, if any, have this many bytes."""
    return item_size(buffer) in (0, channel_bytes)


def reorder(
    data: Writable, values: Readable | array[int], offsets: bytes, channel_bytes: int, back: bool
) -> None:
    """data[3 * led + offsets[c]] = values[3 * led + c], where values have the low byte first.

    With `back`, the two buffers change places.
    """
    to, origin = (lane(values), lane(data)) if back else (lane(data), lane(values))
    to -= to  # an assignment to each lane would make a copy first
    stride = 3 * channel_bytes
    for read in range(stride):
        write = (offsets[read // channel_bytes] + 1) * channel_bytes - 1 - read % channel_bytes
        channel = to[write::stride]
        channel += origin[read::stride]


def rainbow(buffer: Writable, phase: int, step: int, offsets: bytes, channel_bytes: int) -> None:
    """LED i gets the pure hue phase + i * step, where the circle is six sectors of 2 ** 24."""
    if step > _TURN // 2:
        step -= _TURN
    # Within a sector two channels are constant, so only the third needs a loop.
    view = memoryview(buffer)
    stride = 3 * channel_bytes
    start = 0
    while start < len(buffer):
        sector, ramp = divmod(phase, _SECTOR)
        count = min(CHUNK, (len(buffer) - start) // stride)
        if step:
            count = min(count, (_SECTOR - 1 - ramp if step > 0 else ramp) // abs(step) + 1)
        end = start + count * stride
        pixel = bytearray(stride)
        full = offsets[(sector + 1) // 2 % 3] * channel_bytes
        pixel[full] = pixel[full + channel_bytes - 1] = 255
        view[start:end] = pixel * count
        change = step
        if sector & 1:
            ramp, change = _SECTOR - 1 - ramp, -step
        moving = range(start + offsets[(1 - sector) % 3] * channel_bytes, end, stride)
        if channel_bytes == 1:
            for at in moving:
                buffer[at] = ramp >> 16
                ramp += change
        else:
            for at in moving:
                buffer[at] = ramp >> 16
                buffer[at + 1] = (ramp >> 8) & 255
                ramp += change
        phase = (phase + count * step) % _TURN
        start = end


def gradient(target: Writable, stops: Readable, channel_bytes: int, steps: int, start: int) -> None:
    """LED i gets the colour at (i + start / 256) / steps of the way through the stops.

    The stops are colours in the target's form. Past the last, it holds that one.
    """
    size = 3 * channel_bytes
    to, stop = lane(target), lane(stops)
    count, last = len(to) // size, len(stop) // size - 1
    known = np.array(range(last + 1))
    for first in range(0, count, CHUNK):
        end = min(count, first + CHUNK)
        positions = (np.array(range(first, end)) + start / 256) * (last / steps)
        for at in range(0, size, channel_bytes):
            levels = (
                stop[at::size] * 1.0
                if channel_bytes == 1
                else stop[at::size] * 256.0 + stop[at + 1 :: size]
            )
            # ulab rounds when it makes integers of floats.
            found = lane(np.array(np.interp(positions, known, levels), dtype=np.uint16))
            for byte in range(channel_bytes):
                to[first * size + at + byte : end * size : size] = found[
                    channel_bytes - 1 - byte :: 2
                ]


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
    top = value * ((1 << depth) - 1)
    span = top * saturation
    sixths = hue % 1 * 6
    sector = int(sixths)
    ramp = span * (sixths - sector)
    top += 0.5
    high, low = int(top), int(top - span)
    middle = int(top - ramp if sector & 1 else top - span + ramp)
    if 2 <= sector < 4:
        return (low, middle, high) if sector & 1 else (low, high, middle)
    if 4 <= sector < 6:
        return (high, low, middle) if sector & 1 else (middle, low, high)
    return (middle, high, low) if sector & 1 else (high, middle, low)
