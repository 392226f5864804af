"""Builds the words that the PIO programs read. The formats are described in pio/."""

from struct import pack

# LEDs leave feedback mode after 160 us of silence, or 192 us if their clock is 20 % slow.
WINDOW_POLLS = 400


def padded_size(bits: int) -> int:
    """Bytes that a payload takes. The programs always discard at least one bit after it."""
    return bits // 32 * 4 + 4


def low_header(microseconds: int, bits: int) -> bytes:
    """Starts a segment that stays low and then sends bits."""
    return pack(">I", max(0, microseconds - (4 if bits else 5)) << 20 | bits)


def ending(bits: int, payload: bytes | bytearray, listen: bool) -> bytes:
    padding = bytes(padded_size(bits) - len(payload))
    return bytes(payload) + padding + pack(">I", WINDOW_POLLS if listen else 0)


def low(microseconds: int, payload: bytes | bytearray = b"", listen: bool = False) -> bytes:
    bits = 8 * len(payload)
    return low_header(microseconds, bits) + ending(bits, payload, listen)


RESET_US = 290  # Brightek's parts need over 250, a WS2812B 280
RESET = low(RESET_US)
# The wake pulse is a lone 1 bit, which LEDs that are awake already can ignore.
WAKE = low_header(0, 1) + ending(1, b"\x80", False) + low(1100)

RESET_48 = pack(">III", 0, 0, 44)  # 90 us; 80 are needed
