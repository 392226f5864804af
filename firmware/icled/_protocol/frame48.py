"""Colour frames of the 48-bit family, which carry the current gain."""

from struct import pack

from .gains import RATED_CODE, TABLE_MICROAMPS
from .segments import RESET_48, padded_size

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .records import Writable


class Frame48:
    """A Frame for so many LEDs. The 15 gain bits follow the levels."""

    width = 2

    def __init__(self, count: int, gain_bits: int = 15) -> None:
        self.words: bytes | bytearray = b""
        self._count = count
        self._bits = 48 * count + gain_bits
        self.size = 8 + padded_size(self._bits)
        Frame48.set_gain(self, bytes((RATED_CODE,) * 3))

    def set_gain(self, codes: bytes | bytearray) -> None:
        self.microamps: Sequence[int] = [TABLE_MICROAMPS[code] for code in codes]
        self._gain = codes[0] << 10 | codes[1] << 5 | codes[2]

    def lay_out(self, buffer: "Writable") -> memoryview:
        buffer[:4] = pack(">I", self._bits)
        buffer[-4:] = RESET_48[-4:]
        return memoryview(buffer)[4 : 4 + 6 * self._count]

    def finish(self, buffer: "Writable") -> None:
        buffer[4 + 6 * self._count] = self._gain >> 7
        buffer[5 + 6 * self._count] = self._gain << 1 & 0xFF
