"""The LEDs' own functions, for one strip: gain, setup, feedback and sleep."""

import sys

from micropython import const

from .._colour.pixels import check_index
from .._line.conversations import Chain
from .._line.turns import resolve_pins, runtime
from .._power import Budget, dim, hold_later
from .._protocol import commands, parts
from .._protocol.errors import UnsupportedError, check_int

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .._line.conversations import Probe
    from .._line.turns import Line
    from .._line.types import Result
    from .._protocol.frame48 import Frame48
    from .._protocol.types import Part, Readable
    from .._runtime_types import Pins
    from .outlet import Outlet


def check_protected(pins: Pins, wants_count: bool = False) -> None:
    """Comes before anything that makes LEDs answer. Only an RP2350's digital pins take that."""
    data, sense, direction = pins
    if sense is not None or direction is not None:
        return
    is_rp2350 = "RP2350" in sys.implementation._machine.upper()  # noqa: SLF001 - it is documented
    first_analogue = 40 if runtime.has_pin(47) else 26  # on an RP2350B, and on an RP2350A
    if not (is_rp2350 and data < first_analogue):
        count = "give their count, as in Strip(%d, 30), or else " % data
        raise ValueError(
            "the LEDs would answer at 5 V, which can damage GPIO%d: %spass direction= for a "
            "feedback circuit, or sense=%d if that pin is safe" % (data, count * wants_count, data)
        )


def check_may_count(part: Part, pin: object, sense: object, direction: object) -> None:
    """Comes before the pin is taken, for a Strip that was given no count."""
    if parts.FEEDBACK not in part.abilities:
        raise UnsupportedError("%s has no feedback, so give the count of LEDs" % part.name)
    check_protected(resolve_pins(pin, sense, direction), True)


def counted(line: Line, part: Part) -> Chain:
    chain = Chain(line, part)
    line.run(Chain.probe, chain)
    return chain


class Controls:
    """Each method checks its arguments, then holds the line for one operation."""

    def __init__(self, outlet: Outlet, chain: Chain | None) -> None:
        self._outlet = outlet
        self._line = outlet.line
        self._part = outlet.shader.part
        self._chain = outlet.chain = chain or Chain(outlet.line, self._part)

    def mend(self) -> None:
        """For a strip that has the line to itself."""
        if self._outlet.budget or self._outlet.groups:
            self._outlet.send_shown()
        self._chain.send_words()

    def chain(self, ability: str) -> Chain:
        parts.require(self._part, ability)
        if ability == parts.FEEDBACK:
            check_protected(self._line.port.pins)
        return self._chain

    def probe(self) -> Probe:
        return self._line.run(self._ask, self.chain(parts.FEEDBACK).probe)

    def hear(self) -> Sequence[int]:
        return self._line.run(Chain.hear, self.chain(parts.FEEDBACK))

    def fixed_id(self) -> int:
        return self._line.run(self._ask, self.chain(parts.FEEDBACK).fixed_id)

    def _ask(self, question: Callable[[], Result]) -> Result:
        answer = question()
        self.recount()
        return answer

    def recount(self) -> None:
        """Has the budgets count on what the LEDs have reported, after the operation under way."""
        before, shader = self._outlet.frame.rated[0], self._outlet.shader
        rated, idle = self._chain.rated, self._part.idle_microamps * shader.count
        if self._chain.count < shader.count:  # the others may be of any kind
            rated, idle = max(rated, before), shader.idle
        if rated != before or idle != shader.idle:
            self._count_as(rated, idle)

    def _count_as(self, rated: int, idle: int) -> None:
        """Apart from recount(), as MicroPython puts a call with many locals on the heap."""
        outlet = self._outlet
        if outlet.budget:
            hold_later(outlet)
            outlet.budget = Budget(outlet.budget.max_milliamps, idle)
        for group in outlet.groups:
            group.hold(False)
        outlet.frame.rated, outlet.shader.idle = (rated,) * 3, idle
        for group in outlet.groups:
            group.recount()

    def set_gain(self, codes: Sequence[int], index: int | None) -> None:
        ordered = commands.in_wire_order(codes, self._outlet.pixels.offsets)
        if self._part.bits != 48:
            self.chain(parts.SETUP)
            index = None if index is None else check_index(index, self._outlet.pixels.count)
            self._line.run(self._edit, commands.GAIN_MASK, ordered, index)
        elif index is not None:
            raise UnsupportedError("%s has no gain for single LEDs" % self._part.name)
        else:
            frame: Frame48 = self._outlet.frame  # type: ignore[assignment]
            self._line.run(frame.set_gain, ordered)

    def set_current(self, currents: Sequence[float], index: int | None) -> tuple[float, ...]:
        if self._part.bits != 48:
            self.chain(parts.SETUP)
            steps = commands.currents(self._part)
        else:
            frame: Frame48 = self._outlet.frame  # type: ignore[assignment]
            steps = frame.currents()
        codes, nearest = commands.nearest(steps, currents)
        self.set_gain(codes, index)
        return nearest

    def configure(self, pwm_hz: int | None, pwm_sync: bool | None, immediate: bool | None) -> None:
        self.chain(parts.SETUP)
        mask, bits = commands.options(self._part, pwm_hz, pwm_sync, immediate)
        self._line.run(self._edit, mask, bits, None)

    def _edit(self, mask: Readable, bits: Readable, index: int | None) -> None:
        self._chain.edit(self._outlet.pixels.count, mask, bits, index)
        self._chain.send_words()

    def refresh(self) -> None:
        self._line.run(Chain.refresh, self._chain)

    def refresh_line(self) -> None:
        """For a feed, which always sends in the background."""
        self._line.run(Chain.refresh, self._chain, waits=False)

    def sleep(self, keep: int) -> None:
        if self._part.bits != 48:
            self.chain(parts.SLEEP)
        self._line.run(self._sleep, check_int("keep", keep, 0, self._outlet.pixels.count))

    def _sleep(self, keep: int) -> None:
        outlet, line = self._outlet, self._line
        levels = outlet.draft()
        lit = 3 * outlet.frame.channel_bytes * keep
        if lit:
            microamps = outlet.shade(levels)
            if outlet.groups:
                factor = outlet.groups[0].factors(outlet.alone, (microamps,))[0]
                dim(outlet, levels, microamps, factor, True)
        levels[lit:] = bytes(len(levels) - lit)
        if outlet.groups or self._part.bits == 48:
            outlet.send_draft()
        else:
            outlet.keep_draft()
        outlet.sent()
        if self._part.bits != 48:
            self._chain.sleep(bytearray(outlet.shown()))
        else:  # these sleep by themselves once they are black
            line.asleep = True
            line.drain()

    def wake(self) -> None:
        if self._part.bits != 48:
            self._line.run(Chain.wake, self.chain(parts.SLEEP))
        else:  # any frame wakes them
            self._line.wait()
