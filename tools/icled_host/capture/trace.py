"""One channel of a capture, checked whole and then kept on disk as its edges."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import IO

import numpy as np

from icled_host.capture import csv_file, sigrok_file, vcd_file
from icled_host.capture.samples import Source, States, Times, listed, printable
from icled_host.capture.text import read_lines
from icled_host.errors import UsageError

_FEW_EDGES = 16  # a channel with fewer carries no byte
_ROWS = 1 << 16
_ROW = np.dtype([("time", np.float64), ("state", np.uint64)])


def read_source(file: IO[bytes], wanted: str | None, step: float | None) -> Source:
    """Goes by what the file holds, whatever its name. `step` is the user's sample period."""
    if file.read(2) == b"PK":
        return sigrok_file.read(file, wanted, step)
    start = next((lines.data for lines in read_lines(file) if lines.data.strip()), b"")
    if not start:
        raise UsageError("it is empty")
    if any(word in start for word in (b"$timescale", b"$var ", b"$enddefinitions")):
        return vcd_file.read(file, wanted)
    return csv_file.read(file, wanted, step)


class Trace:
    def __init__(
        self,
        source: Source,
        spool: IO[bytes],
        progress: Callable[[float], None],
    ) -> None:
        channels = source.channels
        self.start = self.end = 0.0
        self._first = np.uint64(0)
        self._spool = spool
        edges = self._keep(source, list(channels), progress)
        enough = _FEW_EDGES if max(edges.values(), default=0) >= _FEW_EDGES else 1
        active = {bit: name for bit, name in channels.items() if edges[bit] >= enough}
        if not active:
            raise UsageError(f"the line is idle: no level changes on {listed(channels.values())}")
        if len(active) > 1:
            raise UsageError(
                f"several channels are active; give --channel one of {listed(active.values())}"
            )
        ((self._bit, name),) = active.items()
        self.channel = printable(name)
        self.edge_count = edges[self._bit]
        self.starts_high = bool(int(self._first) >> self._bit & 1)
        self.full = self._bit in source.full_at
        # The silence after that is no rest, and would end a frame that went on.
        self.end = min(self.end, source.full_at.get(self._bit, self.end))

    def _keep(
        self, source: Source, bits: list[int], progress: Callable[[float], None]
    ) -> Counter[int]:
        mask = np.uint64(sum(1 << bit for bit in bits))
        edges: Counter[int] = Counter()
        last: States | None = None
        for times, states, share in source.blocks:
            if not len(times):
                continue
            if last is None:
                last, self._first = states[:1], states[0]
                self.start = self.end = float(times[0])
            flips = (states ^ np.concatenate((last, states[:-1]))) & mask
            changed = np.flatnonzero(flips)
            rows = np.empty(len(changed), _ROW)
            rows["time"], rows["state"] = times[changed], flips[changed]
            self._spool.write(rows.tobytes())
            for bit in bits:
                edges[bit] += int(np.count_nonzero(rows["state"] & np.uint64(1 << bit)))
            last, self.end = states[-1:], float(times[-1])
            progress(share)
        if last is None:
            raise UsageError("it is empty: it has no samples")
        return edges

    def pulses(self) -> Iterator[tuple[Times, Times]]:
        """Yields rises and their falls. A high that the capture begins in rises at its start."""
        self._spool.seek(0)
        rest = np.array([self.start] * self.starts_high, float)
        while data := self._spool.read(_ROWS * _ROW.itemsize):
            rows = np.frombuffer(data, _ROW)
            edges = np.concatenate((rest, rows["time"][rows["state"] >> self._bit & 1 == 1]))
            whole = len(edges) // 2 * 2
            rest = edges[whole:]
            if whole:
                yield edges[0:whole:2], edges[1:whole:2]

    @property
    def ends_high(self) -> bool:
        return (self.edge_count + self.starts_high) % 2 == 1
