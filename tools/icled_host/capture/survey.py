"""A first look at a trace: its sample rate, its LEDs' family, and where a 0 ends."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from icled_host.capture.samples import Source, Times
from icled_host.capture.trace import Trace
from icled_host.capture.widths import LONGEST_BIT_HIGH, Widths
from icled_host.errors import UsageError
from icled_host.leds.datasheets import US, BitTiming, Datasheet, find_datasheet
from icled_host.leds.receiver import MARK

# Each family's models, the likeliest first.
_FAMILIES = (
    ("C31212VGBCH04",),
    ("N0M66S78ICSV", "WS2812B", "WS2812B_EARLY"),
    ("WS2811_400KHZ",),
)
_RATES_MHZ = sorted({0.1, 0.2, 0.25, 0.5, 1.5, 2.5, 3.125, 6.25, 12.5, 62.5, *range(1, 126)})
_REST = 50 * US  # a line that stays this long at one level is at rest
_MOST_PULSES = 200_000
_FEW = 0.1


class Survey(NamedTuple):
    sheet: Datasheet
    error: float  # by which any measured time may be off
    threshold: float
    frame_lengths: set[int]  # in pulses, of the bursts after the first
    assumptions: list[str]


def _opening(trace: Trace) -> tuple[Times, Times]:
    blocks, count = [], 0
    for block in trace.pulses():
        blocks.append(block)
        count += len(block[0])
        if count > _MOST_PULSES:
            break
    if not blocks:
        raise UsageError(f"the line is idle: {trace.channel} has no whole pulse")
    rises, falls = zip(*blocks, strict=True)
    return np.concatenate(rises), np.concatenate(falls)


def _inferred_error(lengths: Times, resolution: float) -> float:
    """The period of the slowest analyser on whose samples all the edges could lie."""
    lengths = np.unique(lengths[lengths < 1e7].round(2))
    for step in (1000 / rate for rate in _RATES_MHZ):
        off = np.abs(lengths - step * (lengths / step).round()).max(initial=0)
        if step > resolution and off <= (resolution + 0.02 if resolution <= step / 8 else 0.02):
            return step
    return resolution


def _longest_zero(timing: BitTiming, step: float) -> float:
    return math.ceil(timing.short.nominal / step - 1e-6) * step


def _tells_bits_apart(timing: BitTiming, step: float) -> bool:
    shortest_one = math.floor(timing.long.nominal / step + 1e-6) * step
    return step <= timing.short.nominal and _longest_zero(timing, step) < shortest_one


def _check_rate(timing: BitTiming, step: float) -> None:
    if not _tells_bits_apart(timing, step):
        enough = next(m for m in itertools.count(2, 2) if _tells_bits_apart(timing, 1000 / m))
        raise UsageError(
            f"its sample rate of {1000 / step:.3g} MHz is too low to tell 0 from 1; "
            f"capture at {enough} MHz or more"
        )


def _threshold(timing: BitTiming, highs: Times, step: float) -> float:
    """The model's, unless a width within a sample of it plainly belongs with the other bits."""
    usual = max(timing.threshold, _longest_zero(timing, step) + 2)
    widths, counts = np.unique((highs / step).round(), return_counts=True)
    widths = widths[counts >= len(highs) / 1000]

    def spread(threshold: float) -> float:
        sides = (widths[widths * step <= threshold], widths[widths * step > threshold])
        return max([1.0, *(float(np.ptp(side)) for side in sides if len(side))])

    return min((usual, usual - step, usual + step), key=spread)


def _family(periods: Times) -> tuple[list[Datasheet], float]:
    middle = np.sort(periods)[len(periods) // 2]
    period = float(periods[np.abs(periods - middle) <= middle / 2].mean(dtype=float))

    def distance(names: tuple[str, ...]) -> float:
        timing = find_datasheet(names[0]).timing
        return abs(math.log(period / (timing.short.nominal + timing.long.nominal)))

    return [find_datasheet(name) for name in min(_FAMILIES, key=distance)], period


def survey(trace: Trace, source: Source, sheet: Datasheet | None) -> Survey:
    rises, falls = _opening(trace)
    highs, lows = falls - rises, rises[1:] - falls[:-1]
    assumptions = []
    whole = slice(int(trace.starts_high), None)
    step = source.sample_ns or _inferred_error(np.append(highs[whole], lows), source.resolution_ns)
    if not source.sample_ns:
        assumptions.append(f"{1000 / step:g} MHz, the lowest sample rate that fits the edges")

    rests = np.append(lows, rises[0] - trace.start) > _REST
    tail = trace.end - falls[-1] > _REST and len(rises) >= trace.edge_count // 2
    high_rests = np.count_nonzero(highs > _REST) + (tail and trace.ends_high)
    if high_rests > np.count_nonzero(rests) + (tail and not trace.ends_high):
        raise UsageError(f"{trace.channel} is inverted: it rests high, and an LED line rests low")

    bits = highs < LONGEST_BIT_HIGH
    periods = np.diff(rises)[bits[:-1] & (lows < MARK) & (np.diff(rises) > 0)]
    if sheet is None:
        _check_rate(find_datasheet("N0M66S78ICSV").timing, step)
        if not len(periods) and highs.min() > 10 * MARK:
            raise UsageError(f"{trace.channel} has no LED data: its pulses are far too long")
        sheets, period = _family(periods if len(periods) else np.array([1200.0]))
        why = f"the bit period of {period:.0f} ns" if len(periods) else "no sign of another"
    else:
        sheets = [sheet]
    _check_rate(sheets[0].timing, step)

    def misfit(candidate: Datasheet) -> tuple[float, bool, float]:
        widths = Widths(_threshold(candidate.timing, highs[bits], step))
        widths.add(rises, falls)
        share = widths.share_outside(candidate.timing, step)
        # A few strays are faults, and no reason to take the LEDs for an outdated part.
        return share if share > _FEW else 0, candidate.name == "WS2812B_EARLY", share

    signals = ((highs[whole] >= MARK) & (highs[whole] < 10 * MARK)).any()
    chosen = sheets[0] if signals else min(sheets, key=misfit)
    if sheet is None:
        assumptions.append(f"{chosen.bits}-bit LEDs with the limits of {chosen.name}, by {why}")
    # Brightek's threshold would take the 600 ns ones of other controllers for zeros.
    timing = chosen.timing
    if sheet is None and len(sheets) > 1 and step > 100:
        timing = find_datasheet("WS2812B").timing
    ends = np.append(np.flatnonzero(lows > _REST / 2), len(rises) - 1)
    lengths = set(np.diff(ends).tolist())
    return Survey(chosen, step, _threshold(timing, highs[bits], step), lengths, assumptions)
