"""Stand-ins for MicroPython's `rp2` and `network`, with the habits that trip a driver."""

import errno
from typing import Any

from icled_host.virtual.chip import Channel, Chip
from icled_host.virtual.engines import Program
from icled_host.virtual.stand_in import StandIn, Unmodelled

_AUTOPULL_LEFT_32 = 1 << 17
_OWN_PROGRAM = "way to run a script's own PIO program"


def _pio_class(chip: Chip, pin: Any) -> Any:
    class PIO:
        IN_LOW, IN_HIGH, OUT_LOW, OUT_HIGH = range(4)
        SHIFT_LEFT, SHIFT_RIGHT = range(2)
        JOIN_NONE, JOIN_TX, JOIN_RX = range(3)

        def __init__(self, index: int) -> None:
            if not 0 <= index < len(chip.blocks):
                raise ValueError("invalid PIO")
            self._index, self._block = index, chip.blocks[index]
            if chip.gpio_count > 32:
                self.gpio_base = self._gpio_base

        def add_program(self, program: list[Any]) -> None:
            offset = self._block.load(len(program[0]))
            if offset is None:
                raise OSError(errno.ENOMEM)
            program[1 + self._index] = offset

        def remove_program(self, program: list[Any]) -> None:
            if program[1 + self._index] < 0:
                raise ValueError("prog not in instruction memory")
            self._block.unload(program[1 + self._index], len(program[0]))
            program[1 + self._index] = -1

        def _gpio_base(self, base: int | None = None) -> Any:
            if base is not None:
                if self._block.used:
                    raise OSError(errno.EINVAL)
                self._block.gpio_base = base
            return pin(self._block.gpio_base)

    return PIO


def _state_machine_class(chip: Chip, pio: Any) -> Any:
    class StateMachine:
        def __init__(self, index: int, *program: Any, **_options: Any) -> None:
            if program:
                raise Unmodelled(_OWN_PROGRAM)
            if not 0 <= index < len(chip.machines):
                raise ValueError("invalid StateMachine")
            if index == chip.wifi_machine:
                raise ValueError("StateMachine claimed by external resource")
            chip.claimed_machines.add(index)
            self.index, self.machine = index, chip.machines[index]

        def init(
            self,
            program: list[Any],
            freq: int,
            *,
            out_base: Any,
            set_base: Any,
            jmp_pin: Any = None,
            sideset_base: Any = None,
        ) -> None:
            if program[-4] != _AUTOPULL_LEFT_32 or out_base is not set_base:
                raise Unmodelled(_OWN_PROGRAM)
            if program[1 + (self.index >> 2)] < 0:
                pio(self.index >> 2).add_program(program)
            gpios = tuple(pin and pin.gpio for pin in (out_base, sideset_base, jmp_pin))
            if not all(g is None or chip.blocks[self.index >> 2].reaches(g) for g in gpios):
                raise ValueError("out_base not within gpio_base range")
            divider = chip.hz * 256 // freq
            if not 256 <= divider <= 1 << 24:
                raise ValueError("freq out of range")
            side_set = program[-1] is not None and sideset_base is not None
            code = Program(
                tuple(program[0]), program[-5] >> 7 & 31, program[-5] >> 12 & 31, side_set
            )
            self.machine.configure(code, divider, gpios, program[-3] == pio.OUT_LOW)

        def active(self, on: Any = None) -> bool:
            if on is not None:
                self.machine.enable(bool(on))
            return self.machine.enabled

        def rx_fifo(self) -> int:
            return len(self.machine.rx)

        def get(self) -> int:
            return self.machine.rx.popleft()

    return StateMachine


def _dma_class(chip: Chip, version: tuple[int, ...]) -> Any:
    class DMA:
        def __init__(self) -> None:
            self._channel: Channel | None = chip.claim_channel()
            if self._channel is None:
                raise OSError(errno.EBUSY)
            self.channel = next(i for i, c in enumerate(chip.channels) if c is self._channel)
            self.ctrl = 0
            self.count = 0
            self.read: Any = None
            self.write: Any = None

        def _open(self) -> Channel:
            if self._channel is None:
                raise ValueError("channel closed")
            return self._channel

        def pack_ctrl(self, *, treq_sel: int = 63, bswap: bool = False, **fields: int) -> int:
            names = {"chain_to", "ring_size", "ring_sel"}
            if chip.board.chip != "RP2040" and version < (1, 26) and not names <= set(fields):
                raise NotImplementedError("pack_ctrl's defaults are wrong on this RP2350 version")
            fields = {"enable": 1, "inc_read": 1, "inc_write": 1, "chain_to": self.channel} | fields
            flags = fields["enable"] | bswap << 1 | fields["inc_read"] << 2
            return flags | fields["inc_write"] << 3 | treq_sel << 4 | fields["chain_to"] << 10

        def config(self, *, read: Any, write: Any, count: int, trigger: bool) -> None:
            self.read, self.write, self.count = read, write, count
            if trigger:
                self._start()

        def _start(self) -> None:
            sends = hasattr(self.write, "machine")
            sm, buffer = (self.write, self.read) if sends else (self.read, self.write)
            dreq = 8 * (sm.index >> 2) + (sm.index & 3) + (0 if sends else 4)
            if self.ctrl & ~2 != 1 | (4 if sends else 8) | dreq << 4 | self.channel << 10:
                raise NotImplementedError("this channel is not paced by its state machine")
            self._open().start(sm.machine, buffer, self.count, sends, bool(self.ctrl & 2))
            chip.tick()

        def active(self, on: Any = None) -> bool:
            if on is None:
                chip.look_at(self._open().machine)
            elif on:
                self._start()
            else:
                self._abort()
            return self._open().active

        def _abort(self) -> None:
            if chip.board.chip != "RP2040":
                if self.ctrl & 1:
                    raise NotImplementedError("an RP2350 may hang on an abort with EN set")
                chained = chip.channels[self.ctrl >> 10]
                if self._open().active and chained is not self._channel:
                    chained.chained_starts += 1  # erratum E5
            self._open().abort()

        def close(self) -> None:
            if self._channel:
                if version >= (1, 27):
                    self.ctrl = 0
                    self._abort()
                self._channel.claimed = False
                self._channel = None

    return DMA


def rp2_module(chip: Chip, machine: StandIn, version: tuple[int, ...]) -> StandIn:
    def asm_pio(**_options: Any) -> None:
        raise Unmodelled(_OWN_PROGRAM)

    pio = _pio_class(chip, machine.Pin)
    return StandIn(
        "rp2",
        PIO=pio,
        StateMachine=_state_machine_class(chip, pio),
        DMA=_dma_class(chip, version),
        asm_pio=asm_pio,
    )
