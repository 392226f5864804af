"""The kernels of the *_viper modules for CircuitPython, which has no viper.

Loops run inside its C code wherever they can: slice copies, map(), sum() and ulab.
"""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

try:
    from ulab import numpy as np
except ImportError:
    np = None

_SECTOR = 1 << 24
_TURN = 6 << 24

_lookups: dict[int, tuple[bytes, Any]] = {}  # the last table's, for each width


def store(self: Any, index: Any, color: Any) -> None:
    pixels, limit, red_at, green_at, blue_at = self._direct
    try:
        if 0 <= index < limit:
            kind = color.__class__
            if kind is tuple or kind is list:
                red, green, blue = color
            else:
                red = color >> 16
                green = color >> 8 & 255
                blue = color & 255
            if not (red | green | blue) >> 8:
                at = index * 3
                pixels[at + red_at] = red
                pixels[at + green_at] = green
                pixels[at + blue_at] = blue
                return
    except (TypeError, ValueError, IndexError):
        pass
    self._assign(index, color)


def copy(target: Any, source: Any) -> None:
    memoryview(target)[:] = source


def repeat(buffer: Any, size: int) -> None:
    view = memoryview(buffer)
    end = len(buffer)
    while 2 * size < end:
        view[size : 2 * size] = view[:size]
        size *= 2
    view[size:] = view[: end - size]


def rotate(buffer: Any, size: int) -> None:
    split = len(buffer) - size
    data = bytes(buffer)
    copy(buffer, data[split:] + data[:split])


def _bytes(buffer: Any) -> Any:
    return np.frombuffer(buffer, dtype=np.uint8)


def reorder(target: Any, source: Any, places: bytes, width: int) -> None:
    source = bytes(source)
    stride = 3 * width
    for read in range(stride):
        at = places[read // width] * width + width - 1 - read % width
        if np:
            _bytes(target)[at::stride] = _bytes(source)[read::stride]
        else:
            for start in range(0, len(target), stride):
                target[start + at] = source[start + read]


def scale(buffer: Any, factor: int, width: int) -> None:
    if np:
        # Byte by byte, every product is exact in a 24-bit mantissa.
        data = _bytes(buffer)
        if width == 1:
            data[:] = np.floor(data * (factor / 32768))
        else:
            low = np.floor(data[1::2] * (factor / 256))
            value = np.floor((data[::2] * float(factor) + low) * (1 / 128))
            high = np.floor(value * (1 / 256))
            data[::2] = high
            data[1::2] = value - high * 256.0
        return
    for at in range(0, len(buffer), width):
        value = int.from_bytes(buffer[at : at + width], "big") * factor >> 15
        buffer[at : at + width] = value.to_bytes(width, "big")


def rainbow(buffer: Any, phase: int, step: int, places: bytes, width: int) -> None:
    """Within a sector two channels are constant, so only the third needs a loop."""
    if step > _TURN // 2:
        step -= _TURN
    view = memoryview(buffer)
    stride = 3 * width
    start = 0
    while start < len(buffer):
        sector, ramp = divmod(phase, _SECTOR)
        count = (len(buffer) - start) // stride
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


def _lookup(table: Any, width: int) -> Any:
    """dict.get is the one table look-up that map() can call without entering Python code."""
    if width not in _lookups or _lookups[width][0] != table:
        # For an array('H'), a level that goes high byte first is written swapped.
        levels = {
            k: table[2 * k] | (table[2 * k + 1] << 8 if width == 2 else 0) for k in range(256)
        }
        _lookups[width] = (bytes(table), levels.get)
    return _lookups[width][1]


def _sum_every(buffer: Any, start: int, step: int) -> int:
    if np:  # np.sum() goes through floats, and is not exact
        return int(sum(_bytes(buffer)[start::step].copy().tobytes()))
    return sum([buffer[at] for at in range(start, len(buffer), step)])


def shade8(target: Any, source: Any, table: Any, words: Any, measure: bool) -> int:
    levels = bytes(map(_lookup(table, 1), source))
    copy(target, levels)
    if not measure:
        return 0
    if words != words[:3] * (len(words) // 3):
        return sum([level * (31 + (word & 31)) for level, word in zip(levels, words)])
    weights = [31 + (word & 31) for word in words[:3]]
    if min(weights) == max(weights):
        return int(sum(levels) * weights[0])
    return sum([_sum_every(levels, at, 3) * weights[at] for at in range(3)])


def shade16(target: Any, source: Any, table: Any, microamps: Any, measure: bool) -> int:
    if len(source) < len(target):
        copy(target, bytes(array("H", map(_lookup(table, 2), source))))
    else:
        for at in range(0, len(target), 2):
            entry, rest = divmod(source[at] << 8 | source[at + 1], 257)
            entry *= 2
            level = table[entry] << 8 | table[entry + 1]
            if rest:
                level += ((table[entry + 2] << 8 | table[entry + 3]) - level) * rest // 257
            target[at] = level >> 8
            target[at + 1] = level & 255
    total = 0
    for channel in range(3 if measure else 0):
        levels = 256 * _sum_every(target, 2 * channel, 6) + _sum_every(target, 2 * channel + 1, 6)
        total += (levels * microamps[channel] + 65534) // 65535
    return total
