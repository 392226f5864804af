"""Which strips a bus has open, and where their frames lie.

A Members never changes its strips or its buffers. Opening or closing a strip builds a new one,
which takes the old one's place in a single store.

Each strip has a draft, where its next frame is prepared, and a shown frame, which is what its LEDs
should show. The shown frames lie end to end, so that one transfer sends them all. Plain LEDs, which
take no ID, come last. The drafts lie the same way, so that one copy turns all into shown frames.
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

# A strip may stay selected until the next command, and would then take the plain LEDs' frame. The
# command that checks an ID ends the selection, and changes nothing else.
DESELECT = command(CHECK_ID | 1, True) + RESET
_TO_ALL = command(SELECT)
_ONE_BLACK = _TO_ALL + low(40, bytes(3)) + RESET


def _black(prefix: bytes, count: int) -> bytearray:
    frame = Frame24(0, 3 * count, prefix)
    buffer = bytearray(frame.size)
    frame.lay_out(buffer)
    return buffer


class Slot:
    """One strip's part of the buffers.

    `draft` and `shown` hold only its LEDs' levels. `transaction` is `shown` with the commands
    around it, ready to send.
    """

    def __init__(self, outlet: Member, draft: memoryview, shown: memoryview) -> None:
        self.outlet = outlet
        self.draft = outlet.frame.lay_out(draft)
        self.shown = outlet.frame.lay_out(shown)
        self.transaction = shown


class Overlap:
    """The LEDs of one strip that a broadcast reaches. A shared budget treats them like a strip.

    The memoryviews are made beforehand, because a show() in a hard interrupt cannot allocate.
    """

    def __init__(self, slot: Slot, broadcast: Slot) -> None:
        end = min(len(slot.shown), len(broadcast.draft))
        self.outlet = slot.outlet
        self.draft, self.source = slot.draft[:end], broadcast.draft[:end]
        self.whole, self.rest = slot.draft, slot.shown[end:]
        self.groups: tuple[Grouping, ...] = ()
        self.microamps = self.claim = self.drafted = self.factor = 0


class Members:
    """The open strips. It also counts the LEDs of closed ones, which still draw current."""

    def __init__(self) -> None:
        self.slots: list[Slot] = []
        self.draft = self.shown = bytearray()
        self.broadcast: Slot | None = None  # with buffers of its own
        self.overlaps: list[Overlap] = []
        self.outlets: list[Member] = []  # one for each slot, in their order
        self.addressed: list[Member] = []
        self.by_key: dict[int, Slot] = {}  # with the broadcast's; integers are the quickest keys
        self.black = bytearray(_ONE_BLACK)  # blanks every strip, up to the longest so far
        self.plain_black = bytearray()  # blanks plain LEDs that no open strip covers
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
        new.black = max(black, self.black)  # the longer: each has its length before its levels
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
