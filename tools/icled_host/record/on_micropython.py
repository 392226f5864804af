"""The recorder's state machines on MicroPython. On the board it follows on_board.py."""

import sys
import time
from array import array

import machine
import rp2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from icled_host.record.on_board import PROGRAM, WORDS, Recording

_AUTOPUSH_AND_LONG_FIFO = (1 << 16) | (1 << 31)
_FDEBUG, _SET_CTRL = 8, 0x2000  # from a block's address


def _free_machines(block: int, wanted: int) -> list[int]:
    """Scripts tend to name the first, so it comes last."""
    found: list[int] = []
    for number in range(4 * block + 3, 4 * block - 1, -1):
        try:
            if len(found) < wanted and not rp2.StateMachine(number).active():
                found.append(number)
        except ValueError:  # Wi-Fi has it
            continue
    return found


def _control(channel: Any, **fields: int) -> Any:
    # The defaults of these three are wrong on the RP2350 before 1.26.
    return channel.pack_ctrl(chain_to=channel.channel, ring_size=0, ring_sel=False, **fields)


class Recorder(Recording):
    def take_machines(self, pins: list[int], divider: int) -> str:
        """They share a block, so that they can start as one."""
        self._channels: list[Any] = []
        opcodes, wrap_target, wrap = PROGRAM
        blocks = 3 if sys.implementation.version[:2] >= (1, 26) else 2
        program: list[Any] = [array("H", opcodes)]
        program += [-1] * blocks + [(wrap << 12) | (wrap_target << 7), _AUTOPUSH_AND_LONG_FIFO]
        program += [None] * 3
        for block in range(blocks if "RP2350" in sys.implementation._machine else 2):  # noqa: SLF001
            self._machines = _free_machines(block, len(pins))
            try:
                if len(self._machines) == len(pins):
                    rp2.PIO(block).add_program(program)
                    break
            except OSError:  # no room
                continue
        else:
            return "state machine"
        self._base = 0x50200000 + (block << 20)
        for at, number in enumerate(self._machines):
            pin = machine.Pin(pins[at], machine.Pin.IN, machine.Pin.PULL_DOWN)  # as after a reset
            source = rp2.StateMachine(number, program, freq=self.clock_hz // divider, jmp_pin=pin)
            try:
                channel = rp2.DMA()
            except OSError:
                return "DMA channel"
            self._channels.append(channel)
            request = 8 * block + 4 + number % 4
            channel.ctrl = _control(channel, treq_sel=request, inc_read=False, high_pri=True)
            channel.config(read=source, write=self.buffers[at], count=WORDS, trigger=True)
        return ""

    def start(self) -> dict[str, object]:
        mask = sum([1 << (number % 4) for number in self._machines])
        machine.mem32[self._base + _FDEBUG] = mask  # forgets earlier stalls
        machine.mem32[self._base + _SET_CTRL] = mask | (mask << 8)  # on, with dividers in step
        return {"machine": machine, "rp2": rp2}

    def stop(self) -> list[int]:
        stalls = machine.mem32[self._base + _FDEBUG]
        for number in self._machines:
            rp2.StateMachine(number).active(0)
        return [(stalls >> (number % 4)) & 1 for number in self._machines]

    def counts(self) -> list[int]:
        return [WORDS - channel.count for channel in self._channels]

    def system_hz(self) -> int:
        return machine.freq()

    def milliseconds(self) -> int:
        return time.ticks_ms()  # type: ignore[attr-defined]

    def release(self) -> None:
        """A soft reset frees the rest, but before 1.27 it leaves DMA running."""
        for channel in getattr(self, "_channels", ()):
            channel.ctrl = _control(channel, enable=False)
            channel.active(0)
            channel.close()
