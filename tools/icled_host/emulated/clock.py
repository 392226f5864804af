"""Time in rp2040py."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rp2040py.execute_batch import execute_batch

_FINE_NS = 40  # half of a PIO cycle
_COARSE_NS = 20_000


class EmulatedClock:
    """While its core sleeps, rp2040py jumps to the next alarm and gives PIO a single step.

    So while PIO has work, this keeps an alarm close at hand.
    """

    def __init__(self, simulator: Any) -> None:
        self._simulator = simulator
        self._mcu = simulator.rp2040
        self._clock = simulator.clock
        self._machines = [machine for block in self._mcu.pio for machine in block.machines]
        self._at_start: list[tuple[float, Callable[[], object]]] = []
        self._busy: Any = None  # a state machine that had work at the last look
        self._pacer = self._clock.create_alarm(self._pace)

    @property
    def now(self) -> float:
        return float(self._clock.nanos)

    def keep_pio_in_step(self) -> None:
        """For code that may sleep while a frame goes out. It slows the emulator."""
        self._pace()

    def _pace(self) -> None:
        if not (self._busy and self._busy.enabled and not self._busy.waiting):
            self._busy = next((m for m in self._machines if m.enabled and not m.waiting), None)
        self._pacer.schedule(_FINE_NS if self._busy else _COARSE_NS)

    @property
    def pio_busy(self) -> bool:
        return self._busy is not None

    def run_a_batch(self) -> None:
        self._simulator.stopped = False
        execute_batch(self._simulator, 1)

    def pause(self) -> None:
        """Ends the present batch."""
        self._simulator.stopped = True

    def after(self, nanoseconds: float, action: Callable[[], object]) -> None:
        self._clock.create_alarm(action).schedule(nanoseconds)

    def after_start(self, seconds: float, action: Callable[[], object]) -> None:
        self._at_start.append((seconds, action))

    def start(self) -> None:
        for seconds, action in self._at_start:
            self._clock.create_alarm(action).schedule(max(1, seconds * 1e9))
        self._at_start.clear()

    @contextmanager
    def every(self, period: float, action: Callable[[], None]) -> Iterator[None]:
        def ring() -> None:
            alarm.schedule(period)
            action()

        alarm = self._clock.create_alarm(ring)
        alarm.schedule(period)
        try:
            yield
        finally:
            alarm.cancel()
