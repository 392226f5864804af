"""Bus: up to 15 addressed strips on one wire."""

from micropython import const

from . import _line_discovery as discovery
from . import _protocol_frames as frames
from . import _protocol_parts as parts
from ._bus_broadcast import BroadcastOutlet
from ._bus_outlets import BusOutlet, Junction, PlainOutlet
from ._colour_shading import Budget, Shader
from ._outlet import Outlet, open_line
from ._protocol_errors import LineError, UnsupportedError, check_int
from ._strip import Strip, strip_on

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine
    from typing import TypedDict, Unpack

    from ._line_discovery import AddressedChain
    from ._line_turns import Line
    from ._line_types import Result
    from ._protocol_types import Part
    from ._runtime_types import Color

    class Options(TypedDict, total=False):
        order: str | None
        brightness: float
        gamma: float
        max_milliamps: float | None
        auto_write: bool
        depth: int
        white: Color | None
        dither: bool


_ATTEMPTS = 3
_NO_OPTIONS: Options = {}


def _shader(part: Part, count: int, options: Options) -> Shader:
    shading = options.copy()
    shading.pop("auto_write", None)
    return Shader(part, count, **shading)  # type: ignore[misc]


def _strip_for(outlet: BusOutlet, options: Options) -> Strip:
    return strip_on(outlet, outlet.controls, outlet.id, options.get("auto_write", False))


