"""The recorder's state machines on CircuitPython. On the board it follows on_board.py."""

import sys
from array import array

import microcontroller
import rp2pio
import supervisor
from digitalio import Pull

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from icled_host.record.on_board import PROGRAM, WORDS, Recording

# Each machine begins with `mov x, ~null`, so that a word is hardly ever 0, and `irq set 7`. A
# `wait 0 irq 7` before the program then holds them all until one runs `irq clear 7`.
_READY, _WAIT, _GO = array("H", [0xA02B, 0xC007]), 0x2047, array("H", [0xC047])


class _Sharing:
    """Stands in for rp2pio. A pin can have two state machines only if the later one allows it."""

    def __getattr__(self, name: str) -> Any:
        return getattr(rp2pio, name)

    def StateMachine(self, *arguments: Any, **options: Any) -> Any:  # noqa: N802
        return rp2pio.StateMachine(*arguments, **dict(options, exclusive_pin_use=False))


class Recorder(Recording):
    def take_machines(self, pins: list[int], divider: int) -> str:
        """With one program, they get one block."""
        opcodes, wrap_target, wrap = PROGRAM
        # Opcodes below 0x2000 are jumps, whose addresses move with the program.
        self._program = array("H", [_WAIT] + [code + (code < 0x2000) for code in opcodes])
        self._machines: list[Any] = []
        for at, pin in enumerate(pins):
            try:
                source = rp2pio.StateMachine(
                    self._program,
                    self.clock_hz // divider,
                    init=_READY,
                    jmp_pin=getattr(microcontroller.pin, f"GPIO{pin}"),
                    jmp_pin_pull=Pull.DOWN,
                    auto_push=True,
                    wrap_target=wrap_target + 1,
                    wrap=wrap + 1,
                )
            except RuntimeError:
                return "state machine"
            self._machines.append(source)
            try:
                source.background_read(once=memoryview(self.buffers[at]).cast("I"))
            except OSError:
                return "DMA channel"
        return ""

    def start(self) -> dict[str, object]:
        sys.modules["rp2pio"] = _Sharing()  # type: ignore[assignment]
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
