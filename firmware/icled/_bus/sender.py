"""Sends the frames of a bus's strips, and holds them to their budgets.

Between calls the shown frames are within every budget, and the LEDs match
them unless the line is in doubt. Light that no shown frame accounts for is stray, and a bus with a
budget puts it out before it sends anything more.
"""

from micropython import const

from .._colour.shading import UNITY, Budget, dimming, left_for, scale
from .._line.discovery import Roster
from .._protocol.errors import LineError
from .._protocol.frames import ALL
from .members import Members

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._line.turns import Line
    from .._line.types import Sender
    from .._protocol.types import Part
    from .._strip.types import BusPortion
    from .members import Slot
    from .types import Member

_ATTEMPTS = const(4)
_NOBODY = Members()


class _Dimmer:
    """A Sender, so that an interrupt may lower a budget while the line is held."""

    def __init__(self, bus_sender: BusSender) -> None:
        self.wanted = False
        self._bus_sender = bus_sender

    def check_open(self) -> None:
        self._bus_sender.check_open()

    def transmit(self) -> None:
        self._bus_sender.hold_budgets()

    def release(self) -> None:
        """It has no buffers."""


class BusSender:
    """A Sender for all of a bus's strips. The caller holds the line for all that sends."""

    def __init__(self, line: Line, part: Part, budget: Budget) -> None:
        self.line = line
        self.budget = budget
        self.roster = Roster(line, part, self.repaint)
        self.members = _NOBODY
        self.dimmer = _Dimmer(self)
        self.wanted = False
        self.portion: BusPortion | None = None  # of any of its strips that has a shared budget
        self.stray = True  # an earlier program may have left LEDs lit
        line.senders, line.mend = [self, self.dimmer], self.mend

    def budget_for(self, leds: int, plain_idle: int) -> Budget:
        """Raises if so many LEDs beside the plain ones would take more, even when dark."""
        idle = plain_idle + leds * self.roster.part.idle_microamps
        return Budget(self.budget.max_milliamps, idle)

    def set_budget(self, max_milliamps: float | None) -> None:
        budget = Budget(max_milliamps, self.budget.idle)
        # Without a budget, nothing has kept stray light out.
        self.budget, self.stray = budget, self.stray or self.budget.headroom is None

    def broadcast(self) -> Member | None:
        slot = self.members.broadcast
        return slot.outlet if slot else None

    def hand_over_broadcast_setup(self) -> None:
        """Comes before a strip with an ID is opened, and before the broadcast is closed."""
        broadcast = self.broadcast()
        if broadcast and broadcast.chain.words:
            for chain in self.roster.chains.values():
                chain.record(broadcast.chain.words)
            broadcast.chain.record(b"")

    def adopt(self, outlets: list[Member], broadcast: Member | None) -> None:
        """Makes these the bus's strips, any plain one last, and closes the ones they replace."""
        line, old, chains = self.line, self.members, self.roster.chains
        new = old.replaced(outlets, broadcast, chains.values())
        counts = {id: chain.count for id, chain in chains.items()}
        for outlet in new.addressed():
            counts[outlet.chain.id] = max(outlet.chain.count, outlet.pixels.count)
        budget = self.budget_for(max(new.most_heard, sum(counts.values())), new.most_plain_idle)
        for slot in new.slots:
            limited = slot.outlet.limit() is not None or (
                broadcast and broadcast.limit() is not None
            )
            if limited and not old.slot_of(slot.outlet):
                line.send(slot.transaction)  # black, so that its budget holds from the start
        # Frames that wait for the line go out from the most general to the most particular.
        senders: list[Sender] = [broadcast, self] if broadcast else [self]
        senders.extend(outlets)
        senders.append(self.dimmer)
        before, stray = line.senders, self.stray or outlets != old.outlets()
        has_plain_leds = new.most_plain_leds > 0
        self.members, self.budget, self.stray = new, budget, stray
        line.senders, line.mends_at_once = senders, has_plain_leds
        for sender in before:
            if sender not in senders:
                sender.release()

    def may_broadcast(self) -> bool:
        """Whether no budget has to count each strip that a frame reaches."""
        return self.budget.headroom is None and not self.portion

    def _has_any_budget(self) -> bool:
        broadcast = self.broadcast()
        if not self.may_broadcast() or (broadcast and broadcast.limit() is not None):
            return True
        for slot in self.members.slots:  # noqa: SIM110 - any() would allocate
            if slot.outlet.limit() is not None:
                return True
        return False

    def _dim(self, slot: Slot, factor: int) -> bool:
        if factor < UNITY:
            slot.draft[ALL] = slot.shown
            scale(slot.draft, factor, 1)
            slot.keep_draft(self.line)
        return factor < UNITY

    def _dim_strips(self) -> bool:
        """Brings the shown frames within their budgets. Returns whether any has changed."""
        members, headroom = self.members, self.budget.headroom
        dimmed, load = False, 0
        for slot in members.slots:
            limit = slot.outlet.limit()
            if limit is not None:
                dimmed |= self._dim(slot, dimming(slot.drawn(), limit))
            if headroom is not None:
                load += slot.drawn()
        factor = dimming(load, headroom)
        changed = factor < UNITY
        if changed or self.portion:
            members.draft[ALL] = members.shown
        if changed:
            for slot in members.slots:
                scale(slot.draft, factor, 1)
        if self.portion:
            changed |= self.portion.admit_drafts(())
        if changed:
            members.keep_drafts(self.line)
        return dimmed or changed

    def _dim_broadcast(self, in_doubt: bool) -> bool:
        """Its own budget holds for each strip that shows its frame, open or not."""
        broadcast = self.members.broadcast
        limit, dimmed = broadcast.outlet.limit() if broadcast else None, False
        if not broadcast or limit is None:
            return False
        for slot, shown, _, _ in self.members.overlaps:
            if slot.from_broadcast:
                load = slot.outlet.shader.measure(shown, slot.outlet.frame)
                dimmed |= self._dim(slot, dimming(load, limit))
        if self._dim(broadcast, dimming(broadcast.drawn(), limit)) or in_doubt:
            if self.may_broadcast():
                self.line.send(broadcast.transaction)
            return True
        return dimmed

    def hold_budgets(self, in_doubt: bool = False) -> None:
        """Darkens and dims whatever takes more than a budget allows."""
        if not self._has_any_budget():
            return
        dimmed = self._dim_broadcast(in_doubt) | self._dim_strips()
        if dimmed or self.stray:
            if self.stray and self.budget.headroom is not None:
                self.line.send(self.members.black)
            self.stray = False
            self.send_all()

    def put_out_stray_light(self) -> None:
        if self.stray and self.budget.headroom is not None:
            self.hold_budgets()

    def begin_frame(self) -> None:
        self.put_out_stray_light()
        if self.portion:
            self.portion.settle()

    def mend(self) -> None:
        """Makes the LEDs match the records."""
        self.stray = True  # without a budget, for when one is set
        self.roster.recall()
        self.hold_budgets(True)
        broadcast, chains = self.broadcast(), self.roster.chains
        for id in chains:
            if chains[id].trusted:
                chains[id].send_words()
        if broadcast:  # if it has words, they are the newest
            broadcast.chain.send_words()
        self.repaint()

    def _missing(self) -> list[Member]:
        roster, addressed = self.roster, self.members.addressed()
        missing = [outlet for outlet in addressed if not roster.is_there(outlet.chain)]
        if missing:  # the IDs of closed strips are then needed too
            open_ids = [outlet.chain.id for outlet in addressed]
            for id, chain in roster.chains.items():
                if id not in open_ids:
                    roster.is_there(chain)
        return missing

    def _bring_back(self) -> bool:
        """Returns whether any strip was waiting for an ID."""
        self.put_out_stray_light()
        lent = self.roster.enlist([])
        if lent:
            back = self.roster.restore(lent)
            for slot in self.members.slots:
                if slot.outlet.chain in back:
                    self.line.send(slot.transaction)
            for chain in back:
                chain.trusted = True
            self.roster.recall()
        return bool(lent)

    def refresh(self) -> list[Member]:
        """Returns the outlets whose LEDs are still missing. Only a lasting fault raises."""
        missing = self._missing()
        for _ in range(_ATTEMPTS):
            try:
                if not (missing and self._bring_back()):
                    break
            except LineError:  # a supply that comes back often bounces
                self.mend()
            missing = self._missing()
        if self.members.addressed():
            self.repaint()
        return missing

    def repaint(self) -> None:
        """Plain LEDs show all that passes on the wire, so they get their own frame again."""
        members = self.members
        if members.plain_black and self.budget.headroom is not None:
            self.line.send(members.plain_black)
        plain = members.plain()
        if plain:
            self.line.send(plain.transaction)

    def send_all(self) -> None:
        members = self.members
        if members.slots:
            self.line.send(members.shown)
        if members.plain_black and self.budget.headroom is not None:
            self.repaint()

    def check_open(self) -> None:
        self.line.check_open()

    def transmit(self, only: Sequence[Member] = ()) -> None:
        """Sends new frames of all strips, or only of some, which share what the others leave."""
        self.finish_drafts(only, self.write_drafts(only, False))
        if self.portion:
            self.portion.admit_drafts(only)
        self.send_drafts(only)

    def write_drafts(self, only: Sequence[object], measure: bool) -> int:
        """Returns the factor that brings them within the bus's budget."""
        self.begin_frame()
        slots, headroom = self.members.slots, self.budget.headroom
        if only:
            headroom = left_for(headroom, slots, only)
        for _ in (0, 1):
            load = 0
            for slot in slots:
                if not only or slot.outlet in only:
                    slot.drafted = slot.outlet.shade(slot.draft, measure or headroom is not None)
                    load += slot.drafted
                else:
                    slot.draft[ALL] = slot.shown
            if not self.line.deferred:  # or else an interrupt may have drawn in mid-snapshot
                break
        return dimming(load, headroom)

    def finish_drafts(self, only: Sequence[object], factor: int) -> None:
        for slot in self.members.slots:
            if not only or slot.outlet in only:
                slot.outlet.finish(slot.draft, factor)

    def send_drafts(self, only: Sequence[object]) -> None:
        members = self.members
        members.keep_drafts(self.line)
        self.send_all()
        for slot, _, _, _ in members.overlaps:
            if not only or slot.outlet in only:
                slot.from_broadcast = False

    def release(self) -> None:
        self.members = _NOBODY
