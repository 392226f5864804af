"""What is on the line: a VCD file, and pulse times beside the datasheet's."""

import pickle
import tempfile
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from operator import itemgetter
from pathlib import Path
from typing import IO

from rich import box
from rich.table import Table
from vcd import VCDWriter

from icled_host.leds.datasheets import BitTiming
from icled_host.leds.wire import Wire
from icled_host.render.scene import Scene, for_each_wire

_BIT_NS = 2000  # no part of a data bit is this long


@contextmanager
def recording(scene: Scene, path: Path) -> Iterator[None]:
    """One signal per line, in the order in which strips were attached."""
    clock = scene.clock
    changes: list[tuple[int, int, bool]] = []

    def flush() -> None:
        # Lines run one after another within a step, but the file must be in order of time.
        changes.sort(key=itemgetter(0))
        due = bisect_right(changes, clock.now, key=itemgetter(0))
        pickle.dump(changes[:due], spool)
        del changes[:due]

    def watch(wire: Wire) -> None:
        wire.watchers.append(lambda time, level: changes.append((round(time), wire.gpio, level)))

    # A script may open a line at any time, but the file names its signals first.
    with tempfile.TemporaryFile() as spool:
        for_each_wire(scene, watch)
        try:
            with clock.every(1e7, flush):
                yield
        finally:
            flush()
            _write_vcd(scene, spool, path)


def _write_vcd(scene: Scene, spool: IO[bytes], path: Path) -> None:
    size = spool.tell()
    spool.seek(0)
    with path.open("w") as file:
        writer = VCDWriter(file, timescale="1 ns", date="", comment="emulated by icled")
        signals = {
            wire.gpio: writer.register_var("icled", f"gpio{wire.gpio}", "wire", size=1, init=0)
            for wire in scene.wires
        }
        while spool.tell() < size:
            for time, gpio, level in pickle.load(spool):
                writer.change(signals[gpio], time, level)
        writer.close(round(scene.clock.now) + 1000)


class PulseTimes:
    """The shortest and longest of each part of a bit, and the shortest reset, on one line."""

    def __init__(self, wire: Wire) -> None:
        self.wire = wire
        self.spans: dict[str, tuple[float, float]] = {}
        self._edge = 0.0
        self._bit: int | None = None
        wire.watchers.append(self._measure)

    @property
    def _timing(self) -> BitTiming:
        return self.wire.chains[0].sheet.timing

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
        for name, limit in timing.limits.items():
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
