"""Colour frames of the 48-bit family, which carry the current gain."""

from array import array
from struct import pack

from . import _segments
from ._runtime import load_kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

kernels = load_kernels("icled._frame48_viper")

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
    """Lays a frame out once, as Frame24 does. The 15 gain bits follow the pixels."""

    width = 2  # bytes per channel on the wire

    def __init__(self, count: int, gain_bits: int = 15) -> None:
        self._count = count
        self._bits = 48 * count + gain_bits
        self.size = 8 + _segments.padded_size(self._bits)
        Frame48.set_gain(self, [_RATED_GAIN] * 3)

    def set_gain(self, codes: Any) -> None:
        """Takes the three codes in wire order."""
        self._microamps = array("H", [GAIN_MICROAMPS[code] for code in codes])
        self._gain = codes[0] << 10 | codes[1] << 5 | codes[2]

    def lay_out(self, buffer: Any) -> Any:
        buffer[:4] = pack(">I", self._bits)
        buffer[-4:] = _segments.RESET_48[-4:]
        return memoryview(buffer)[4 : 4 + 6 * self._count]

    def shade(self, levels: Any, pixels: Any, table: Any, measure: bool) -> int:
        return kernels.shade16(levels, pixels, table, self._microamps, measure)

    def finish(self, buffer: Any) -> None:
        """Puts the gain word in its place."""
        buffer[4 + 6 * self._count] = self._gain >> 7
        buffer[5 + 6 * self._count] = self._gain << 1 & 0xFF
