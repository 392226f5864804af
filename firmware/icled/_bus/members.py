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
    from .._power.types import Grouping
    from .types import Member

# A selection may last until the next command. A check ends it, and changes nothing else.
DESELECT = command(CHECK_ID | 1, True) + RESET
_TO_ALL = command(SELECT)
_ONE_BLACK = _TO_ALL + low(40, bytes(3)) + RESET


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


class Overlap:
    """The LEDs of an addressed strip that a broadcast reaches. A group plans for it as for a strip.

    A hard interrupt's show() could not make these views.
    """

    def __init__(self, slot: Slot, broadcast: Slot) -> None:
        end = min(len(slot.shown), len(broadcast.draft))
        self.outlet = slot.outlet
        self.draft, self.source = slot.draft[:end], broadcast.draft[:end]
        self.whole, self.rest = slot.draft, slot.shown[end:]
        self.groups: tuple[Grouping, ...] = ()
        self.microamps = self.claim = self.drafted = self.factor = 0


class Members:
    """It starts empty. LEDs stay on the wire once their Strip is closed, so it remembers some."""

    def __init__(self) -> None:
        self.slots: list[Slot] = []
        self.draft = self.shown = bytearray()
        self.broadcast: Slot | None = None  # with buffers of its own
        self.overlaps: list[Overlap] = []
        self.outlets: list[Member] = []  # of the slots
        self.addressed: list[Member] = []
        self.by_key: dict[int, Slot] = {}  # the broadcast's too; an outlet is slow to look up
        self.black = bytearray(_ONE_BLACK)  # as long as the longest strip so far
        self.plain_black = bytearray()  # for plain LEDs that no open strip covers
        self.most_heard = 0  # LEDs that have answered since discover(); they all draw current
        self.most_plain_leds = 0
        self.most_plain_idle = 0
        self.other_idle = 0  # what the LEDs draw that no open strip covers

    def replaced(
        self, outlets: list[Member], broadcast: Member | None, chains: Iterable[AddressedChain]
    ) -> Members:
        """Returns Members with these strips. Those that stay keep their shown frames."""
        new = Members()
        size = sum([outlet.frame.size for outlet in outlets])
        new.draft, new.shown = bytearray(size), bytearray(size)
        draft, shown, start = memoryview(new.draft), memoryview(new.shown), 0
        new.outlets, new.addressed = outlets, [outlet for outlet in outlets if outlet.chain.id]
        for outlet in outlets:
            end = start + outlet.frame.size
            slot = new.by_key[outlet.key] = Slot(outlet, draft[start:end], shown[start:end])
            if self.slots and self.has(outlet):
                slot.shown[ALL] = self.by_key[outlet.key].shown
            new.slots.append(slot)
            start = end
        if broadcast:
            slot = self.by_key[broadcast.key] if self.has(broadcast) else _slot_apart(broadcast)
            new.broadcast = new.by_key[broadcast.key] = slot
            new.overlaps = [Overlap(new.by_key[outlet.key], slot) for outlet in new.addressed]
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

    def plain_idle_with(self, plain: Member | None) -> int:
        return max(self.most_plain_idle, plain.shader.idle if plain else 0)

    def has(self, outlet: Member) -> bool:
        return outlet.key in self.by_key and self.by_key[outlet.key].outlet is outlet

    def plain(self) -> Slot | None:
        return self.slots[-1] if self.slots and not self.slots[-1].outlet.chain.id else None

    def keep_drafts(self, line: Line) -> None:
        line.wait_for_dma()
        self.shown[ALL] = self.draft


def is_limited(outlets: Iterable[Member]) -> bool:
    for outlet in outlets:  # noqa: SIM110 - any() would allocate
        if outlet.budget or outlet.groups:
            return True
    return False


def _slot_apart(outlet: Member) -> Slot:
    size = outlet.frame.size
    return Slot(outlet, memoryview(bytearray(size)), memoryview(bytearray(size)))
