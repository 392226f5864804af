"""Stand-ins for CircuitPython's hardware modules, with the habits that trip a driver."""

import errno
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any

from icled_host.virtual.chip import Channel, Chip
from icled_host.virtual.circuitpython_inputs import Pin, input_modules, ticks_ms
from icled_host.virtual.clock_and_power import restarter, rtc_module
from icled_host.virtual.engines import Program
from icled_host.virtual.pixelbuf_module import pixelbuf_module
from icled_host.virtual.stand_in import StandIn, Unmodelled
from icled_host.virtual.ulab_module import ulab_module


class _Cpu:
    def __init__(self, chip: Chip) -> None:
        self._chip = chip

    @property
    def frequency(self) -> int:
        return self._chip.hz

    @frequency.setter
    def frequency(self, hz: int) -> None:
        self._chip.set_hz(hz)


def _state_machine_class(chip: Chip) -> Any:
    loaded: dict[int, tuple[Any, int]] = {}  # by state machine: its program buffer and offset

    def place(program: Any, gpios: list[int]) -> int:
        free = [
            index
            for index in range(len(chip.machines))
            if index not in loaded and index != chip.wifi_machine
        ]
        for index in free:
            for other, (buffer, offset) in loaded.items():
                shares = other >> 2 == index >> 2 and buffer is program
                if shares and all(map(chip.blocks[index >> 2].reaches, gpios)):
                    loaded[index] = (program, offset)
                    return index
        for index in reversed(free):
            block = chip.blocks[index >> 2]
            if not block.used:
                block.gpio_base = 16 if max(gpios) > 31 else 0
            if all(map(block.reaches, gpios)) and (start := block.load(len(program))) is not None:
                loaded[index] = (program, start)
                return index
        raise RuntimeError("All state machines in use")

    class StateMachine:
        def __init__(self, program: Any, frequency: int, **options: Any) -> None:
            if "wrap" not in options or "jmp_pin_pull" not in options:
                raise Unmodelled("way to run a script's own PIO program")
            data, side, jump = (
                options[f] for f in ("first_out_pin", "first_sideset_pin", "jmp_pin")
            )
            output = bool(options["initial_out_pin_direction"] & 1)
            shifts = (options["auto_pull"], options["out_shift_right"], options["in_shift_right"])
            if shifts != (True, False, False) or options["first_set_pin"] is not data:
                raise Unmodelled("way to run a script's own PIO program")
            self._pins = [pin for pin in (data, side, jump) if pin]
            for pin in self._pins:
                pin.check_free()
            if options["jmp_pin_pull"] and jump is data and output:
                raise ValueError("pull masks conflict with direction masks")
            self._index = place(program, [pin.gpio for pin in self._pins])
            for pin in self._pins:
                pin.claimed = True
            divider = chip.hz * 256 // frequency
            divider += bool(chip.hz * 256 % divider)
            self._machine = chip.machines[self._index]
            self._machine.configure(
                Program(tuple(program), options["wrap_target"], options["wrap"], bool(side)),
                divider,
                tuple(pin and pin.gpio for pin in (data, side, jump)),
                output,
            )
            self._machine.enable(True)
            self._channels: dict[bool, Channel] = {}  # by whether they send
            self._swap = False

        def _start(self, buffer: Any, sends: bool, swap: bool) -> None:
            if memoryview(buffer).itemsize != 4:
                raise NotImplementedError("the virtual Pico moves only 32-bit words")
            if sends not in self._channels:
                channel = chip.claim_channel()
                if channel is None:
                    raise OSError(errno.EIO)
                self._channels[sends], self._swap = channel, swap
            elif swap != self._swap:
                raise ValueError("Mismatched swap flag")
            elif self._channels[sends].active:
                raise NotImplementedError("the virtual Pico does not queue buffers")
            self._channels[sends].start(self._machine, buffer, len(buffer), sends, swap)
            chip.tick()

        def _stop(self, sends: bool) -> None:
            if channel := self._channels.pop(sends, None):
                channel.abort()
                channel.claimed = False

        def background_write(self, once: Any, *, swap: bool = False) -> None:
            self._start(once, True, swap)

        def background_read(self, once: Any, *, swap: bool = False) -> None:
            self._start(once, False, swap)

        def stop_background_write(self) -> None:
            self._stop(True)

        def stop_background_read(self) -> None:
            self._stop(False)

        @property
        def writing(self) -> bool:
            chip.tick()
            return True not in self._channels or self._channels[True].active

        @property
        def txstall(self) -> bool:
            return self._machine.enabled and self._machine.starved and not self._machine.tx

        def clear_txstall(self) -> None:
            chip.look_at(self._machine)

        def clear_rxfifo(self) -> None:
            self._machine.rx.clear()

        def deinit(self) -> None:
            self._stop(True)
            self._stop(False)
            self._machine.enable(False)
            program, offset = loaded.pop(self._index)
            block = self._index >> 2
            if not any(i >> 2 == block and entry[0] is program for i, entry in loaded.items()):
                chip.blocks[block].unload(offset, len(program))
            for pin in self._pins:
                pin.claimed = False
                chip.take_pad(pin.gpio, None)

    return StateMachine


class AtExit:
    def __init__(self) -> None:
        self._handlers: list[partial[Any]] = []

    def register(self, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        self._handlers.append(partial(function, *arguments, **options))
        return function

    def unregister(self, function: Callable[..., Any]) -> None:
        self._handlers = [handler for handler in self._handlers if handler.func is not function]

    def run(self) -> None:
        """The newest goes first, and one that is registered meanwhile is never called."""
        for handler in self._handlers[::-1]:
            handler()


def _colorwheel(position: float) -> int:
    third, rise = divmod(int(position) % 256, 85)
    rise *= 3
    return ((255 - rise) << 16 | rise << 8, (255 - rise) << 8 | rise, rise << 16 | 255 - rise)[
        third % 3
    ]


def circuitpython_modules(chip: Chip) -> dict[str, Any]:
    def milliseconds() -> int:
        chip.tick()
        return ticks_ms(chip)

    pins = [Pin(gpio) for gpio in range(chip.gpio_count)]
    names = {f"GP{gpio}": gpio for gpio in chip.board.pins} | chip.board.pin_names
    board = {name: pins[gpio] for name, gpio in names.items()}
    if chip.board.wifi_state_machine is not None:
        board["LED"] = Pin(chip.gpio_count)  # on the radio, so no wire can reach it
    buses = {"I2C", "SPI", "UART"} if "SDA" in names else set()
    return {
        "adafruit_pixelbuf": pixelbuf_module(),
        "atexit": AtExit(),
        "board": StandIn("board", _real={"board_id", "STEMMA_I2C", *buses}, **board),
        "microcontroller": StandIn(
            "microcontroller",
            Pin=Pin,
            pin=SimpleNamespace(**{f"GPIO{pin.gpio}": pin for pin in pins}),
            cpu=_Cpu(chip),
            reset=restarter(chip, "microcontroller.reset"),
        ),
        **input_modules(chip),
        "rp2pio": StandIn("rp2pio", StateMachine=_state_machine_class(chip)),
        "supervisor": StandIn("supervisor", ticks_ms=milliseconds),
        "rtc": rtc_module(chip),
        "ulab": ulab_module(),
        "rainbowio": StandIn("rainbowio", colorwheel=_colorwheel),
    }
