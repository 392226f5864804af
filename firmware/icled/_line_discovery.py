"""Which strip of a bus has which ID: the race that gives them out, and how they are given back."""

from micropython import const

from . import _line_conversations as conversations
from ._line_conversations import Chain
from ._protocol_errors import LineError
from ._protocol_frames import CHECK_ID, CLEAN_ID, MAX_ID, RESET, SELECT, SET_ID, command
from ._protocol_pulses import acknowledged

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Sequence

    from ._line_turns import Line
    from ._protocol_types import Part

_QUIET_ROUNDS = const(3)
_SWAP_ATTEMPTS = const(24)  # a fair race is lost that often once in 16 million times


def tell(line: Line, code: int) -> None:
    line.send(command(code) + RESET)


def ask(line: Line, code: int) -> bool:
    return acknowledged(line.gpio, conversations.ask(line, command(code, True) + RESET, 4))


def _rerun(strip_id: int) -> bytes:
    return command(CLEAN_ID | strip_id) + RESET + command(SET_ID | strip_id, True) + RESET


class AddressedChain(Chain):
    """The LEDs that have one ID, or with 0 all of them."""

    def __init__(self, line: Line, part: Part, id: int, afterwards: Callable[[], None]) -> None:
        """`afterwards` follows all traffic."""
        super().__init__(line, part)
        self.identity: tuple[int, int] | None = None  # the fixed ID and the length
        self.shared = False  # whether set_id() has given the ID to a second strip
        self._afterwards = afterwards
        self.address(id)

    def address(self, id: int) -> None:
        self.id = id
        self._select = command(SELECT | id)

    def identify(self) -> tuple[int, int]:
        count = self.count or self.probe().count
        self.identity = self.in_id_mode(count, lambda: self.read_id(count)), count
        return self.identity

    def hear(self) -> Sequence[int]:
        heard = super().hear()
        self._afterwards()
        if not heard:
            raise LineError(
                "no LED answered to ID %d on GPIO%d: if they have lost power, call the bus's "
                "refresh() once it is back" % (self.id, self._line.gpio)
            )
        return heard

    def _write(self, words: bytearray) -> None:
        super()._write(words)
        self._afterwards()


