"""What the LEDs' own functions send: gain codes, setup words, sleep and the call for feedback."""

from .errors import check_choice, check_int, check_number
from .frames import RESET, RESET_US, high, low, padded_size

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .types import Part, Readable

DEFAULT_WORD = b"\xdf\x1f\x1f"  # the setup word at power-on
ID_MODE = 0x20  # in its second byte
GAIN_MASK = b"\x1f\x1f\x1f"

FEEDBACK = high(20) + low(10) + high(50, True) + RESET


def setup(words: "Readable") -> bytes:
    return high(20) + low(RESET_US, words) + RESET


def words_in(transaction: bytes, length: int) -> memoryview:
    """Finds the words in a transaction that ends with setup()."""
    start = len(transaction) - len(RESET) - 4 - padded_size(8 * length)
    return memoryview(transaction)[start : start + length]


def sleep(levels: bytes | bytearray) -> bytes:
    return low(40, levels + b"\x5a") + RESET


def in_wire_order(codes: "Sequence[int]", offsets: bytes) -> bytearray:
    ordered = bytearray(3)
    for offset, code in zip(offsets, codes):
        ordered[offset] = check_int("a gain", code, 0, 31)
    return ordered


def currents(part: "Part") -> list[float]:
    """Returns the milliamps of each gain code of a 24-bit part."""
    return [part.rated * (31 + code) / 62000 for code in range(32)]


def nearest(steps: list[float], wanted: "Sequence[float]") -> tuple[list[int], tuple[float, ...]]:
    """Returns the codes whose currents are nearest to these milliamps, and those currents."""
    codes = []
    for milliamps in wanted:
        # The margin is for the boards' short floats.
        check_number("a current in mA", milliamps, steps[0] - 3e-7, steps[31] + 4e-6)
        errors = [abs(step - milliamps) for step in steps]
        codes.append(errors.index(min(errors)))
    return codes, tuple([steps[code] for code in codes])


def options(
    part: "Part", pwm_hz: int | None, pwm_sync: bool | None, immediate: bool | None
) -> tuple[bytearray, bytearray]:
    """Returns the mask and the bits of a setup word for these settings."""
    mask, bits = bytearray(3), bytearray(3)
    if pwm_hz is not None:
        mask[0] = 0xC0
        bits[0] = check_choice("pwm_hz", pwm_hz, part.pwm_hz) << 6
    if immediate is not None:
        mask[1] = 0x80
        bits[1] = check_choice("immediate", immediate, (False, True)) << 7
    if pwm_sync is not None:
        mask[2] = 0x40
        bits[2] = check_choice("pwm_sync", pwm_sync, (False, True)) << 6
    return mask, bits
