"""`icled sim`"""

import argparse
import contextlib
import re
import sys
import time
from collections.abc import Callable, Container
from pathlib import Path

from rich.console import Console

from icled_host.errors import UsageError
from icled_host.outputs import check_outputs
from icled_host.preview.arguments import wire_up
from icled_host.preview.matrices import Matrices
from icled_host.preview.openings import Openings
from icled_host.preview.reports import note, print_error, print_violations
from icled_host.render import film, pictures, terminal, waveform
from icled_host.render.layout import Layout
from icled_host.render.panels import Screens
from icled_host.render.scene import Scene, chains, for_each_wire
from icled_host.scripts import read_script
from icled_host.virtual.clock_and_power import set_time
from icled_host.virtual.pico import VirtualPico
from icled_host.virtual.real_names import MODULES

_ONLY_CIRCUITPYTHON = MODULES["circuitpython"] - MODULES["micropython"] - sys.stdlib_module_names
_CIRCUITPYTHON = re.compile(
    rb"^\s*(import|from)\s[^#\n]*\b"
    rb"(board|digitalio|analogio|keypad|microcontroller|supervisor|rainbowio|usb_cdc|wifi|socketpool|adafruit_\w+)\b"
    rb"|\bmonotonic(_ns)?\(",
    re.MULTILINE,
)
_MICROPYTHON = re.compile(rb"^\s*(import|from)\s[^#\n]*\b(machine|utime|rp2)\b", re.MULTILINE)
_GRACE_SECONDS = 120  # of the board's time, after the script has entered an endless loop
_WALL_SECONDS = 5
Ask = Callable[[object], str]


