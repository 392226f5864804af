"""Bus: up to 15 addressed strips on one wire."""

from . import _commands, _discovery, _parts, _shading
from ._bus_strip import BroadcastStrip, BusChain, BusStrip, PlainStrip
from ._chain import greet
from ._errors import LineError, UnsupportedError, check_int
from ._line import Line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ATTEMPTS = 3


class Bus:
    """Strips wired in parallel. They answer at 5 V. docs/api.md describes the arguments."""

    def __init__(
        self,
        pin: object,
        *,
        part: str = _parts.DEFAULT,
        max_milliamps: float | None = None,
        sm: int | None = None,
        sense: object = None,
        direction: object = None,
    ) -> None:
        self._part = _parts.find(part)
        _parts.require(self._part, _parts.IDS)
        self._headroom = _shading.headroom(max_milliamps, 0)
        self._max_milliamps = max_milliamps
        self.wanted = False
        self._addressed: list[BusStrip] = []
        self._broadcast: BusStrip | None = None
        self._plain: PlainStrip | None = None
        self._strips: list[BusStrip] = []  # the addressed ones, then the plain one
        self._idle = 0
        self._buffers: list[bytearray] = []  # the addressed strips' frames, end to end
        self._line = Line(pin, self._part, sm, sense, direction)
        self._line.on_close = self._release
        self._line.senders = [self]
        try:
            self._line.run(greet, self._line, self._part)
        except BaseException:
            self._line.close()
            raise

    def _release(self) -> None:
        self._adopt([], None)
        if self._broadcast:
            self._broadcast._release()

    def _adopt(self, addressed: list[BusStrip], plain: PlainStrip | None) -> None:
        """Makes these the bus's strips, and closes the ones they replace."""
        strips = addressed + [plain] if plain else addressed
        idle = sum([strip._idle for strip in strips])
        headroom = _shading.headroom(self._max_milliamps, idle)
        size = sum([strip._frame.size for strip in addressed])
        buffers = [bytearray(size), bytearray(size)]
        for strip in self._strips:
            if strip not in strips:
                strip._release()
        start = 0
        for strip in addressed:
            end = start + strip._frame.size
            strip._mount([memoryview(buffer)[start:end] for buffer in buffers])
            start = end
        self._addressed, self._plain, self._strips = addressed, plain, strips
        self._buffers, self._idle, self._headroom = buffers, idle, headroom
        self._list_senders()

    def _list_senders(self) -> None:
        """Frames that wait for the line go out from the most general to the most particular."""
        broadcast: list[Any] = [self._broadcast] if self._broadcast else []
        self._line.senders = [s for s in broadcast if not s._line.closed] + [self] + self._strips

    def _repaint(self) -> None:
        """Plain LEDs show all that passes on the wire, so they get their own frame again."""
        if self._plain:
            self._plain._resend()

    def discover(self, **options: Any) -> list[BusStrip]:
        """Gives every strip an ID, and returns Strips in the order of their fixed IDs."""
        return self._line.run(Bus._discover, self, options)

    def _discover(self, options: dict[str, Any]) -> list[BusStrip]:
        BusStrip.check_options(self._part, **options)
        self._adopt([], self._plain)  # the old IDs are about to go
        for attempts_left in range(_ATTEMPTS - 1, -1, -1):
            try:
                found = self._identify_all()
                break
            except LineError:
                if not attempts_left:
                    raise
        strips = [BusStrip(self, self._part, id, count, **options) for _, count, id in found]
        self._adopt(strips, self._plain)
        return list(strips)

    def _identify_all(self) -> list[tuple[int, int, int]]:
        """Returns each strip's fixed ID, count and ID, in that order."""
        ids = range(1, _discovery.assign_ids(self._line) + 1)
        chains = [BusChain(self, self._part, id) for id in ids]
        counts = [chain.count() for chain in chains]
        fixed_ids = BusChain(self, self._part, 0).in_id_mode(
            max(counts), lambda: [chain.read_id(count) for chain, count in zip(chains, counts)]
        )
        return sorted(zip(fixed_ids, counts, ids))

    def strip(self, id: int, n: int | None = None, **options: Any) -> BusStrip:
        """Returns a Strip for an ID given with set_id(). ID 0 broadcasts to every strip."""
        return self._line.run(Bus._strip, self, id, n, options)

    def _strip(self, id: int, n: int | None, options: dict[str, Any]) -> BusStrip:
        check_int("id", id, 0, _discovery.MAX_ID)
        BusStrip.check_options(self._part, **options)
        if id == 0:
            longest = max([len(strip) for strip in self._addressed] or [0])
            if n is None and not longest:
                raise ValueError("a broadcast needs the number of LEDs, or discover() first")
            strip: BusStrip = BroadcastStrip(
                self, self._part, 0, longest if n is None else n, **options
            )
            if self._broadcast:
                self._broadcast._release()
            self._broadcast = strip
            self._list_senders()
            return strip
        if n is None:
            n = BusChain(self, self._part, id).probe().count
        strip = BusStrip(self, self._part, id, n, **options)
        self._adopt([s for s in self._addressed if s.id != id] + [strip], self._plain)
        return strip

    def plain(self, n: int, *, part: str = "WS2812B", **options: Any) -> BusStrip:
        """Returns a Strip, for colours only, for LEDs on this wire that cannot take an ID."""
        self._line.check_turn()
        found = _parts.find(part)
        if found.bits != 24:
            raise UnsupportedError("%s cannot share a wire with 24-bit LEDs" % found.name)
        strip = PlainStrip(self, found, 0, n, **options)
        self._line.run(Bus._adopt, self, self._addressed, strip)
        return strip

    @property
    def max_milliamps(self) -> float | None:
        return self._max_milliamps

    @max_milliamps.setter
    def max_milliamps(self, value: float | None) -> None:
        self._line.check_open()
        self._headroom = _shading.headroom(value, self._idle)
        self._max_milliamps = value

    def estimate_milliamps(self) -> float:
        """Returns what all the strips would nominally draw after a show() now."""
        self._line.check_open()
        load = sum([strip._shade_alone(bytearray(3 * len(strip))) for strip in self._strips])
        return (self._idle + (load if self._headroom is None else min(load, self._headroom))) / 1000

    def show(self) -> None:
        """Starts sending every strip's colours, dimmed alike if they exceed the budget."""
        self._line.show(self)

    def _transmit(self) -> None:
        line = self._line
        side = 1 - line.port.side
        for _ in (0, 1):
            load = 0
            for strip in self._strips:
                strip._staged = strip._shade_alone(strip._levels[side])
                load += strip._staged
            if not line._deferred:  # or else an interrupt may have drawn in mid-snapshot
                break
        if self._headroom is not None and load > self._headroom:
            factor = _shading.dimming(load, self._headroom)
            for strip in self._strips:
                strip._staged = _shading.dim(strip._levels[side], 1, strip._staged, factor)
        if self._addressed:
            line.send(self._buffers[side], side)
        for strip in self._strips:
            strip._shown(side, strip._staged)
        self._repaint()

    @property
    def busy(self) -> bool:
        return self._line.busy()

    def wait(self) -> None:
        """Returns once every strip has latched."""
        self._line.wait()

    def _command(self, send: Any, code: int, id: int, lowest: int) -> Any:
        self._line.check_turn()
        code |= check_int("id", id, lowest, _discovery.MAX_ID)
        return self._line.run(send, self._line, code)

    def set_id(self, id: int) -> bool:
        """Offers an ID to the strips that have none. Returns whether one took it."""
        return self._command(_discovery.ask, _commands.SET_ID, id, 1)

    def check_id(self, id: int) -> bool:
        """Returns whether a strip has this ID."""
        return self._command(_discovery.ask, _commands.CHECK_ID, id, 1)

    def clean_id(self, id: int = 0) -> None:
        """Takes an ID away from its strip, or with 0 from all."""
        self._command(_discovery.tell, _commands.CLEAN_ID, id, 0)

    def select(self, id: int) -> None:
        """Sends the specify command alone. A Strip sends its own before every operation."""
        self._command(_discovery.tell, _commands.SELECT, id, 0)

    def deinit(self) -> None:
        """Lets the last frame finish, then closes every strip and frees the hardware."""
        self._line.close()

    def __enter__(self) -> Bus:
        return self

    def __exit__(self, *_: object) -> None:
        self._line.close()
