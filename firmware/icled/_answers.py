"""Collects the LEDs' answers, and decodes their pulse widths."""

from array import array

from micropython import const

from ._errors import LineError
from ._line import Line, since_ms
from ._parts import MAX_LEDS
from ._runtime import port as runtime
from ._segments import WINDOW_POLLS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Times are in polls of 0.5 us. Each limit is a nominal time with 20 % and a poll to spare.
_SHORTEST = const(11)  # an ID bit of 0 can be 8 us
_SHORT = const(28)  # 10 us: a 5 mA LED, or an ID bit of 0
_MEDIUM = const(49)  # 20 us: a 12 mA LED
_MEDIUM_OR_ONE = const(56)  # too long for 20 us, but an ID bit of 1 can be as short as 32 us
_LONGEST = const(104)  # 40 us: a 20 mA LED, or an ID bit of 1
_PERIOD_MIN = const(122)  # 80 us from one pulse to the next
_PERIOD_MAX = const(200)
_ACK_MIN = const(88)  # 57 to 77 us: the answer to a set or a check
_ACK_MAX = const(220)

SHORT, MEDIUM, MEDIUM_OR_ONE, LONG = range(4)


def gap(word: int) -> int:
    return WINDOW_POLLS + 1 - (word >> 16)


def width(word: int) -> int:
    return (word >> 16) - word & 0xFFFF


def _filled(words: Any) -> int:
    """DMA fills the zeroed buffer from its start."""
    low, high = 0, len(words)
    while low < high:
        middle = low + high >> 1
        if words[middle]:
            low = middle + 1
        else:
            high = middle
    return low


def _wait_for_silence(line: Line, words: Any, started: int) -> None:
    port = line.port
    last = len(words) - 1
    while True:
        elapsed = since_ms(started)  # read first, so that a pause here cannot cause a timeout
        if not port.busy():
            port.stop_reading()
            return
        # While PIO still listens, a pulse must have ended every 250 us.
        if elapsed > 5 and not words[min(last, 4 * (elapsed - 6))]:
            raise LineError(
                "GPIO%d is stuck high: look for a short or a pull-up, "
                "and on an RP2350 add a pull-down of 4.7k" % line.gpio
            )
        if elapsed > MAX_LEDS // 10 + 10 or (last < 8 and elapsed > 10):
            raise LineError(
                "the pulses on GPIO%d never end: noise, or more than %d LEDs"
                % (line.gpio, MAX_LEDS)
            )


def ask(line: Line, question: bytes, capacity: int) -> Any:
    """Returns one word per pulse. A capacity of up to 8 is final; a larger one grows to fit."""
    while True:
        line.prepare()
        line.drain()
        words = array("I", bytearray(4 * capacity))
        line.port.start_reading(words)
        started = runtime.ticks_ms()
        # PIO goes on listening through a Ctrl-C, so the next operation has to finish this wait.
        line.listening = (_wait_for_silence, words, started)
        line.port.start(question, 0)
        _wait_for_silence(line, words, started)
        line.listening = None
        count = _filled(words)
        if count < capacity or capacity <= 8 or capacity > MAX_LEDS:
            return memoryview(words)[:count]
        capacity = min(MAX_LEDS + 1, max(2 * capacity, 16 * (since_ms(started) + 1)))
        del words


def acknowledged(line: Line, question: bytes) -> bool:
    pulses = ask(line, question, 4)
    if len(pulses) > 1 or (pulses and not _ACK_MIN <= width(pulses[0]) <= _ACK_MAX):
        raise LineError(
            "noise on GPIO%d: an ID command is answered by one pulse of about 77 us, not %s us"
            % (line.gpio, [width(word) / 2 for word in pulses])
        )
    return bool(pulses)


def _kind(polls: int) -> int:
    if not _SHORTEST <= polls <= _LONGEST:
        return -1
    return (polls > _SHORT) + (polls > _MEDIUM) + (polls > _MEDIUM_OR_ONE)


def _uniform_kind(pulses: Any) -> int:
    """Most answers are one pulse repeated, so checking the few distinct words is enough."""
    kind = _kind(width(pulses[0]))
    for word in set(pulses[1:]):
        polls = width(word)
        if _kind(polls) != kind or not _PERIOD_MIN <= gap(word) + polls <= _PERIOD_MAX:
            return -1
    return kind


def kinds(gpio: int, pulses: Any) -> bytes | bytearray:
    """Returns the kind of each feedback pulse, or raises if LEDs cannot have sent them."""
    if not pulses:
        raise LineError(
            "no LED answered on GPIO%d: nothing is connected or powered, the LEDs are "
            "plain WS2812s (give the count), or a one-way level shifter is in between" % gpio
        )
    if len(pulses) > MAX_LEDS:
        raise LineError("GPIO%d has more than %d LEDs" % (gpio, MAX_LEDS))
    if gap(pulses[0]) > _PERIOD_MIN:
        raise LineError("noise on GPIO%d: the first pulse came too late for an answer" % gpio)
    kind = _uniform_kind(pulses)
    if kind >= 0:
        return bytes((kind,)) * len(pulses)
    found = bytearray(len(pulses))
    previous = -1
    for index, word in enumerate(pulses):
        # gap(), width() and _kind(), written out: calls would take most of the time.
        polls = (word >> 16) - word & 0xFFFF
        period = previous + WINDOW_POLLS + 1 - (word >> 16)
        if not _SHORTEST <= polls <= _LONGEST:
            problem = "is %g us wide, not 10, 20 or 40" % (polls / 2)
        elif index and not _PERIOD_MIN <= period <= _PERIOD_MAX:
            problem = "came %g us after the one before, not 80" % (period / 2)
        else:
            found[index] = (polls > _SHORT) + (polls > _MEDIUM) + (polls > _MEDIUM_OR_ONE)
            previous = polls
            continue
        raise LineError(
            "noise on GPIO%d, or several strips answering at once (use Bus): pulse %d %s"
            % (gpio, index + 1, problem)
        )
    return found
