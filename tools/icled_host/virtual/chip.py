"""The parts of an RP2040 or RP2350 that the driver touches: clock, pins, PIO and DMA."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

from icled_host.boards import Board
from icled_host.leds.receiver import BitShapes
from icled_host.leds.wire import Wire
from icled_host.virtual.engines import (
    DATA,
    SIDE,
    BitLoop,
    Engine,
    ExactEngine,
    Program,
    QuickEngine,
)

_FIFO_DEPTH = 4
_TURN_NS = 10_000
_WIFI_PROGRAM_LENGTH = 6
_WORD_NS = 10_000  # less than a transaction's words take on average
_LONGEST_LOOK_NS = 2e6


@dataclass
class Channel:
    """A DMA channel. It reads its buffer word by word, so a frame can tear as on the chip."""

    claimed: bool = False
    machine: StateMachine | None = None
    words: Any = None
    index: int = 0
    count: int = 0
    sends: bool = True
    swap: bool = False
    chained_starts: int = 0  # how often another channel has triggered this one

    @property
    def active(self) -> bool:
        return self.index < self.count

    def start(
        self, machine: StateMachine, buffer: Any, count: int, sends: bool, swap: bool
    ) -> None:
        self.abort()
        self.words = memoryview(buffer).cast("B")[: 4 * count].cast("I")
        self.machine, self.index, self.count, self.sends, self.swap = machine, 0, count, sends, swap
        machine.channels.append(self)
        machine.move_words()

    def abort(self) -> None:
        if self.machine:
            self.machine.channels[:] = [c for c in self.machine.channels if c is not self]
        self.machine = self.words = None
        self.index = self.count = 0

    def serve(self, machine: StateMachine) -> None:
        while self.index < self.count:
            if self.sends and len(machine.tx) < _FIFO_DEPTH:
                machine.tx.append(self._ordered(self.words[self.index]))
            elif not self.sends and machine.rx:
                self.words[self.index] = self._ordered(machine.rx.popleft())
            else:
                return
            self.index += 1

    def _ordered(self, word: int) -> int:
        return int.from_bytes(word.to_bytes(4, "little"), "big") if self.swap else word


@cache
def _shapes(loop: BitLoop, divider: int, period: float) -> tuple[BitShapes, float]:
    """The loop's pulses, and the most that a word of them takes."""

    def span(cycles: int) -> tuple[float, float]:
        # A fractional divider rounds to whole system clocks, now down and now up.
        return (cycles * divider >> 8) * period, (cycles * divider + 255 >> 8) * period

    highs = tuple(span(high) for high in loop.highs)
    lows = tuple(span(loop.period - high) for high in loop.highs)
    return BitShapes(highs, lows), span(32 * loop.period)[1]


