"""Gives each strip of a bus an ID, and gives it the same one again after a loss of power.

When an ID is offered, all strips that have none race to answer, and the quickest takes it. So an ID
alone does not tell which strip has it. The fixed ID does: a number that the factory gave its LEDs.
A strip is trusted once that has been read, or once the user's set_id() has named the strip.
Between operations only trusted strips have IDs. After a failed one, recall() takes the others back.
"""

from micropython import const

from .._protocol.errors import LineError
from .._protocol.frames import CHECK_ID, CLEAN_ID, MAX_ID, RESET, SELECT, SET_ID, command
from .._protocol.pulses import acknowledged
from . import conversations
from .conversations import Chain

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Container, Sequence

    from .._protocol.types import Part
    from .turns import Line

_QUIET_ROUNDS = const(3)
_SWAP_ATTEMPTS = const(24)  # a fair race is lost that often once in 16 million times
_CHECKS = const(8)  # a wire that garbles so many in a row has a lasting fault

# Made now, because a hard interrupt's show() may have to send them.
_CLEAN = [command(CLEAN_ID | id) + RESET for id in range(MAX_ID + 1)]


def tell(line: Line, code: int) -> None:
    line.send(command(code) + RESET)


def ask(line: Line, code: int) -> bool:
    return acknowledged(line.gpio, conversations.ask(line, command(code, True) + RESET, 4))


def rerun(strip_id: int) -> bytes:
    """Returns the commands that take an ID away and offer it again."""
    return _CLEAN[strip_id] + command(SET_ID | strip_id, True) + RESET


class AddressedChain(Chain):
    """The LEDs that have one ID, or with 0 all of them."""

    def __init__(self, line: Line, part: Part, id: int, afterwards: Callable[[], None]) -> None:
        """It calls `afterwards` after all that it sends, for the bus to repaint any plain LEDs."""
        super().__init__(line, part)
        self.identity: tuple[int, int] | None = None  # the fixed ID and the length
        self.trusted = False  # whether the strip that has this ID is known to be this one
        self._afterwards = afterwards
        self.address(id)

    def address(self, id: int) -> None:
        """Talks to this ID from now on, and forgets the setup words that it had sent."""
        self._select, self.id = command(SELECT | id), id
        self.setup = self.words = b""

    def identify(self) -> tuple[int, int]:
        count = self.count or self.probe().count
        self.identity = self.in_id_mode(count, lambda: self.read_id(count)), count
        return self.identity

    def is_itself(self) -> bool:
        """Whether the strip at this ID has the recorded fixed ID. It is sent the recorded setup."""
        if not self.identity:
            return False
        fixed_id, count = self.identity
        try:
            return self.in_id_mode(count, lambda: self.read_id(count)) == fixed_id
        except LineError:
            return False

    def hear(self) -> Sequence[int]:
        heard = super().hear()
        self._afterwards()
        if not heard:
            raise LineError(
                "no LED answered to ID %d on GPIO%d: if they have lost power, call the bus's "
                "refresh() once it is back" % (self.id, self._line.gpio)
            )
        return heard

    def _write(self, setup: bytes) -> None:
        super()._write(setup)
        self._afterwards()


