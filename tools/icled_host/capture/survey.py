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
    exact: bool  # no sample rate is known, so the times are taken as written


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


def _grid(lengths: Times, resolution: float) -> float:
    """The period of the slowest analyser on whose samples all the edges could lie."""
    lengths = np.unique(lengths[lengths < 1e7].round(2))
    for step in (1000 / rate for rate in _RATES_MHZ):
        off = np.abs(lengths - step * (lengths / step).round()).max(initial=0)
        if step > resolution and off <= (resolution + 0.02 if resolution <= step / 8 else 0.02):
            return step
    return resolution


def _shows_sampling(highs: Times, periods: Times, step: float) -> bool:
    """Round times fit a grid too. Only sampling makes both highs and periods waver by a step."""
    counts = [np.unique((lengths / step).round()) for lengths in (highs, periods)]
    # On a grid this coarse, two highs a step apart may be just a 0 and a 1.
    enough = step <= 250 or sum(map(len, counts)) > 4
    return enough and all(1 in np.diff(values) for values in counts)


def _check_pulses(trace: Trace, rises: Times, highs: Times, step: float | None) -> None:
    """Refuses what is no LED data at any sample rate."""
    if not len(highs):
        return
    usual = float(np.median(highs))
    if np.mean(highs == 0) > _FEW:
        raise UsageError(
            f"its times have too few digits: the pulse at {rises[highs == 0][0] / 1e9:.6f} s has "
            "no length. Export it again, and do not let a spreadsheet round it"
        )
    if np.mean(highs > 10 * MARK) > 1 - _FEW and usual > 2 * (step or 0):
        servo = 400 * US <= usual <= 2600 * US
        raise UsageError(
            f"{trace.channel} has no LED data: its pulses, from {rises[0] / 1e9:.6f} s on, last "
            f"about {usual / 1e6:.3g} ms{', like those for a servo' * servo}, and a bit's last "
            "under 0.002 ms. Check the channel and the time unit"
        )
    if len(rises) > 8 and (period := np.median(np.diff(rises))) < 100:
        raise UsageError(
            f"{trace.channel} has no LED data: its pulses come every {period:.3g} ns, which is far "
            "too fast. Check the channel and the time unit"
        )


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


def survey(
    trace: Trace, source: Source, sheet: Datasheet | None, given_step: float | None
) -> Survey:
    rises, falls = _opening(trace)
    highs, lows = falls - rises, rises[1:] - falls[:-1]
    assumptions = list(source.notes)
    whole = slice(int(trace.starts_high), None)
    stated = given_step or source.sample_ns
    _check_pulses(trace, rises[whole], highs[whole], stated)
    bits = highs < LONGEST_BIT_HIGH
    periods = np.diff(rises)[bits[:-1] & (lows < MARK) & (np.diff(rises) > 0)]

    step = grid = stated or _grid(np.append(highs[whole], lows), source.resolution_ns)
    exact = not stated and not _shows_sampling(highs[whole][bits[whole]], periods[whole], grid)
    if exact:
        step = source.resolution_ns
        assumptions.append("exact times, since the file states no sample rate; --rate gives one")
    elif not stated:
        assumptions.append(f"{1000 / step:g} MHz, since the edges waver by one such sample")
    elif source.sample_ns and not math.isclose(stated, source.sample_ns):
        assumptions.append(f"the rate given, and not the file's {1000 / source.sample_ns:g} MHz")

    rests = np.append(lows, rises[0] - trace.start) > _REST
    tail = trace.end - falls[-1] > _REST and len(rises) >= trace.edge_count // 2
    high_rests = np.count_nonzero(highs > _REST) + (tail and trace.ends_high)
    if high_rests > np.count_nonzero(rests) + (tail and not trace.ends_high):
        raise UsageError(f"{trace.channel} is inverted: it rests high, and an LED line rests low")

    if sheet is None:
        _check_rate(find_datasheet("N0M66S78ICSV").timing, step)
        sheets, period = _family(periods if len(periods) else np.array([1200.0]))
        why = f"the bit period of {period:.0f} ns" if len(periods) else "no sign of another"
    else:
        sheets = [sheet]
    _check_rate(sheets[0].timing, step)
    # A grid that may be an analyser's excuses no pulse, but still helps to part 0 from 1.
    if not _tells_bits_apart(sheets[0].timing, grid):
        grid = step

    def misfit(candidate: Datasheet) -> tuple[float, bool, float]:
        widths = Widths(_threshold(candidate.timing, highs[bits], grid))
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
    if sheet is None and len(sheets) > 1 and grid > 100:
        timing = find_datasheet("WS2812B").timing
    ends = np.append(np.flatnonzero(lows > _REST / 2), len(rises) - 1)
    lengths = set(np.diff(ends).tolist())
    return Survey(chosen, step, _threshold(timing, highs[bits], grid), lengths, assumptions, exact)
