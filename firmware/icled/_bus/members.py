"""Which strips a bus has open, and where their frames lie.

A Members never changes its strips or its buffers. Opening or closing a strip builds a new one,
which takes the old one's place in a single store.

Each strip has a draft, which is never sent, and a shown frame, which is what its LEDs should show.
The shown frames lie end to end, with the plain LEDs' last, so that one transfer sends them all. The
drafts lie likewise, so that one copy makes them all count.
"""

from micropython import const

from .._protocol.frames import ALL, CHECK_ID, RESET, SELECT, Frame24, command, low

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .._line.discovery import AddressedChain
    from .._line.turns import Line
    from .types import Member

# A selection may last until the next command. A check ends it, and changes nothing else.
DESELECT = command(CHECK_ID | 1, True) + RESET
_TO_ALL = command(SELECT)
_ONE_BLACK = _TO_ALL + low(40, bytes(3)) + RESET
_UNMEASURED = const(-1)


def _black(prefix: bytes, count: int) -> bytearray:
    frame = Frame24(0, 3 * count, prefix)
    buffer = bytearray(frame.size)
    frame.lay_out(buffer)
    return buffer


class Slot:
    """One strip's part of the buffers. `draft` and `shown` are levels alone."""

    def __init__(self, outlet: Member, draft: memoryview, shown: memoryview) -> None:
        self.outlet = outlet
        self.draft = outlet.frame.lay_out(draft)
        self.shown = outlet.frame.lay_out(shown)
        self.transaction = shown
        self.from_broadcast = False  # whether the broadcast's own budget holds for its start
        self.drafted = 0  # the draft's load, if that was asked for
        self._load = _UNMEASURED

    def drawn(self) -> int:
        """Returns the load of the shown frame. Measuring is slow on CircuitPython."""
        if self._load == _UNMEASURED:
            self._load = self.outlet.shader.measure(self.shown, self.outlet.frame)
        return self._load

    def forget_load(self) -> None:
        """Comes before any change of the shown frame, or of its currents."""
        self._load = _UNMEASURED

    def keep_draft(self, line: Line) -> None:
        self._load = _UNMEASURED
        line.wait_for_dma()
        self.shown[ALL] = self.draft


class Members:
    """It starts empty. LEDs stay on the wire once their Strip is closed, so it remembers some."""

    def __init__(self) -> None:
        self.slots: list[Slot] = []
        self.draft = self.shown = bytearray()
        self.broadcast: Slot | None = None  # with buffers of its own
        # What each addressed strip has in common with it: the slot, its shown levels, its draft
        # and the broadcast's draft. A hard interrupt's show() could not make these views.
        self.overlaps: list[tuple[Slot, memoryview, memoryview, memoryview]] = []
        self.black = bytearray(_ONE_BLACK)  # as long as the longest strip so far
        self.plain_black = bytearray()  # for plain LEDs that no open strip covers
        self.most_heard = 0  # LEDs that have answered since discover(); they all draw current
        self.most_plain_leds = 0
        self.most_plain_idle = 0

    def replaced(
        self, outlets: list[Member], broadcast: Member | None, chains: Iterable[AddressedChain]
    ) -> Members:
        """Returns Members with these strips. Those that stay keep their shown frames."""
        new = Members()
        size = sum([outlet.frame.size for outlet in outlets])
        new.draft, new.shown = bytearray(size), bytearray(size)
        draft, shown, start = memoryview(new.draft), memoryview(new.shown), 0
        known = {slot.outlet: slot for slot in self.slots}
        same_broadcast = self.slot_of(broadcast)
        for outlet in outlets:
            end = start + outlet.frame.size
            slot, old = Slot(outlet, draft[start:end], shown[start:end]), known.get(outlet)
            if old:
                slot.shown[ALL] = old.shown
                slot.from_broadcast = old.from_broadcast and bool(same_broadcast)
            new.slots.append(slot)
            start = end
        if broadcast:
            new.add_broadcast(same_broadcast or _slot_apart(broadcast))
        counts = [chain.count for chain in chains]
        new.most_heard = max(self.most_heard, sum(counts))
        plain = new.plain()
        covered = plain.outlet.pixels.count if plain else 0
        new.most_plain_leds = max(self.most_plain_leds, covered)
        new.most_plain_idle = self.plain_idle_with(plain.outlet if plain else None)
        if new.most_plain_leds > covered:
            new.plain_black = _black(DESELECT, new.most_plain_leds)
        counts += [outlet.pixels.count for outlet in outlets + [broadcast] if outlet]
        black = _black(_TO_ALL, max([1] + counts))
        new.black = max(black, self.black)  # they first differ in their count of bits
        return new

    def add_broadcast(self, broadcast: Slot) -> None:
        self.broadcast = broadcast
        for slot in self.slots:
            if slot.outlet.chain.id:
                end = min(len(slot.shown), len(broadcast.draft))
                self.overlaps.append(
                    (slot, slot.shown[:end], slot.draft[:end], broadcast.draft[:end])
                )

    def plain_idle_with(self, plain: Member | None) -> int:
        return max(self.most_plain_idle, plain.shader.budget.idle if plain else 0)

    def slot_of(self, outlet: object) -> Slot | None:
        for slot in self.slots:
            if slot.outlet is outlet:
                return slot
        return self.broadcast if self.broadcast and self.broadcast.outlet is outlet else None

    def plain(self) -> Slot | None:
        return self.slots[-1] if self.slots and not self.slots[-1].outlet.chain.id else None

    def outlets(self) -> list[Member]:
        return [slot.outlet for slot in self.slots]

    def addressed(self) -> list[Member]:
        return [slot.outlet for slot in self.slots if slot.outlet.chain.id]

    def keep_drafts(self, line: Line) -> None:
        for slot in self.slots:
            slot.forget_load()
        line.wait_for_dma()
        self.shown[ALL] = self.draft


def _slot_apart(outlet: Member) -> Slot:
    size = outlet.frame.size
    return Slot(outlet, memoryview(bytearray(size)), memoryview(bytearray(size)))