class Bus:
    """Up to 15 strips whose data wires are joined on one pin. They answer at 5 V.

    pin: a GPIO number, or a pin object.
    part: the kind of LED, such as "ARGB_GEN2".
    max_milliamps: one power budget for all the strips.
    sense, direction: the further pins of a feedback circuit.
    """

    def __init__(
        self,
        pin: object,
        *,
        part: str = parts.DEFAULT,
        max_milliamps: float | None = None,
        sm: int | None = None,
        sense: object = None,
        direction: object = None,
    ) -> None:
        self._part = parts.find(part)
        parts.require(self._part, parts.IDS)
        budget = Budget(max_milliamps, 0)
        self._strips: dict[Outlet, Strip] = {}
        self._line = open_line(pin, self._part, sm, sense, direction)
        self._junction = Junction(self._line, self._part, budget)
        self._roster = self._junction.roster

    def _adopt(self, new: list[BusOutlet], options: Options) -> list[Strip]:
        """Opens Strips for outlets, in place of any that had their IDs."""
        junction, ids = self._junction, [outlet.id for outlet in new]
        members = [outlet for outlet in junction.members if outlet.id not in ids] + new
        plain = [outlet for outlet in members if not outlet.id]
        strips = [_strip_for(outlet, options) for outlet in new]
        self._strips.update(zip(new, strips))
        try:
            junction.adopt([o for o in members if o.id], plain[0] if plain else None)
        finally:
            self._strips = {outlet: self._strips[outlet] for outlet in junction.members}
        junction.hold_budgets()
        return strips

    @property
    def strips(self) -> list[Strip]:
        """The open Strips that show() sends: those with IDs, then the plain one."""
        self._line.check_open()
        return [self._strips[outlet] for outlet in self._junction.members]

    def discover(self, **options: Unpack[Options]) -> list[Strip]:
        """Gives every strip an ID, and returns Strips in the order of their fixed IDs."""
        return self._line.run(self._discover, options)

    def _discover(self, options: Options) -> list[Strip]:
        _shader(self._part, 1, options)  # refuses bad options before anything is sent
        for _ in range(_ATTEMPTS - 1):
            try:
                return self._try_discovery(options)
            except LineError:
                pass
        return self._try_discovery(options)

    def _try_discovery(self, options: Options) -> list[Strip]:
        junction, roster = self._junction, self._roster
        held = roster.held()
        try:  # only the counts can tell whether the budgets will do
            chains = roster.survey(held)
            shaders = {chain: _shader(self._part, chain.count, options) for chain in chains}
            junction.budget_for(sum([chain.count for chain in chains]), junction.plain)
        except BaseException:
            roster.free_all_but(held)
            junction.repaint()
            self._line.drain()
            raise
        if junction.addressed:
            junction.adopt([], junction.plain)
        roster.replace(chains)
        junction.heard, junction.stray = 0, True
        junction.adopt([], junction.plain)  # with the new counts
        junction.hold_budgets()  # before the gains go up
        chains = roster.reset_and_identify()
        return self._adopt([BusOutlet(junction, shaders[c], c) for c in chains], options)

    def refresh(self) -> list[Strip]:
        """Gives strips that lost power their IDs and settings back. Returns those still missing."""
        missing = self._line.run(Junction.refresh, self._junction)
        return [self._strips[outlet] for outlet in missing]

    def strip(self, id: int, n: int | None = None, **options: Unpack[Options]) -> Strip:
        """Returns a Strip for an ID given with set_id(). ID 0 broadcasts to every strip."""
        self._line.check_turn()
        check_int("id", id, 0, frames.MAX_ID)
        _shader(self._part, 1 if n is None else n, options)
        return self._line.run(self._addressed if id else self._broadcast, id, n, options)

    def _addressed(self, id: int, n: int | None, options: Options) -> Strip:
        junction, roster = self._junction, self._roster
        chain = roster.chains.get(id) or roster.new_chain(id)
        shader = _shader(self._part, chain.probe().count if n is None else n, options)
        if chain.identity is None:
            self._meet(chain)
        strip = self._adopt([BusOutlet(junction, shader, chain)], options)[0]
        roster.chains[id] = chain
        self._line.drain()
        return strip

    def _meet(self, chain: AddressedChain) -> None:
        """This may raise gains that an earlier program lowered, so any light goes out first."""
        self._junction.stray = True
        self._junction.hold_budgets()
        self._roster.meet(chain)
        self._junction.repaint()

    def _broadcast(self, id: int, n: int | None, options: Options) -> Strip:
        junction = self._junction
        if n is None:
            n = max([outlet.pixels.count for outlet in junction.addressed] or [0])
            if not n:
                raise ValueError("a broadcast needs the number of LEDs, or discover() first")
        shader = _shader(self._part, n, options)
        everyone = BroadcastOutlet(junction, shader, self._roster.new_chain(0))
        everyone.mount()
        if junction.budget.headroom is not None and not junction.addressed:
            self._discover(_NO_OPTIONS)  # a budget has to know whom it reaches
        junction.set_broadcast(everyone)
        return _strip_for(everyone, options)

    def plain(self, n: int, *, part: str = "WS2812B", **options: Unpack[Options]) -> Strip:
        """Returns a Strip, for colours only, for LEDs on this wire that cannot take an ID."""
        self._line.check_turn()
        found = parts.find(part)
        if found.bits != 24:
            raise UnsupportedError("%s cannot share a wire with 24-bit LEDs" % found.name)
        outlet: BusOutlet = PlainOutlet(
            self._junction, _shader(found, n, options), self._roster.new_chain(0)
        )
        outlet.mount()
        return self._line.run(self._adopt, [outlet], options)[0]

    @property
    def max_milliamps(self) -> float | None:
        """The most that all the strips together may draw, or None."""
        return self._junction.budget.max_milliamps

    @max_milliamps.setter
    def max_milliamps(self, value: float | None) -> None:
        self._line.check_open()
        junction, before = self._junction, self._junction.budget
        junction.set_budget(Budget(value, before.idle))
        if value is not None and junction.broadcast and not junction.addressed:
            try:
                self._line.run(Bus._discover, self, _NO_OPTIONS)
            except BaseException:
                junction.set_budget(before)
                raise
        self._line.show(junction.warden)

    def estimate_milliamps(self) -> float:
        """Returns what all the strips would nominally draw after a show() now."""
        self._line.check_open()
        budget = self._junction.budget
        load = 0
        for outlet in self._junction.members:
            load += Outlet.render(outlet, bytearray(3 * outlet.pixels.count))
        if budget.headroom is not None:
            load = min(load, budget.headroom)
        return (budget.idle + load) / 1000

    def show(self) -> None:
        """Starts sending every strip's colours, dimmed alike if they exceed the budget."""
        self._line.show(self._junction)

    def show_async(self) -> Coroutine[None, None, None]:
        """As show(), to be awaited: other tasks run while the line is busy."""
        return self._junction.show_async(self._junction)

    @property
    def busy(self) -> bool:
        """Whether the last frame is still on its way to the LEDs."""
        return self._line.busy()

    def wait(self) -> None:
        """Returns once every strip shows its last frame. Call it before an exit or a reset."""
        self._line.wait()

    def _command(
        self, send: Callable[[Line, int], Result], code: int, id: int, lowest: int
    ) -> Result:
        self._line.check_turn()
        code |= check_int("id", id, lowest, frames.MAX_ID)
        return self._line.run(send, self._line, code)

    def set_id(self, id: int) -> bool:
        """Offers an ID to the strips that have none. Returns whether one took it."""
        self._line.check_turn()
        return self._line.run(self._set_id, check_int("id", id, 1, frames.MAX_ID))

    def _set_id(self, id: int) -> bool:
        junction, roster = self._junction, self._roster
        shared = id in roster.chains and roster.answers(id)
        if not discovery.ask(self._line, frames.SET_ID | id):
            return False
        junction.stray = True
        outlets = [outlet for outlet in junction.addressed if outlet.id == id]
        chain = roster.chains[id] = outlets[0].chain if outlets else roster.new_chain(id)
        chain.shared, chain.identity, chain.count = shared, None, 0
        if outlets:  # these may be other LEDs than its Strip had
            outlet = outlets[0]
            self._meet(chain)
            outlet.controls.count_on(chain.words)
            outlet.unsent = junction.stray = True
            try:
                junction.adopt(junction.addressed, junction.plain)
            finally:
                junction.hold_budgets()
        return True

    def check_id(self, id: int) -> bool:
        """Returns whether a strip has this ID."""
        return self._command(discovery.ask, frames.CHECK_ID, id, 1)

    def clean_id(self, id: int = 0) -> None:
        """Takes an ID away from its strip, or with 0 from all."""
        self._command(discovery.tell, frames.CLEAN_ID, id, 0)
        junction, chains = self._junction, self._roster.chains
        junction.stray = True  # a strip stays lit without its ID
        open_ids = [outlet.id for outlet in junction.addressed]
        for known in list(chains):
            if id in (0, known) and known not in open_ids:
                del chains[known]

    def select(self, id: int) -> None:
        """Sends the specify command alone. A Strip sends its own before every operation."""
        self._command(discovery.tell, frames.SELECT, id, 0)

    def deinit(self) -> None:
        """Lets the last frame finish, then closes every strip and frees the hardware."""
        self._line.close()

    def __enter__(self) -> Bus:
        return self

    def __exit__(self, *_: object) -> None:
        self._line.close()
