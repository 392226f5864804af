"""The signals of the advanced function mode: what the controller says, whoever listens."""

import math
from enum import IntEnum

from icled_host.leds.datasheets import US, BitTiming, Limit, within_percent
from icled_host.leds.receiver import Medium, Receiver

_TH20 = within_percent(20 * US, 20)
_TH50 = within_percent(50 * US, 20)
COMMAND_MARK = within_percent(40 * US, 20)
_PAUSE = within_percent(10 * US, 20)
_AFTER_SELECT = Limit(32 * US, 40 * US, 100 * US)
WAKE_TIME = 1000 * US


class Command(IntEnum):
    SET = 1
    CLEAN = 2
    CHECK = 3
    SPECIFY = 4


class SignalReceiver(Receiver):
    """Checks the signals, and passes their meaning to the methods at the end."""

    def __init__(self, wire: Medium, timing: BitTiming, threshold: float | None = None) -> None:
        super().__init__(wire, timing, threshold)
        self.state = "data"
        self.started = 0.0  # when this burst began; LEDs still waking then miss all of it
        self._woke = False
        self._awake_at = -math.inf

    def _fits(self, limit: Limit, time: float) -> bool:
        return limit.widened(self.wire.slack).allows(time)

    def rise(self, time: float) -> None:
        if not self.bits and self.state == "data":
            self.started = time
            if self.wakes_sleepers(time):
                self._woke, self._awake_at = True, time + WAKE_TIME
            elif time + self.wire.slack < self._awake_at:
                self.wire.report(time, "a pulse came within 1 ms of waking")
        super().rise(time)

    def rise_after_signal(self, time: float, low: float) -> None:
        limit = {"th20": _PAUSE, "command": _PAUSE, "selected": _AFTER_SELECT}.get(self.state)
        if limit is None or not self._fits(limit, low):
            self.wire.report(time, f"a low of {low / US:.1f} us is wrong after {self.state}")

    def mark(self, time: float, high: float) -> None:
        self._after_bit = False
        opening = self.state == "data" and not self.bits
        if opening and self._fits(_TH20, high):
            self.state = "th20"
        elif opening and self._fits(COMMAND_MARK, high):
            self.state = "command"
        elif self.state == "th20" and not self.bits and self._fits(_TH50, high):
            self.state = "feedback"
            self.feedback_requested(time)
        else:
            self.state = "a stray pulse"
            self.wire.report(time, f"a high of {high / US:.1f} us means nothing here")

    def first_byte(self, time: float) -> None:
        if self.state != "command":
            return
        code, number = divmod(int(self.bits, 2), 16)
        self.bits.clear()
        self._after_bit = False
        self.state = "selected" if code == Command.SPECIFY else "a command"
        if code not in set(Command):
            self.wire.report(time, f"there is no command {code:X}{number:X}")
        self.commanded(time, code, number)

    def burst_ended(self, time: float, bits: bytes) -> None:
        state, woke = self.state, self._woke
        self.state, self._woke = "data", False
        if woke and (state != "data" or len(bits) > 1):
            self.wire.report(time, "sleeping LEDs got more than a short wake pulse")
        if state == "command":
            self.wire.report(time, "a command had fewer than 8 bits")
        if state == "th20":
            self.setup_announced()
        elif len(bits) > 1 and state in ("data", "selected"):
            self.latched(time, bits)
        elif state == "data":
            self.lone_pulse()

    def wakes_sleepers(self, time: float) -> bool:
        """A burst begins. Returns whether any LED was asleep."""
        raise NotImplementedError

    def feedback_requested(self, time: float) -> None:
        raise NotImplementedError

    def commanded(self, time: float, code: int, number: int) -> None:
        raise NotImplementedError

    def setup_announced(self) -> None:
        raise NotImplementedError

    def latched(self, time: float, bits: bytes) -> None:
        raise NotImplementedError

    def lone_pulse(self) -> None:
        """It does no more than wake the LEDs."""
