"""One state machine and its DMA channels, on MicroPython."""

import sys
from array import array
from time import ticks_ms  # type: ignore[attr-defined]

import rp2
from machine import Pin, freq, mem32
from micropython import const

from .._protocol.errors import Shortage

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .._protocol.types import Program, Readable, Timing
    from .._runtime_types import Pins

    __all__ = ("Port", "check_machine", "freq", "has_pin", "pin_number", "ticks_ms")

_VERSION = tuple(sys.implementation.version[:2])
_LAST_BLOCK = 2 if "RP2350" in sys.implementation._machine else 1  # noqa: SLF001
_BLOCKS = _LAST_BLOCK + 1 if _VERSION >= (1, 26) else 2
_PIN_CONTROL = 0x40028004 if _LAST_BLOCK == 2 else 0x40014004  # GPIO0_CTRL, in IO_BANK0
_AUTOPULL = const(1 << 17)
# Wi-Fi starts at its first use, and must then find a state machine and room in the last block.
_BESIDE_WIFI = const(26)  # its program takes 6 of a block's 32 instructions

_programs: dict[Program, list[Any]] = {}  # in MicroPython's form, with their load offsets
_ports: dict[int, Port] = {}  # by state machine
_claimed: set[int] = set()  # of that block: even a look claims one, until a soft reset
_opened = False  # whether any port has been, since the last reset


def has_pin(number: int | str) -> bool:
    try:
        Pin(number)
    except ValueError:
        return False
    return True


def pin_number(pin: object) -> int | None:
    for number in range(48):
        if has_pin(number) and Pin(number) is pin:
            return number
    return None


def _is_free(sm: int, instructions: int = 0) -> bool:
    """Takes the number of our instructions that its block would then hold."""
    if sm in _ports:
        return False
    beside_wifi = (sm >> 2) == _LAST_BLOCK and has_pin("WL_GPIO0")
    if beside_wifi and (instructions > _BESIDE_WIFI or len(_claimed | {sm}) == 4):
        return False
    try:
        machine = rp2.StateMachine(sm)
    except ValueError:  # Wi-Fi has it
        return False
    if beside_wifi:
        _claimed.add(sm)
    return not machine.active()


def check_machine(sm: int | None, pins: Pins) -> None:
    if pins[0] > 31 and _VERSION < (1, 27):
        raise ValueError("GPIO%d needs MicroPython 1.27 or later" % pins[0])
    if sm is None:
        return
    if sm >= 4 * _BLOCKS:
        raise ValueError("sm must be from 0 to %d, not %d" % (4 * _BLOCKS - 1, sm))
    if not (_is_free(sm) or (sm in _ports and _ports[sm].pins[0] == pins[0])):
        raise RuntimeError("state machine %d is in use; leave out sm= to find a free one" % sm)


def _program_list(program: Program, steered: bool) -> list[Any]:
    """Lays it out as asm_pio() would, which needs more stack than the second core has."""
    if program not in _programs:
        opcodes, wrap_target, wrap = program
        offsets = [-1] * (3 if _VERSION >= (1, 26) else 2)  # where each block has loaded it
        controls = [(wrap << 12) | (wrap_target << 7), _AUTOPULL]
        pins = [rp2.PIO.OUT_LOW, rp2.PIO.OUT_LOW, rp2.PIO.OUT_HIGH if steered else None]
        _programs[program] = [array("H", opcodes)] + offsets + controls + pins
    return _programs[program]


def _reaches(block: Any, pins: list[int]) -> bool:
    """Moves an RP2350B block's window of 32 pins over these, if it can."""
    if not hasattr(block, "gpio_base"):
        return True
    base = pin_number(block.gpio_base()) or 0
    if base <= min(pins) and max(pins) < base + 32:
        return True
    try:
        block.gpio_base(16 - base)
    except OSError:  # a program is loaded already
        return False
    return True


def _control(channel: Any, **fields: int) -> int:
    # The defaults of these three are wrong on the RP2350 before 1.26.
    return channel.pack_ctrl(chain_to=channel.channel, ring_size=0, ring_sel=False, **fields)


def _abort(channel: Any) -> None:
    # RP2350 erratum E5: clear EN first, and chain to no other channel, which the abort would start.
    # This is _control(), written out: closing a line is the deepest that the stack goes.
    channel.ctrl = channel.pack_ctrl(
        chain_to=channel.channel, ring_size=0, ring_sel=False, enable=False
    )
    channel.active(0)


def _claim_channel() -> Any:
    try:
        return rp2.DMA()
    except OSError:
        raise Shortage("no DMA channel is free; deinit() a strip or close one") from None


def _stop_abandoned_channels() -> None:
    """Before 1.27 a soft reset frees DMA channels without stopping them."""
    channels = []
    try:
        while True:
            channels.append(rp2.DMA())
            _abort(channels[-1])
    except OSError:
        pass
    finally:
        for channel in channels:
            channel.close()


