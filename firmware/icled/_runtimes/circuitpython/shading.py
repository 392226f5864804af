"""The loops of brightness, gamma and the budget."""

from array import array

from micropython import const
from ulab import numpy as np

from .lanes import CHUNK, lane, scale_lanes, slice_of
from .lanes import scale as scale

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any as Lane

    from ..interface import Readable, Writable

_UNITY = 1 << 15
_FOLD = 192  # whole LEDs of either width, and the longest strip's sums fit 16 bits


class _Channel:
    """Shades the lanes that share a factor."""

    def __init__(self) -> None:
        self._table: dict[int, int] = {}  # dict.get is the one look-up that map() can call in C

    def set(self, curve: array[int] | None, factor: int) -> None:
        self._curve = curve
        self._factor = factor
        self._table_width = 0
        whole, fraction = divmod(257 * factor >> 7, 256)
        # As arrays, because ulab would take a small number for 8 bits, and overflow.
        self._whole = np.array([whole], dtype=np.uint16)
        self._fraction = np.array([fraction], dtype=np.uint16) if fraction else None

    def _look_up(self, curve: array[int], values: Lane, width: int) -> Readable | array[int]:
        if self._table_width != width:
            levels = array("H", curve)
            halves = lane(levels)
            scale_lanes(halves[1::2], halves[::2], self._factor)
            self._table.update(enumerate(levels if width == 2 else halves[1::2]))
            self._table_width = width
        found = map(self._table.get, values)
        return array("H", found) if width == 2 else bytes(found)  # type: ignore[arg-type]

    def widen(self, high: Lane, low: Lane | None, source: Lane) -> None:
        """Shades 8-bit values."""
        if self._curve is None and self._factor == _UNITY:
            high[:] = source
            if low is not None:
                low[:] = source
            return
        for start in range(0, len(source), CHUNK):
            values = slice_of(source, start)
            if self._curve is None:
                levels = values * self._whole
                if self._fraction is not None:
                    levels += np.right_shift(values * self._fraction, 8)
            else:
                levels = self._look_up(self._curve, values, 1 if low is None else 2)
                if low is None:
                    high[start : start + CHUNK] = lane(levels)
                    continue
            halves = lane(levels)
            high[start : start + CHUNK] = halves[1::2]
            if low is not None:
                low[start : start + CHUNK] = halves[::2]

    def bend(self, high: Lane, low: Lane) -> None:
        """Shades 16-bit values in place."""
        curve = self._curve
        if curve is not None:
            for at in range(len(high)):
                entry, rest = divmod(high[at] << 8 | low[at], 257)
                level = curve[entry]
                if rest:
                    level += (curve[entry + 1] - level) * rest // 257
                high[at] = level >> 8
                low[at] = level & 255
        if self._factor != _UNITY:
            scale_lanes(high, low, self._factor)


class Tone:
    def __init__(self) -> None:
        self._channels: list[_Channel] = []

    def set(self, curve: array[int] | None, factors: Sequence[int]) -> None:
        count = 1 if factors[0] == factors[1] == factors[2] else 3
        if count != len(self._channels):
            self._channels = [_Channel() for _ in range(count)]
        for channel, factor in zip(self._channels, factors):
            channel.set(curve, factor)

    def shade(
        self, target: Writable, source: Readable, width: int, microamps: Sequence[int]
    ) -> int:
        to = lane(target)
        in_place = width == 2 and len(source) == len(target)
        if in_place:
            memoryview(target)[:] = source
        count = len(self._channels)
        for place, channel in enumerate(self._channels):
            high = to[place * width :: count * width]
            low = to[2 * place + 1 :: 2 * count] if width == 2 else None
            if in_place:
                channel.bend(high, low)
            else:
                channel.widen(high, low, lane(source)[place::count])
        return measure(target, microamps, width) if microamps else 0


def measure(levels: Readable, microamps: Sequence[int], width: int = 1) -> int:
    to = lane(levels)
    if len(to) > _FOLD:  # ulab adds arrays twenty times as fast as sum() adds numbers
        sums = np.array(to[:_FOLD], dtype=np.uint16)
        for start in range(_FOLD, len(to), _FOLD):
            part = sums[: len(to) - start]
            part += to[start : start + _FOLD]
        to = sums
    total = 0
    full = 255 if width == 1 else 65535
    for place, rated in enumerate(microamps):
        # np.sum() goes through floats, and is not exact.
        subtotal = sum(to[place * width :: 3 * width])
        if width == 2:
            subtotal = 256 * subtotal + sum(to[2 * place + 1 :: 6])
        total += (subtotal * rated + full - 1) // full
    return total


def weigh(levels: Readable, words: Readable) -> int:
    level, word = lane(levels), lane(words)[: len(levels)]
    total = 0
    for start in range(0, len(level), CHUNK):
        gains = np.array(np.bitwise_and(slice_of(word, start), 31), dtype=np.uint16)
        total += sum(slice_of(level, start) * gains) + 31 * sum(slice_of(level, start))
    return total
