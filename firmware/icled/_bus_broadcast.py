"""A broadcast: one frame for every strip of a bus, dimmed alike to fit every budget."""

from micropython import const

from . import _protocol_parts as parts
from ._bus_outlets import BusControls, BusOutlet
from ._colour_shading import UNITY, dimming, scale
from ._protocol_errors import UnsupportedError, check_index
from ._protocol_frames import ALL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._controls import Controls
    from ._line_conversations import Chain
    from ._protocol_types import Writable

_ROUNDING = const(3)  # microamps by which a measured load may be too high


class BroadcastOutlet(BusOutlet):
    """Its frame becomes the start of each open strip's frame on show.

    On a bus with a budget only those strips get it, since nothing would count any other's light.
    """

    def make_controls(self) -> Controls:
        return _BroadcastControls(self)

    def fit(self) -> None:
        """Views what it has in common with each strip now, because a hard interrupt cannot."""
        self._overlaps = []
        for outlet in self.junction.addressed:
            length = 3 * min(outlet.pixels.count, self.pixels.count)
            theirs = [levels[:length] for levels in outlet.levels]
            self._overlaps.append((outlet, theirs, [levels[:length] for levels in self.levels]))

    def factor(self, levels: Writable, load: int) -> int:
        junction = self.junction
        headroom, factor, load = junction.budget.headroom, UNITY, 0
        if headroom is not None and junction.plain:
            headroom -= junction.plain.drawn()
        side = 0 if levels is self.levels[0] else 1 if levels is self.levels[1] else None
        own = self.shader.budget.headroom
        for outlet, theirs, ours in self._overlaps:
            limit = outlet.limit()
            if headroom is None and limit is None and own is None:
                continue
            shader, frame = outlet.shader, outlet.frame
            start = memoryview(levels)[: len(ours[0])] if side is None else ours[side]
            new, kept = shader.measure(start, frame), 0
            if outlet.pixels.count > self.pixels.count:
                kept = outlet.drawn() - shader.measure(theirs[outlet.side], frame) + _ROUNDING
            if limit is not None:
                factor = min(factor, dimming(new, limit - kept))
            if headroom is not None:
                headroom -= kept
            factor = min(factor, dimming(new, own))
            load += new
        return min(factor, dimming(load, headroom))

    def _trim(self, levels: Writable) -> None:
        """Dithering keeps to the budget in all, but may give one strip too many steps."""
        factor = self.factor(levels, 0) if self.shader.dither else UNITY
        if factor < UNITY:
            scale(levels, factor, 1)

    def render(self, levels: Writable) -> int:
        load = BusOutlet.render(self, levels)
        self._trim(levels)
        return load

    def stage(self, levels: Writable, measure: bool) -> int:
        return BusOutlet.stage(self, levels, True)

    def commit(self, side: int, factor: int) -> None:
        BusOutlet.commit(self, side, factor)
        self._trim(self.levels[side])
        self.put_on_show(side)

    def put_on_show(self, side: int) -> None:
        self.side = side
        for outlet, theirs, ours in self._overlaps:
            if outlet.side != side:
                outlet.levels[side][ALL] = outlet.levels[outlet.side]
            theirs[side][ALL] = ours[side]
            outlet.put_on_show(side)

    def send_shown(self) -> None:
        if self.junction.budget.headroom is None:
            BusOutlet.send_shown(self)
        else:
            self.junction.send_all(self.side)


class _BroadcastControls(BusControls):
    def chain(self, ability: str) -> Chain:
        if ability == parts.FEEDBACK:
            raise UnsupportedError("a broadcast has no feedback: every strip would answer at once")
        return super().chain(ability)

    def edit(self, mask: bytes | bytearray, bits: bytes | bytearray, index: int | None) -> None:
        junction = self._member.junction
        if not junction.addressed:
            super().edit(mask, bits, index)
            for chain in junction.roster.chains.values():
                chain.words = bytearray(self._chain.words)
            return
        # One broadcast word would overwrite the fields in which the strips differ.
        if index is not None:
            index = check_index(index, self._member.pixels.count)
        for outlet in junction.addressed:
            if index is None or index < outlet.pixels.count:
                outlet.controls.edit(mask, bits, index)

    def refresh(self) -> None:
        addressed = self._member.junction.addressed
        for outlet in addressed:
            outlet.controls.refresh()
        if not addressed:
            super().refresh()

    def _sleep(self, keep: int) -> None:
        """Only a true broadcast leaves all asleep, and its colours reach every strip."""
        junction = self._member.junction
        if keep and junction.budget.headroom is not None:
            roster = junction.roster
            whole = [o for o in junction.addressed if o.chain.count <= o.pixels.count]
            if len(whole) < len(roster.chains) or roster.has_strangers():
                keep = 0
        super()._sleep(keep)
