"""Pulse times against the datasheet's, and each violation with a hint."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from icled_host.capture.events import Event
from icled_host.capture.listing import timed
from icled_host.capture.survey import Survey
from icled_host.capture.widths import Widths

_MOST_LISTED = 10  # of one kind
_MOST_BARS = 40
NO_FRAME = "no whole frame was seen"
_HINTS = {
    r"T.H": "check --part and the controller's timing; a slow level shifter also changes highs",
    r"T.L": "the controller pauses or hurries between bits; many LEDs bear a few microseconds",
    "short of a": "lengthen the reset; if this is in mid-frame, an interrupt held the sender up",
    "gain layout": "try --gain-position and --gain-pad, or look for lost pulses",
    "not whole": "check --part; else noise added a pulse, or the sender stopped early",
    "reserved": "reserved bits can change the drive current, so send them as 0",
    "wak": "after a sleep, send one short pulse and wait 1 ms",
    "command": "a command is 40 us high, 10 us low, then a byte from 10 to 4F",
    "": "signals are highs of 20, 40 or 50 us after a reset; look for noise, or a floating line",
}


def hint(message: str) -> str:
    return next(text for pattern, text in _HINTS.items() if re.search(pattern, message))


class Verdict:
    def __init__(self, survey: Survey) -> None:
        self.widths = Widths(survey.threshold)
        self.counts: Counter[str] = Counter()
        self._examples: dict[str, list[Event]] = {}
        self._survey = survey

    def add(self, violation: Event) -> None:
        kind = re.sub(r"(?<= )[0-9.]+|(?<=command ).*", "", violation.details["message"])
        self.counts[kind] += 1 + violation.unlisted
        if len(self._examples.get(kind, ())) < _MOST_LISTED:
            self._examples.setdefault(kind, []).append(violation)

    def as_details(self, histogram: bool) -> dict[str, Any]:
        times: dict[str, Any] = {}
        for name, limit in self._survey.sheet.timing.limits.items():
            counts = self.widths.counts[name]
            times[name] = {
                "measured_ns": [min(counts), max(counts)] if counts else None,
                "datasheet_ns": [limit.low, limit.high],
            } | ({"counts": dict(sorted(counts.items()))} if histogram else {})
        return {"violations": self.counts.total(), "error_ns": self._survey.error, "times": times}

    def _times(self, histogram: bool) -> Iterator[str]:
        timing, error = self._survey.sheet.timing, self._survey.error
        yield f"{'':7}{f'Measured, +-{error:.0f} ns':22}{self._survey.sheet.name}, ns"
        for name, limit in timing.limits.items():
            counts = self.widths.counts[name]
            span, judged = "not seen", ""
            if counts:
                ends = min(counts), max(counts)
                span = "{} to {}".format(*ends)
                judged = "ok" if all(map(limit.allows, ends)) else "within a sample of the limit"
                if not all(map(limit.widened(error + 0.5).allows, ends)):
                    judged = "outside"
            yield f"{name:7}{span:22}{f'{limit.low:.0f} to {limit.high:.0f}':18}{judged}".rstrip()
            for width, count in sorted(counts.most_common(_MOST_BARS * histogram)):
                yield f"{width:11} ns {count:9} {'#' * math.ceil(30 * count / counts.total())}"
        reset = self.widths.shortest_reset
        span = f"{reset:.0f} or more" if reset < math.inf else "not seen"
        yield f"{'Reset':7}{span:22}{timing.reset:.0f} or more"

    def lines(self, histogram: bool, heard_whole: bool) -> Iterator[str]:
        yield ""
        yield from self._times(histogram)
        yield ""
        for kind, examples in self._examples.items():
            for event in examples:
                yield timed(event.time, f"violation: {event.details['message']}")
            if self.counts[kind] > len(examples):
                yield f"{'':15}and {self.counts[kind] - len(examples)} more of this kind"
            yield f"{'':15}hint: {hint(examples[0].details['message'])}"
        count = self.counts.total()
        found = f"{count or 'no'} violation{'s' * (count != 1)}"
        if self._survey.exact:
            found += " if the times are exact" + "; if they are samples, give --rate" * bool(count)
        else:
            found += " that this sample rate proves"
        if not heard_whole:
            found = NO_FRAME + f", and {found}" * bool(count)
        yield f"Verdict: {found}"
