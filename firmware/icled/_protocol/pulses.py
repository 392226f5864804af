"""Decodes the LEDs' answers. PIO gives a word for each pulse, with its countdown at both edges."""

from .errors import LineError
from .frames import WINDOW_POLLS
from .parts import MAX_LEDS

const = bool  # the boards' compilers know const(), and then drop what is only for types
TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

# Times are in polls of 0.5 us. Each limit is a nominal time with 20 % and a poll to spare.
_SHORTEST = 11  # an ID bit of 0 can be 8 us
_SHORT = 28  # 10 us: a 5 mA LED, or an ID bit of 0
_MEDIUM = 49  # 20 us: a 12 mA LED
_MEDIUM_OR_ONE = 56  # too long for 20 us, but an ID bit of 1 can be as short as 32 us
_LONGEST = 104  # 40 us: a 20 mA LED, or an ID bit of 1
_PERIOD_MIN = 122  # 80 us from one pulse to the next
_PERIOD_MAX = 200
_ACK_MIN = 88  # 57 to 77 us: the answer to a set or a check
_ACK_MAX = 220

SHORT, MEDIUM = 0, 1  # a pulse's kind, from 0 to 3, is which of the four widths above it has
MILLIAMPS = (5, 12, 12, 20)  # by kind of pulse

# Nothing answered. Users know it as a plain LineError.
Silence: type[LineError] = type("LineError", (LineError,), {})


def gap(word: int) -> int:
    return WINDOW_POLLS + 1 - (word >> 16)


def width(word: int) -> int:
    return ((word >> 16) - word) & 0xFFFF


def heard(pulses: "Sequence[int]", first: int = 0) -> str:
    """For a message: the widths of a few, from this one on."""
    widths = ", ".join(["%g" % (width(word) / 2) for word in pulses[first : first + 6] if word])
    return "from pulse %d on, the widths were %s us, where LEDs send 10, 20 or 40" % (
        first + 1,
        widths,
    )


def acknowledged(gpio: int, pulses: "Sequence[int]") -> bool:
    if len(pulses) > 1 or (pulses and not _ACK_MIN <= width(pulses[0]) <= _ACK_MAX):
        raise LineError(
            "noise on GPIO%d: an ID command is answered by one pulse of about 77 us, not %s us"
            % (gpio, [width(word) / 2 for word in pulses])
        )
    return bool(pulses)


def _kind(polls: int) -> int:
    if not _SHORTEST <= polls <= _LONGEST:
        return -1
    return (polls > _SHORT) + (polls > _MEDIUM) + (polls > _MEDIUM_OR_ONE)


def _uniform_kind(pulses: "Sequence[int]") -> int:
    """Most answers are one pulse repeated, so checking the few distinct words is enough."""
    kind = _kind(width(pulses[0]))
    for word in set(pulses[1:]):
        polls = width(word)
        if _kind(polls) != kind or not _PERIOD_MIN <= gap(word) + polls <= _PERIOD_MAX:
            return -1
    return kind


def kinds(gpio: int, pulses: "Sequence[int]", mixed: bool = False) -> bytes | bytearray:
    """Returns the kind of each feedback pulse, or raises if LEDs cannot have sent them.

    `mixed` says that they are likely to differ, as ID bits do. That saves trying the quicker way.
    """
    if not pulses:
        raise Silence(
            "no LED answered on GPIO%d: nothing is connected or powered, the LEDs are "
            "plain WS2812s (give the count), or a one-way level shifter is in between" % gpio
        )
    if len(pulses) > MAX_LEDS:
        raise LineError("GPIO%d has more than %d LEDs" % (gpio, MAX_LEDS))
    if gap(pulses[0]) > _PERIOD_MIN:
        problem = "noise on GPIO%d: the first pulse came too late for an answer; " % gpio
        raise LineError(problem + heard(pulses))
    kind = -1 if mixed else _uniform_kind(pulses)
    return bytes((kind,)) * len(pulses) if kind >= 0 else _mixed_kinds(gpio, pulses)


def _mixed_kinds(gpio: int, pulses: "Sequence[int]") -> bytearray:
    """It is apart from kinds() because MicroPython puts a call with so many locals on the heap."""
    found = bytearray(len(pulses))
    previous = -1
    for index in range(len(pulses)):  # enumerate() would leave a tuple of garbage for each LED
        word = pulses[index]
        # gap(), width() and _kind(), written out: calls would take most of the time.
        polls = ((word >> 16) - word) & 0xFFFF
        period = previous + WINDOW_POLLS + 1 - (word >> 16)
        if not _SHORTEST <= polls <= _LONGEST:
            problem = "is %g us wide" % (polls / 2)
        elif index and not _PERIOD_MIN <= period <= _PERIOD_MAX:
            problem = "came %g us after the one before, not 80" % (period / 2)
        else:
            found[index] = (polls > _SHORT) + (polls > _MEDIUM) + (polls > _MEDIUM_OR_ONE)
            previous = polls
            continue
        raise LineError(
            "noise on GPIO%d, or several strips answering at once (use Bus): pulse %d %s; %s"
            % (gpio, index + 1, problem, heard(pulses, max(0, index - 2)))
        )
    return found


def fixed_id(gpio: int, found: bytes | bytearray) -> int:
    """Takes the kinds of pulse of an answer in fixed-ID mode."""
    missed = bytes(found).find(bytes((MEDIUM,)))
    if missed >= 0:
        raise LineError(
            "LED %d on GPIO%d gave its current, not its ID bit: it missed the setup frame"
            % (missed, gpio)
        )
    number = 0
    for kind in found:
        number = (number << 1) | (kind != SHORT)
    return number