class Roster:
    """Has a chain for each ID in use, with or without an open Strip. The caller holds the line."""

    def __init__(self, line: Line, part: Part, afterwards: Callable[[], None]) -> None:
        self.chains: dict[int, AddressedChain] = {}
        self.part = part
        self._line = line
        self._afterwards = afterwards

    def new_chain(self, id: int) -> AddressedChain:
        return AddressedChain(self._line, self.part, id, self._afterwards)

    def answers(self, id: int) -> bool:
        for _ in range(_CHECKS - 1):
            try:
                return ask(self._line, CHECK_ID | id)
            except LineError:
                pass
        return ask(self._line, CHECK_ID | id)

    def is_there(self, chain: AddressedChain) -> bool:
        """A strip that fails to answer is no longer trusted."""
        chain.trusted = chain.trusted and self.answers(chain.id)
        return chain.trusted

    def _is_free(self, id: int) -> bool:
        return id not in self.chains or not self.chains[id].trusted

    def recall(self) -> None:
        """Takes back every ID but the trusted strips'. It takes no memory."""
        for id in self.chains:
            if self.chains[id].trusted:
                break
        else:
            self._line.send(_CLEAN[0])
            return
        for id in range(1, MAX_ID + 1):
            if self._is_free(id):
                self._line.send(_CLEAN[id])

    def enlist(self, doubted: list[int], takes_all: bool, kept: Container[int] = ()) -> list[int]:
        """Lends a free ID, but none in `kept`, to each untrusted strip, and returns those IDs.

        If the IDs run out, the other strips go without, or with `takes_all` it raises.

        Two strips that tie in a race both take the ID, and look like one. So the races for the new
        IDs, and for those in `doubted`, are run several more times. A strip that loses one is left
        without an ID, and takes the next that is offered.
        """
        self.recall()
        free = [id for id in range(1, MAX_ID + 1) if self._is_free(id) and id not in kept]
        offers = free + (free[-1:] or [MAX_ID])  # whoever takes the last is one too many
        line, given, quiet_rounds, reruns = self._line, 0, 0, b""
        while True:
            while (takes_all or given < len(free)) and ask(line, SET_ID | offers[given]):
                if given == len(free):
                    if not free:
                        self.chains[MAX_ID].shared = True
                    raise LineError("GPIO%d has more than %d strips" % (line.gpio, MAX_ID))
                given += 1
                quiet_rounds = 0
            if quiet_rounds == _QUIET_ROUNDS or not (given or doubted):
                return free[:given]
            if not quiet_rounds:
                reruns = b"".join([rerun(id) for id in doubted + free[:given]])
            line.send(reruns)
            quiet_rounds += 1

    def survey(self) -> list[AddressedChain]:
        """Finds every strip and counts its LEDs. Follow it with replace() or undo_survey()."""
        for chain in self.chains.values():
            chain.trusted = not chain.shared and self.is_there(chain)
        chains = [chain for chain in self.chains.values() if chain.trusted]
        chains += [self.new_chain(id) for id in self.enlist([c.id for c in chains], True)]
        if not chains:
            raise LineError(
                "no strip answered on GPIO%d: nothing is connected or powered, the LEDs are "
                "plain WS2812s, or a one-way level shifter is in between" % self._line.gpio
            )
        for chain in chains:
            chain.probe()
        return chains

    def undo_survey(self) -> None:
        """Takes back the IDs that survey() lent.

        The trusted strips are checked too: after a dip in power, another may have won their ID.
        """
        for chain in self.chains.values():
            if chain.trusted and chain.identity and not chain.shared:
                chain.trusted = False  # in case this is cut short
                chain.trusted = chain.is_itself()
        self.recall()

    def replace(self, chains: list[AddressedChain]) -> None:
        """Makes these the roster, with IDs from 1 up. reset_and_identify() then trusts them."""
        for chain in chains:
            chain.trusted = False
        self.chains = {chain.id: chain for chain in chains}
        for id in range(1, len(chains) + 1):
            if id not in self.chains:
                chain = self.chains.pop(max(self.chains))
                self._move(chain.id, id)
                chain.address(id)
                self.chains[id] = chain

    def _move(self, old: int, new: int) -> None:
        """Changes a strip's ID. Every other strip has one, so this strip wins the race."""
        self._line.send(_CLEAN[old])
        if not ask(self._line, SET_ID | new):
            raise LineError("a strip on GPIO%d stopped answering" % self._line.gpio)

    def reset_and_identify(self) -> list[AddressedChain]:
        """Gives all LEDs the default setup. Returns the chains in the order of their fixed IDs."""
        chains = list(self.chains.values())

        def read() -> None:
            for chain in chains:
                chain.setup = chain.words = b""
                chain.identity = chain.read_id(chain.count), chain.count

        self.new_chain(0).in_id_mode(max([chain.count for chain in chains]), read)
        for chain in chains:
            chain.trusted = True
        return sorted(chains, key=lambda chain: (chain.identity, chain.id))

    def meet(self, chain: AddressedChain) -> None:
        """Records the strip's fixed ID and sends it the chain's setup words, if it answers."""
        try:
            if chain.count or self.answers(chain.id):
                chain.identify()
        except LineError:
            pass  # colours may still arrive, and refresh() will report the strip

    def has_strangers(self) -> bool:
        """Whether some strip may have no ID."""
        for id in range(1, MAX_ID + 1):
            if id not in self.chains:
                found = ask(self._line, SET_ID | id)
                self._line.send(_CLEAN[id])
                return found
        return True

    def _identity_at(self, id: int) -> tuple[int, int] | None:
        try:
            return self.new_chain(id).identify()
        except LineError:  # one faulty strip must not keep the others dark
            return None

    def restore(self, lent: list[int]) -> list[AddressedChain]:
        """Recognises the strips that have these lent IDs, and gives each its old ID and setup.

        It returns their chains. The caller sends their frames, trusts them, and calls recall().
        """
        found = {id: self._identity_at(id) for id in lent}
        back: list[AddressedChain] = []
        for id, chain in self.chains.items():
            present_ids = [
                present_id for present_id in found if found[present_id] == chain.identity
            ]
            if present_ids and chain.identity and not chain.trusted:
                if id not in present_ids:
                    self._swap(found, present_ids[0], id)
                del found[id]
                chain.shared = False
                if chain.is_itself():  # checked again, as the power may have dipped during a swap
                    back.append(chain)
        return back

    def _swap(self, found: dict[int, tuple[int, int] | None], present_id: int, id: int) -> None:
        """Moves a strip from `present_id` to `id`. If another strip has `id`, the two swap."""
        line, wanted = self._line, found.pop(present_id)
        if id not in found:
            self._move(present_id, id)
            found[id] = wanted
            return
        # There may be no spare ID to swap through, so both give theirs up and race until it is
        # right. The offers change order each time, in case the same strip is always the quicker.
        # A third strip without an ID may end up with `present_id`. restore() checks each strip.
        for attempt in range(_SWAP_ATTEMPTS):
            line.send(_CLEAN[present_id] + _CLEAN[id])
            offers = (present_id, id) if attempt & 1 else (id, present_id)
            taken = all([ask(line, SET_ID | offer) for offer in offers])
            if taken and self._identity_at(id) == wanted:
                found[present_id], found[id] = found[id], wanted
                return
        raise LineError("two strips on GPIO%d could not be told apart" % line.gpio)
