"""Bus: up to 15 addressed strips on one wire. It checks arguments, and opens and closes Strips.

Behind each Strip are an outlet, which sends its frames, and a chain, which talks to its LEDs. The
BusSender has the open outlets as its members, and its roster has a chain for each ID in use.
"""

from micropython import const

from .._colour.shading import Shader
from .._line import discovery
from .._line.turns import resolve_pins
from .._loader import load_unit
from .._power import budget_of, estimate_milliamps
from .._protocol import frames, parts
from .._protocol.errors import LineError, UnsupportedError, check_choice, check_int
from .._strip.controls import check_protected
from .._strip.strip import Strip, greet, open_line
from .._strip.tasks import show_async
from .broadcast import BroadcastOutlet
from .outlets import BusOutlet, PlainOutlet
from .sender import BusSender

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Coroutine
    from typing import Protocol, TypedDict, Unpack

    from .._line.discovery import AddressedChain
    from .._protocol.types import Part
    from .._runtime_types import Color
    from .types import Member

    class Options(TypedDict, total=False):
        order: str | None
        brightness: float
        gamma: float
        max_milliamps: float | None
        auto_write: bool
        depth: int
        white: Color | None
        dither: bool

    class NewStrips(Protocol):
        def discover_new(self, options: Options) -> list[Strip]: ...


_ATTEMPTS = const(3)


def _shader(part: Part, count: int, options: Options) -> Shader:
    if not options:  # the usual case is kept quick, as a discovery makes up to 15
        return Shader(part, count)
    shading = options.copy()
    shading.pop("auto_write", None)
    max_milliamps = shading.pop("max_milliamps", None)
    shader = Shader(part, count, **shading)  # type: ignore[misc]
    budget_of(max_milliamps, shader.idle)
    return shader


def _checked(id: int, lowest: int) -> int:
    return check_int("id", id, lowest, frames.MAX_ID)


def _strip_for(outlet: BusOutlet, options: Options) -> Strip:
    """Makes a Strip for an outlet whose line is open already."""
    strip = object.__new__(Strip)
    strip.id = outlet.chain.id
    if "max_milliamps" in options:
        outlet.budget = budget_of(options["max_milliamps"], outlet.shader.idle)
    auto_write = options.get("auto_write", False)
    strip._bind_outlet(outlet, outlet.controls(), auto_write)  # noqa: SLF001 - as Strip() does
    return strip


