"""Colour frames of the 24-bit family."""

from . import _segments

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

DEFAULT_WORD = b"\xdf\x1f\x1f"


class Frame24:
    """Lays a frame out once, so that show() only rewrites its pixels."""

    width = 1  # bytes per channel on the wire

    def __init__(self, part: Any, count: int, prefix: bytes = b"") -> None:
        self.words: bytes | bytearray = DEFAULT_WORD  # setup words: one for all, or one per LED
        self.microamps: int = part.microamps
        self._count = count
        self._head = prefix + _segments.low_header(40 if prefix else 0, 24 * count)
        self.size = len(self._head) + _segments.padded_size(24 * count) + 4 + len(_segments.RESET)

    def lay_out(self, buffer: Any) -> Any:
        """Writes the fixed words into a zeroed buffer, and returns the pixels' part of it."""
        start = len(self._head)
        buffer[:start] = self._head
        buffer[-len(_segments.RESET) :] = _segments.RESET
        return memoryview(buffer)[start : start + 3 * self._count]
