"""Sends the frames of a bus's strips.

Each open strip has a shown frame, which records what its LEDs show, and a draft of the next one.
Some LEDs may be lit without any such record, by an earlier script or a Strip that has been closed.
That is stray light. A budget cannot count it, so a bus that has one blanks it when it next sends.
"""

from micropython import const

from .._colour.shading import scale
from .._line.discovery import Roster
from .._loader import load_unit
from .._power import budget_of, group_of, idle_of
from .._protocol.errors import LineError
from .._protocol.frames import ALL
from .members import Members, is_limited

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._line.turns import Line
    from .._line.types import Sender
    from .._power.groups import Group
    from .._power.types import Budgeted
    from .._protocol.types import Part
    from .types import Member

_ATTEMPTS = const(4)
_NOBODY = Members()


def _write_drafts(batch: Sequence[Member]) -> None:
    for outlet in batch:
        outlet.write(outlet.draft())
        outlet.batch = batch


class BusSender:
    """Sends for all of a bus's strips. Whoever calls a method that sends must hold the line."""

    def __init__(self, line: Line, part: Part) -> None:
        self.line = line
        self.group: Group | None = None  # what shares a budget out, once the bus has had one
        self.roster = Roster(line, part, self.repaint)
        self.members = _NOBODY
        self.wanted = False
        self.stray = True  # an earlier program may have left LEDs lit
        line.senders, line.mend = [self], self.mend

    def max_milliamps(self) -> float | None:
        budget = self.group.budget if self.group else None
        return budget.max_milliamps if budget else None

    def has_budget(self) -> bool:
        return bool(self.group and self.group.budget)

    def set_budget(self, max_milliamps: float | None) -> None:
        if not self.has_budget():
            if max_milliamps is None:
                return
            self.stray = True  # without a budget, stray light was left alone
        members = self.members
        group = self.group = self.group or load_unit("groups").Group(
            members.outlets, members.other_idle
        )
        group.change(max_milliamps)

    def hold_budget(self) -> None:
        """Dims the LEDs and puts out stray light, now or once the line is free."""
        if self.group and self.group.budget and not self.line.closed:
            if self.line.held:
                self.line.put_off(self.hold_budget)
            else:
                self.group.hold()
                self.line.run(BusSender.put_out_stray_light, self)

    def broadcast(self) -> Member | None:
        slot = self.members.broadcast
        return slot.outlet if slot else None

    def hand_over_broadcast_setup(self) -> None:
        """Moves the gains and options that were broadcast into each strip's own record.

        Call it before a strip with an ID is opened, and before the broadcast is closed.
        """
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
        for outlet in new.addressed:
            counts[outlet.chain.id] = max(outlet.chain.count, outlet.pixels.count)
        # Dark LEDs draw current also where no open strip covers them.
        others = max(new.most_heard, sum(counts.values()))
        others -= sum([outlet.pixels.count for outlet in new.addressed])
        plain_idle = new.most_plain_idle - idle_of(outlets[len(new.addressed) :])
        new.other_idle = others * self.roster.part.idle_microamps + plain_idle
        group = self.group
        budget = budget_of(self.max_milliamps(), idle_of(outlets) + new.other_idle)
        for slot in new.slots if budget or broadcast or is_limited(outlets) else ():
            if not old.has(slot.outlet):
                if slot.outlet.budget or (broadcast and broadcast.budget):
                    line.send(slot.transaction)  # black, so that the budget holds from the start
                if group and budget:
                    group.enrol(slot.outlet, 0)
        if broadcast:  # its budget must hold on each strip, so it counts with the highest current
            for chain in chains.values():
                highest = max(chain.rated, broadcast.frame.rated[0])
                broadcast.frame.rated = (highest,) * 3
        # Frames that had to wait go out in this order, so that one strip's is not painted over.
        senders: list[Sender] = [broadcast, self] if broadcast else [self]
        senders.extend(outlets)
        before, stray = line.senders, self.stray or outlets != old.outlets
        has_plain_leds = new.most_plain_leds > 0
        if group:
            group.outlets, group.other_idle, group.budget = outlets, new.other_idle, budget
        self.members, self.stray = new, stray
        line.senders, line.mends_at_once = senders, has_plain_leds
        for sender in before:
            if sender not in senders:
                sender.release()

    def put_out_stray_light(self) -> None:
        if self.stray and self.has_budget():
            self.send_all()

    def darken_uncounted(self) -> None:
        """Blanks two strips that have the same ID, since a shared budget cannot count them."""
        for slot in self.members.slots:
            if slot.outlet.chain.shared and slot.outlet.groups:
                self.line.wait_for_dma()
                scale(slot.shown, 0, 1)
                self.line.send(slot.transaction)

    def mend(self) -> None:
        """After a call that failed half-way, sends what is on record for the LEDs again."""
        self.stray = True  # noted even without a budget, since one may be set later
        self.roster.recall()
        self.darken_uncounted()
        broadcast, chains = self.broadcast(), self.roster.chains
        limited = self.has_budget() or is_limited(self.members.outlets)
        if broadcast and broadcast.budget:
            broadcast.send_shown()
            limited = True
        if limited:
            self.send_all()
        for id in chains:
            if chains[id].trusted:
                chains[id].send_words()
        if broadcast:  # last, because any setup that it still has is the newest
            broadcast.chain.send_words()
        self.repaint()

    def _missing(self) -> list[Member]:
        roster, addressed = self.roster, self.members.addressed
        missing = [outlet for outlet in addressed if not roster.is_there(outlet.chain)]
        if missing:  # closed strips may have lost their IDs too, and will join the race for one
            open_ids = [outlet.chain.id for outlet in addressed]
            for id, chain in roster.chains.items():
                if id not in open_ids:
                    roster.is_there(chain)
        return missing

    def _bring_back(self) -> bool:
        """Gives strips that lost power their IDs and frames. Returns whether any had no ID."""
        self.put_out_stray_light()
        lent = self.roster.enlist([], False)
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
        if self.members.addressed:
            self.repaint()
        return missing

    def repaint(self) -> None:
        """Plain LEDs show all that passes on the wire, so they get their own frame again."""
        members = self.members
        if members.plain_black and self.has_budget():
            self.line.send(members.plain_black)
        plain = members.plain()
        if plain:
            self.line.send(plain.transaction)

    def send_all(self) -> None:
        members = self.members
        if self.stray and self.has_budget():
            self.line.send(members.black)
            self.stray = False
        if members.slots:
            self.line.send(members.shown)
        if members.plain_black and self.has_budget():
            self.repaint()

    def check_open(self) -> None:
        self.line.check_open()

    def transmit(self) -> None:
        self.show(self.members.outlets)

    def show(self, batch: Sequence[Member]) -> None:
        """Sends new frames of some of its strips, or of all."""
        group = group_of(batch)
        if group:
            group.send(batch, None, False)
            return
        _write_drafts(batch)
        if self.line.deferred:  # a callback called show(), and may have drawn during that copy
            _write_drafts(batch)
        (batch[0] if batch else self).start_drafts(batch)
        for outlet in batch:
            if outlet.shows or outlet.shader.ditherer:
                outlet.sent()

    def start_drafts(self, batch: Sequence[Budgeted]) -> None:
        """Sends all its strips in one transfer. Those outside the batch stay as they are."""
        for slot in () if batch is self.members.outlets else self.members.slots:
            if slot.outlet.batch is not batch:
                slot.draft[ALL] = slot.shown
        self.members.keep_drafts(self.line)
        self.send_all()

    def release(self) -> None:
        self.members = _NOBODY
