"""The loops of calibration."""

from micropython import const

from .shading import microamps_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from . import viper as micropython  # viper.pyi explains `+ 0` and other odd habits
    from .viper import object, ptr8, ptr16

_len = len  # a global is found faster than a builtin


class Shares:
    def __init__(self, factors: array[int]) -> None:
        self._factors = factors

    def factors(self) -> array[int]:
        """Returns those that it was made from."""
        return self._factors

    @micropython.viper
    def apply(self, levels: object, rated: object) -> int:
        """levels[i] = levels[i] * factors[i] / 32768, rounded, in 8 bits or in 16.

        Returns the microamps that they then take, or 0 if `rated` is empty.
        """
        factors: object = self._factors
        count = int(_len(factors))
        size = int(_len(levels))
        microamps = 0
        if size == count:
            total = int(_apply8(size, 0, levels, factors))
            if rated:
                microamps = int(microamps_of(total, rated[0], 255))
        elif size == (count << 1) and not count % 3:
            for channel in range(3):
                total = int(_apply16(size + (channel << 1), 0, levels, factors))
                if rated:
                    microamps += int(microamps_of(total, rated[channel], 65535))
        return microamps


@micropython.viper
def _apply8(at: int, level: int, levels: ptr8, factors: ptr16) -> int:
    """apply() for the first `at` bytes. Returns their sum. `level` is here to get a register."""
    total = 0
    while at:
        at -= 1
        level = (levels[at] * factors[at + 0] + 0x4000) >> 15
        levels[at] = level
        total += level
    return total


@micropython.viper
def _apply16(at: int, level: int, buffer: object, factors: ptr16) -> int:
    """The same for one channel's 16-bit levels, which begin 6, 12, 18... bytes before `at`."""
    levels = ptr8(buffer)
    total = 0
    while at > 5:
        at -= 6
        level = (((levels[at] << 8) | levels[at + 1]) * factors[at >> 1] + 0x4000) >> 15
        levels[at] = level >> 8
        levels[at + 1] = level
        total += level
    return total
