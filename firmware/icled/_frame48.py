"""Colour frames of the 48-bit family, which carry the current gain."""

from array import array
from struct import pack

from . import _segments
from ._errors import check_choice
from ._runtime import load_kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

kernels = load_kernels("icled._frame48_viper")

POSITIONS = ("after", "before", "each", "none")
PADS = (None, "leading", "trailing")

# fmt: off
GAIN_MICROAMPS = (
    710, 1070, 1460, 1810, 2180, 2550, 2940, 3300,
    3630, 3980, 4360, 4740, 5110, 5480, 5870, 6240,
    6470, 6830, 7220, 7600, 7960, 8340, 8730, 9080,
    9400, 9770, 10150, 10540, 10900, 11270, 11670, 12000,
)
# fmt: on
_RATED_GAIN = 8


class Frame48:
    """Lays a frame out once, as Frame24 does, and adds the gain to each."""

    width = 2  # bytes per channel on the wire

    def __init__(self, count: int, position: str, pad: str | None) -> None:
        check_choice("gain_position", position, POSITIONS)
        check_choice("gain_pad", pad, PADS)
        self.position = position
        self._count = count
        self._shift = 1 if pad == "trailing" else 0
        self._gain_bits = 0 if position == "none" else 15 if pad is None else 16
        self._bits = 48 * count + self._gain_bits * (count if position == "each" else 1)
        self._end = 4 + _segments.padded_size(self._bits)
        self._woven = position in ("before", "each")
        self.size = self._end + 4
        # With no gain word the LEDs' current is unknown, so the budget assumes the worst.
        self.set_gain([_RATED_GAIN if self._gain_bits else 31] * 3)

    def set_gain(self, codes: Any) -> None:
        """Takes the three codes in wire order."""
        self._microamps = array("H", [GAIN_MICROAMPS[code] for code in codes])
        self._gain = (codes[0] << 10 | codes[1] << 5 | codes[2]) << self._shift

    def lay_out(self, buffer: Any) -> Any:
        buffer[:4] = pack(">I", self._bits)
        buffer[-4:] = _segments.RESET_48[-4:]
        # Pixels that finish() must shift wait at the end, clear of what it writes.
        start = self._end - 6 * self._count if self._woven else 4
        return memoryview(buffer)[start : start + 6 * self._count]

    def shade(self, levels: Any, pixels: Any, table: Any, measure: bool) -> int:
        return kernels.shade16(levels, pixels, table, self._microamps, measure)

    def finish(self, buffer: Any) -> None:
        """Puts the gain word in its place."""
        if self._woven:
            kernels.weave(buffer, self._count, self._gain, self._gain_bits, self.position == "each")
        elif self._gain_bits:
            word = self._gain << 16 - self._gain_bits
            buffer[4 + 6 * self._count] = word >> 8
            buffer[5 + 6 * self._count] = word & 0xFF
