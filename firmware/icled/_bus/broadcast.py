"""A broadcast: one frame for every strip of a bus, dimmed alike to fit every budget.

Each open strip keeps its own record of what its LEDs show, its shown frame, so a broadcast is
copied into those. The broadcast's own record covers the strips that have no open Strip. Likewise,
it keeps gains itself only until a strip with an ID is opened, and then hands them over.
"""

from micropython import const

from .._colour.shading import UNITY, scale
from .._power import dim, dimming, group_of
from .._protocol import parts
from .._protocol.errors import UnsupportedError
from .._protocol.frames import ALL
from .members import is_limited
from .outlets import BusControls, BusOutlet

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._line.conversations import Chain
    from .._power.types import Budgeted
    from .._protocol.types import Readable, Writable
    from .._strip.controls import Controls
    from .members import Overlap
    from .types import Member

_ROUNDING = const(1)  # microamps by which a dimmed current may be counted too high


class BroadcastOutlet(BusOutlet):
    """Sends the frames of the Strip with ID 0. A longer strip keeps the rest of its colours.

    Under a shared budget it sends to each open strip by ID, since a true broadcast would also light
    strips whose current nobody counts.
    """

    broadcasts = True

    def controls(self) -> Controls:
        return _BroadcastControls(self, self.chain)

    def _microamps_on(self, outlet: Budgeted, levels: Writable, microamps: int) -> int:
        """Returns what these levels would take on another strip's LEDs.

        `microamps` is what our own whole frame takes, or 0 if that is not known.
        """
        rated = outlet.frame.rated
        if microamps and len(levels) == 3 * self.pixels.count and rated == self.frame.rated:
            return microamps
        return self.shader.measure(levels, rated)

    def _fit(self, part: Overlap, levels: Writable, microamps: int) -> None:
        """Notes what these levels would take on one strip, and how far its own budget dims them."""
        part.groups, part.factor = part.outlet.groups, UNITY
        limit = part.outlet.limit() if part.outlet.budget or part.outlet.chain.shared else None
        if part.groups or limit is not None:
            part.drafted = self._microamps_on(part.outlet, levels, microamps)
            kept = self._microamps_on(part.outlet, part.rest, 0) if part.rest else 0
            part.microamps = part.claim = part.outlet.microamps - kept - _ROUNDING
            if limit is not None:
                part.factor = dimming(part.drafted, limit - kept)

    def _fitting(self, levels: Writable, microamps: int) -> int:
        """Returns the factor that keeps every strip within its budgets."""
        overlaps, is_draft = self.bus_sender.members.overlaps, levels is self.draft()
        for part in overlaps:
            self._fit(part, part.source if is_draft else levels[: len(part.source)], microamps)
        group, factor = group_of(self._reached()), UNITY
        if group:
            group.plan(overlaps)
        for part in overlaps:
            factor = min(factor, part.factor)
        return factor

    def shade(self, levels: Writable) -> int:
        microamps = BusOutlet.shade(self, levels)
        factor = self._fitting(levels, microamps)
        microamps = dim(self, levels, microamps, factor, True)
        if factor < UNITY and self.shader.ditherer:  # its rounding up may overshoot on one strip
            microamps = dim(self, levels, microamps, self._fitting(levels, 0), False)
        return microamps

    def _write_draft(self) -> int:
        if is_limited(self._reached()):
            return self.shade(self.draft())
        self.write(self.draft())
        return 0

    def send_own_frame(self) -> None:
        microamps = self._write_draft()
        if self.wanted:  # a callback called show(), and may have drawn during that copy
            microamps = self._write_draft()
        self._spread(self._reached(), microamps)
        self.send_shown()
        self.sent()

    def _reached(self) -> list[Member]:
        return self.bus_sender.members.addressed

    def _spread(self, batch: Sequence[Member], microamps: int) -> None:
        """Copies its new frame into these strips' records. Under a shared budget it sends them."""
        members, group = self.bus_sender.members, group_of(batch)
        BusOutlet.keep_draft(self)
        members.draft[ALL] = members.shown
        for part in members.overlaps:
            if batch is members.addressed or part.outlet in batch:
                part.draft[ALL] = part.source
                part.outlet.shows = self
                if group:
                    part.outlet.drafted = self._microamps_on(part.outlet, part.whole, microamps)
        if group:
            group.send(batch, group.as_written, False)
        else:
            members.keep_drafts(self.line)

    def keep_draft(self) -> None:
        self._spread(self._reached(), 0)

    def send_shown(self) -> None:
        """Sends a true broadcast, unless a budget has to count each strip that it reaches."""
        if not (self.bus_sender.has_budget() or group_of(self._reached())):
            BusOutlet.send_shown(self)

    def resend(self) -> None:
        """Dims its last frame to a lower budget, on each strip that still shows it, open or not."""
        scale(self.draft(), self._fitting(self.draft(), 0), 1)
        same = self.draft() == self.shown()
        self._spread([outlet for outlet in self._reached() if outlet.shows is self], 0)
        if not same:
            self.send_shown()
        self.bus_sender.send_all()


class _BroadcastControls(BusControls):
    def chain(self, ability: str) -> Chain:
        if ability == parts.FEEDBACK:
            raise UnsupportedError("a broadcast has no feedback: every strip would answer at once")
        return super().chain(ability)

    def _edit(self, mask: Readable, bits: Readable, index: int | None) -> None:
        addressed = self._outlet.bus_sender.members.addressed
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
        addressed = self._outlet.bus_sender.members.addressed
        for outlet in addressed:
            outlet.controls().refresh()
        if not addressed:
            super().refresh()

    def _sleep(self, keep: int) -> None:
        """Keeps no LED lit if a budget could not count that light.

        Sleep has to be a true broadcast, so the kept colours reach every strip on the wire.
        """
        bus_sender = self._outlet.bus_sender
        groups = {group for outlet in bus_sender.members.addressed for group in outlet.groups}
        if groups - {bus_sender.group}:  # some strip is under a view's budget
            keep = 0
        elif keep and bus_sender.has_budget():
            roster = bus_sender.roster
            whole = [o for o in bus_sender.members.addressed if o.chain.count <= o.pixels.count]
            if len(whole) < len(roster.chains) or roster.has_strangers():
                keep = 0
        super()._sleep(keep)
