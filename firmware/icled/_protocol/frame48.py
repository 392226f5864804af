"""The frame of the 48-bit parts, and their table of currents. pio/ describes its format."""

from .errors import UnsupportedError, check_choice
from .frames import RESET_48, padded_size

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .types import Writable

    Weave = Callable[[Writable, int, int, int, bool], object]

# The current for each gain code.
# fmt: off
_TABLE_MICROAMPS = (
    710, 1070, 1460, 1810, 2180, 2550, 2940, 3300,
    3630, 3980, 4360, 4740, 5110, 5480, 5870, 6240,
    6470, 6830, 7220, 7600, 7960, 8340, 8730, 9080,
    9400, 9770, 10150, 10540, 10900, 11270, 11670, 12000,
)
# fmt: on
_RATED_CODE = 8


class Frame48:
    """A Frame for so many 48-bit LEDs. It carries their current gain, in 15 bits.

    By the SK9814's datasheet those follow the levels. `weave` makes the layouts that shift pixels.
    """

    channel_bytes = 2

    def __init__(self, count: int, position: str, pad: str | None, weave: "Weave | None") -> None:
        check_choice("gain_position", position, ("after", "before", "each", "none"))
        check_choice("gain_pad", pad, (None, "leading", "trailing"))
        self._count = count
        self._position = position
        self.weave = weave
        self._shift = 1 if pad == "trailing" else 0
        self._word_bits = 0 if position == "none" else 15 if pad is None else 16
        self._bits = 48 * count + self._word_bits * (count if position == "each" else 1)
        self.size = 8 + padded_size(self._bits)
        # With no gain word the LEDs' current is unknown, so the budget assumes the worst.
        self.rated: Sequence[int] = (_TABLE_MICROAMPS[31],) * 3
        if self._word_bits:
            self.set_gain(bytes((_RATED_CODE,) * 3))

    def currents(self) -> list[float]:
        """Returns the milliamps of each gain code."""
        return [microamps / 1000 for microamps in _TABLE_MICROAMPS]

    def set_gain(self, codes: bytes | bytearray) -> None:
        if not self._word_bits:
            raise UnsupportedError("with gain_position='none', no gain is sent")
        gain = ((codes[0] << 10) | (codes[1] << 5) | codes[2]) << self._shift
        self.rated, self._gain = [_TABLE_MICROAMPS[code] for code in codes], gain

    def lay_out(self, buffer: "Writable") -> memoryview:
        buffer[:4] = self._bits.to_bytes(4, "big")
        buffer[-4:] = RESET_48[-4:]
        length = 6 * self._count
        # Pixels that finish() must shift wait at the end, clear of what it writes.
        start = self.size - 4 - length if self.weave else 4
        return memoryview(buffer)[start : start + length]

    def finish(self, buffer: "Writable") -> None:
        if self._position == "after":
            word = self._gain << (16 - self._word_bits)
            buffer[4 + 6 * self._count] = word >> 8
            buffer[5 + 6 * self._count] = word & 0xFF
        elif self.weave:
            self.weave(buffer, self._count, self._gain, self._word_bits, self._position == "each")
