"""48-bit frames with the gain word elsewhere than the SK9814's datasheet has it."""

from .errors import UnsupportedError, check_choice
from .frame48 import Frame48

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .records import Writable

    Weave = Callable[[Writable, int, int, int, bool], object]


class OtherFrame48(Frame48):
    def __init__(self, count: int, position: str, pad: str | None, weave: "Weave") -> None:
        check_choice("gain_position", position, ("after", "before", "each", "none"))
        check_choice("gain_pad", pad, (None, "leading", "trailing"))
        self._position = position
        self._weave = weave
        self._shift = 1 if pad == "trailing" else 0
        self._word_bits = 0 if position == "none" else 15 if pad is None else 16
        Frame48.__init__(self, count, self._word_bits * (count if position == "each" else 1))
        if position == "none":  # the LEDs' current is unknown, so the budget assumes the worst
            Frame48.set_gain(self, b"\x1f\x1f\x1f")

    def set_gain(self, codes: bytes | bytearray) -> None:
        if self._position == "none":
            raise UnsupportedError("with gain_position='none', no gain is sent")
        Frame48.set_gain(self, codes)

    def lay_out(self, buffer: "Writable") -> memoryview:
        levels = Frame48.lay_out(self, buffer)
        if self._position in ("after", "none"):
            return levels
        # Pixels that finish() must shift wait at the end, clear of what it writes.
        return memoryview(buffer)[-4 - len(levels) : -4]

    def finish(self, buffer: "Writable") -> None:
        word = self._gain << self._shift
        if self._position == "after":
            word <<= 16 - self._word_bits
            buffer[4 + 6 * self._count] = word >> 8
            buffer[5 + 6 * self._count] = word & 0xFF
        elif self._word_bits:
            self._weave(buffer, self._count, word, self._word_bits, self._position == "each")
