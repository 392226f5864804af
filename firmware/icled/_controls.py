"""The LEDs' own functions, for one strip: gain, setup, feedback and sleep."""

from micropython import const

from . import _protocol_commands as commands
from . import _protocol_parts as parts
from ._line_conversations import Chain
from ._protocol_errors import UnsupportedError, check_int

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ._line_conversations import Probe
    from ._outlet import Outlet


class Controls:
    """Each method checks its arguments, then holds the line for one operation."""

    def __init__(self, outlet: Outlet, chain: Chain) -> None:
        self._outlet = outlet
        self._line = outlet.line
        self._part = outlet.shader.part
        self._chain = chain

    def chain(self, ability: str) -> Chain:
        parts.require(self._part, ability)
        return self._chain

    def probe(self) -> Probe:
        return self._line.run(Chain.probe, self.chain(parts.FEEDBACK))

    def hear(self) -> Sequence[int]:
        return self._line.run(Chain.hear, self.chain(parts.FEEDBACK))

    def fixed_id(self) -> int:
        return self._line.run(Chain.fixed_id, self.chain(parts.FEEDBACK))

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
        chain.edit(self._outlet.pixels.count, mask, bits, index)
        self._outlet.frame.set_gain(chain.words)

    def sleep(self, keep: int) -> None:
        if self._part.bits == 24:
            self.chain(parts.SLEEP)
        self._line.run(self._sleep, check_int("keep", keep, 0, self._outlet.pixels.count))

    def _sleep(self, keep: int) -> None:
        outlet, line = self._outlet, self._line
        side = 1 - line.port.side
        levels = (
            outlet.levels[side] if self._part.bits == 48 else bytearray(3 * outlet.pixels.count)
        )
        lit = 3 * outlet.frame.width * keep
        if lit:
            outlet.render(levels)
        levels[lit:] = bytes(len(levels) - lit)
        if self._part.bits == 24:
            self._chain.sleep(bytearray(levels))
        else:  # these sleep by themselves once they are black
            outlet.frame.finish(outlet.buffers[side])
            line.send(outlet.buffers[side], side)
            line.drain()

    def wake(self) -> None:
        if self._part.bits == 24:
            self._line.run(Chain.wake, self.chain(parts.SLEEP))
        else:  # any frame wakes them
            self._line.wait()
