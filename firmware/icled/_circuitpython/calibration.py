"""The loop of calibration."""

from micropython import const

from .pixels import lane, np
from .shading import CHUNK, chunk_of, copy, kept_views, measure, memory

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from collections.abc import Sequence

    from .._runtime_types import Writable
    from .lanes import Lane

_HALF = np.array((128,), dtype=np.uint16)  # ulab would allocate for a plain number


class _Words:
    """Words in the kernels' common buffer, as bytes to copy into and as lanes."""

    def __init__(self, start: int, count: int) -> None:
        self.raw = memoryview(memory(0))[2 * start : 2 * (start + count)]
        self.words = np.frombuffer(self.raw, dtype=np.uint16)
        self.low, self.high = lane(self.raw)[::2], lane(self.raw)[1::2]

    def multiply(self, multipliers: bytes, values: Lane) -> Lane:
        self.raw[:] = multipliers  # a third of the time of one operation by ulab
        words = self.words
        words *= values
        return words


def _scratch(count: int) -> tuple[_Words, _Words]:
    pair: tuple[_Words, _Words] | None = kept_views.get((_Words, count))
    if pair is None:
        memory(4 * count)
        pair = kept_views[_Words, count] = _Words(0, count), _Words(count, count)
    return pair


class Shares:
    """ulab has no 32 bits, so a factor is split: 2 * factor = 256 * whole + fraction."""

    def __init__(self, factors: array[int]) -> None:
        self._count = len(factors)
        self._chunks: list[tuple[bytes, bytes]] = []  # the words of the wholes and the fractions
        for start in range(0, len(factors), CHUNK):
            some = chunk_of(np.frombuffer(factors, dtype=np.uint16), start)
            wholes, fractions = np.right_shift(some, 7), np.bitwise_and(some, 127) * 2
            self._chunks.append((bytes(wholes.tobytes()), bytes(fractions.tobytes())))

    def factors(self) -> list[int]:
        """Returns those that it was made from."""
        return [
            (wholes[at + 1] << 15) | (wholes[at] << 7) | (fractions[at] >> 1)
            for wholes, fractions in self._chunks
            for at in range(0, len(wholes), 2)
        ]

    def apply(self, levels: Writable, rated: Sequence[int]) -> int:
        """levels[i] = levels[i] * factors[i] / 32768: in 8 bits rounded, in 16 up to 3 too low.

        Returns the microamps that they then take, or 0 if `rated` is empty.
        """
        to, start, width = lane(levels), 0, len(levels) // self._count
        for wholes, fractions in self._chunks:
            count = len(wholes) >> 1
            result, part = _scratch(count)
            end = start + width * count
            high = to if count == len(to) else to[start:end:width]
            total = result.multiply(wholes, high)
            part.multiply(fractions, high)
            total += part.high
            if width == 1:
                total += _HALF
            else:
                low = to[start + 1 : end : 2]
                part.multiply(wholes, low)
                total += part.high
                copy(low, result.low)
            copy(high, result.high)
            start = end
        return measure(levels, rated, width) if rated else 0
