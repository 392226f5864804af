"""What is on the line: a VCD file, and pulse times beside the datasheet's."""

from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from operator import itemgetter
from pathlib import Path
from typing import Any

from rich import box
from rich.table import Table
from vcd import VCDWriter

from icled_host.leds.wire import Wire
from icled_host.virtual.pico import VirtualPico

_BIT_NS = 2000  # no part of a data bit is this long


@contextmanager
def recording(pico: VirtualPico, path: Path) -> Iterator[None]:
    """One signal per line, in the order in which strips were attached."""
    chip = pico.chip
    changes: list[tuple[int, int, bool]] = []

    def flush() -> None:
        # Lines run one after another within a step, but the file must be in order of time.
        changes.sort(key=itemgetter(0))
        due = bisect_right(changes, chip.now, key=itemgetter(0))
        for time, index, level in changes[:due]:
            writer.change(signals[index], time, level)
        del changes[:due]

    def watcher(index: int) -> Any:
        return lambda time, level: changes.append((round(time), index, level))

    with path.open("w") as file:
        writer = VCDWriter(file, timescale="1 ns", date="", comment="emulated by icled")
        signals = [
            writer.register_var("icled", f"gpio{wire.gpio}", "wire", size=1, init=0)
            for wire in pico.wires
        ]
        for index, wire in enumerate(pico.wires):
            wire.watchers.append(watcher(index))
        try:
            with chip.every(1e7, flush):
                yield
        finally:
            pico.advance(1e-6)
            flush()
            writer.close(round(chip.now))


class PulseTimes:
    """The shortest and longest of each part of a bit, and the shortest reset, on one line."""

    def __init__(self, wire: Wire) -> None:
        self.wire = wire
        self.spans: dict[str, tuple[float, float]] = {}
        self._timing = wire.chains[0].sheet.timing
        self._edge = 0.0
        self._bit: int | None = None
        wire.watchers.append(self._measure)

    def _measure(self, time: float, level: bool) -> None:
        length, self._edge = time - self._edge, time
        if not level:
            self._bit = int(length > self._timing.threshold) if length < _BIT_NS else None
        if self._bit is None:
            return
        name = f"T{self._bit}{'L' if level else 'H'}"
        if length >= _BIT_NS:
            if length < self._timing.reset / 2:  # a pause within a command
                return
            name = "Reset"
        low, high = self.spans.get(name, (length, length))
        self.spans[name] = (min(low, length), max(high, length))

    def table(self) -> Table:
        timing = self._timing
        table = Table(f"GPIO{self.wire.gpio}", "Emulated, ns", "Datasheet, ns", box=box.SIMPLE_HEAD)
        limits = {"T0H": timing.short, "T0L": timing.long, "T1H": timing.long, "T1L": timing.short}
        for name, limit in limits.items():
            span = self.spans.get(name)
            table.add_row(
                name,
                f"{span[0]:.0f} to {span[1]:.0f}" if span else "not seen",
                f"{limit.nominal:.0f} ({limit.low:.0f} to {limit.high:.0f})",
            )
        reset = self.spans.get("Reset")
        measured = f"{reset[0]:.0f} or more" if reset else "not seen"
        table.add_row("Reset", measured, f"{timing.reset:.0f} or more")
        return table
