"""Sends a question, and collects the pulses that answer it."""

from array import array

from micropython import const

from .._protocol.errors import LineError
from .._protocol.parts import MAX_LEDS
from .._runtimes import port as runtime
from .line import Line, since_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence


class Listening:
    """A question that PIO is asking, or whose answer it is hearing."""

    def __init__(self, line: Line, capacity: int) -> None:
        self._line = line
        self.words = array("I", bytearray(4 * capacity))
        line.port.read_into(self.words)
        self.started = runtime.ticks_ms()

    def finish(self) -> None:
        """Returns once the line is silent."""
        line, words, started = self._line, self.words, self.started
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


def _filled(words: Sequence[int]) -> int:
    """DMA fills the zeroed buffer from its start."""
    low, high = 0, len(words)
    while low < high:
        middle = low + high >> 1
        if words[middle]:
            low = middle + 1
        else:
            high = middle
    return low


def ask(line: Line, question: bytes, capacity: int) -> Sequence[int]:
    """Returns one word per pulse. A capacity of up to 8 is final; a larger one grows to fit."""
    while True:
        line.prepare()
        line.drain()
        # PIO goes on listening through a Ctrl-C, so the next operation has to finish this wait.
        listening = line.listening = Listening(line, capacity)
        line.port.start(question, 0)
        listening.finish()
        line.listening = None
        count = _filled(listening.words)
        if count < capacity or capacity <= 8 or capacity > MAX_LEDS:
            return memoryview(listening.words)[:count]
        capacity = min(MAX_LEDS + 1, max(2 * capacity, 16 * (since_ms(listening.started) + 1)))
        del listening
