"""How LEDs act on the advanced function mode: setup, feedback, sleep and the ID commands."""

from icled_host.leds.chains import AdvancedLeds
from icled_host.leds.datasheets import US
from icled_host.leds.signals import WAKE_TIME, Command, SignalReceiver

_RELEASE_TIME = 8 * US
_TIE = 0.05 * US  # two strips this close cannot see each other's pulse
_ANSWER = 77 * US


class AdvancedReceiver(SignalReceiver):
    def _connected(self) -> list[AdvancedLeds]:
        return [c for c in self.chains if isinstance(c, AdvancedLeds) and c.connected]

    def _listeners(self) -> list[AdvancedLeds]:
        return [c for c in self._connected() if c.listening and self.started >= c.ready_at]

    def wakes_sleepers(self, time: float) -> bool:
        sleepers = [chain for chain in self._connected() if any(chain.asleep)]
        for chain in sleepers:
            chain.asleep = [False] * chain.count
            chain.ready_at = time + WAKE_TIME
        return bool(sleepers)

    def feedback_requested(self, time: float) -> None:
        for chain in self._listeners():
            pulses = [(time + start, width) for start, width in chain.feedback()]
            last_end = max((start + width for start, width in pulses), default=time)
            # The first LED holds the line from 5 us on, until it has heard 160 us of silence.
            end = last_end + 160 * US * chain.time_scale
            self.wire.answer(pulses, time + 5 * US * chain.time_scale, end)
            chain.end_operation()

    def commanded(self, time: float, code: int, number: int) -> None:
        chains = [c for c in self._connected() if c.sheet.ids and self.started >= c.ready_at]
        for chain in chains:
            chain.selected = number in (0, chain.id) if code == Command.SPECIFY else None
            if code == Command.CLEAN and number in (0, chain.id):
                chain.id = 0
        if code == Command.SET:
            self._race(time, [chain for chain in chains if chain.id == 0], number)
        elif code == Command.CHECK:
            for chain in chains:
                if chain.id == number:
                    self._acknowledge(time + self._delay(chain), chain)
        if code in (Command.SET, Command.CHECK):
            self.wire.expect_release(time + _RELEASE_TIME)

    def _delay(self, chain: AdvancedLeds) -> float:
        return chain.random.uniform(*self.wire.answer_delays) * chain.time_scale

    def _acknowledge(self, start: float, chain: AdvancedLeds) -> None:
        width = _ANSWER * chain.time_scale
        self.wire.answer([(start, width)], start, start + width)

    def _race(self, time: float, runners: list[AdvancedLeds], number: int) -> None:
        delays = [self._delay(chain) for chain in runners]
        ranking = sorted(range(len(runners)), key=delays.__getitem__)
        if len(runners) > 1 and self.wire.ties and self.wire.ties.pop(0):
            delays[ranking[1]] = delays[ranking[0]]
        for chain, delay in zip(runners, delays, strict=True):
            if delay - delays[ranking[0]] <= _TIE:
                chain.id = number
                self._acknowledge(time + delay, chain)

    def setup_announced(self) -> None:
        for chain in self._listeners():
            chain.expects_setup = True

    def latched(self, time: float, bits: bytes) -> None:
        for chain in self._listeners():
            if problem := chain.latch(bits):
                self.wire.report(time, problem)
