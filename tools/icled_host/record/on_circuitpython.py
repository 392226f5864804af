"""The recorder's state machines on CircuitPython. On the board it follows on_board.py."""

import os
from array import array

import microcontroller
import rp2pio
import supervisor
from memorymap import AddressRange  # type: ignore[import-not-found]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from icled_host.record.on_board import PROGRAM, WORDS, Recording

# Each machine begins with `mov x, ~null`, so that a word is hardly ever 0, and `irq set 7`. A
# `wait 0 irq 7` before the program then holds them all until one runs `irq clear 7`.
_READY, _WAIT, _GO = array("H", [0xA02B, 0xC007]), 0x2047, array("H", [0xC047])
_JUMPS_END, _NOP = 0x2000, 0xA042  # opcodes

_RP2350 = "rp2350" in os.uname().machine.lower()
_BLOCKS = (0x50200000, 0x50300000, 0x50400000)[: 3 if _RP2350 else 2]
_INSTR_MEM, _EXECCTRL = 0x48, 0xCC  # from a block's address
_INSTR, _STRIDE = 0x0C, 0x18  # from a machine's EXECCTRL, to its instruction and to the next one's
_PADS, _INPUT_WITH_PULL_DOWN = 0x40038004 if _RP2350 else 0x4001C004, 0x44


def _read(address: int) -> int:
    return int.from_bytes(AddressRange(start=address, length=4)[0:4], "little")


def _write(address: int, value: int) -> None:
    AddressRange(start=address, length=4)[0:4] = value.to_bytes(4, "little")


def _waiting() -> set[int]:
    """Returns the address of EXECCTRL for each machine that is on, and waits for the start."""
    found = set()
    for block in _BLOCKS:
        for number in range(4):
            control = block + _EXECCTRL + number * _STRIDE
            if (_read(block) >> number) & 1 and _read(control + _INSTR) == _WAIT:
                found.add(control)
    return found


class Recorder(Recording):
    """Its machines have no pin as far as rp2pio knows, so a script can use the pins as ever.

    rp2pio keeps a machine's pin from digitalio, and after 10.3.0-alpha.4 it does not make that pin
    an output for a later machine. So the pin, and the jumps on it, go straight into the registers.
    """

    def _machine(self, divider: int, pin: Any = None) -> tuple[Any, int]:
        """Returns a new one, and its EXECCTRL's address. With one program, they get one block."""
        _, wrap_target, wrap = PROGRAM
        source = rp2pio.StateMachine(
            self._pinless,
            self.clock_hz // divider,
            init=_READY,
            jmp_pin=pin,
            auto_push=True,
            wrap_target=wrap_target + 1,
            wrap=wrap + 1,
        )
        # It is the one that stops. Others may be on, too: a soft reset can leave a machine running.
        candidates = _waiting()
        source.stop()
        (control,) = candidates - _waiting()
        source.restart()
        return source, control

    def take_machines(self, pins: list[int], divider: int) -> str:
        opcodes = PROGRAM[0]
        jumps = {at + 1: code for at, code in enumerate(opcodes) if code < _JUMPS_END}
        self._pinless = array("H", [_WAIT] + [_NOP if c < _JUMPS_END else c for c in opcodes])
        self._machines: list[Any] = []
        blocks = set()
        for at, pin in enumerate(pins):
            try:
                # For a moment one machine has the pin, so that rp2pio picks a block that sees it.
                model, its_control = self._machine(
                    divider, getattr(microcontroller.pin, f"GPIO{pin}")
                )
                with model:
                    source, control = self._machine(divider)
                    self._machines.append(source)
                    _write(control, _read(its_control))
            except RuntimeError:
                return "state machine"
            block = control & ~0xFFF
            blocks |= {block, its_control & ~0xFFF}
            if len(blocks) > 1:
                return "state machine"
            for place, code in jumps.items():  # whose addresses move with the program
                _write(block + _INSTR_MEM + 4 * (source.offset + place), code + source.offset + 1)
            pad = _PADS + 4 * pin
            _write(pad, _read(pad) | _INPUT_WITH_PULL_DOWN)  # a free pin's input is off
            try:
                source.background_read(once=memoryview(self.buffers[at]).cast("I"))
            except OSError:
                return "DMA channel"
        return ""

    def start(self) -> dict[str, object]:
        self._machines[0].run(_GO)
        return {}

    def stop(self) -> list[int]:
        stalls = [int(each.rxstall) for each in self._machines]
        for each in self._machines:
            each.stop()
        return stalls

    def counts(self) -> list[int]:
        """DMA fills each zeroed buffer from its start, and rp2pio does not say how far."""
        counts = []
        for buffer in self.buffers:
            words, low, high = memoryview(buffer).cast("I"), 0, WORDS
            while low < high:
                middle = (low + high) // 2
                low, high = (middle + 1, high) if words[middle] else (low, middle)
            counts.append(low)
        return counts

    def system_hz(self) -> int:
        return microcontroller.cpu.frequency

    def milliseconds(self) -> int:
        return supervisor.ticks_ms()

    def release(self) -> None:
        for each in getattr(self, "_machines", ()):
            each.deinit()
