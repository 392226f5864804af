"""Bus: up to 15 addressed strips on one wire."""

from micropython import const

from . import _line_discovery as discovery
from . import _protocol_frames as frames
from . import _protocol_parts as parts
from ._bus_outlets import BroadcastOutlet, BusOutlet, Junction, PlainOutlet
from ._colour_shading import Budget, Shader
from ._outlet import Outlet, open_line
from ._protocol_errors import LineError, UnsupportedError, check_int
from ._strip import Strip, strip_on

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine
    from typing import TypedDict, Unpack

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


def _shader(part: Part, count: int, options: Options) -> Shader:
    shading = options.copy()
    shading.pop("auto_write", None)
    return Shader(part, count, **shading)  # type: ignore[misc]


def _strip_for(outlet: BusOutlet, options: Options) -> Strip:
    return strip_on(outlet, outlet.controls, outlet.id, options.get("auto_write", False))


class Bus:
    """Strips wired in parallel. They answer at 5 V. docs/api.md describes the arguments."""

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
        self._junction = Junction(self._line, budget)

    def _strip_on(self, outlet: BusOutlet, options: Options) -> Strip:
        strip = self._strips[outlet] = _strip_for(outlet, options)
        return strip

    def _adopt(self, addressed: list[BusOutlet], plain: PlainOutlet | None) -> None:
        self._junction.adopt(addressed, plain)
        self._strips = {outlet: self._strips[outlet] for outlet in self._junction.members}

    @property
    def strips(self) -> list[Strip]:
        """The open Strips that show() sends: those with IDs, then the plain one."""
        self._line.check_open()
        return [self._strips[outlet] for outlet in self._junction.members]

    def discover(self, **options: Unpack[Options]) -> list[Strip]:
        """Gives every strip an ID, and returns Strips in the order of their fixed IDs."""
        return self._line.run(self._discover, options)

    def _discover(self, options: Options) -> list[Strip]:
        junction = self._junction
        _shader(self._part, 1, options)  # refuses bad options before anything is sent
        self._adopt([], junction.plain)  # the old IDs are about to go
        for attempts_left in range(_ATTEMPTS - 1, -1, -1):
            try:
                found = self._identify_all()
                break
            except LineError:
                if not attempts_left:
                    raise
        outlets = [
            BusOutlet(junction, _shader(self._part, count, options), id) for _, count, id in found
        ]
        strips = [self._strip_on(outlet, options) for outlet in outlets]
        self._adopt(outlets, junction.plain)
        return strips

    def _identify_all(self) -> list[tuple[int, int, int]]:
        """Returns each strip's fixed ID, count and ID, in that order."""
        ids = range(1, discovery.assign_ids(self._line) + 1)
        chains = [self._junction.chain(self._part, id) for id in ids]
        counts = [chain.probe().count for chain in chains]
        fixed_ids = self._junction.chain(self._part, 0).in_id_mode(
            max(counts), lambda: [chain.read_id(count) for chain, count in zip(chains, counts)]
        )
        return sorted(zip(fixed_ids, counts, ids))

    def strip(self, id: int, n: int | None = None, **options: Unpack[Options]) -> Strip:
        """Returns a Strip for an ID given with set_id(). ID 0 broadcasts to every strip."""
        return self._line.run(self._strip, id, n, options)

    def _strip(self, id: int, n: int | None, options: Options) -> Strip:
        junction = self._junction
        check_int("id", id, 0, frames.MAX_ID)
        _shader(self._part, 1, options)
        if id == 0:
            longest = max([outlet.pixels.count for outlet in junction.addressed] or [0])
            if n is None and not longest:
                raise ValueError("a broadcast needs the number of LEDs, or discover() first")
            shader = _shader(self._part, longest if n is None else n, options)
            everyone = BroadcastOutlet(junction, shader, 0)
            everyone.mount()
            junction.set_broadcast(everyone)
            return _strip_for(everyone, options)
        count = junction.chain(self._part, id).probe().count if n is None else n
        outlet = BusOutlet(junction, _shader(self._part, count, options), id)
        strip = self._strip_on(outlet, options)
        self._adopt([o for o in junction.addressed if o.id != id] + [outlet], junction.plain)
        return strip

    def plain(self, n: int, *, part: str = "WS2812B", **options: Unpack[Options]) -> Strip:
        """Returns a Strip, for colours only, for LEDs on this wire that cannot take an ID."""
        self._line.check_turn()
        found = parts.find(part)
        if found.bits != 24:
            raise UnsupportedError("%s cannot share a wire with 24-bit LEDs" % found.name)
        outlet = PlainOutlet(self._junction, _shader(found, n, options), 0)
        outlet.mount()
        strip = self._strip_on(outlet, options)
        self._line.run(self._adopt, self._junction.addressed, outlet)
        return strip

    @property
    def max_milliamps(self) -> float | None:
        return self._junction.budget.max_milliamps

    @max_milliamps.setter
    def max_milliamps(self, value: float | None) -> None:
        self._line.check_open()
        self._junction.budget = Budget(value, self._junction.budget.idle)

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
        return self._line.busy()

    def wait(self) -> None:
        """Returns once every strip has latched."""
        self._line.wait()

    def _command(
        self, send: Callable[[Line, int], Result], code: int, id: int, lowest: int
    ) -> Result:
        self._line.check_turn()
        code |= check_int("id", id, lowest, frames.MAX_ID)
        return self._line.run(send, self._line, code)

    def set_id(self, id: int) -> bool:
        """Offers an ID to the strips that have none. Returns whether one took it."""
        return self._command(discovery.ask, frames.SET_ID, id, 1)

    def check_id(self, id: int) -> bool:
        """Returns whether a strip has this ID."""
        return self._command(discovery.ask, frames.CHECK_ID, id, 1)

    def clean_id(self, id: int = 0) -> None:
        """Takes an ID away from its strip, or with 0 from all."""
        self._command(discovery.tell, frames.CLEAN_ID, id, 0)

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
