"""`icled decode`"""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from tempfile import TemporaryFile

from rich.console import Console
from rich.progress import Progress

from icled_host.capture.events import GAIN_LAYOUTS, Event
from icled_host.capture.listener import Listener
from icled_host.capture.listing import Listing
from icled_host.capture.samples import Damaged, printable, sample_ns
from icled_host.capture.stills import Stills
from icled_host.capture.survey import Survey, survey
from icled_host.capture.trace import Trace, read_source
from icled_host.capture.verdict import NO_FRAME, Verdict, hint
from icled_host.errors import UsageError
from icled_host.leds.datasheets import find_datasheet
from icled_host.outputs import check_outputs

Advance = Callable[[float], None]


@contextmanager
def _progress(title: str) -> Iterator[Advance]:
    console = Console(stderr=True, soft_wrap=True)
    shared = sys.stdout.isatty()  # then the listing must go above the bar
    hidden = not sys.stderr.isatty()
    with Progress(console=console, transient=True, redirect_stdout=shared, disable=hidden) as bar:
        task = bar.add_task(title, total=1)
        yield lambda share: bar.update(task, completed=share)


def _write(line: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print(line.encode(encoding, "backslashreplace").decode(encoding))


def _write_json(event: Event) -> None:
    fields = dict(event.details)
    if event.unlisted:
        fields["message"] += f", and {event.unlisted} more of this kind before the next reset"
    _write(json.dumps({"time": round(event.time / 1e9, 10), "kind": event.kind} | fields))


def _introduce(trace: Trace, found: Survey, as_json: bool) -> None:
    if as_json:
        details = {"channel": trace.channel, "part": found.sheet.name, "assumed": found.assumptions}
        _write_json(
            Event(trace.start, "capture", details | {"sample_hz": round(1e9 / found.error)})
        )
        return
    seconds = (trace.end - trace.start) / 1e9
    rate = "" if found.exact else f" at {1000 / found.error:g} MHz"
    _write(f"Channel {trace.channel}: {seconds:.6f} s{rate}")
    for assumption in found.assumptions:
        _write(f"Assumed {assumption}")
    _write("")


def _listen(trace: Trace, listener: Listener, verdict: Verdict) -> None:
    done = 0
    with _progress("Decoding") as advance:
        for rises, falls in trace.pulses():
            whole = int(trace.starts_high and not done)
            verdict.widths.add(rises[whole:], falls[whole:])
            for rise, fall in zip(rises.tolist(), falls.tolist(), strict=True):
                listener.pulse(rise, fall)
            done += 2 * len(rises)
            advance(done / trace.edge_count)
    listener.finish(trace.end, trace.ends_high)


def _report(trace: Trace, found: Survey, stills: Stills, options: argparse.Namespace) -> int:
    listing, verdict = Listing(_write), Verdict(found)

    def emit(event: Event) -> None:
        stills.add(event)
        if event.kind == "violation":
            event.details["hint"] = hint(event.details["message"])
            verdict.add(event)
        if options.json:
            _write_json(event)
        elif event.kind != "violation":
            listing.add(event)

    layouts = GAIN_LAYOUTS
    if options.gain_position or options.gain_pad:
        layouts = [(options.gain_position or "after", options.gain_pad)]
    _introduce(trace, found, options.json)
    listener = Listener(found, trace.start, layouts, bool(options.part), emit)
    _listen(trace, listener, verdict)
    listing.flush()
    if options.json:
        _write_json(Event(trace.end, "verdict", verdict.as_details(options.timing)))
    else:
        _write("\n".join(verdict.lines(options.timing, listener.heard_whole)))
    sys.stdout.flush()  # so that a message comes after the listing
    if not listener.heard_whole:
        if not verdict.counts and trace.full:
            raise UsageError(
                f"{NO_FRAME} on {trace.channel}, because the recording was full before the "
                "frame's end; record a script with fewer LEDs"
            )
        if not verdict.counts:
            raise UsageError(
                f"{NO_FRAME} on {trace.channel}. A frame ends when the line rests low; "
                "check the channel, or capture for longer"
            )
        if options.json:
            print(f"icled: {NO_FRAME}", file=sys.stderr)
    stills.save(options.png, options.gif)
    return int(bool(verdict.counts))


def _given_step(rate: str | None) -> float | None:
    try:
        return None if rate is None else sample_ns(rate)
    except Damaged:
        raise UsageError(
            f"--rate needs a rate such as 100MHz, not '{printable(rate or '')}'"
        ) from None


def decode(options: argparse.Namespace) -> int:
    sheet = find_datasheet(options.part) if options.part else None
    step = _given_step(options.rate)
    check_outputs({".png": options.png, ".gif": options.gif}, options.file, "capture")
    name = "".join(map(printable, str(options.file)))
    try:
        with ExitStack() as files:
            source = read_source(
                files.enter_context(options.file.open("rb")), options.channel, step
            )
            with _progress("Reading") as advance:
                trace = Trace(source, files.enter_context(TemporaryFile()), advance)
            reel = files.enter_context(TemporaryFile()) if options.gif else None
            stills = Stills(trace, options.layout, reel)
            return _report(trace, survey(trace, source, sheet, step), stills, options)
    except Damaged as error:
        raise UsageError(f"{name} is damaged: {error}") from None
    except UsageError as error:
        raise UsageError(f"{name}: {error}") from None
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UsageError(f"cannot read {name}: {error.strerror or error}") from None