class StateMachine:
    def __init__(self, chip: Chip) -> None:
        self.tx: deque[int] = deque()
        self.rx: deque[int] = deque()
        self.channels: list[Channel] = []
        self.enabled = False
        self.starved = False
        self.divider = 256  # in 256ths, as the register holds it
        self.program: Program | None = None
        self._chip = chip
        self._engine: Engine | None = None
        self._origin = (0, 0.0)  # a cycle, and its time
        self._gpios: tuple[int | None, ...] = (None, None, None)
        self.put_off_until = 0.0  # a time; before it, the machine has only plain bits to send
        self._must_reach = math.inf  # unless the present run can be put off to this time

    def configure(
        self, program: Program, divider: int, gpios: tuple[int | None, ...], output: bool
    ) -> None:
        """Takes the data, side-set and JMP pins. Side-set starts high, and data low or released."""
        self._chip.catch_up()
        self.enabled = self.starved = False
        self.tx.clear()
        self.rx.clear()
        self.move_words()
        self.program, self.divider, self._gpios = program, divider, gpios
        quick = not self._chip.exact and QuickEngine.can_run(program)
        pins = (program.side_set << SIDE, output << DATA | 1 << SIDE)
        self._engine = (QuickEngine if quick else ExactEngine)(program, self, *pins)
        for gpio in gpios[:2]:
            if gpio is not None:
                self._chip.owners[gpio] = self
        self.retime()
        self.pins_changed(0, *pins)

    def enable(self, on: bool) -> None:
        self._chip.catch_up()
        if on and not self.enabled:
            self.retime()
        self.enabled = on

    def retime(self) -> None:
        """Starts the next instruction now."""
        if self._engine:
            self._origin = (self._engine.cycle, self._chip.now)

    def _time(self, cycle: int) -> float:
        # A fractional divider makes each cycle a whole number of system clocks.
        clocks = (cycle * self.divider >> 8) - (self._origin[0] * self.divider >> 8)
        return self._origin[1] + clocks * self._chip.period

    def _cycle(self, time: float) -> int:
        """The first cycle that starts at or after a time."""
        cycle = self._origin[0] + int(
            (time - self._origin[1]) * 256 / self._chip.period / self.divider
        )
        while self._time(cycle) < time:
            cycle += 1
        while self._time(cycle - 1) >= time:
            cycle -= 1
        return cycle

    def run(self, until: float, lazily: bool = False) -> None:
        self.put_off_until, self._must_reach = 0.0, until if lazily else math.inf
        if self.enabled and self._engine and (self.tx or not self.starved):
            if self.starved:
                self.retime()
            self.starved = self._engine.run(self._cycle(until))

    def move_words(self) -> None:
        for channel in self.channels:
            channel.serve(self)

    def pins_changed(self, cycle: int, values: int, directions: int) -> None:
        time, chip = self._time(cycle), self._chip
        data, side, _ = self._gpios
        if side is not None and chip.owners.get(side) is self:
            chip.set_pad(time, side, bool(values >> SIDE & 1))
        if data is not None and chip.owners.get(data) is self:
            chip.set_pad(time, data, bool(values & 1) if directions & 1 else None)

    def takes_run(self, cycle: int, loop: BitLoop) -> bool:
        chip, gpio = self._chip, self._gpios[0]
        if gpio is None or chip.owners.get(gpio) is not self or gpio not in chip.wires:
            return False
        wire = chip.wires[gpio]
        if wire.watchers:  # the wire would refuse too, but this spares each bit the sums
            return False
        return wire.takes_run(self._time(cycle), gpio, *_shapes(loop, self.divider, chip.period))

    def send_run(self, cycle: int, loop: BitLoop, bits: bytes) -> None:
        gpio = self._gpios[0]
        assert gpio is not None
        last_fall = cycle + (len(bits) - 1) * loop.period + loop.highs[bits[-1] & 1]
        self._chip.wires[gpio].run(self._time(cycle), bits, self._time(last_fall))

    def puts_off(self, cycle: int) -> bool:
        time = self._time(cycle)
        if time >= self._must_reach:
            self.put_off_until = time
        return time >= self._must_reach

    def sense(self, cycle: int) -> tuple[bool, int]:
        gpio = self._gpios[2]
        if self._chip.assume_sense and gpio not in self._chip.wires:
            gpio = self._gpios[0]
        wire = None if gpio is None else self._chip.wires.get(gpio)
        if wire is None or gpio is None:
            return False, 1 << 62
        wire.advance(self._time(cycle))
        change = wire.next_event
        return wire.reads(gpio), 1 << 62 if change == math.inf else self._cycle(change)


class Block:
    """A PIO block's instruction memory, and its window on the GPIOs."""

    def __init__(self) -> None:
        self.used = 0
        self.gpio_base = 0

    def load(self, length: int) -> int | None:
        mask = (1 << length) - 1
        for offset in range(32 - length, -1, -1):
            if not self.used & mask << offset:
                self.used |= mask << offset
                return offset
        return None

    def unload(self, offset: int, length: int) -> None:
        self.used &= ~((1 << length) - 1 << offset)

    def reaches(self, gpio: int) -> bool:
        return self.gpio_base <= gpio < self.gpio_base + 32