def virtual_pico(options: argparse.Namespace, runtime: str, exact: bool) -> VirtualPico:
    pico = VirtualPico(options.runtime or runtime, options.board, exact=exact)
    pico.chip.assume_sense = True
    wire_up(pico, options, pico.chip.board.default_pin)
    if options.time:
        today = time.gmtime(pico.chip.epoch_ns // 10**9)
        set_time(pico.chip, (*today[: 6 - len(options.time)], *options.time))
    return pico


def draw(scene: Scene, console: Console, layouts: list[Layout], screens: Screens) -> None:
    if chains(scene):
        console.print(
            terminal.drawing(scene, console, layouts, screens), soft_wrap=not console.is_terminal
        )


class _Watchdog:
    """Ends a piped run that would go on for ever and print nothing."""

    def __init__(self, pico: VirtualPico) -> None:
        self.message = ""
        self._pico = pico
        self._started = time.monotonic()
        self._endless_since = 0.0
        self._warned = False
        self.excused = False

    def check(self) -> None:
        pico, waited = self._pico, time.monotonic() - self._started
        if self.excused:
            return
        if not pico.interpreter.endless:
            self._endless_since = pico.seconds
            if waited > 2 * _WALL_SECONDS and not self._warned:
                self._warned = True
                note("the script is still running; --seconds would end it")
        elif waited > _WALL_SECONDS or pico.seconds - self._endless_since > _GRACE_SECONDS:
            self.message = f"the script never ends, so it was stopped at {pico.seconds:.1f} s"
            pico.end_run()


def _run_quickly(pico: VirtualPico, options: argparse.Namespace, ask: Ask | None) -> int:
    failures: list[str] = []

    def fail(error: BaseException) -> None:
        if repr(error) not in failures:  # a timer would repeat it at every tick
            failures.append(repr(error))
            print_error(error, pico)

    pico.on_error = fail
    watchdog = _Watchdog(pico)
    guarded = ask is None and options.seconds is None
    if ask:
        pico.interpreter.builtins["input"] = ask
    stack = contextlib.ExitStack()

    def serve(where: str) -> None:
        """A sender lives by the wall clock, and for as long as its user likes."""
        if ask is None and not watchdog.excused:  # a live view is paced already
            stack.enter_context(terminal.paced(pico))
        watchdog.excused = True
        print(f"Point the sender here: {where}", flush=True)

    pico.outside.on_open = serve
    try:
        with (
            stack,
            pico.chip.every(1e7, watchdog.check, dozes=True)
            if guarded
            else contextlib.nullcontext(),
        ):
            pico.run(options.script, options.seconds)
    except SystemExit as leaving:
        if isinstance(leaving.code, str):
            print(leaving.code, file=sys.stderr)
        return leaving.code if isinstance(leaving.code, int) else int(bool(leaving.code))
    except Exception as error:
        fail(error)
    if watchdog.message:
        print(f"icled: {watchdog.message}; say how long to run it with --seconds", file=sys.stderr)
    return 1 if failures else 2 if watchdog.message else 0


def _watch(
    scene: Scene,
    options: argparse.Namespace,
    run: Callable[[Ask | None], int],
    recorded: Scene | None = None,
    screens: Screens = tuple,
) -> int:
    """Runs the script under the renderers that were asked for."""
    console = Console(highlight=False)
    times: list[waveform.PulseTimes] = []
    if options.timing:
        for_each_wire(scene, lambda wire: times.append(waveform.PulseTimes(wire)))
    with contextlib.ExitStack() as stack:
        if options.vcd:
            stack.enter_context(waveform.recording(recorded or scene, options.vcd))
        if options.gif:
            stack.enter_context(
                film.filming(scene, options.gif, options.layout, options.fps, screens)
            )
        live = console.is_terminal and not console.is_dumb_terminal
        view = terminal.live(scene, console, options.layout, screens)
        ask = stack.enter_context(view) if live else None
        try:
            status = run(ask)
        except KeyboardInterrupt:
            status = 130
    if options.png:
        pictures.picture(chains(scene), options.layout, screens()).save(options.png, "PNG")
    draw(scene, console, options.layout, screens)
    for measured in times:
        if measured.wire in scene.wires:  # a refused opening's line is gone again
            console.print(measured.table())
    return status


def _imports(source: bytes) -> set[str]:
    lines = re.findall(r"^\s*(?:import ([\w., ]+)|from ([\w.]+))", source.decode("latin-1"), re.M)
    return {name.split()[0] for line in lines for name in "".join(line).split(",") if name.strip()}


def _with_its_modules(script: Path, source: bytes) -> list[bytes]:
    """The script, and then those of the user's own modules that it comes to import."""
    sources, seen = [source], set[Path]()
    for each in sources:
        for name in sorted(_imports(each) - {"icled", "neopixel"}):
            for folder in (script.parent, script.parent / "lib"):
                stem = folder.joinpath(*name.split("."))
                for path in (stem.with_suffix(".py"), stem / "__init__.py"):
                    if path not in seen and path.is_file() and not name.startswith("icled."):
                        seen.add(path)
                        sources.append(path.read_bytes())
    return sources


def _likely_runtime(script: Path, source: bytes) -> str:
    """The script's own imports count most, then where it lies and its name, then its modules'."""
    is_code_py = script.name == "code.py" or script.with_name("boot_out.txt").is_file()
    own = {path.stem for folder in (".", "lib") for path in (script.parent / folder).glob("*")}
    for each in _with_its_modules(script, source):
        if _MICROPYTHON.search(each):
            return "micropython"
        imported = {name.partition(".")[0] for name in _imports(each)}
        if is_code_py or _CIRCUITPYTHON.search(each) or _ONLY_CIRCUITPYTHON & imported - own:
            return "circuitpython"
    return "micropython"


def _simulate_quickly(options: argparse.Namespace, source: bytes) -> int:
    runtime = _likely_runtime(options.script, source)
    pico = virtual_pico(options, runtime, exact=bool(options.vcd or options.timing))
    openings, screens = Openings(pico), Matrices(pico).screens
    with pico.chip.every(2e7, openings.check_budgets, dozes=True):
        status = _watch(pico, options, lambda ask: _run_quickly(pico, options, ask), None, screens)
    openings.check_budgets()
    for text in openings.notes.values():
        note(text)
    if not (status or openings.notes):
        _note_dark_lines(pico, openings.darkened)
    return 1 if print_violations(pico, openings.wrong_family) else status


def _note_dark_lines(scene: Scene, darkened: Container[int] = ()) -> None:
    if not scene.wires:
        note("the script opened no LEDs")
    for wire in scene.wires:
        if not any(leds.frames for leds in wire.chains):
            note(f"no frame reached the LEDs on GPIO{wire.gpio}")
        elif wire.gpio in darkened and all(leds.frames == 1 for leds in wire.chains):
            note(f"no frame reached the LEDs on GPIO{wire.gpio}, but the black one of a new budget")


def _simulate_firmware(options: argparse.Namespace) -> int:
    try:
        from icled_host.emulated.script import ScriptRun
    except ModuleNotFoundError as error:
        raise UsageError(
            f'--firmware needs {error.name}: run pip install ".[firmware]" in a checkout'
        ) from None
    if options.time:
        raise UsageError("--time cannot go with --firmware; have the script set its RTC instead")
    if options.board not in ("pico", "rp2040"):
        raise UsageError(
            "--firmware emulates a Raspberry Pi Pico, so it takes no --board but pico or rp2040"
        )
    wire_up(
        VirtualPico(board=options.board), options, 2
    )  # refuses bad options before the slow start
    script = ScriptRun(options.firmware, options.script, options.runtime)
    wire_up(script.board, options, 2)
    finder = None if options.strip else script.find_leds()
    status = _watch(
        script.board, options, lambda ask: script.run(options.seconds, bool(ask)), finder
    )
    if not status and script.board.wires:
        _note_dark_lines(script.board)
    elif not status:
        note("no pin sent a whole WS2812 frame; name other LEDs with --strip PART:COUNT[@GPIO]")
    return 1 if print_violations(script.board) else status


def simulate(options: argparse.Namespace) -> int:
    source = read_script(options.script)
    outputs = {".png": options.png, ".gif": options.gif, ".vcd": options.vcd}
    check_outputs(outputs, options.script, "script")
    return _simulate_firmware(options) if options.firmware else _simulate_quickly(options, source)
