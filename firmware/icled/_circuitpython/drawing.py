"""The loops of the whole-strip operations, and of hues."""

from micropython import const

from .._protocol.errors import check_hsv, check_turns, item_size
from .pixels import lane, np
from .shading import CHUNK
from .shading import scale as scale

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from .._runtime_types import Readable, Writable

_SECTOR = 1 << 24
_TURN = 6 << 24


def rotate(buffer: Writable, size: int) -> None:
    """Goes the shorter way round, a chunk at a time."""
    view = memoryview(buffer)
    end = len(view)
    left = size if 2 * size <= end else size - end
    while left:
        step = min(abs(left), 2 * CHUNK)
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


def has_items(buffer: object, width: int) -> bool:
    return item_size(buffer) in (0, width)


def reorder(
    data: Writable, values: Readable | array[int], places: bytes, width: int, back: bool
) -> None:
    to, origin = (lane(values), lane(data)) if back else (lane(data), lane(values))
    stride = 3 * width
    for read in range(stride):
        to[places[read // width] * width + width - 1 - read % width :: stride] = origin[
            read::stride
        ]


def rainbow(buffer: Writable, phase: int, step: int, places: bytes, width: int) -> None:
    """Within a sector two channels are constant, so only the third needs a loop."""
    if step > _TURN // 2:
        step -= _TURN
    view = memoryview(buffer)
    stride = 3 * width
    start = 0
    while start < len(buffer):
        sector, ramp = divmod(phase, _SECTOR)
        count = min(CHUNK, (len(buffer) - start) // stride)
        if step:
            count = min(count, (_SECTOR - 1 - ramp if step > 0 else ramp) // abs(step) + 1)
        end = start + count * stride
        pixel = bytearray(stride)
        full = places[(sector + 1) // 2 % 3] * width
        pixel[full] = pixel[full + width - 1] = 255
        view[start:end] = pixel * count
        change = step
        if sector & 1:
            ramp, change = _SECTOR - 1 - ramp, -step
        moving = range(start + places[(1 - sector) % 3] * width, end, stride)
        if width == 1:
            for at in moving:
                buffer[at] = ramp >> 16
                ramp += change
        else:
            for at in moving:
                buffer[at] = ramp >> 16
                buffer[at + 1] = ramp >> 8 & 255
                ramp += change
        phase = (phase + count * step) % _TURN
        start = end


def blend(target: Writable, stops: Readable, width: int, steps: int, start: int) -> None:
    size = 3 * width
    to, stop = lane(target), lane(stops)
    count, last = len(to) // size, len(stop) // size - 1
    known = np.array(range(last + 1))
    for first in range(0, count, CHUNK):
        end = min(count, first + CHUNK)
        positions = (np.array(range(first, end)) + start / 256) * (last / steps)
        for at in range(0, size, width):
            levels = (
                stop[at::size] * 1.0
                if width == 1
                else stop[at::size] * 256.0 + stop[at + 1 :: size]
            )
            # ulab rounds when it makes integers of floats.
            found = lane(np.array(np.interp(positions, known, levels), dtype=np.uint16))
            for byte in range(width):
                to[first * size + at + byte : end * size : size] = found[width - 1 - byte :: 2]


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


def wheel(position: float) -> tuple[int, int, int]:
    """Returns (r, g, b): red at 0, green at 85, blue at 170, and red again at 255."""
    if position.__class__ is not int:
        position = int(check_turns("position", position) // 1)
    rise = 3 * (position & 255)
    _ = (rise,)  # keeps the heap's search short, as in _micropython_pixels.py
    if rise < 255:
        return 255 - rise, rise, 0
    if rise < 510:
        return 0, 510 - rise, rise - 255
    return rise - 510, 0, 765 - rise
