"""The loops between stored colours and the wire: shading to 8 bits, and dimming."""

from array import array

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from . import viper as micropython
    from .viper import object, ptr8, ptr16


_len = len  # a global is found faster than a builtin
_LINEAR = array("H", range(0, 65536, 257))


class Tone:
    def __init__(self, curve: array[int] | None, factors: Sequence[int], _: object) -> None:
        self.settings = (curve or _LINEAR, factors)

    @micropython.viper
    def shade(self, target: object, source: object, rated: object) -> object:
        """target[i] = curve[source[i]] * factors[i % 3] / 32768 // 256, both in 8 bits.

        Returns what measure() would, or 0 if `rated` is empty.
        """
        curve, factors = self.settings
        count = int(_len(target))
        if count > int(_len(source)):
            count = 0
        return _shade8(count - count % 3, 0, target, source, curve, factors, rated)


@micropython.viper
def microamps_of(total: int, rated: int, full: int) -> int:
    """Returns total / full * rated, rounded up, in two steps to stay within 31 bits."""
    return total // full * rated + (total % full * rated + full - 1) // full


@micropython.viper
def _shade8(
    at: int, level: int, to: ptr8, origin: ptr8, curve: object, factors: object, rated: object
) -> int:
    """Tone.shade() for the first `at` bytes. `level` is an argument only to get a register."""
    levels = ptr16(curve)
    # Three channels a turn: the loop's own upkeep costs as much as one of them.
    factor0, factor1, factor2 = int(factors[0]), int(factors[1]), int(factors[2])
    total = 0
    while at:
        at -= 1
        level = (levels[origin[at]] * factor2) >> 23
        to[at] = level
        total += level
        at -= 1
        level = (levels[origin[at]] * factor1) >> 23
        to[at] = level
        total += level
        at -= 1
        level = (levels[origin[at]] * factor0) >> 23
        to[at] = level
        total += level
    return int(microamps_of(total, rated[0], 255)) if rated else 0


@micropython.viper
def _scale8(at: int, factor: int, data: ptr8, threshold: int) -> int:
    """scale() for the first `at` bytes, with its first two numbers in registers."""
    while at:
        at -= 1
        data[at] = (data[at] * factor + threshold) >> 15
    return 0


@micropython.viper
def scale(buffer: object, factor: int, channel_bytes: int) -> int:
    """channel = (channel * factor + 2 * threshold) // 32768, for every channel of the buffer.

    The factor is in the low 16 bits of its argument, and any threshold above those.
    """
    threshold = (factor >> 16) << 1
    factor &= 0xFFFF
    data = ptr8(buffer)
    at = int(_len(buffer))
    if channel_bytes == 2:
        at &= -2
        while at:
            at -= 2
            value = (((data[at] << 8) | data[at + 1]) * factor + threshold) >> 15
            data[at] = value >> 8
            data[at + 1] = value
        return 0
    return int(_scale8(at, factor, buffer, threshold))
