"""VirtualPico: a board, its runtime and its LEDs, in virtual time."""

import contextlib
import importlib
import math
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, Unpack, overload

from icled_host.boards import Board, find_board
from icled_host.errors import UsageError
from icled_host.inputs import PRESS_SECONDS, check_adc, check_press
from icled_host.leds.chains import (
    AdvancedLeds,
    AdvancedPart,
    Leds,
    ModelOptions,
    WideLeds,
    WidePart,
    make_leds,
)
from icled_host.leds.wire import Violation, Wire
from icled_host.resources import RUNTIMES
from icled_host.virtual.asyncio_module import Tasks
from icled_host.virtual.background import Background, TimeUp
from icled_host.virtual.chip import Chip
from icled_host.virtual.circuitpython_modules import circuitpython_modules
from icled_host.virtual.clock_and_power import POWER_ON, Restart
from icled_host.virtual.common_modules import MICROPYTHON_BUILTINS, common_modules
from icled_host.virtual.files import Files
from icled_host.virtual.framebuf_module import BoardMemoryview, framebuf_module
from icled_host.virtual.interpreter import Interpreter, compile_for_board, is_instance
from icled_host.virtual.machine_module import machine_module, thread_module
from icled_host.virtual.micropython_modules import rp2_module
from icled_host.virtual.network_modules import network_modules
from icled_host.virtual.outside import Outside
from icled_host.virtual.serial_modules import add_console, usb_cdc_module

_VERSIONS = {"micropython": (1, 28, 0), "circuitpython": (9, 2, 8)}
_STEP_NS = 100_000
_SETTLE_LIMIT_NS = 2e9
_LATCH_SECONDS = 300e-6
_PATIENCE_SECONDS = 10


def _time_up() -> None:
    raise TimeUp


