"""The transactions of the advanced function mode."""

from struct import pack

from .segments import RESET, RESET_US, low_header, padded_size

SET_ID = 0x10
CLEAN_ID = 0x20
CHECK_ID = 0x30
SELECT = 0x40
MAX_ID = 15

# LEDs leave feedback mode after 160 us of silence, or 192 us if their clock is 20 % slow.
WINDOW_POLLS = 400

DEFAULT_WORD = b"\xdf\x1f\x1f"  # the setup word at power-on
ID_MODE = 0x20  # in its second byte


def ending(bits: int, payload: bytes | bytearray, listen: bool) -> bytes:
    padding = bytes(padded_size(bits) - len(payload))
    return bytes(payload) + padding + pack(">I", WINDOW_POLLS if listen else 0)


def low(microseconds: int, payload: bytes | bytearray = b"", listen: bool = False) -> bytes:
    bits = 8 * len(payload)
    return low_header(microseconds, bits) + ending(bits, payload, listen)


def _high(microseconds: int, listen: bool = False) -> bytes:
    return pack(">I", (0x800 | microseconds - 2) << 20) + ending(0, b"", listen)


_COMMAND = _high(40) + low_header(10, 8)
_SETUP = _high(20)
_SILENT, _LISTENING = ending(8, b"\0", False)[1:], ending(8, b"\0", True)[1:]


def command(code: int, listen: bool = False) -> bytes:
    return _COMMAND + bytes((code,)) + (_LISTENING if listen else _SILENT)


def setup(words: bytes | bytearray) -> bytes:
    return _SETUP + low(RESET_US, words) + RESET


def sleep(levels: bytes | bytearray) -> bytes:
    return low(40, levels + b"\x5a") + RESET


# The wake pulse is a lone 1 bit, which LEDs that are awake already can ignore.
WAKE = low_header(0, 1) + ending(1, b"\x80", False) + low(1100)
FEEDBACK = _high(20) + low(10) + _high(50, True) + RESET
