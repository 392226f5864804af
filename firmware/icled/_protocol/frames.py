"""The PIO programs, their timing, and the words that they read: segments, commands and frames.

pio/ describes their formats.
"""

from collections import namedtuple

const = bool  # the boards' compilers know const(), and then drop what is only for types
TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .types import Readable, Writable
    from .types import Timing as Timing
else:
    # The shortest pulse is three PIO cycles, and must lie between min_ns and max_ns.
    Timing = namedtuple("Timing", ("program", "pio_hz", "min_ns", "max_ns", "reset", "wake"))

# fmt: off
# `make generate` writes these from pio/.
# Each program is its opcodes, its wrap target and its wrap.
_FAMILY24 = ((
    0xE081, 0x6001, 0x602B, 0x0943, 0x6054, 0x0608, 0xE201, 0x6501,
    0xE100, 0x0086, 0x6060, 0x6040, 0x0961, 0xE080, 0xA022, 0x01D1,
    0x024F, 0x4030, 0x0253, 0x01D2, 0x4030, 0x8000, 0x000E,
), 0, 16)
_FAMILY24_SIDE_SET = ((
    0xF081, 0x7001, 0x702B, 0x1943, 0x7054, 0x1608, 0xF201, 0x7501,
    0xF100, 0x1086, 0x7060, 0x7040, 0x1961, 0xF080, 0xA022, 0x01D1,
    0x024F, 0x4030, 0x0253, 0x01D2, 0x4030, 0x8000, 0x000E,
), 0, 16)
_FAMILY48 = ((
    0x6040, 0x0004, 0xE201, 0x6201, 0xE100, 0x0082, 0x6060, 0x6020,
    0x1848,
), 0, 8)
# fmt: on

SET_ID = 0x10
CLEAN_ID = 0x20
CHECK_ID = 0x30
SELECT = 0x40
MAX_ID = 15

# LEDs leave feedback mode after 160 us of silence, or 192 us if their clock is 20 % slow.
WINDOW_POLLS = 400


class _Slices:
    def __getitem__(self, key: slice) -> slice:
        return key


ALL = _Slices()[:]  # for copying levels into a frame: writing [:] would allocate
NOTHING = _Slices()[:0]
del _Slices


def _word(value: int) -> bytes:
    return value.to_bytes(4, "big")


def padded_size(bits: int) -> int:
    """Bytes that a payload takes. The programs always discard at least one bit after it."""
    return bits // 32 * 4 + 4


def low_header(microseconds: int, bits: int) -> bytes:
    """Starts a segment that stays low and then sends bits."""
    return _word((max(0, microseconds - (4 if bits else 5)) << 20) | bits)


RESET_US = 290  # Brightek's parts need over 250, a WS2812B 280
RESET = low_header(RESET_US, 0) + bytes(8)
RESET_48 = bytes(8) + _word(44)  # 90 us; 80 are needed


def ending(bits: int, payload: "Readable", listen: bool) -> bytes:
    padding = bytes(padded_size(bits) - len(payload))
    return bytes(payload) + padding + _word(WINDOW_POLLS if listen else 0)


def low(microseconds: int, payload: "Readable" = b"", listen: bool = False) -> bytes:
    bits = 8 * len(payload)
    return low_header(microseconds, bits) + ending(bits, payload, listen)


def high(microseconds: int, listen: bool = False) -> bytes:
    return _word((0x800 | (microseconds - 2)) << 20) + ending(0, b"", listen)


_COMMAND = high(40) + low_header(10, 8)
_SILENT, _LISTENING = ending(8, b"\0", False)[1:], ending(8, b"\0", True)[1:]


def command(code: int, listen: bool = False) -> bytes:
    return _COMMAND + bytes((code,)) + (_LISTENING if listen else _SILENT)


# The wake pulse is a lone 1 bit, which LEDs that are awake already can ignore.
WAKE = low_header(0, 1) + ending(1, b"\x80", False) + low(1100)


def choose_timing(bits: int, slow: bool, steered: bool) -> Timing:
    if bits == 48:  # slow is just under 1.3 Mbit/s, and any frame wakes them
        return Timing(_FAMILY48, 11_690_000 if slow else 12_500_000, 216, 264, RESET_48, RESET_48)
    program = _FAMILY24_SIDE_SET if steered else _FAMILY24
    return Timing(program, 10_000_000, 220, 380, RESET, WAKE)


def check_clock(timing: Timing, hz: int) -> None:
    """The divider is fractional, so a pulse is the whole clock count just below or above."""
    fewest = 3 * hz // timing.pio_hz
    most = -(-3 * hz // timing.pio_hz)
    if fewest * 10**9 < timing.min_ns * hz or most * 10**9 > timing.max_ns * hz:
        raise ValueError("a system clock of %d Hz cannot time these LEDs; 125 or 150 MHz can" % hz)


class Frame24:
    """A Frame of so many bytes of levels, after a prefix such as a specify command."""

    channel_bytes = 1
    weave: object = None

    def __init__(self, rated: int, length: int, prefix: bytes = b"") -> None:
        self.rated: Sequence[int] = (rated,) * 3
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