class Roster:
    """Remembers the LEDs behind each ID, open as a Strip or not. The caller holds the line."""

    def __init__(self, line: Line, part: Part, afterwards: Callable[[], None]) -> None:
        self.chains: dict[int, AddressedChain] = {}
        self.part = part
        self._line = line
        self._afterwards = afterwards

    def new_chain(self, id: int) -> AddressedChain:
        return AddressedChain(self._line, self.part, id, self._afterwards)

    def answers(self, id: int) -> bool:
        return ask(self._line, CHECK_ID | id)

    def held(self) -> list[int]:
        """Returns the IDs that one known strip each still has."""
        return [id for id, chain in self.chains.items() if not chain.shared and self.answers(id)]

    def free_all_but(self, kept: Collection[int]) -> list[int]:
        """Returns the IDs that are then free."""
        free = [id for id in range(1, MAX_ID + 1) if id not in kept]
        if not kept:
            tell(self._line, CLEAN_ID)
        elif free:
            self._line.send(b"".join([command(CLEAN_ID | id) + RESET for id in free]))
        return free

    def _enlist(self, free: list[int], doubted: list[int]) -> list[int]:
        """Gives a free ID to each strip that has none, and returns those IDs.

        Strips that tied share an ID and look like one. When the new and the doubted IDs are raced
        for again, one of them is left over, unless they tie once more.
        """
        line, given, quiet_rounds, reruns = self._line, 0, 0, b""
        while True:
            while ask(line, SET_ID | (free[min(given, len(free) - 1)] if free else MAX_ID)):
                if given == len(free):
                    if not free:
                        self.chains[MAX_ID].shared = True
                    raise LineError("GPIO%d has more than %d strips" % (line.gpio, MAX_ID))
                given += 1
                quiet_rounds = 0
            if quiet_rounds == _QUIET_ROUNDS or not (given or doubted):
                return free[:given]
            if not quiet_rounds:
                reruns = b"".join([_rerun(id) for id in doubted + free[:given]])
            line.send(reruns)
            quiet_rounds += 1

    def survey(self, held: list[int]) -> list[AddressedChain]:
        """Counts every strip's LEDs. free_all_but(held) undoes it, and replace() makes it count."""
        chains = [self.chains[id] for id in held]
        chains += [self.new_chain(id) for id in self._enlist(self.free_all_but(held), held)]
        if not chains:
            raise LineError(
                "no strip answered on GPIO%d: nothing is connected or powered, the LEDs are "
                "plain WS2812s, or a one-way level shifter is in between" % self._line.gpio
            )
        for chain in chains:
            chain.probe()
        return chains

    def replace(self, chains: list[AddressedChain]) -> None:
        """Numbers these from 1 with no gap."""
        self.chains = {chain.id: chain for chain in chains}
        for id in range(1, len(chains) + 1):
            if id not in self.chains:
                chain = self.chains.pop(max(self.chains))
                self._move(chain.id, id)
                chain.address(id)
                self.chains[id] = chain

    def _move(self, old: int, new: int) -> None:
        """Every other strip has an ID, so this one has no rival."""
        tell(self._line, CLEAN_ID | old)
        if not ask(self._line, SET_ID | new):
            raise LineError("a strip on GPIO%d stopped answering" % self._line.gpio)

    def reset_and_identify(self) -> list[AddressedChain]:
        """Gives all LEDs the default setup. Returns the chains in the order of their fixed IDs."""
        chains = list(self.chains.values())

        def read() -> None:
            for chain in chains:
                chain.words = bytearray()
                chain.identity = chain.read_id(chain.count), chain.count

        self.new_chain(0).in_id_mode(max([chain.count for chain in chains]), read)
        return sorted(chains, key=lambda chain: (chain.identity, chain.id))

    def meet(self, chain: AddressedChain) -> None:
        """Learns to know a strip again, if it answers. It gets the chain's setup words."""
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
                tell(self._line, CLEAN_ID | id)
                return found
        return True

    def restore(self, present: list[int], lost: list[int]) -> list[int]:
        """Gives strips their IDs and setup words back. Returns the IDs that are back."""
        for id in self.chains:
            if id not in present + lost:
                (present if self.answers(id) else lost).append(id)
        back: list[int] = []
        try:
            given = self._enlist(self.free_all_but(present), [])
            found = {id: self.new_chain(id).identify() for id in given}
            for id in lost:
                chain = self.chains[id]
                places = [place for place in found if found[place] == chain.identity]
                if places:
                    if id not in places:
                        self._swap(found, places[0], id)
                    del found[id]
                    chain.shared = False
                    chain.refresh()
                    back.append(id)
        finally:  # no strip may keep an ID that is not its own
            self.free_all_but(present + back)
        return back

    def _swap(self, found: dict[int, tuple[int, int]], place: int, id: int) -> None:
        """Gives the strip at `place` this ID, and any strip that had it `place`."""
        line, wanted = self._line, found.pop(place)
        if id not in found:
            self._move(place, id)
            found[id] = wanted
            return
        # No ID may be free, so the two race. If one always wins, the order of the offers decides.
        for attempt in range(_SWAP_ATTEMPTS):
            tell(line, CLEAN_ID | place)
            tell(line, CLEAN_ID | id)
            offers = (place, id) if attempt & 1 else (id, place)
            taken = all([ask(line, SET_ID | offer) for offer in offers])
            if taken and self.new_chain(id).identify() == wanted:
                found[place], found[id] = found[id], wanted
                return
        raise LineError("two strips on GPIO%d could not be told apart" % line.gpio)
