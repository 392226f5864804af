"""One data line: the board's pins at one end, LED chains and faults at the other."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from icled_host.errors import UsageError
from icled_host.leds.advanced import AdvancedReceiver
from icled_host.leds.chains import AdvancedLeds, Leds
from icled_host.leds.datasheets import US
from icled_host.leds.receiver import BitShapes, Receiver

_MAX_VIOLATIONS = 100


class Violation(NamedTuple):
    time_ns: float
    gpio: int
    message: str

    def __str__(self) -> str:
        return f"{self.time_ns / 1e6:.4f} ms, GPIO{self.gpio}: {self.message}"


class Wire:
    """The emulator calls drive() and advance() in order of time, and reads `level`.

    With a sense pin, the data pin only sends. With a direction pin, a level shifter
    passes the data pin's level on while that pin is high, and the line's back while low.
    """

    def __init__(
        self, gpio: int, sense: int | None = None, direction: int | None = None, slack: float = 0
    ) -> None:
        self.gpio = gpio
        self.slack = slack  # widens the bit limits, for an emulator whose edges are not exact
        self.sense = sense
        self.direction = direction
        self.chains: list[Leds] = []
        self.violations: list[Violation] = []
        self.watchers: list[Callable[[float, bool], None]] = []  # called at each edge of the line
        self.level = False
        self.output: bool | None = None  # the data pin; None while it is released
        self.now = 0.0
        self.answered = False  # whether an LED has ever driven the line
        self.ties: list[bool] = []  # whether each coming race for an ID is a dead heat
        self.answer_delays = (10 * US, 60 * US)
        self._outward = True
        self._sent = False
        self._receivers: list[Receiver] = []
        self._events: list[tuple[float, int, Callable[[], None]]] = []
        self._order = itertools.count()
        self._highs = 0  # LEDs and faults that hold the line high
        self._holders = 0  # LEDs that drive the line, high or low
        self._stuck = False
        self._endless = False

    def attach(self, chain: Leds) -> None:
        if self.chains and (self.chains[0].sheet.bits == 48) != (chain.sheet.bits == 48):
            raise UsageError(f"GPIO{self.gpio} cannot carry both 24-bit and 48-bit LEDs")
        kind = AdvancedReceiver if isinstance(chain, AdvancedLeds) else Receiver
        timing = chain.sheet.timing
        receiver = next((r for r in self._receivers if (type(r), r.timing) == (kind, timing)), None)
        if receiver is None:
            receiver = kind(self, timing)
            self._receivers.append(receiver)
        receiver.chains.append(chain)
        self.chains.append(chain)

    def report(self, time: float, message: str) -> None:
        if len(self.violations) < _MAX_VIOLATIONS:
            self.violations.append(Violation(time, self.gpio, message))

    def at(self, time: float, action: Callable[[], None]) -> None:
        heapq.heappush(self._events, (time, next(self._order), action))

    @property
    def next_event(self) -> float:
        """When `level` may next change without the board's doing."""
        return self._events[0][0] if self._events else math.inf

    def advance(self, time: float) -> None:
        events = self._events
        while events and events[0][0] <= time:
            self.now, _, action = heapq.heappop(events)
            action()
        for receiver in self._receivers:
            if receiver.deadline <= time:
                receiver.reset()
        self.now = time

    def reads(self, gpio: int) -> bool:
        """What one of the board's pins on this wire sees."""
        if gpio == self.gpio and (self.output is not None or self.sense is not None):
            return bool(self.output)
        if gpio == self.gpio and self.direction is not None and self._outward:
            return False
        return self.level and gpio != self.direction

    def drive(self, time: float, gpio: int, level: bool | None) -> None:
        """One of the board's pins changes. None releases it."""
        self.advance(time)
        if gpio == self.gpio:
            if level is None and self.output:
                self.report(time, "the pin was released while high")
            self.output = level
        elif gpio == self.direction:
            self._outward = bool(level)
        elif level is not None:
            self.report(time, "the sense pin was driven")
        if self._holders or not self._outward:
            self._check_contention()
        sent = bool(self.output and self._outward)
        if sent != self._sent:
            self._sent = sent
            for receiver in self._receivers:
                if sent:
                    receiver.rise(time)
                else:
                    receiver.fall(time)
        self._settle()

    def takes_run(self, time: float, gpio: int, shapes: BitShapes, pause: float) -> bool:
        """Whether a pin's pulses from this time on can come through run(), up to a pause late.

        Only when no single edge matters: nothing watches, answers, latches or is out of range.
        """
        if self.watchers or self._events or gpio != self.gpio or not self._outward:
            return False
        for receiver in self._receivers:
            if receiver.deadline <= time + pause or not receiver.takes_run(shapes):
                return False
        return self.output is False

    def run(self, first_rise: float, bits: bytes, last_fall: float) -> None:
        for receiver in self._receivers:
            receiver.run(first_rise, bits, last_fall)

    def _board_drives(self) -> bool:
        return self.output is not None if self.direction is None else self._outward

    def _check_contention(self) -> None:
        if self._holders and self._board_drives():
            self.report(self.now, "the board and an LED drove the line at once")
        elif not self._outward and self.sense is None and self.output:
            self.report(self.now, "the pin and the level shifter drove each other")

    def _settle(self) -> None:
        level = self._stuck or self._sent or (self._highs > 0 and not self._board_drives())
        if level != self.level:
            self.level = level
            for watcher in self.watchers:
                watcher(self.now, level)

    def _change(self, highs: int = 0, holders: int = 0) -> None:
        self._highs += highs
        self._holders += holders
        if holders > 0:
            self._check_contention()
        self._settle()

    def answer(self, pulses: Iterable[tuple[float, float]], start: float, end: float) -> None:
        """An LED drives the line from start to end, high during the pulses."""
        self.answered = True
        self.at(start, lambda: self._change(holders=1))
        self.at(end, lambda: self._change(holders=-1))
        for rise, width in pulses:
            self.glitch(rise, width)

    def expect_release(self, deadline: float) -> None:
        def check() -> None:
            if self._board_drives():
                self.report(deadline, "the pin was not released within 8 us of a set or check")

        self.at(deadline, check)

    def glitch(self, time: float, width: float) -> None:
        """A pulse that shows on the line unless the board drives it."""
        self.at(time, lambda: self._change(highs=1))
        self.at(time + width, lambda: self._change(highs=-1))

    def stick_high(self, on: bool = True) -> None:
        """A fault that the board reads as a high. The LEDs still get its frames."""
        self._stuck = on
        self._settle()

    def pulse_endlessly(self, on: bool = True) -> None:
        """A fault that looks like feedback from a chain with no end."""

        def pulse() -> None:
            if self._endless:
                self.glitch(self.now, 20 * US)
                self.at(self.now + 80 * US, pulse)

        self._endless = on
        pulse()
