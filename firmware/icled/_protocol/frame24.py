"""Colour frames of the 24-bit family."""

from .segments import RESET, low_header, padded_size

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .records import Writable


class Frame24:
    """A Frame of so many bytes of levels, after a prefix such as a specify command."""

    width = 1

    def __init__(self, rated_microamps: int, length: int, prefix: bytes = b"") -> None:
        self.microamps: Sequence[int] = (rated_microamps,) * 3
        self.words: bytes | bytearray = b""
        self._rated = rated_microamps
        self._length = length
        self._head = prefix + low_header(40 if prefix else 0, 8 * length)
        self.size = len(self._head) + padded_size(8 * length) + 4 + len(RESET)

    def lay_out(self, buffer: "Writable") -> memoryview:
        start = len(self._head)
        buffer[:start] = self._head
        buffer[-len(RESET) :] = RESET
        return memoryview(buffer)[start : start + self._length]

    def finish(self, buffer: "Writable") -> None:
        """Nothing follows the levels."""

    def set_gain(self, codes: bytes | bytearray) -> None:
        """The gains went out in a setup frame, so they only change the estimate."""
        alike = codes[3:] == codes[:-3]
        first = codes[:3] if alike else b"\x1f\x1f\x1f"
        self.microamps = [-(-self._rated * (31 + (code & 31)) // 62) for code in first]
        self.words = b"" if alike else codes
