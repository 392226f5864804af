"""`icled sim` and `icled repl --sim`."""

import argparse
import code
import contextlib
import os
import re
import sys
import traceback
from pathlib import Path
from types import CodeType

from rich.console import Console

from icled_host.errors import UsageError
from icled_host.leds.chains import ModelOptions
from icled_host.leds.datasheets import find_datasheet
from icled_host.resources import FIRMWARE
from icled_host.views import pictures, terminal, waveform
from icled_host.virtual.interpreter import compile_for_board
from icled_host.virtual.pico import VirtualPico

_STRIP = re.compile(r"([^:@]+):([0-9]+)(?:@(?:GP(?:IO)?)?([0-9]+))?", re.IGNORECASE)
_CIRCUITPYTHON = re.compile(
    rb"^\s*(import|from)\s[^#\n]*\b(board|digitalio|microcontroller|supervisor|rainbowio|adafruit_)"
    rb"|\bmonotonic(_ns)?\(",
    re.MULTILINE,
)
_REPL_STRIP = "N0M66S78ICSV:30"
_OURS = (str(Path(__file__).resolve().parent), str(FIRMWARE))


def _virtual_pico(options: argparse.Namespace, runtime: str, exact: bool) -> VirtualPico:
    pico = VirtualPico(options.runtime or runtime, options.board, exact=exact)
    pico.chip.assume_sense = True
    for text in options.strip:
        found = _STRIP.fullmatch(text.strip())
        if not found:
            raise UsageError(f"--strip takes PART:COUNT[@GPIO], like WS2812B:30@2, not {text!r}")
        wide = find_datasheet(found[1]).bits == 48
        layout: ModelOptions = {
            "gain_position": options.gain_position,
            "gain_pad": options.gain_pad,
        }
        pin = int(found[3]) if found[3] else None
        pico.attach(found[1], int(found[2]), pin, **(layout if wide else ModelOptions()))
    return pico


def _check_outputs(paths: list[Path], script: Path) -> None:
    seen = {script.resolve()}
    for path in paths:
        if path.resolve() in seen:
            raise UsageError(f"cannot write {path}: it is the script, or another output")
        seen.add(path.resolve())
        existed = os.path.lexists(path)
        try:
            path.open("ab").close()
        except OSError as error:
            raise UsageError(f"cannot write {path}: {error.strerror}") from None
        if not existed:
            path.unlink()


def _read_script(path: Path) -> bytes:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    if b"\0" in source:
        raise UsageError(f"cannot read {path}: it is UTF-16 or not text; save it as UTF-8")
    return source.removeprefix(b"\xef\xbb\xbf")


def _print_traceback(error: BaseException) -> None:
    """Shows the user's frames, without the simulator's and the library's."""
    report = traceback.TracebackException.from_exception(error)
    link: traceback.TracebackException | None = report
    while link:
        link.stack[:] = [frame for frame in link.stack if not frame.filename.startswith(_OURS)]
        link = link.__cause__ or link.__context__
    print("".join(report.format()), end="", file=sys.stderr)


def _run(pico: VirtualPico, options: argparse.Namespace) -> int:
    try:
        pico.run(options.script, options.seconds)
    except KeyboardInterrupt:
        return 130
    except SystemExit as leaving:
        if isinstance(leaving.code, str):
            print(leaving.code, file=sys.stderr)
        return leaving.code if isinstance(leaving.code, int) else int(bool(leaving.code))
    except Exception as error:
        _print_traceback(error)
        return 1
    return 0


def _report_violations(pico: VirtualPico) -> bool:
    violations = pico.violations
    for violation in violations:
        print(f"protocol violation at {violation}", file=sys.stderr)
    for wire in pico.wires:
        wire.violations.clear()
    return bool(violations)


def _draw(pico: VirtualPico, console: Console) -> None:
    console.print(terminal.drawing(pico, console), soft_wrap=not console.is_terminal)


def simulate(options: argparse.Namespace) -> int:
    source = _read_script(options.script)
    if not options.strip:
        raise UsageError("name the LEDs with --strip PART:COUNT[@GPIO], like WS2812B:30@2")
    runtime = "circuitpython" if _CIRCUITPYTHON.search(source) else "micropython"
    pico = _virtual_pico(options, runtime, exact=bool(options.vcd or options.timing))
    _check_outputs(
        [path for path in (options.png, options.gif, options.vcd) if path], options.script
    )

    console = Console(highlight=False)
    times = [waveform.PulseTimes(wire) for wire in pico.wires if options.timing]
    with contextlib.ExitStack() as stack:
        if options.vcd:
            stack.enter_context(waveform.recording(pico, options.vcd))
        if options.gif:
            stack.enter_context(pictures.filming(pico, options.gif))
        if console.is_terminal and not console.is_dumb_terminal:
            stack.enter_context(terminal.live(pico, console))
        status = _run(pico, options)
    if options.png:
        pictures.picture(pico).save(options.png, "PNG")
    _draw(pico, console)
    for measured in times:
        console.print(measured.table())
    for wire in pico.wires:
        if not status and not any(leds.frames for leds in wire.chains):
            print(f"note: no frame reached the LEDs on GPIO{wire.gpio}", file=sys.stderr)
    return 1 if _report_violations(pico) else status


class _Prompt(code.InteractiveConsole):
    def __init__(self, pico: VirtualPico) -> None:
        super().__init__(pico.interpreter.namespace("__main__") | {"icled": pico.icled})
        self._pico = pico
        self._console = Console(highlight=False)

    def runsource(self, source: str, filename: str = "<stdin>", symbol: str = "single") -> bool:
        self._source = source
        return super().runsource(source, filename, symbol)

    def runcode(self, _code: CodeType) -> None:
        console = self._console
        live = (
            terminal.live(self._pico, console) if console.is_terminal else contextlib.nullcontext()
        )
        try:
            with live:
                exec(compile_for_board(self._source + "\n", "<stdin>", "single"), self.locals)
        except (Exception, KeyboardInterrupt) as error:
            _print_traceback(error)
        self._pico.settle()
        _draw(self._pico, console)
        _report_violations(self._pico)


def repl(options: argparse.Namespace) -> int:
    if options.port:
        raise UsageError("--port names a real board, so it cannot go with --sim")
    options.strip = options.strip or [_REPL_STRIP]
    pico = _virtual_pico(options, "micropython", exact=False)
    with contextlib.suppress(ImportError):
        import readline  # noqa: F401 - importing it turns line editing on
    strips = ", ".join(options.strip)
    banner = f"Virtual Pico, {pico.runtime}, with {strips}. icled is imported. Ctrl-D leaves."
    _Prompt(pico).interact(banner, "")
    return 0
