"""Opens Strips for LEDs that are plugged into a running bus, and leaves the others as they are.

LEDs that have just got power have no ID, so one offer of an ID tells whether there is anything to
do. Only then does refresh() bring back the known strips. Those that still have no ID are new.
"""

from micropython import const

from .._line import conversations
from .._line.discovery import ask, rerun, tell
from .._protocol.commands import FEEDBACK
from .._protocol.errors import LineError
from .._protocol.frames import CLEAN_ID, MAX_ID, SET_ID
from .._protocol.pulses import acknowledged
from .outlets import BusOutlet

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._line.discovery import AddressedChain
    from .._strip.strip import Strip
    from .bus import Bus, Options
    from .sender import BusSender

_ATTEMPTS = const(4)
_FULL = const("GPIO%d has more than 15 strips: unplug one, or deinit() one that is gone")

# ruff: noqa: SLF001 - this is a part of Bus, in a file that loads only for those who use it


class Joining:
    """A closed strip stays closed while it keeps its ID. Without that, it is new like any other."""

    def __init__(self, bus: Bus, sender: BusSender) -> None:
        self._bus, self._sender = bus, sender
        self._line, self._roster = sender.line, sender.roster
        self._options: Options = {}  # the latest, which are not checked again: that takes 3 ms
        self._opened: list[BusOutlet] = []  # but not yet returned, as a call may be cut short
        self._offered = 0, b""  # the latest ID, and its commands, which take 0.5 ms to build

    def discover_new(self, options: Options) -> list[Strip]:
        if options != self._options:
            self._line.check_turn()
            self._bus._shader(1, options)
            self._options = options
        # A refusal that was raised in there would leave the line in doubt, and mending that blinks.
        refusal = self._line.run(Joining._search, self)
        strips = self._take_opened() if self._opened else []
        if refusal and not strips:  # or else the next call raises it
            raise refusal
        return strips

    def _take_opened(self) -> list[Strip]:
        opened = self._opened
        self._sender.hold_budget()
        strips = [self._bus._strips[outlet] for outlet in opened if outlet.is_open()]
        left, self._opened = self._opened, []
        return strips if left is opened else []  # or else a callback's call has returned them

    def _search(self) -> Exception | None:
        """Goes on until every strip has an ID. Returns why one was refused, if one was."""
        refusal: Exception | None = None
        for attempt in range(_ATTEMPTS + 1):
            try:
                if refusal or not self._one_lacks_an_id():
                    break
                if attempt < _ATTEMPTS:
                    self._admit()
                elif len(self._roster.chains) == MAX_ID:
                    refusal = LineError(_FULL % self._line.gpio)
            except LineError:  # a plug bounces as it goes in
                if attempt == _ATTEMPTS:
                    self._roster.answers(1)  # raises if the fault lasts
            except ValueError as error:  # a budget is too small for these LEDs, even while dark
                refusal = error
            self._roster.recall()
        self._sender.repaint()
        return refusal

    def _closed(self) -> list[AddressedChain]:
        by_key = self._sender.members.by_key
        return [chain for chain in self._roster.chains.values() if chain.id not in by_key]

    def _sort_out_absent(self) -> int:
        """Forgets the absent strips that are closed. Returns the lowest ID of any others, or 0."""
        chains, lowest = self._roster.chains, 0
        for chain in [chain for chain in chains.values() if not chain.trusted]:
            if chain.id not in self._sender.members.by_key:
                del chains[chain.id]
            elif not 0 < lowest < chain.id:
                lowest = chain.id
        return lowest

    def _offer(self, id: int) -> bool:
        """Returns whether a strip took this ID, which it then takes back.

        A strip on a loose wire can miss that, and would never answer an offer again. So the IDs
        that are lent first are cleaned before each offer. To clean all 15 would take 5 ms.
        """
        line = self._line
        if id != self._offered[0]:
            self._offered = id, rerun(id)
        taken = acknowledged(line.gpio, conversations.ask(line, self._offered[1], 4))
        if taken:
            tell(line, CLEAN_ID | id)
        return taken

    def _one_lacks_an_id(self) -> bool:
        missing, unused, chains = self._sort_out_absent(), 1, self._roster.chains
        while unused in chains:
            unused += 1
        if unused > MAX_ID:
            return self._offer(missing) if missing else self._ask_with_no_id_to_spare()
        if missing:
            tell(self._line, CLEAN_ID | missing)
        return self._offer(unused)

    def _ask_with_no_id_to_spare(self) -> bool:
        line, roster = self._line, self._roster
        for chain in self._closed():  # it can share its ID for a moment, as it gets no frames
            chain.trusted = False
            chain.trusted = not ask(line, SET_ID | chain.id)
            if not chain.trusted:
                tell(line, CLEAN_ID | chain.id)
            return not chain.trusted
        for chain in roster.chains.values():
            if not roster.is_there(chain):
                return self._offer(chain.id)
        # An offer would leave two open strips with one ID. But with no specify command before it,
        # the call for feedback is answered only by strips that have none.
        return bool(conversations.ask(line, FEEDBACK, 64))

    def _admit(self) -> None:
        roster = self._roster
        for chain in self._closed():
            roster.is_there(chain)
        self._sort_out_absent()
        self._sender.refresh()
        lent = [roster.new_chain(id) for id in roster.enlist([], False, roster.chains)]
        chains = [chain for chain in lent if self._is_new(chain)]
        if chains:
            self._open(sorted(chains, key=lambda chain: (chain.identity, chain.id)))

    def _is_new(self, chain: AddressedChain) -> bool:
        """A known strip may have lost power again. But if that one answers, this is its twin."""
        try:
            identity = chain.identify()
        except LineError:  # one faulty strip must not keep the others dark
            return False
        for known in self._roster.chains.values():
            if known.identity == identity and not self._roster.is_there(known):
                return False
        return chain.is_itself()  # a second reading, as a misread known strip would pass for new

    def _open(self, chains: list[AddressedChain]) -> None:
        bus, sender, options = self._bus, self._sender, self._options
        outlets = [BusOutlet(sender, bus._shader(chain.count, options), chain) for chain in chains]
        sender.hand_over_broadcast_setup()
        self._opened += outlets
        stray = sender.stray
        try:
            self._roster.chains.update({chain.id: chain for chain in chains})
            bus._adopt(outlets, options)
        finally:
            self._sort_out_absent()  # forgets these very chains, if they could not be opened
        for outlet in outlets:
            outlet.send_shown()  # black, as it may have shown a broadcast or the plain LEDs' frame
            outlet.chain.trusted = True
        sender.stray = stray  # no light has become uncounted, so a budget need not blank the others
