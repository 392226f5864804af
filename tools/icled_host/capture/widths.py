"""How often each part of a bit had each width."""

from collections import Counter

import numpy as np

from icled_host.capture.samples import Times
from icled_host.leds.datasheets import US, BitTiming
from icled_host.leds.receiver import MARK

LONGEST_BIT_HIGH = 4 * US  # an LED's shortest answer is twice this
ANSWER_WAIT = 200 * US  # the longest silence before an answer, or between two
EARLIEST_LATCH = 50 * US  # of any LED


class Widths:
    def __init__(self, threshold: float) -> None:
        self.counts: dict[str, Counter[int]] = {n: Counter() for n in ("T0H", "T0L", "T1H", "T1L")}
        self.shortest_reset = np.inf
        self._threshold = threshold

    def add(self, rises: Times, falls: Times) -> None:
        highs, lows = falls - rises, np.append(rises[1:] - falls[:-1], np.inf)
        bits = highs < LONGEST_BIT_HIGH
        for digit in (0, 1):
            these = bits & ((highs > self._threshold) == digit)
            for level, widths in ("H", highs[these]), ("L", lows[these & (lows < MARK)]):
                values, counts = np.unique(widths.round().astype(int), return_counts=True)
                found = dict(zip(values.tolist(), counts.tolist(), strict=True))
                self.counts[f"T{digit}{level}"].update(found)
        shortest = np.where(np.append(bits[1:], False), EARLIEST_LATCH, ANSWER_WAIT)
        resets = lows[bits & (lows >= shortest)]
        self.shortest_reset = min(self.shortest_reset, resets.min(initial=np.inf))

    def share_outside(self, timing: BitTiming, slack: float) -> float:
        outside = sum(
            count
            for name, limit in timing.limits.items()
            for width, count in self.counts[name].items()
            if not limit.widened(slack + 0.5).allows(width)
        )
        return outside / max(1, sum(counts.total() for counts in self.counts.values()))