class Bus:
    """Up to 15 strips whose data wires are joined on one pin.

    pin: a GPIO number, or a pin object.
    part: the kind of LED, such as "ARGB_GEN2".
    max_milliamps: one power budget for all the strips.
    background: as the property.
    sense, direction: the further pins of a feedback circuit. The strips answer at 5 V, so an RP2040
        needs one of these. sense may be the data pin, if that is safe.
    """

    _joining: NewStrips | None = None

    def __init__(
        self,
        pin: object,
        part: str | None = None,
        *,
        max_milliamps: float | None = None,
        sm: int | None = None,
        sense: object = None,
        direction: object = None,
        background: bool = False,
    ) -> None:
        found = parts.find(parts.DEFAULT if part is None else part)
        self._named = part is not None
        parts.require(found, parts.IDS)
        if budget_of(max_milliamps, 0):
            load_unit("groups")
        check_choice("background", background, (False, True))
        check_protected(resolve_pins(pin, sense, direction))
        self._strips: dict[Member, Strip] = {}  # by outlet; closed ones may linger
        line = self._line = open_line(pin, found, sm, sense, direction)
        try:
            line.set_background(background)
            line.run(greet, line, found)
            self._bus_sender = BusSender(line, found)
            self._bus_sender.set_budget(max_milliamps)
        except BaseException:
            line.close()
            raise

    def __repr__(self) -> str:
        bus_sender = self._bus_sender
        counts = [outlet.pixels.count for outlet in bus_sender.members.outlets]
        state = "%d LEDs in %d strip%s" % (sum(counts), len(counts), "s" * (len(counts) != 1))
        if self._line.closed:
            state = "closed"
        return "<Bus of %s on GPIO%d, %s>" % (bus_sender.roster.part.name, self._line.gpio, state)

    def _shader(self, count: int, options: Options) -> Shader:
        return _shader(self._bus_sender.roster.part, count, options)

    def _adopt(self, new: list[BusOutlet], options: Options) -> list[Strip]:
        """Opens Strips for outlets, in place of any that had their IDs."""
        bus_sender, ids = self._bus_sender, [outlet.chain.id for outlet in new]
        outlets = bus_sender.members.outlets
        strips = [_strip_for(outlet, options) for outlet in new]
        known = {outlet: self._strips[outlet] for outlet in outlets}
        known.update(zip(new, strips))
        self._strips = known
        outlets = [outlet for outlet in outlets if outlet.chain.id not in ids] + new
        plain = [outlet for outlet in outlets if not outlet.chain.id]
        bus_sender.adopt([o for o in outlets if o.chain.id] + plain, bus_sender.broadcast())
        bus_sender.hold_budget()
        return strips

    @property
    def strips(self) -> list[Strip]:
        """The open Strips that show() sends: those with IDs, then the plain one."""
        self._line.check_open()
        return [self._strips[outlet] for outlet in self._bus_sender.members.outlets]

    def discover(self, **options: Unpack[Options]) -> list[Strip]:
        """Gives every strip an ID, and returns Strips in the order of their fixed IDs."""
        self._line.check_turn()
        self._shader(1, options)  # refuses bad options before anything is sent
        return self._line.run(self._discover, options)

    def _discover(self, options: Options) -> list[Strip]:
        for _ in range(_ATTEMPTS - 1):
            try:
                return self._try_discovery(options)
            except LineError:
                pass
        return self._try_discovery(options)

    def _try_discovery(self, options: Options) -> list[Strip]:
        bus_sender = self._bus_sender
        roster, members = bus_sender.roster, bus_sender.members
        try:  # a budget may be too small for the LEDs that are found, and then nothing may change
            chains = roster.survey()
            shaders = {chain: self._shader(chain.count, options) for chain in chains}
            idle = sum([shader.idle for shader in shaders.values()]) + members.most_plain_idle
            budget_of(bus_sender.max_milliamps(), idle)
        except (LineError, ValueError):
            roster.undo_survey()
            bus_sender.repaint()
            self._line.drain()
            raise
        if members.addressed:
            plain = [outlet for outlet in members.outlets if not outlet.chain.id]
            bus_sender.adopt(plain, bus_sender.broadcast())
        bus_sender.hand_over_broadcast_setup()
        roster.replace(chains)
        bus_sender.members.most_heard, bus_sender.stray = 0, True
        chains = roster.reset_and_identify()
        return self._adopt([BusOutlet(bus_sender, shaders[c], c) for c in chains], options)

    def discover_new(self, **options: Unpack[Options]) -> list[Strip]:
        """Returns Strips for what has been plugged in. The others stay lit, or are brought back."""
        self._joining = self._joining or load_unit("joining").Joining(self, self._bus_sender)
        return self._joining.discover_new(options)

    def refresh(self) -> list[Strip]:
        """Gives strips that lost power their IDs and settings back. Returns those still missing."""
        missing = self._line.run(BusSender.refresh, self._bus_sender)
        return [self._strips[outlet] for outlet in missing]

    def strip(self, id: int, n: int | None = None, **options: Unpack[Options]) -> Strip:
        """Returns a Strip for an ID given with set_id(). ID 0 broadcasts to every strip."""
        self._line.check_turn()
        _checked(id, 0)
        if n is None and not id:
            n = max([outlet.pixels.count for outlet in self._bus_sender.members.addressed] or [0])
            if not n:
                raise ValueError("a broadcast needs the number of LEDs, or discover() first")
        shader = self._shader(1 if n is None else n, options)
        if id:
            return self._line.run(self._addressed, id, None if n is None else shader, options)
        return self._line.run(self._broadcast, shader, options)

    def _addressed(self, id: int, shader: Shader | None, options: Options) -> Strip:
        bus_sender = self._bus_sender
        chain = bus_sender.roster.chains.get(id) or bus_sender.roster.new_chain(id)
        shader = shader or self._shader(chain.probe().count, options)
        bus_sender.hand_over_broadcast_setup()
        if id not in bus_sender.roster.chains:
            bus_sender.roster.chains[id], chain.trusted = chain, True  # the user has named this ID
        if chain.identity is None:
            self._meet(chain)
        outlet = BusOutlet(bus_sender, shader, chain)
        self._count_unnamed(outlet, chain.count >= shader.count)
        strip = self._adopt([outlet], options)[0]
        self._line.drain()
        return strip

    def _count_unnamed(self, outlet: BusOutlet, answered: bool) -> None:
        """If nobody has said what the LEDs are, the budget counts them as WS2812Bs."""
        if not (self._named or answered):
            outlet.frame.rated = (parts.PLAIN_MICROAMPS,) * 3
            outlet.shader.idle = parts.PLAIN_IDLE * outlet.shader.count

    def _meet(self, chain: AddressedChain) -> None:
        bus_sender = self._bus_sender
        bus_sender.stray = True
        bus_sender.roster.meet(chain)
        bus_sender.repaint()

    def _broadcast(self, shader: Shader, options: Options) -> Strip:
        bus_sender = self._bus_sender
        everyone = BroadcastOutlet(bus_sender, shader, bus_sender.roster.new_chain(0))
        if bus_sender.has_budget() and not bus_sender.members.addressed:
            self._discover({})  # the budget has to know which strips this will light
        bus_sender.hand_over_broadcast_setup()
        counts = [chain.count for chain in bus_sender.roster.chains.values()]
        self._count_unnamed(everyone, any(counts))
        strip = _strip_for(everyone, options)
        bus_sender.adopt(bus_sender.members.outlets, everyone)
        return strip

    def plain(self, n: int, part: str = "WS2812B", **options: Unpack[Options]) -> Strip:
        """Returns a Strip, for colours only, for LEDs on this wire that cannot take an ID."""
        self._line.check_turn()
        found = parts.find(part)
        if found.bits != 24:
            problem = "%s takes %d bits for each LED, so it cannot share a wire with 24-bit LEDs"
            raise UnsupportedError(problem % (found.name, found.bits))
        chain = self._bus_sender.roster.new_chain(0)
        chain.rated = found.rated
        outlet: BusOutlet = PlainOutlet(self._bus_sender, _shader(found, n, options), chain)
        return self._line.run(self._adopt, [outlet], options)[0]

    @property
    def max_milliamps(self) -> float | None:
        """The most that all the strips together may draw, or None."""
        return self._bus_sender.max_milliamps()

    @max_milliamps.setter
    def max_milliamps(self, value: float | None) -> None:
        self._line.check_open()
        bus_sender = self._bus_sender
        before = bus_sender.max_milliamps()
        try:
            bus_sender.set_budget(value)
            if value is not None and bus_sender.broadcast() and not bus_sender.members.addressed:
                Bus.discover(self)
            bus_sender.hold_budget()
        except BaseException:  # the LEDs may not have been dimmed
            bus_sender.set_budget(before)
            raise

    def estimate_milliamps(self) -> float:
        """Returns what all the strips would nominally draw after a show() now."""
        self._line.check_open()
        members = self._bus_sender.members
        return estimate_milliamps(members.outlets, members.other_idle)

    @property
    def background(self) -> bool:
        """Whether show() returns while its frame is still going out. Its strips share it."""
        return self._line.background

    @background.setter
    def background(self, value: bool) -> None:
        self._line.check_open()
        self._line.set_background(value)

    def show(self) -> None:
        """Sends every strip's colours, dimmed alike if they exceed the budget."""
        self._line.show(self._bus_sender)
        self._line.settle()

    def show_async(self) -> Coroutine[None, None, None]:
        """As show(), to be awaited: other tasks run while the line is busy."""
        return show_async((self._line,), self._line.show, self._bus_sender)

    @property
    def busy(self) -> bool:
        """Whether the last frame is still on its way to the LEDs."""
        return self._line.busy()

    def wait(self) -> None:
        """Returns once every strip shows the last frame that was sent in the background."""
        self._line.wait()

    def set_id(self, id: int) -> bool:
        """Offers an ID to the strips that have none. Returns whether one took it."""
        return self._line.run(self._set_id, _checked(id, 1))

    def _set_id(self, id: int) -> bool:
        bus_sender = self._bus_sender
        roster, members = bus_sender.roster, bus_sender.members
        known = roster.chains.get(id) or roster.new_chain(id)
        shared = id in roster.chains and roster.answers(id)
        trusted, known.trusted = known.trusted, False  # until it is known who has the ID
        if not discovery.ask(self._line, frames.SET_ID | id):
            known.trusted = trusted and shared
            return False
        bus_sender.stray = True
        outlets = [outlet for outlet in members.addressed if outlet.chain is known]
        chain = roster.chains[id] = known if outlets else roster.new_chain(id)
        chain.shared, chain.identity, chain.count = shared, None, 0
        if outlets:  # an open Strip has this ID, which may now belong to different LEDs
            self._meet(chain)
            outlets[0].controls().recount()
            bus_sender.darken_uncounted()
            bus_sender.repaint()
        chain.trusted = True
        if outlets:
            try:
                bus_sender.adopt(members.outlets, bus_sender.broadcast())
            finally:
                bus_sender.hold_budget()
        return True

    def check_id(self, id: int) -> bool:
        """Returns whether a strip has this ID."""
        return self._line.run(discovery.ask, self._line, frames.CHECK_ID | _checked(id, 1))

    def clean_id(self, id: int = 0) -> None:
        """Takes an ID away from its strip, or with 0 from all."""
        self._line.run(self._clean_id, _checked(id, 0))

    def _clean_id(self, id: int) -> None:
        bus_sender = self._bus_sender
        discovery.tell(self._line, frames.CLEAN_ID | id)
        bus_sender.stray = True  # a strip stays lit without its ID
        open_ids = [outlet.chain.id for outlet in bus_sender.members.addressed]
        bus_sender.roster.chains = {
            known: chain
            for known, chain in bus_sender.roster.chains.items()
            if known in open_ids or id not in (0, known)
        }

    def select(self, id: int) -> None:
        """Sends the specify command alone. A Strip sends its own before every operation."""
        self._line.run(discovery.tell, self._line, frames.SELECT | _checked(id, 0))

    def deinit(self) -> None:
        """Lets the last frame finish, then closes every strip and frees the hardware."""
        self._line.close()

    def __enter__(self) -> Bus:
        return self

    def __exit__(self, *_: object) -> None:
        self._line.close()
