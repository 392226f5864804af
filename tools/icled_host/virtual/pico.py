"""VirtualPico: a board, its runtime and its LEDs, in virtual time."""

import importlib
import math
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any, Unpack, overload

from icled_host.boards import Board, find_board
from icled_host.errors import UsageError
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
from icled_host.virtual.chip import Chip
from icled_host.virtual.circuitpython_modules import circuitpython_modules
from icled_host.virtual.common_modules import MICROPYTHON_BUILTINS, common_modules
from icled_host.virtual.interpreter import Interpreter, compile_for_board
from icled_host.virtual.micropython_modules import machine_module, network_module, rp2_module

_VERSIONS = {"micropython": (1, 28, 0), "circuitpython": (9, 2, 8)}
_STEP_NS = 100_000
_SETTLE_LIMIT_NS = 2e9
_LATCH_SECONDS = 300e-6


class _TimeUp(SystemExit):
    """Passes through `except Exception`, and through asyncio's tasks."""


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
        self._seed = seed
        self._version = version or _VERSIONS[runtime]
        self._boot()

    def _boot(self) -> None:
        modules = common_modules(self.chip, self.runtime, self._version)
        extra_builtins: dict[str, Any] = {}
        has_wifi = self.chip.board.wifi_state_machine is not None
        if self.runtime == "micropython":
            if has_wifi:
                modules["network"] = network_module(self.chip, self._version)
            modules["machine"] = machine_module(self.chip)
            modules["rp2"] = rp2_module(self.chip, modules["machine"], self._version)
            for name in ("time", "asyncio", "os", "sys", "random", "struct", "array", "json"):
                modules["u" + name] = modules.get(name) or importlib.import_module(name)
            extra_builtins = MICROPYTHON_BUILTINS | {"micropython": modules["micropython"]}
        else:
            if has_wifi:
                self.chip.start_wifi(any_block=True)
            modules |= circuitpython_modules(self.chip)
        self.interpreter = Interpreter(modules, extra_builtins, self.chip.tick)
        modules["sys"].modules = self.interpreter.modules

    def wire(
        self, pin: int | None = None, *, sense: int | None = None, direction: int | None = None
    ) -> Wire:
        """Returns the line on a GPIO. The first call for that GPIO decides its wiring."""
        pin = self.chip.board.default_pin if pin is None else pin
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
        self.wire(pin, sense=sense, direction=direction).attach(leds)
        self.strips.append(leds)
        return leds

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
        self._add_folder(Path(folder or "."))
        return self.interpreter.load(name) or importlib.import_module(name)

    def _add_folder(self, folder: Path) -> None:
        for path in (folder.resolve(), folder.resolve() / "lib"):
            if path not in self.interpreter.path:
                self.interpreter.path.append(path)

    def run(self, script: str | PathLike[str], seconds: float | None = None) -> dict[str, Any]:
        """Runs a script to its end or for some virtual seconds, and returns its globals."""
        path = Path(script)
        code = compile_for_board(path.read_bytes(), str(path))
        self._add_folder(path.parent)
        namespace = self.interpreter.namespace("__main__") | {"__file__": str(path)}

        def time_up() -> None:
            raise _TimeUp

        ended = True
        try:
            # From then on it rings at every step, in case a bare except swallows it.
            with self.chip.every(1, time_up, math.inf if seconds is None else seconds * 1e9):
                exec(code, namespace)
        except _TimeUp:
            ended = False
        finally:
            if ended and self.runtime == "circuitpython":
                self._end_code_py()
            self.settle()
        return namespace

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

    def restart(self) -> None:
        """A soft reset: the board forgets everything, and the LEDs nothing."""
        self._reset()
        self.advance(0.05)

    def _reset(self) -> None:
        chip = self.chip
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
