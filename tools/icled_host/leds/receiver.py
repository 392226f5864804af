"""Decodes the board's pulses into frames, and checks them against the datasheet."""

import math
from collections.abc import Iterable
from typing import NamedTuple, Protocol

from icled_host.leds.chains import Leds
from icled_host.leds.datasheets import US, BitTiming

MARK = 10 * US  # a high this long is a signal of the advanced function mode, not a bit
_ZERO, _ONE = b"01"


class BitShapes(NamedTuple):
    """The least and the most that each part of a run's two kinds of pulse lasts."""

    highs: tuple[tuple[float, float], ...]  # of the pulses written 0, then of those written 1
    lows: tuple[tuple[float, float], ...]


class Medium(Protocol):
    """What LEDs need of the line that they are on."""

    slack: float  # widens the bit limits, where edges are not exact
    ties: list[bool]  # whether each coming race for an ID is a dead heat
    answer_delays: tuple[float, float]

    def report(self, time: float, message: str) -> None: ...
    def answer(self, pulses: Iterable[tuple[float, float]], start: float, end: float) -> None: ...
    def expect_release(self, deadline: float) -> None: ...


class Receiver:
    """Serves every chain on a wire that has the same timing. A burst ends at a reset."""

    def __init__(self, wire: Medium, timing: BitTiming, threshold: float | None = None) -> None:
        self.wire = wire
        self.timing = timing
        self.chains: list[Leds] = []
        self.deadline = math.inf  # when the present low becomes a reset
        self.bits = bytearray()
        self._threshold = threshold or timing.threshold
        limits = [limit.widened(wire.slack) for limit in timing.limits.values()]
        self._highs, self._lows = limits[::2], limits[1::2]
        self._rose = self._fell = 0.0
        self._after_bit = False
        self._marked = False
        self._judged: BitShapes | None = None
        self._sound = False

    def rise(self, time: float) -> None:
        if self._after_bit:
            one = self.bits[-1] == _ONE
            low = time - self._fell
            if not self._lows[one].allows(low):
                self._bad_low(time, low, one)
        elif self.deadline != math.inf:
            self.rise_after_signal(time, time - self._fell)
        self._rose = time
        self.deadline = math.inf

    def _bad_low(self, time: float, low: float, one: bool) -> None:
        if self._marked:
            return
        if low > MARK:
            reset = self.timing.reset / US
            self.wire.report(time, f"a low of {low / US:.1f} us is short of a {reset:g} us reset")
        else:
            self.wire.report(time, f"T{int(one)}L of {low:.0f} ns is out of range")

    def fall(self, time: float) -> None:
        high = time - self._rose
        self._fell = time
        self.deadline = time + self.timing.reset
        if high >= MARK:
            self.mark(time, high)
            return
        one = high > self._threshold
        if not self._highs[one].allows(high):
            self.wire.report(time, f"T{int(one)}H of {high:.0f} ns is out of range")
        self.bits.append(_ONE if one else _ZERO)
        self._after_bit = True
        if len(self.bits) == 8:
            self.first_byte(time)

    def takes_run(self, shapes: BitShapes) -> bool:
        """Whether rise() and fall() would now do nothing with such pulses but note their bits."""
        if shapes is not self._judged:
            self._judged, self._sound = shapes, self._all_in_range(shapes)
        return self._sound and self._after_bit and len(self.bits) >= 8

    def _all_in_range(self, shapes: BitShapes) -> bool:
        zero, one = shapes.highs
        spans = zip((*self._highs, *self._lows), (*shapes.highs, *shapes.lows), strict=True)
        return (
            all(limit.allows(time) for limit, span in spans for time in span)
            and zero[1] < self._threshold < one[0]
            and one[1] < MARK
        )

    def run(self, first_rise: float, bits: bytes, last_fall: float) -> None:
        """Takes pulses of the shapes that takes_run() accepted, as ASCII digits."""
        self.rise(first_rise)  # the low before it is not part of the run
        self.bits += bits
        self._fell = last_fall
        self.deadline = last_fall + self.timing.reset

    def reset(self) -> None:
        time, bits = self.deadline, bytes(self.bits)
        self.deadline = math.inf
        self.bits.clear()
        self._after_bit = False
        self.burst_ended(time, bits)
        self._marked = False

    def rise_after_signal(self, time: float, low: float) -> None:
        """A rise within a burst, after something other than a data bit."""

    def first_byte(self, time: float) -> None:
        """The burst has reached eight bits."""

    def mark(self, time: float, high: float) -> None:
        """Plain LEDs take any long pulse for a 1, and show the nonsense that follows."""
        self.bits.append(_ONE)
        self._after_bit = self._marked = True
        if self.chains[0].sheet.bits == 48:
            self.wire.report(time, f"T1H of {high:.0f} ns is out of range")

    def burst_ended(self, time: float, bits: bytes) -> None:
        if len(bits) > 1:  # a lone pulse is a wake-up
            for chain in self.chains:
                problem = chain.latch(bits) if chain.connected else None
                if problem and not self._marked:
                    self.wire.report(time, problem)
