"""The advanced function mode: setup, feedback, sleep and the ID commands."""

from icled_host.leds.chains import AdvancedLeds
from icled_host.leds.datasheets import US, BitTiming, Limit, within_percent
from icled_host.leds.receiver import Medium, Receiver

_TH20 = within_percent(20 * US, 20)
_TH50 = within_percent(50 * US, 20)
_COMMAND = within_percent(40 * US, 20)
_PAUSE = within_percent(10 * US, 20)
_AFTER_SELECT = Limit(32 * US, 40 * US, 100 * US)
_WAKE_TIME = 1000 * US
_RELEASE_TIME = 8 * US
_TIE = 0.05 * US  # two strips this close cannot see each other's pulse
_ANSWER = 77 * US


class AdvancedReceiver(Receiver):
    def __init__(self, wire: Medium, timing: BitTiming) -> None:
        super().__init__(wire, timing)
        self._state = "data"
        self._woke = False
        self._started = 0.0  # when this burst began; LEDs still waking then miss all of it

    def _connected(self) -> list[AdvancedLeds]:
        return [c for c in self.chains if isinstance(c, AdvancedLeds) and c.connected]

    def rise(self, time: float) -> None:
        if not self.bits and self._state == "data":
            self._start_burst(time)
        super().rise(time)

    def _start_burst(self, time: float) -> None:
        self._started = time
        for chain in self._connected():
            if any(chain.asleep):
                chain.asleep = [False] * chain.count
                chain.ready_at = time + _WAKE_TIME
                self._woke = True
            elif time < chain.ready_at:
                self.wire.report(time, "a pulse came within 1 ms of waking")

    def rise_after_signal(self, time: float, low: float) -> None:
        limit = {"th20": _PAUSE, "command": _PAUSE, "selected": _AFTER_SELECT}.get(self._state)
        if limit is None or not limit.allows(low):
            self.wire.report(time, f"a low of {low / US:.1f} us is wrong after {self._state}")

    def mark(self, time: float, high: float) -> None:
        self._after_bit = False
        opening = self._state == "data" and not self.bits
        if opening and _TH20.allows(high):
            self._state = "th20"
        elif opening and _COMMAND.allows(high):
            self._state = "command"
        elif self._state == "th20" and not self.bits and _TH50.allows(high):
            self._state = "feedback"
            self._feed_back(time)
        else:
            self._state = "a stray pulse"
            self.wire.report(time, f"a high of {high / US:.1f} us means nothing here")

    def _feed_back(self, time: float) -> None:
        for chain in self._connected():
            if chain.listening and self._started >= chain.ready_at:
                pulses = [(time + start, width) for start, width in chain.feedback()]
                last_end = max((start + width for start, width in pulses), default=time)
                # The first LED holds the line from 5 us on, until it has heard 160 us of silence.
                end = last_end + 160 * US * chain.time_scale
                self.wire.answer(pulses, time + 5 * US * chain.time_scale, end)
                chain.end_operation()

    def first_byte(self, time: float) -> None:
        if self._state != "command":
            return
        code, number = divmod(int(self.bits, 2), 16)
        self.bits.clear()
        self._after_bit = False
        self._state = "selected" if code == 4 else "a command"
        chains = [c for c in self._connected() if c.sheet.ids and self._started >= c.ready_at]
        for chain in chains:
            chain.selected = number in (0, chain.id) if code == 4 else None
            if code == 2 and number in (0, chain.id):
                chain.id = 0
        if code == 1:
            self._race(time, [chain for chain in chains if chain.id == 0], number)
        elif code == 3:
            for chain in chains:
                if chain.id == number:
                    self._acknowledge(time + self._delay(chain), chain)
        elif code not in (2, 4):
            self.wire.report(time, f"there is no command {code:X}{number:X}")
        if code in (1, 3):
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

    def burst_ended(self, time: float, bits: bytes) -> None:
        state, woke = self._state, self._woke
        self._state, self._woke = "data", False
        if woke and (state != "data" or len(bits) > 1):
            self.wire.report(time, "sleeping LEDs got more than a short wake pulse")
        if state == "command":
            self.wire.report(time, "a command had fewer than 8 bits")
        for chain in self._connected():
            if not chain.listening or self._started < chain.ready_at:
                continue
            if state == "th20":
                chain.expects_setup = True
            elif len(bits) > 1 and state in ("data", "selected") and (problem := chain.latch(bits)):
                self.wire.report(time, problem)
