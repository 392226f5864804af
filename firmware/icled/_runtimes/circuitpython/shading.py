"""The loops of brightness, gamma and the budget."""

from array import array

from micropython import const
from ulab import numpy as np

from .lanes import CHUNK, copy, lane, multiply, scale_lanes, slice_of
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
        self._multiplier = 257 * factor >> 7

    def _look_up(self, curve: array[int], values: Lane, width: int) -> Readable | array[int]:
        if self._table_width != width:
            levels = curve[:]
            halves = lane(levels)
            scale_lanes(halves[1::2], halves[::2], self._factor)
            self._table.update(enumerate(levels if width == 2 else halves[1::2]))
            self._table_width = width
        found = map(self._table.get, values)
        return array("H", found) if width == 2 else bytes(found)  # type: ignore[arg-type]

    def widen(self, high: Lane, low: Lane | None, source: Lane) -> None:
        """Shades 8-bit values."""
        if len(source) > CHUNK:
            for start in range(0, len(source), CHUNK):
                rest = None if low is None else slice_of(low, start)
                self.widen(slice_of(high, start), rest, slice_of(source, start))
            return
        if self._curve is not None:
            found = lane(self._look_up(self._curve, source, 1 if low is None else 2))
            tops, bottoms = (found, None) if low is None else (found[1::2], found[::2])
        elif self._factor == _UNITY:
            tops = bottoms = source
        else:
            _, tops, bottoms, _, _ = multiply(source, self._multiplier)
        copy(high, tops)
        if low is not None:
            copy(low, bottoms)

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
        if count == width == 1:  # each view costs an allocation
            self._channels[0].widen(to, None, lane(source))
            return measure(target, microamps) if microamps else 0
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
