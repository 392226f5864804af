"""A broadcast: one frame for every strip of a bus, dimmed alike to fit every budget.

Its own shown frame and gains stand for the strips that are not open. It has gains of its own only
until a strip with an ID is opened.
"""

from micropython import const

from .._colour.shading import UNITY, dimming, scale
from .._protocol import parts
from .._protocol.errors import UnsupportedError
from .._protocol.frames import ALL
from .outlets import BusControls, BusOutlet

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._line.conversations import Chain
    from .._protocol.types import Readable, Writable
    from .._strip.controls import Controls

_ROUNDING = const(3)  # microamps by which a measured load may be too high


class BroadcastOutlet(BusOutlet):
    """Its frame becomes the start of each open strip's shown frame.

    On a bus with a budget only those strips get it, since nothing would count any other's light.
    """

    broadcasts = True

    def controls(self) -> Controls:
        return _BroadcastControls(self, self.chain)

    def factor(self, levels: Writable, load: int) -> int:
        members, own = self.bus_sender.members, self.shader.budget.headroom
        headroom, plain = self.bus_sender.budget.headroom, members.plain()
        factor, load = UNITY, 0
        if headroom is not None and plain:
            headroom -= plain.drawn()
        is_draft = levels is self.draft()
        for slot, shown, _, ours in members.overlaps:
            outlet = slot.outlet
            limit = outlet.limit()
            if headroom is None and limit is None and own is None:
                continue
            shader, frame = outlet.shader, outlet.frame
            new = shader.measure(ours if is_draft else memoryview(levels)[: len(ours)], frame)
            kept = 0
            if outlet.pixels.count > self.pixels.count:
                kept = slot.drawn() - shader.measure(shown, frame) + _ROUNDING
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

    def finish(self, levels: Writable, factor: int) -> None:
        BusOutlet.finish(self, levels, factor)
        self._trim(levels)

    def keep_draft(self) -> None:
        members = self.bus_sender.members
        members.draft[ALL] = members.shown
        for slot, _, draft, ours in members.overlaps:
            draft[ALL] = ours
            slot.from_broadcast = True
        if self.bus_sender.portion:
            self.bus_sender.portion.admit_drafts(())
        BusOutlet.keep_draft(self)
        members.keep_drafts(self.line)

    def send_shown(self) -> None:
        if self.bus_sender.may_broadcast():
            BusOutlet.send_shown(self)
        else:
            self.bus_sender.send_all()


class _BroadcastControls(BusControls):
    def chain(self, ability: str) -> Chain:
        if ability == parts.FEEDBACK:
            raise UnsupportedError("a broadcast has no feedback: every strip would answer at once")
        return super().chain(ability)

    def _edit(self, mask: Readable, bits: Readable, index: int | None) -> None:
        addressed = self._outlet.bus_sender.members.addressed()
        if not addressed:
            super()._edit(mask, bits, index)
            return
        # One broadcast word would overwrite the fields in which the strips differ.
        reached = [outlet for outlet in addressed if index is None or index < outlet.pixels.count]
        for outlet in reached:
            outlet.chain.edit(outlet.pixels.count, mask, bits, index)
        for outlet in reached:
            outlet.chain.send_words()

    def refresh(self) -> None:
        addressed = self._outlet.bus_sender.members.addressed()
        for outlet in addressed:
            outlet.controls().refresh()
        if not addressed:
            super().refresh()

    def _sleep(self, keep: int) -> None:
        """Only a true broadcast leaves all asleep, and its colours reach every strip."""
        bus_sender = self._outlet.bus_sender
        if bus_sender.portion:
            keep = 0
        elif keep and bus_sender.budget.headroom is not None:
            roster = bus_sender.roster
            whole = [o for o in bus_sender.members.addressed() if o.chain.count <= o.pixels.count]
            if len(whole) < len(roster.chains) or roster.has_strangers():
                keep = 0
        super()._sleep(keep)
