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
from icled_host.capture.samples import Damaged, printable
from icled_host.capture.stills import Stills
from icled_host.capture.survey import Survey, survey
from icled_host.capture.trace import Trace, read_source
from icled_host.capture.verdict import Verdict, hint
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
    _write(json.dumps({"time": round(event.time / 1e9, 10), "kind": event.kind} | event.details))


def _introduce(trace: Trace, found: Survey, as_json: bool) -> None:
    if as_json:
        details = {"channel": trace.channel, "part": found.sheet.name, "assumed": found.assumptions}
        _write_json(
            Event(trace.start, "capture", details | {"sample_hz": round(1e9 / found.error)})
        )
        return
    seconds = (trace.end - trace.start) / 1e9
    _write(f"Channel {trace.channel}: {seconds:.6f} s at {1000 / found.error:g} MHz")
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
    _listen(trace, Listener(found, trace.start, layouts, bool(options.part), emit), verdict)
    listing.flush()
    if options.json:
        _write_json(Event(trace.end, "verdict", verdict.as_details(options.timing)))
    else:
        _write("\n".join(verdict.lines(options.timing)))
    stills.save(options.png, options.gif)
    return int(bool(verdict.counts))


def decode(options: argparse.Namespace) -> int:
    sheet = find_datasheet(options.part) if options.part else None
    check_outputs({".png": options.png, ".gif": options.gif}, options.file, "capture")
    name = "".join(map(printable, str(options.file)))
    try:
        with ExitStack() as files:
            source = read_source(files.enter_context(options.file.open("rb")))
            with _progress("Reading") as advance:
                trace = Trace(
                    source, options.channel, files.enter_context(TemporaryFile()), advance
                )
            reel = files.enter_context(TemporaryFile()) if options.gif else None
            stills = Stills(trace, options.layout, reel)
            return _report(trace, survey(trace, source, sheet), stills, options)
    except Damaged as error:
        raise UsageError(f"{name} is damaged: {error}") from None
    except UsageError as error:
        raise UsageError(f"{name}: {error}") from None
    except BrokenPipeError:
        raise
    except OSError as error:
        raise UsageError(f"cannot read {name}: {error.strerror or error}") from None