class VirtualPico:
    """docs/simulator.md lists the supported names; the others may change."""

    def __init__(
        self,
        runtime: str = "micropython",
        board: str | Board = "pico",
        *,
        exact: bool = False,
        seed: int = 0,
        version: tuple[int, ...] | None = None,
    ) -> None:
        if runtime not in RUNTIMES:
            raise UsageError(f"the runtime is {' or '.join(RUNTIMES)}, not {runtime!r}")
        self.runtime = runtime
        self.chip = Chip(find_board(board) if isinstance(board, str) else board, exact)
        self.strips: list[Leds] = []
        self.errors: list[BaseException] = []  # from callbacks, tasks and the second core
        self.on_error: Callable[[BaseException], None] = self.errors.append
        self.on_wire: list[Callable[[Wire], None]] = []
        self.on_load: list[Callable[[ModuleType], None]] = []
        self.folders: list[Path] = []  # where load() looks first
        self.outside = Outside()
        self.chip.epoch_ns = POWER_ON[runtime] * 10**9
        self._ending = contextlib.ExitStack()
        self._files = Files()
        self._seed = seed
        self._version = version or _VERSIONS[runtime]
        self._boot()

    def _boot(self) -> None:
        chip, version = self.chip, self._version
        background = self._background = Background(chip, lambda error: self.on_error(error))
        self._tasks = Tasks(chip, background)
        modules = common_modules(chip, self.runtime, version, background, self._files, self._seed)
        modules["asyncio"] = self._tasks.module()
        modules |= network_modules(chip, self.outside, self.runtime, version)
        extra_builtins: dict[str, Any] = {"open": self._files.open, "isinstance": is_instance}
        self._globals: dict[str, Any] = {}
        has_wifi = chip.board.wifi_state_machine is not None
        if self.runtime == "micropython":
            modules["machine"] = machine_module(chip, background)
            modules["rp2"] = rp2_module(chip, modules["machine"], version)
            modules["_thread"] = thread_module(chip, background)
            modules["framebuf"] = framebuf_module()
            add_console(modules, chip, self.outside)
            self._globals = {name: modules[name] for name in ("machine", "rp2")}  # from _boot.py
            extra_builtins |= MICROPYTHON_BUILTINS
            extra_builtins |= {"micropython": modules["micropython"], "memoryview": BoardMemoryview}
        else:
            if has_wifi:
                chip.start_wifi(any_block=True)
            modules |= circuitpython_modules(chip)
            modules["os"].getenv = self._files.setting
            modules["usb_cdc"] = usb_cdc_module(chip, self.outside)
            extra_builtins["const"] = modules["micropython"].const
        self.interpreter = Interpreter(modules, extra_builtins, chip, self._files)
        self.interpreter.on_load = self.on_load
        modules["sys"].modules = self.interpreter.modules

    def main_namespace(self) -> dict[str, Any]:
        return self.interpreter.namespace("__main__") | self._globals

    def wire(
        self, pin: int | None = None, *, sense: int | None = None, direction: int | None = None
    ) -> Wire:
        """Returns the line on a GPIO. The first call for that GPIO decides its wiring."""
        pin = self.chip.board.default_pin if pin is None else pin
        sense = None if sense == pin else sense
        wire = self.chip.wires.get(pin)
        if wire and (pin, sense, direction) in (
            (wire.gpio, None, None),
            (wire.gpio, wire.sense, wire.direction),
        ):
            return wire
        gpios = [gpio for gpio in (pin, sense, direction) if gpio is not None]
        for gpio in gpios:
            self.chip.board.check_pin(gpio)
            if gpio in self.chip.wires or gpios.count(gpio) > 1:
                raise UsageError(f"GPIO{gpio} is wired already")
        wire = Wire(pin, sense, direction)
        wire.advance(self.chip.now)
        for gpio in gpios:
            self.chip.wires[gpio] = wire
            wire.drive(self.chip.now, gpio, self.chip.pads.get(gpio))
        for watcher in self.on_wire:
            watcher(wire)
        return wire

    @overload
    def attach(
        self,
        part: AdvancedPart,
        count: int,
        pin: int | None = None,
        **options: Unpack[ModelOptions],
    ) -> AdvancedLeds: ...

    @overload
    def attach(
        self, part: WidePart, count: int, pin: int | None = None, **options: Unpack[ModelOptions]
    ) -> WideLeds: ...

    @overload
    def attach(
        self, part: str, count: int, pin: int | None = None, **options: Unpack[ModelOptions]
    ) -> Leds: ...

    def attach(
        self, part: str, count: int, pin: int | None = None, **options: Unpack[ModelOptions]
    ) -> Leds:
        """Connects a chain of LEDs, and returns its model. Several on one pin make a bus."""
        sense, direction = options.pop("sense", None), options.pop("direction", None)
        leds = make_leds(part, count, self._seed * 1000 + len(self.strips), **options)
        self.connect(leds, self.wire(pin, sense=sense, direction=direction))
        return leds

    def connect(self, leds: Leds, wire: Wire) -> None:
        wire.attach(leds)
        leds.catch_up = self._settle_unless_running
        self.strips.append(leds)

    def _settle_unless_running(self) -> None:
        if not self.chip.passing:
            self.settle()

    def press(self, gpio: int, at: float | None = None, duration: float = PRESS_SECONDS) -> None:
        """Takes a pin to the level opposite its pull, now or at a time on the board's clock."""
        start = self.seconds if at is None else at
        check_press(self.chip.board, gpio, start, duration)
        if gpio in self.chip.wires:
            raise UsageError(f"GPIO{gpio} has LEDs on it, so it cannot be pressed")
        self.chip.buttons.add(gpio)
        self.chip.last_release = max(self.chip.last_release, (start + duration) * 1e9)
        self.chip.at(start * 1e9, lambda: self.chip.push(gpio, 1))
        self.chip.at((start + duration) * 1e9, lambda: self.chip.push(gpio, -1))

    def adc(self, gpio: int, fraction: float) -> None:
        """Sets an analogue pin, from 0 to 1."""
        check_adc(self.chip.board, gpio, fraction)
        self.chip.analog[gpio] = fraction

    @property
    def clock(self) -> Chip:
        return self.chip

    @property
    def wires(self) -> list[Wire]:
        return list(dict.fromkeys(self.chip.wires.values()))

    @property
    def violations(self) -> list[Violation]:
        return sorted(violation for wire in self.wires for violation in wire.violations)

    @property
    def seconds(self) -> float:
        return self.chip.now / 1e9

    @property
    def icled(self) -> ModuleType:
        return self.load("icled")

    def load(self, name: str, folder: str | PathLike[str] | None = None) -> ModuleType:
        """Imports a module as the board would: from a folder, or else the working directory."""
        for place in [Path(folder)] if folder else [*self.folders, Path()]:
            self._add_folder(place)
            if folder or any(place.glob(name.partition(".")[0] + ".py")):
                self._files.root = place.resolve()
                break
        return self.interpreter.load(name) or importlib.import_module(name)

    def _add_folder(self, folder: Path) -> None:
        for path in (folder.resolve(), folder.resolve() / "lib"):
            if path not in self.interpreter.path:
                self.interpreter.path.append(path)

    def run(self, script: str | PathLike[str], seconds: float | None = None) -> dict[str, Any]:
        """Runs a script to its end or for some virtual seconds, and returns its globals.

        As on a board, timers, pin interrupts and the second core outlive the script's last line.
        """
        path = Path(script)
        code = compile_for_board(path.read_bytes(), str(path))
        self._files.root = path.resolve().parent
        namespace: dict[str, Any] = {}
        ended, limit = True, math.inf if seconds is None else seconds * 1e9
        try:
            with self._ending, self.chip.every(math.inf, self.end_run, limit):
                while self._run_once(code, path, namespace):
                    self.restart()
                    self.interpreter.endless = True  # or it soon will be, by restarting for ever
        except TimeUp:
            ended = False
        finally:
            self._halt()
            if ended and self.runtime == "circuitpython":
                self._end_code_py()
            self.settle()
        return namespace

    def _run_once(self, code: CodeType, path: Path, namespace: dict[str, Any]) -> bool:
        """Returns whether the script has restarted the board."""
        self._add_folder(path.parent)
        namespace.clear()
        namespace.update(self.main_namespace(), __file__=str(path))
        try:
            exec(code, namespace)
            self._idle()
        except Restart:
            return True
        except SystemExit as leaving:  # CircuitPython runs icled's exit handler first
            if self.runtime == "micropython" and not isinstance(leaving, TimeUp):
                self.chip.stop("sys.exit()")
                if path.name == "main.py" and self._version >= (1, 24):  # it is a soft reset
                    self.chip.surprise("exit")
                    return True
            raise
        return False

    def end_run(self) -> None:
        """From now on an alarm rings at every step, in case a bare except swallows one."""
        self._ending.enter_context(self.chip.every(1, _time_up))
        raise TimeUp

    def _idle(self) -> None:
        sources = self._background.sources
        while self._background.core or any(map(self._may_call_back, sources)):
            self.interpreter.endless |= self.seconds > _PATIENCE_SECONDS
            self.chip.pass_time(1e6)

    def _may_call_back(self, source: object) -> bool:
        """A pin does so only while a press is yet to end."""
        return not hasattr(source, "gpio") or self.chip.now <= self.chip.last_release

    def _halt(self) -> None:
        """Stops what runs beside the script. Their finally blocks get no time to act in."""
        self._background.stop()
        with self.chip.every(1, _time_up):
            self._tasks.abandon()

    def _end_code_py(self) -> None:
        """CircuitPython resets the hardware when a script ends, whatever is under way."""
        try:
            self.interpreter.modules["atexit"].run()
        finally:
            self._reset()
            self.advance(_LATCH_SECONDS)

    def advance(self, seconds: float) -> None:
        self.chip.pass_time(seconds * 1e9)

    def settle(self) -> None:
        """Lets what is on its way to the LEDs arrive."""
        deadline = self.chip.now + _SETTLE_LIMIT_NS
        while self.chip.sending and self.chip.now < deadline:
            self.chip.pass_time(_STEP_NS)

    def stop(self) -> None:
        """Stops timers, tasks and the second core, and lets the last frames arrive."""
        self._halt()
        self.outside.close_sockets()
        self.settle()

    def restart(self) -> None:
        """A soft reset: the board forgets everything, and the LEDs nothing."""
        ask = self.interpreter.builtins["input"]
        self._reset()
        self.interpreter.builtins["input"] = ask
        self.advance(0.05)

    def _reset(self) -> None:
        chip = self.chip
        self._halt()
        self.outside.close_sockets()
        chip.input_watchers.clear()
        for machine in chip.machines:
            machine.enable(False)
        for block in chip.blocks:
            block.used = 0
        for channel in chip.channels:
            channel.claimed = False
            if self.runtime == "circuitpython" or self._version >= (1, 27):
                channel.abort()
        if self.runtime == "circuitpython":
            for gpio in list(chip.pads):
                chip.take_pad(gpio, None)
        chip.claimed_machines.clear()
        chip.wifi_machine = None
        self._boot()
