"""The loops of the whole-strip operations."""

from micropython import const

from .lanes import CHUNK, lane
from .lanes import scale as scale

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from ..interface import Readable, Writable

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


def reorder(target: Writable, source: Readable | array[int], places: bytes, width: int) -> None:
    to, origin = lane(target), lane(source)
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