class Chip:
    def __init__(self, board: Board, exact: bool) -> None:
        rp2350 = board.chip.startswith("RP2350")
        self.board = board
        self.exact = exact
        self.assume_sense = False  # takes any unwired pin that PIO listens on for a sense pin
        self.now = 0.0
        self.call_ns = 10_000  # charged for a call into the runtime, so that polling passes time
        self.hz = 150_000_000 if rp2350 else 125_000_000
        self.period = 1e9 / self.hz
        self.gpio_count = 48 if board.chip == "RP2350B" else 30
        self.blocks = [Block() for _ in range(3 if rp2350 else 2)]
        self.machines = [StateMachine(self) for _ in range(4 * len(self.blocks))]
        self.channels = [Channel() for _ in range(16 if rp2350 else 12)]
        self.wires: dict[int, Wire] = {}  # by each GPIO that they touch
        self.pads: dict[int, bool | None] = {}
        self.owners: dict[int, StateMachine | None] = {}
        self.alarms: list[tuple[float, Callable[[], None]]] = []
        self.diverted: Callable[[float], None] | None = None  # set while the second core runs
        self.passing = 0  # how many calls of pass_time() are under way
        self.pressed: Counter[int] = Counter()  # by GPIO
        self.buttons: set[int] = set()  # GPIOs that are pressed at some time
        self.last_release = -1.0
        self.inputs: set[int] = set()  # GPIOs that the script has read
        self.on_stop: list[Callable[[str], None]] = []
        self.epoch_ns = 0  # the calendar's time when `now` was 0
        self.input_watchers: list[Callable[[int], None]] = []
        self.analog: dict[int, float] = {}
        self._owed = 0.0
        self._last_look: tuple[StateMachine | None, float] = (None, 0.0)
        self._put_off_until = 0.0  # before this time, a tick has nothing to run
        self._waits_until = 0.0
        self._dozing: set[Callable[[], None]] = set()
        self.booted = 0.0  # when the ticks began
        self.interrupted: Callable[[], object] = lambda: None  # ends a timed sleep
        self.on_surprise: list[Callable[[str], None]] = []  # told what a board does unexpectedly
        self.claimed_machines: set[int] = set()  # MicroPython keeps a claim until a soft reset
        self.wifi_machine: int | None = None

    def start_wifi(self, any_block: bool) -> bool:
        """Early SDKs take the last block with room, and fail if it has no state machine left."""
        if self.wifi_machine is not None:
            return True
        channels = [channel for channel in self.channels if not channel.claimed]
        if len(channels) < self.board.wifi_dma_channels:
            return False
        for index, block in reversed(list(enumerate(self.blocks))):
            offset = block.load(_WIFI_PROGRAM_LENGTH)
            if offset is None:
                continue
            if free := set(range(4 * index, 4 * index + 4)) - self.claimed_machines:
                self.wifi_machine = min(free)
                for channel in channels[: self.board.wifi_dma_channels]:
                    channel.claimed = True
                return True
            block.unload(offset, _WIFI_PROGRAM_LENGTH)
            if not any_block:
                break
        return False

    def claim_channel(self) -> Channel | None:
        channel = next((channel for channel in self.channels if not channel.claimed), None)
        if channel:
            channel.claimed = True
        return channel

    def set_hz(self, hz: int) -> None:
        self.catch_up()
        self.hz, self.period = hz, 1e9 / hz
        for machine in self.machines:
            machine.retime()

    def set_pad(self, time: float, gpio: int, level: bool | None) -> None:
        if self.pads.get(gpio) is not level:
            self.pads[gpio] = level
            if wire := self.wires.get(gpio):
                wire.drive(time, gpio, level)

    def take_pad(self, gpio: int, level: bool | None) -> None:
        """Software takes a pin away from PIO."""
        self.catch_up()
        self.owners[gpio] = None
        self.set_pad(self.now, gpio, level)

    def read_pad(self, gpio: int, pulled_up: bool) -> bool:
        self.inputs.add(gpio)
        if gpio in self.wires:
            self.catch_up()
            return self.wires[gpio].reads(gpio)
        if self.pressed[gpio]:  # a button overpowers an output too
            return not pulled_up
        level = self.pads.get(gpio)
        return pulled_up if level is None else level

    def push(self, gpio: int, change: int) -> None:
        self.pressed[gpio] += change
        for watcher in list(self.input_watchers):
            watcher(gpio)

    def surprise(self, kind: str) -> None:
        for watcher in self.on_surprise:
            watcher(kind)

    def stop(self, cause: str) -> None:
        """Tells of a call that would stop PIO at once on a board."""
        for watcher in self.on_stop:
            watcher(cause)

    @property
    def sending(self) -> bool:
        return any(m.enabled and m.program and (m.tx or not m.starved) for m in self.machines)

    def at(self, time: float, action: Callable[[], None]) -> None:
        """Calls an action from within the running code, as an interrupt would."""
        self.alarms.append((time, action))
        self.alarms.sort(key=lambda alarm: alarm[0])

    @contextmanager
    def every(
        self, period: float, action: Callable[[], None], first: float = 0, dozes: bool = False
    ) -> Iterator[None]:
        """An action that dozes is left out while the board only waits, and nothing is sent."""

        def ring() -> None:
            due = self.now + period
            if dozes and self._waits_until > due and not self.sending:
                awake = [time for time, other in self.alarms if other not in self._dozing]
                due = max(due, min([self._waits_until, *awake]))
            self.at(due, ring)
            action()

        if dozes:
            self._dozing.add(ring)
        self.at(self.now + (first or period), ring)
        try:
            yield
        finally:
            self.alarms[:] = [alarm for alarm in self.alarms if alarm[1] is not ring]

    def tick(self) -> None:
        """Charges a call. Polling makes several for each word sent, so plain bits may wait."""
        until = self.now + self.call_ns
        if self.diverted or (self.alarms and self.alarms[0][0] <= until):
            self.pass_time(self.call_ns)
        elif until <= self._put_off_until:
            self.now = until
        else:
            self.passing += 1
            try:
                self._run_lazily(until)
            finally:
                self.passing -= 1

    def look_at(self, machine: StateMachine | None) -> None:
        """Charges a look at whether a machine is still sending.

        A loop that does nothing else is slow to emulate, so its looks take longer while many words
        are left.
        """
        last, ended = self._last_look
        if machine and machine is last and machine.enabled and self.now <= ended + self.call_ns:
            left = sum(each.count - each.index for each in machine.channels if each.sends)
            self.pass_time(min(left * _WORD_NS, _LONGEST_LOOK_NS))
        self.tick()
        self._last_look = (machine, self.now)

    def catch_up(self) -> None:
        """Sends the bits that ticks put off, before a pin is read or a pin or a clock changes."""
        self._put_off_until = 0.0
        for machine in self.machines:
            if machine.put_off_until:
                machine.run(self.now)
        for wire in self.wires.values():
            wire.advance(self.now)

    def calendar_ns(self) -> int:
        """Reads the calendar clock, which is charged as a call."""
        self.tick()
        return self.epoch_ns + int(self.now)

    def tick_lightly(self) -> None:
        """Charges a turn of a for loop. Those are many, so time passes only now and then."""
        self._owed += _TURN_NS
        if self._owed >= 50 * _TURN_NS:
            owed, self._owed = self._owed, 0
            self.pass_time(owed)

    def pass_time(self, nanoseconds: float) -> None:
        if self.diverted:
            self.diverted(nanoseconds)
            return
        until = self._waits_until = self.now + nanoseconds
        self.passing += 1
        try:
            while self.alarms and self.alarms[0][0] <= until:
                time, action = self.alarms.pop(0)
                self._run(time)
                action()
            self._run(until)
        finally:
            self.passing -= 1

    def _run_lazily(self, until: float) -> None:
        due = math.inf
        for machine in self.machines:
            if machine.enabled:
                if machine.put_off_until < until:
                    machine.run(until, lazily=True)
                if machine.put_off_until < due:
                    due = machine.put_off_until
        for wire in self.wires.values():
            wire.advance(until)
        self.now, self._put_off_until = until, due if due < math.inf else 0.0

    def _run(self, until: float) -> None:
        if until <= self.now:
            return
        self._put_off_until = 0.0
        for machine in self.machines:
            if machine.enabled:
                machine.run(until)
        for wire in self.wires.values():
            wire.advance(until)
        self.now = until
