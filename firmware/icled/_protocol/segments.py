"""Builds the words that the PIO programs read. The formats are described in pio/."""

from struct import pack


def padded_size(bits: int) -> int:
    """Bytes that a payload takes. The programs always discard at least one bit after it."""
    return bits // 32 * 4 + 4


def low_header(microseconds: int, bits: int) -> bytes:
    """Starts a segment that stays low and then sends bits."""
    return pack(">I", max(0, microseconds - (4 if bits else 5)) << 20 | bits)


RESET_US = 290  # Brightek's parts need over 250, a WS2812B 280
RESET = low_header(RESET_US, 0) + bytes(8)
RESET_48 = pack(">III", 0, 0, 44)  # 90 us; 80 are needed
