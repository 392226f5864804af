"""Two ways to run PIO opcodes: rp2040-pio-emulator itself, and a quick path held equal to it."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Protocol

from pioemu import State, emulate

# Each state machine sees its own three pins; the chip maps them to GPIOs.
DATA, SIDE, SENSE = 0, 1, 2
_OUT, _MASK = 3, 0xFFFFFFFF


@dataclass(frozen=True)
class Program:
    """Shifts are to the left, with autopull at 32 bits and no autopush."""

    opcodes: tuple[int, ...]
    wrap_target: int
    wrap: int
    side_set: bool


class BitLoop(NamedTuple):
    """A loop that sends a pulse for each bit, in cycles."""

    highs: tuple[int, int]  # of a 0 and a 1
    period: int


class Surroundings(Protocol):
    tx: deque[int]
    rx: deque[int]

    def pins_changed(self, cycle: int, values: int, directions: int) -> None: ...

    def sense(self, cycle: int) -> tuple[bool, int]:
        """Returns the JMP pin's level, and a cycle before which it cannot change."""

    def move_words(self) -> None:
        """Lets DMA serve both FIFOs."""

    def takes_run(self, cycle: int, loop: BitLoop) -> bool:
        """Whether the loop's pulses from this cycle on may be sent as runs, in place of edges."""

    def send_run(self, cycle: int, loop: BitLoop, bits: bytes) -> None:
        """Takes the cycle of the first rise, and the bits as ASCII digits."""

    def puts_off(self, cycle: int) -> bool:
        """Offers to stop early, since there are only more such pulses before this cycle."""


class Engine(Protocol):
    cycle: int

    def run(self, until: int) -> bool:
        """Runs every instruction that starts before a cycle. Returns True if out of words."""


def _emulate(
    program: Program, state: State, sense: Callable[[int], int] | None = None
) -> Callable[[], tuple[State, State]]:
    steps = emulate(
        list(program.opcodes),
        stop_when=lambda _opcode, _state: False,
        initial_state=state,
        input_source=sense,
        auto_pull=True,
        shift_isr_right=False,
        shift_osr_right=False,
        out_base=DATA,
        out_count=1,
        set_base=DATA,
        set_count=1,
        side_set_base=SIDE,
        side_set_count=int(program.side_set),
        jmp_pin=SENSE,
        wrap_target=program.wrap_target,
        wrap_top=program.wrap,
    )

    def step() -> tuple[State, State]:
        try:
            return next(steps)
        except StopIteration:
            raise NotImplementedError("rp2040-pio-emulator met an opcode it lacks") from None

    return step


class ExactEngine:
    def __init__(
        self, program: Program, around: Surroundings, values: int, directions: int
    ) -> None:
        def sense(_clock: int) -> int:
            return around.sense(self.cycle)[0] << SENSE

        self.cycle = 0
        self._around = around
        self._opcodes = program.opcodes
        self._pins = (values, directions)
        self._state = State(pin_values=values, pin_directions=directions)
        self._step = _emulate(program, self._state, sense)

    def run(self, until: int) -> bool:
        around = self._around
        while self.cycle < until:
            state = self._state
            needs_word = state.output_shift_register.counter >= 32
            if needs_word and not around.tx and self._opcodes[state.program_counter] >> 13 == _OUT:
                return True
            for mine, its in ((around.tx, state.transmit_fifo), (around.rx, state.receive_fifo)):
                its.clear()
                its.extend(mine)
            before, after = self._step()
            self._state = after
            if (len(after.transmit_fifo), len(after.receive_fifo)) != (
                len(around.tx),
                len(around.rx),
            ):
                around.tx, around.rx = after.transmit_fifo.copy(), after.receive_fifo.copy()
                around.move_words()
            pins = (after.pin_values & ~(1 << SENSE), after.pin_directions)
            if pins != self._pins:
                self._pins = pins
                around.pins_changed(self.cycle, *pins)
            self.cycle += after.clock - before.clock
        return False


@cache
def _cycles_and_side(opcode: int, side_set: bool) -> tuple[int, int]:
    """Asks rp2040-pio-emulator how long an instruction takes, and what it side-sets."""
    program = Program((opcode,) * 32, 0, 31, side_set)
    step = _emulate(program, State(transmit_fifo=deque([0])))
    before, after = step()
    if opcode >> 13 == _OUT:
        before, after = step()  # the first step only filled the shift register
    return after.clock - before.clock, after.pin_values & 1 << SIDE


# The quick path knows the instructions that icled uses: the top three bits, then bits 5 to 7.
_JMP, _JMP_X_DEC, _JMP_NOT_Y, _JMP_Y_DEC, _JMP_PIN = 0o00, 0o02, 0o03, 0o04, 0o06
_IN_X, _OUT_PINS, _OUT_X, _OUT_Y, _OUT_NULL = 0o21, 0o30, 0o31, 0o32, 0o33
_PUSH_NOBLOCK, _MOV_X, _SET_PINS, _SET_PINDIRS = 0o40, 0o51, 0o70, 0o74
_KNOWN = {_JMP, _JMP_X_DEC, _JMP_NOT_Y, _JMP_Y_DEC, _JMP_PIN, _IN_X, _OUT_PINS, _OUT_X, _OUT_Y}
_KNOWN |= {_OUT_NULL, _PUSH_NOBLOCK, _MOV_X, _SET_PINS, _SET_PINDIRS}
_FROM_Y = 2


def _kind(opcode: int) -> int:
    return opcode >> 13 << 3 | opcode >> 5 & 7