class Port:
    def __init__(self, pins: Pins, timing: Timing) -> None:
        self.pins = pins
        self.clock_hz = 0
        self.sent: Readable = b""
        self._pio_hz = timing.pio_hz
        self._pin_control = _PIN_CONTROL + 8 * pins[0]
        self.program = _program_list(timing.program, pins[2] is not None)
        self._id = -1
        self._reader: Any = None  # a second channel, held while the program listens
        self._writer: Any = None

    def claim(self, sm: int | None) -> None:
        global _opened
        if not _opened and _VERSION < (1, 27):
            _stop_abandoned_channels()
        _opened = True
        data = Pin(self.pins[0])
        if has_pin("NEOPIXEL_POWER") and has_pin("NEOPIXEL") and Pin("NEOPIXEL") is data:
            Pin("NEOPIXEL_POWER", Pin.OUT, value=1)
        self._writer = _claim_channel()
        # From the top: other code tends to name state machine 0.
        candidates = range(4 * _BLOCKS - 1, -1, -1) if sm is None else (sm,)
        pins = [pin for pin in self.pins if pin is not None]
        for sm in candidates:
            block = rp2.PIO(sm >> 2)
            held = [p for p in _programs.values() if p is self.program or p[1 + (sm >> 2)] >= 0]
            if not (_is_free(sm, sum([len(p[0]) for p in held])) and _reaches(block, pins)):
                continue
            try:
                if self.program[1 + (sm >> 2)] < 0:
                    block.add_program(self.program)
            except OSError:  # no room
                continue
            self._machine = rp2.StateMachine(sm)
            self._fdebug = 0x50200008 + ((sm >> 2) << 20)  # the PIO block's FDEBUG register
            self._stall_flag = 1 << (24 + (sm & 3))
            self._dreq = ((sm >> 2) << 3) + (sm & 3)  # for sending; for reading it is 4 more
            self._id = sm
            _ports[sm] = self
            return
        raise Shortage("no state machine with room for the program is free; deinit() a strip")

    def _stop(self) -> None:
        self.stop_reading()
        _abort(self._writer)
        self._machine.active(0)
        data, sense, direction = self.pins
        if direction is not None:
            Pin(direction, Pin.OUT, value=1)
        Pin(data, Pin.OUT, Pin.PULL_DOWN, value=0)
        if sense not in (None, data):
            Pin(sense, Pin.IN)

    def restart(self) -> None:
        self.clock_hz = 0
        self._stop()
        data, sense, direction = [None if pin is None else Pin(pin) for pin in self.pins]
        self._machine.init(
            self.program,
            freq=self._pio_hz,
            out_base=data,
            set_base=data,
            jmp_pin=data if sense is None else sense,
            sideset_base=direction,
        )
        self._machine.active(1)
        self._writer.ctrl = _control(self._writer, treq_sel=self._dreq, inc_write=False, bswap=True)
        self._writer.write = self._machine
        self._pin_function = mem32[self._pin_control]
        self.clock_hz = freq()

    def upset(self) -> bool:
        return freq() != self.clock_hz or mem32[self._pin_control] != self._pin_function

    def start(self, buffer: Readable) -> bool:
        writer = self._writer
        if writer.active() or freq() != self.clock_hz:
            return False
        if mem32[self._pin_control] != self._pin_function:  # the rest of upset(), without a call
            return False
        self.sent = buffer
        writer.read = buffer
        writer.count = len(buffer) >> 2
        writer.active(1)
        return True

    def read_into(self, words: array[int]) -> None:
        self.stop_reading()
        while self._machine.rx_fifo():
            self._machine.get()
        self._words = words  # DMA keeps no reference of its own
        reader = self._reader = _claim_channel()
        reader.ctrl = _control(reader, treq_sel=self._dreq + 4, inc_read=False)
        reader.config(read=self._machine, write=words, count=len(words), trigger=True)

    def stop_reading(self) -> None:
        reader = self._reader
        if reader is not None:
            _abort(reader)
            self._reader = None
            del self._words
            reader.close()

    def feeding(self) -> bool:
        return self._writer.active()

    def busy(self) -> bool:
        mem32[self._fdebug] = self._stall_flag  # clears it; a stalled machine sets it again
        return bool(self._writer.active()) or not (mem32[self._fdebug] & self._stall_flag)

    def close(self) -> None:
        self.clock_hz = 0
        if _ports.get(self._id) is self:
            self._stop()
            del _ports[self._id]
        for block in range(_BLOCKS):
            users = [
                p for sm, p in _ports.items() if (sm >> 2) == block and p.program is self.program
            ]
            if not users and self.program[1 + block] >= 0:
                rp2.PIO(block).remove_program(self.program)
        if self._writer:
            self._writer.close()
        self.sent = b""
