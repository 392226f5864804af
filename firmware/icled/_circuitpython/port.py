"""One state machine and its DMA channels, on CircuitPython."""

import atexit
from array import array

import board
import microcontroller
import rp2pio
from digitalio import DigitalInOut, Pull
from micropython import const
from supervisor import ticks_ms as ticks_ms

from .._protocol.errors import Shortage

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .._protocol.types import Readable, Timing
    from .._runtime_types import Pins

_NO_CHANNEL = const("no DMA channel is free; deinit() a strip")
_LONGEST_MS = const(2000)  # more than any transaction takes

_ports: list[Port] = []  # those with a state machine
_script_ended = False


def _finish_all() -> None:
    """The runtime aborts DMA once the exit handlers have run."""
    global _script_ended
    _script_ended = True  # a handler that runs after this one may send more
    for port in _ports:
        port.finish()


atexit.register(_finish_all)


def freq() -> int:
    return int(microcontroller.cpu.frequency)


def _pin(number: int | None) -> Any:
    return getattr(microcontroller.pin, "GPIO%s" % number, None)


def has_pin(number: int) -> bool:
    return _pin(number) is not None


def pin_number(pin: object) -> int | None:
    for number in range(48):
        if pin is not None and _pin(number) is pin:
            return number
    return None


def check_machine(sm: int | None, pins: Pins) -> None:
    """rp2pio picks the state machine itself."""


def power_on(pin: object) -> Any:
    """Some boards switch the supply of their own LED."""
    if getattr(board, "NEOPIXEL", None) is not pin:
        return None
    inverted = getattr(board, "NEOPIXEL_POWER_INVERTED", None)
    supply = inverted or getattr(board, "NEOPIXEL_POWER", None)
    if supply is None:
        return None
    try:
        switch = DigitalInOut(supply)
    except ValueError:  # the script switches it
        return None
    switch.switch_to_output(value=not inverted)
    return switch


def _buffer_for(opcodes: tuple[int, ...]) -> array[int]:
    """rp2pio loads a program only once for all state machines that pass it the same buffer."""
    fresh = array("H", opcodes)
    for port in _ports:
        if port.program == fresh:
            return port.program
    return fresh


class Port:
    def __init__(self, pins: Pins, timing: Timing) -> None:
        self.pins = pins
        self.clock_hz = 0
        self.sent: Readable = b""
        self._timing = timing
        self._power: Any = None
        self._machine: Any = None
        self._writes = False  # `writing` is True before the first write, too

    def claim(self, sm: int | None) -> None:
        """rp2pio claims the rest when it starts."""
        self._power = power_on(_pin(self.pins[0]))

    def restart(self) -> None:
        self._stop()  # StateMachine.restart() would leave the FIFOs filled
        opcodes, wrap_target, wrap = self._timing.program
        self.program: array[int] = _buffer_for(opcodes)
        data, sense, direction = [_pin(number) for number in self.pins]
        # Only an input may have a pull. A program that listens makes the pin an output itself.
        listens = wrap < len(opcodes) - 1
        try:
            self._machine = rp2pio.StateMachine(
                self.program,
                self._timing.pio_hz,
                first_out_pin=data,
                initial_out_pin_direction=0 if listens else 1,
                first_set_pin=data,
                initial_set_pin_direction=0 if listens else 1,
                first_sideset_pin=direction,
                initial_sideset_pin_state=1,
                jmp_pin=(sense or data) if listens else None,
                jmp_pin_pull=Pull.DOWN if listens and sense in (None, data) else None,
                auto_pull=True,
                out_shift_right=False,
                in_shift_right=False,
                wrap_target=wrap_target,
                wrap=wrap,
            )
        except RuntimeError:
            raise Shortage(
                "no state machine with room for the program is free; deinit() a strip"
            ) from None
        _ports.append(self)
        self.clock_hz = freq()

    def upset(self) -> bool:
        return freq() != self.clock_hz

    def start(self, buffer: Readable) -> bool:
        if microcontroller.cpu.frequency != self.clock_hz:  # upset(), without its two calls
            return False
        if self._writes and self._machine.writing:
            return False
        self.sent = buffer
        try:
            self._machine.background_write(memoryview(buffer).cast("I"), swap=True)
        except OSError:
            raise Shortage(_NO_CHANNEL) from None
        self._writes = True
        if _script_ended:
            self.finish()
        return True

    def read_into(self, words: array[int]) -> None:
        self.stop_reading()
        self._machine.clear_rxfifo()
        # Reads and writes share one swap setting, which only a fresh channel ignores.
        self._writes = False
        self._machine.stop_background_write()
        try:
            self._machine.background_read(words)
        except OSError:
            raise Shortage(_NO_CHANNEL) from None

    def stop_reading(self) -> None:
        self._machine.stop_background_read()

    def finish(self) -> None:
        started = ticks_ms()
        while self.busy() and ((ticks_ms() - started) & 0x1FFFFFFF) < _LONGEST_MS:
            pass

    def feeding(self) -> bool:
        return self._writes and self._machine.writing

    def busy(self) -> bool:
        self._machine.clear_txstall()  # a stalled machine sets the flag again
        return not self._machine.txstall

    def close(self) -> None:
        self._stop()
        if self._power:
            self._power.deinit()

    def _stop(self) -> None:
        self.clock_hz = 0
        self._writes = False
        self.sent = b""
        if self in _ports:
            _ports.remove(self)
        if self._machine is not None:
            self._machine.deinit()
            self._machine = None
