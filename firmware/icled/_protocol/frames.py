"""The PIO programs, their timing, and the words that they read: segments, commands and frames.

pio/ describes their formats.
"""

from collections import namedtuple

from .errors import UnsupportedError, check_choice

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .types import Readable, Writable
    from .types import Timing as Timing

    Weave = Callable[[Writable, int, int, int, bool], object]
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

# The 48-bit family's current for each code.
# fmt: off
TABLE_MICROAMPS = (
    710, 1070, 1460, 1810, 2180, 2550, 2940, 3300,
    3630, 3980, 4360, 4740, 5110, 5480, 5870, 6240,
    6470, 6830, 7220, 7600, 7960, 8340, 8730, 9080,
    9400, 9770, 10150, 10540, 10900, 11270, 11670, 12000,
)
# fmt: on
RATED_CODE = 8


class _Slices:
    def __getitem__(self, key: slice) -> slice:
        return key


ALL = _Slices()[:]  # for copying levels into a frame: writing [:] would allocate
NOTHING = _Slices()[:0]


def _word(value: int) -> bytes:
    return value.to_bytes(4, "big")


def padded_size(bits: int) -> int:
    """Bytes that a payload takes. The programs always discard at least one bit after it."""
    return bits // 32 * 4 + 4


def low_header(microseconds: int, bits: int) -> bytes:
    """Starts a segment that stays low and then sends bits."""
    return _word(max(0, microseconds - (4 if bits else 5)) << 20 | bits)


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
    return _word((0x800 | microseconds - 2) << 20) + ending(0, b"", listen)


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

    width = 1

    def __init__(self, rated_microamps: int, length: int, prefix: bytes = b"") -> None:
        self.microamps: Sequence[int] = (rated_microamps,) * 3
        self.words: Readable = b""
        self.rated = rated_microamps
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


class Frame48:
    """A Frame for so many 48-bit LEDs. It carries their current gain, in 15 bits.

    By the SK9814's datasheet those follow the levels. `weave` makes the layouts that shift pixels.
    """

    width = 2
    rated = TABLE_MICROAMPS[31]
    words: "Readable" = b""

    def __init__(self, count: int, position: str, pad: str | None, weave: "Weave") -> None:
        check_choice("gain_position", position, ("after", "before", "each", "none"))
        check_choice("gain_pad", pad, (None, "leading", "trailing"))
        self._count = count
        self._position = position
        self._weave = weave
        self._shift = 1 if pad == "trailing" else 0
        self._word_bits = 0 if position == "none" else 15 if pad is None else 16
        self._bits = 48 * count + self._word_bits * (count if position == "each" else 1)
        self.size = 8 + padded_size(self._bits)
        # With no gain word the LEDs' current is unknown, so the budget assumes the worst.
        self.microamps: Sequence[int] = (TABLE_MICROAMPS[31],) * 3
        if self._word_bits:
            self.set_gain(bytes((RATED_CODE,) * 3))

    def set_gain(self, codes: bytes | bytearray) -> None:
        if not self._word_bits:
            raise UnsupportedError("with gain_position='none', no gain is sent")
        gain = (codes[0] << 10 | codes[1] << 5 | codes[2]) << self._shift
        self.microamps, self._gain = [TABLE_MICROAMPS[code] for code in codes], gain

    def lay_out(self, buffer: "Writable") -> memoryview:
        buffer[:4] = _word(self._bits)
        buffer[-4:] = RESET_48[-4:]
        length = 6 * self._count
        # Pixels that finish() must shift wait at the end, clear of what it writes.
        start = 4 if self._position in ("after", "none") else self.size - 4 - length
        return memoryview(buffer)[start : start + length]

    def finish(self, buffer: "Writable") -> None:
        if self._position == "after":
            word = self._gain << 16 - self._word_bits
            buffer[4 + 6 * self._count] = word >> 8
            buffer[5 + 6 * self._count] = word & 0xFF
        elif self._word_bits:
            self._weave(buffer, self._count, self._gain, self._word_bits, self._position == "each")
