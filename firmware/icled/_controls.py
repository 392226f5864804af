"""The LEDs' own functions, for one strip: gain, setup, feedback and sleep."""

from micropython import const

from . import _protocol_commands as commands
from . import _protocol_parts as parts
from ._colour_shading import UNITY, dimming, scale
from ._line_conversations import Chain
from ._protocol_errors import UnsupportedError, check_int

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ._line_conversations import Probe
    from ._line_types import Result
    from ._outlet import Outlet


class Controls:
    """Each method checks its arguments, then holds the line for one operation."""

    def __init__(self, outlet: Outlet, chain: Chain) -> None:
        self._outlet = outlet
        self._line = outlet.line
        self._part = outlet.shader.part
        self._chain = chain
        if chain.words or chain.microamps != self._part.microamps:
            self.count_on(chain.words)

    def count_on(self, words: bytearray) -> None:
        """Has the estimate count on these setup words, and on the class that was heard."""
        frame = self._outlet.frame
        if self._part.bits == 24:
            frame.rated = self._chain.microamps
            # Words that an earlier, shorter strip left on these LEDs go on with defaults.
            missing = max(0, self._outlet.pixels.count - len(words) // 3)
            frame.set_gain(words + commands.DEFAULT_WORD * missing if words and missing else words)

    def hold_budget(self) -> None:
        """Dims the frame on show, if the LEDs now take more for it than the budget allows."""
        outlet = self._outlet
        shader, levels = outlet.shader, outlet.levels[outlet.side]
        if shader.budget.headroom is not None:
            factor = dimming(shader.measure(levels, outlet.frame), shader.budget.headroom)
            if factor < UNITY:
                self._line.drain()
                scale(levels, factor, 1)
                self._line.send(outlet.buffers[outlet.side], outlet.side)

    def chain(self, ability: str) -> Chain:
        parts.require(self._part, ability)
        return self._chain

    def probe(self) -> Probe:
        return self._line.run(self._ask, self.chain(parts.FEEDBACK).probe)

    def hear(self) -> Sequence[int]:
        return self._line.run(Chain.hear, self.chain(parts.FEEDBACK))

    def fixed_id(self) -> int:
        return self._line.run(self._ask, self.chain(parts.FEEDBACK).fixed_id)

    def _ask(self, question: Callable[[], Result]) -> Result:
        answer = question()
        if self._chain.microamps != self._outlet.frame.rated:
            self.count_on(self._chain.words)
            self.hold_budget()
        return answer

    def set_gain(self, codes: Sequence[int], index: int | None) -> None:
        ordered = commands.in_wire_order(codes, self._outlet.pixels.places)
        if self._part.bits == 24:
            self._line.run(self.edit, commands.GAIN_MASK, ordered, index)
        elif index is not None:
            raise UnsupportedError("%s has no gain for single LEDs" % self._part.name)
        else:
            self._line.run(self._outlet.frame.set_gain, ordered)

    def set_current(self, currents: Sequence[float], index: int | None) -> tuple[float, ...]:
        if self._part.bits == 24:
            self.chain(parts.SETUP)
        codes, nearest = commands.nearest(self._part, currents)
        self.set_gain(codes, index)
        return nearest

    def configure(self, pwm_hz: int | None, pwm_sync: bool | None, immediate: bool | None) -> None:
        self.chain(parts.SETUP)
        mask, bits = commands.options(self._part, pwm_hz, pwm_sync, immediate)
        self._line.run(self.edit, mask, bits, None)

    def edit(self, mask: bytes | bytearray, bits: bytes | bytearray, index: int | None) -> None:
        """Changes bits of the setup words. The caller holds the line."""
        chain = self.chain(parts.SETUP)
        words = chain.edited(self._outlet.pixels.count, mask, bits, index)
        try:
            self.count_on(words)
            self.hold_budget()  # first, since a higher gain acts at once
            chain.set_up(words)
        finally:
            self.count_on(chain.words)

    def refresh(self) -> None:
        self._line.run(Chain.refresh, self._chain)

    def refresh_line(self) -> None:
        self.refresh()

    def sleep(self, keep: int) -> None:
        if self._part.bits == 24:
            self.chain(parts.SLEEP)
        self._line.run(self._sleep, check_int("keep", keep, 0, self._outlet.pixels.count))

    def _sleep(self, keep: int) -> None:
        outlet, line = self._outlet, self._line
        side = 1 - line.port.side
        levels = outlet.levels[side]
        lit = 3 * outlet.frame.width * keep
        if lit:
            outlet.render(levels)
        levels[lit:] = bytes(len(levels) - lit)
        self._put_on_show(side)
        if self._part.bits == 24:
            self._chain.sleep(bytearray(levels))
        else:  # these sleep by themselves once they are black
            outlet.frame.finish(outlet.buffers[side])
            line.send(outlet.buffers[side], side)
            line.drain()

    def _put_on_show(self, side: int) -> None:
        self._outlet.side = side

    def wake(self) -> None:
        if self._part.bits == 24:
            self._line.run(Chain.wake, self.chain(parts.SLEEP))
        else:  # any frame wakes them
            self._line.wait()