class QuickEngine:
    """Follows only the data. The exact emulator gives each instruction's length and side-set."""

    def __init__(
        self, program: Program, around: Surroundings, values: int, directions: int
    ) -> None:
        self.cycle = 0
        self._around = around
        self._code = [
            (
                _kind(opcode),
                opcode & 31,
                *_cycles_and_side(opcode, program.side_set),
                program.wrap_target if address == program.wrap else address + 1,
            )
            for address, opcode in enumerate(program.opcodes)
        ]
        self._loops = {
            (address, level): self._loop(address, level)
            for address, line in enumerate(self._code)
            for level in (False, True)
            if line[0] == _JMP_X_DEC
        }
        self._bit_loops = [self._bit_loop(address) for address in range(len(self._code))]
        self._registers = (0, 0, 0, 0, 0, 0, values, directions)

    @staticmethod
    def can_run(program: Program) -> bool:
        return all(
            _kind(opcode) in _KNOWN and (_kind(opcode) != _MOV_X or opcode & 31 == _FROM_Y)
            for opcode in program.opcodes
        )

    def _loop(self, address: int, level: bool) -> int:
        """The cycles in one turn of a loop that only counts and polls, or 0 if this is not one."""
        _, target, cycles, side, _ = self._code[address]
        if target == address:
            return cycles
        kind, jump, more, other_side, following = self._code[target]
        closes = (
            kind == _JMP_PIN and side == other_side and (jump if level else following) == address
        )
        return cycles + more if closes else 0

    def _bit_loop(self, address: int) -> BitLoop | None:
        """Knows `set pins, 1`, `out pins, 1`, `set pins, 0` and a `jmp y--` back to the first."""
        lines = self._code[address : address + 4]
        wanted = [(_SET_PINS, 1), (_OUT_PINS, 1), (_SET_PINS, 0), (_JMP_Y_DEC, address)]
        if [line[:2] for line in lines] != wanted:
            return None
        _, _, cycles, sides, following = zip(*lines, strict=True)
        if len(set(sides)) > 1 or following[:3] != (address + 1, address + 2, address + 3):
            return None
        return BitLoop((cycles[0], cycles[0] + cycles[1]), sum(cycles))

    def _shift_out(self, osr: int, left: int, count: int) -> tuple[bytes, int, int]:
        """Takes up to this many bits, and each next word just when `out` would pull it."""
        around, digits = self._around, ""
        while count and left:
            size = min(count, left)
            digits += bin(osr | 1 << 32)[3 : 3 + size]
            osr, left, count = osr << size & _MASK, left - size, count - size
            if not left and around.tx:
                osr, left = around.tx.popleft(), 32
                around.move_words()
        return digits.encode(), osr, left

    def run(self, until: int) -> bool:
        around, code, cycle = self._around, self._code, self.cycle
        pc, x, y, osr, left, isr, values, directions = self._registers
        starved = False
        while cycle < until:
            kind, operand, cycles, side, following = code[pc]
            new_values = values & 1 | side
            if kind == _SET_PINS:
                loop = self._bit_loops[pc]
                if loop and y and left > 0 and values == side and around.takes_run(cycle, loop):
                    # Only whole turns that jump back, so the last bit goes edge by edge.
                    if turns := min(y, (until - cycle) // loop.period):
                        digits, osr, left = self._shift_out(osr, left, turns)
                        around.send_run(cycle, loop, digits)
                        y -= len(digits)
                        cycle += len(digits) * loop.period
                    # The turn that pulls a word is never put off, so DMA reads on time.
                    if around.puts_off(cycle + min(y, left - 1) * loop.period) or cycle >= until:
                        break
                new_values = operand & 1 | side
            elif kind >> 3 == _OUT:
                if left > 0:
                    size = operand or 32
                    bits = osr >> 32 - size
                    osr = osr << size & _MASK
                    left -= size
                    if kind == _OUT_PINS:
                        new_values = bits & 1 | side
                    elif kind == _OUT_X:
                        x = bits
                    elif kind == _OUT_Y:
                        y = bits
                elif around.tx:
                    cycles, following = 1, pc
                else:
                    starved = True
                    break
                if left <= 0 and around.tx:
                    osr, left = around.tx.popleft(), 32
                    around.move_words()
            elif kind == _JMP_Y_DEC:
                if y:
                    following = operand
                y = y - 1 & _MASK
            elif kind == _JMP_X_DEC:
                level, steady = around.sense(cycle)
                period = self._loops[pc, level]
                if period and new_values == values:
                    turns = min(
                        x, (min(until, until if operand == pc else steady) - cycle - 1) // period
                    )
                    if turns > 0:
                        x -= turns
                        cycle += turns * period
                if x:
                    following = operand
                x = x - 1 & _MASK
            elif kind == _JMP_PIN:
                if around.sense(cycle)[0]:
                    following = operand
            elif kind == _JMP or (kind == _JMP_NOT_Y and not y):
                following = operand
            elif kind == _IN_X:
                size = operand or 32
                isr = (isr << size | x & (1 << size) - 1) & _MASK
            elif kind == _PUSH_NOBLOCK:
                if len(around.rx) < 4:
                    around.rx.append(isr)
                    around.move_words()
                isr = 0
            elif kind == _MOV_X:
                x = y
            elif kind == _SET_PINDIRS and directions & 1 != operand & 1:
                directions ^= 1
                values = -1
            if new_values != values:
                values = new_values
                around.pins_changed(cycle, values, directions)
            cycle += cycles
            pc = following
        self.cycle = cycle
        self._registers = (pc, x, y, osr, left, isr, values, directions)
        return starved
