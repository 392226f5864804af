"""The outlets of a bus's strips, and the junction that holds them all to one budget.

The budget counts what the LEDs show, so each outlet keeps its frame on show. Light that no such
frame accounts for is stray, and a bus with a budget puts it out before it sends anything more.
"""

from micropython import const

from . import _protocol_frames as frames
from ._colour_shading import UNITY, Budget, dimming, scale
from ._controls import Controls
from ._line_discovery import Roster
from ._outlet import Outlet
from ._protocol_errors import UnsupportedError
from ._protocol_frames import ALL, RESET, Frame24

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Coroutine

    from ._colour_shading import Shader
    from ._line_conversations import Chain
    from ._line_discovery import AddressedChain
    from ._line_turns import Line
    from ._line_types import Sender
    from ._protocol_types import Part, Writable

# A selection may last until the next command. A check ends it, and changes nothing else.
_DESELECT = frames.command(frames.CHECK_ID | 1, True) + RESET
_LEFT = "this strip was closed by deinit(), discover() or a newer strip"
_UNMEASURED = -1


def _black(prefix: bytes, count: int) -> bytearray:
    frame = Frame24(0, 3 * count, prefix)
    buffer = bytearray(frame.size)
    frame.lay_out(buffer)
    return buffer


class _Warden:
    """A Sender, so that an interrupt may lower a budget while the line is held."""

    def __init__(self, junction: Junction) -> None:
        self.wanted = False
        self._junction = junction

    def check_open(self) -> None:
        self._junction.check_open()

    def transmit(self) -> None:
        self._junction.hold_budgets()

    def release(self) -> None:
        """It has no buffers."""


class Junction:
    """A Sender for all of a bus's strips, whose frames lie end to end in one pair of buffers."""

    def __init__(self, line: Line, part: Part, budget: Budget) -> None:
        self.line = line
        self.budget = budget
        self.roster = Roster(line, part, self.repaint)
        self.warden = _Warden(self)
        self.wanted = False
        self.stray = True  # an earlier program may have left LEDs lit
        self.heard = 0  # the most LEDs that have answered since discover(); they all draw current
        self.addressed: list[BusOutlet] = []
        self.members: list[BusOutlet] = []  # those, and the plain one
        self.plain: BusOutlet | None = None
        self.broadcast: BusOutlet | None = None
        self._repaints = True
        self._longest = 1  # of all strips so far
        self._plain_count = self._plain_idle = 0  # the same, of plain ones
        self.adopt([], None)

    def budget_for(self, leds: int, plain: BusOutlet | None) -> Budget:
        """Raises if so many LEDs beside the plain ones would take more, even when dark."""
        idle = max(self._plain_idle, plain.shader.budget.idle if plain else 0)
        return Budget(self.budget.max_milliamps, idle + leds * self.roster.part.idle_microamps)

    def adopt(self, addressed: list[BusOutlet], plain: BusOutlet | None) -> None:
        """Makes these the bus's strips, and closes the ones they replace."""
        members = addressed + [plain] if plain else addressed
        counts = {id: chain.count for id, chain in self.roster.chains.items()}
        heard = max(self.heard, sum(counts.values()))
        for outlet in addressed:
            counts[outlet.id] = max(outlet.chain.count, outlet.pixels.count)
        budget = self.budget_for(max(heard, sum(counts.values())), plain)
        size = sum([outlet.frame.size for outlet in addressed])
        buffers = [bytearray(size), bytearray(size)]
        for outlet in self.members:
            if outlet not in members:
                outlet.release()
        start = 0
        for outlet in addressed:
            end = start + outlet.frame.size
            shown = outlet.levels[outlet.side] if outlet.levels else None
            outlet.mount([memoryview(buffer)[start:end] for buffer in buffers])
            if shown:
                outlet.levels[outlet.side][ALL] = shown
            start = end
        if members != self.members:
            self.stray = True
        if plain:
            self._plain_count = max(self._plain_count, plain.pixels.count)
            self._plain_idle = max(self._plain_idle, plain.shader.budget.idle)
        self._longest = max([self._longest, self._plain_count] + list(counts.values()))
        self.addressed, self.plain, self.members = addressed, plain, members
        self.heard, self._buffers = heard, buffers
        self.set_broadcast(self.broadcast)
        self.set_budget(budget)

    def set_broadcast(self, outlet: BusOutlet | None) -> None:
        if self.broadcast and self.broadcast is not outlet:
            self.broadcast.release()
        self.broadcast = outlet
        # Frames that wait for the line go out from the most general to the most particular.
        senders: list[Sender] = [outlet, self] if outlet else [self]
        senders.extend(self.members)
        self.line.senders = senders + [self.warden]
        if outlet:
            outlet.fit()
            self._longest = max(self._longest, outlet.pixels.count)
            self.set_budget(self.budget)

    def set_budget(self, budget: Budget) -> None:
        """Makes the black frames now, because a hard interrupt's show() cannot."""
        self._plain_black = b""
        if budget.headroom is None:
            self.stray = True  # from here on, nothing keeps it out
        else:
            self._black = _black(frames.command(frames.SELECT), self._longest)
            if self._plain_count > (self.plain.pixels.count if self.plain else 0):
                self._plain_black = bytes(_black(_DESELECT, self._plain_count))
        self.budget = budget

    def has_stray_light(self) -> bool:
        return self.stray and self.budget.headroom is not None

    def _darken(self) -> None:
        self.line.send(self._black)
        for outlet in self.members:
            outlet.unsent = True
        self.stray = False

    def hold_budgets(self) -> None:
        """Darkens and dims whatever takes more than a budget allows."""
        headroom, sent = self.budget.headroom, self.has_stray_light()
        if sent:
            self._darken()
        load = 0
        for outlet in self.members:
            limit = outlet.limit()
            if limit is not None:
                outlet.dim_shown(dimming(outlet.drawn(), limit))
            if headroom is not None:
                load += outlet.drawn()
        for outlet in self.members:
            outlet.dim_shown(dimming(load, headroom))
            if outlet.unsent and not (headroom is None and outlet.limit() is None):
                outlet.send_shown()
                sent = True
        if sent:
            self.repaint()

    def refresh(self) -> list[BusOutlet]:
        """Returns the outlets whose LEDs are still missing."""
        roster, addressed = self.roster, self.addressed
        lost = [outlet for outlet in addressed if not roster.answers(outlet.id)]
        if lost:
            self.hold_budgets()
            present = [outlet.id for outlet in addressed if outlet not in lost]
            back = roster.restore(present, [outlet.id for outlet in lost])
            for outlet in lost:
                if outlet.id in back:
                    outlet.send_shown()
            lost = [outlet for outlet in lost if outlet.id not in back]
        if addressed:
            self.repaint()
        return lost

    def repaint(self) -> None:
        """Plain LEDs show all that passes on the wire, so they get their own frame again."""
        plain = self.plain
        if self._plain_black:  # for those that no open strip covers
            self.line.send(self._plain_black)
        if plain and self._repaints:
            self.line.send(plain.buffers[plain.side], plain.side)

    def check_open(self) -> None:
        self.line.check_open()

    def transmit(self) -> None:
        line = self.line
        if self.has_stray_light():
            self._darken()
        side = 1 - line.port.side
        headroom = self.budget.headroom
        for _ in (0, 1):
            load = 0
            for outlet in self.members:
                load += outlet.stage(outlet.levels[side], headroom is not None)
            if not line.deferred:  # or else an interrupt may have drawn in mid-snapshot
                break
        factor = dimming(load, headroom)
        for outlet in self.members:
            outlet.commit(side, factor)
        self.send_all(side)
        self.repaint()

    def send_all(self, side: int) -> None:
        if self.addressed:
            self.line.send(self._buffers[side], side)

    async def show_async(self, sender: Sender) -> None:
        line = self.line
        sender.check_open()
        await line.until_free()
        if not self.plain:
            line.show(sender)
            return
        # Plain LEDs get their frame in a second transfer, which has to wait for the first.
        try:
            self._repaints = False
            line.show(sender)
        finally:
            self._repaints = True
        try:
            await line.until_free()
        finally:
            if not line.closed:
                line.run(Junction.repaint, self)

    def release(self) -> None:
        self._buffers = []


class BusOutlet(Outlet):
    """Shares its line, and its power budget, with the bus's other strips."""

    def __init__(self, junction: Junction, shader: Shader, chain: AddressedChain) -> None:
        self.id = chain.id
        self.chain = chain
        frame = Frame24(shader.part.microamps, 3 * shader.count, self.prefix())
        super().__init__(junction.line, shader, frame)
        self.junction = junction
        self.load = 0  # at most this, for the frame on show; see drawn()
        self.unsent = True  # whether the LEDs may show something else than that frame
        self._staged = 0
        self._left = False
        self.controls = self.make_controls()

    def prefix(self) -> bytes:
        return frames.command(frames.SELECT | self.id)

    def make_controls(self) -> Controls:
        return BusControls(self)

    def fit(self) -> None:
        """The bus's strips have changed."""

    def check_open(self) -> None:
        if self._left:
            raise ValueError(_LEFT)
        self.line.check_open()

    def set_budget(self, max_milliamps: float | None) -> None:
        Outlet.set_budget(self, max_milliamps)
        self.line.show(self.junction.warden)

    def limit(self) -> int | None:
        """Returns the most that this strip may take. Two strips with one ID cannot be counted."""
        if self.chain.shared and self.junction.budget.headroom is not None:
            return 0
        return self.shader.budget.headroom

    def drawn(self) -> int:
        """Returns the load of the frame on show. Without a budget, frames go out unmeasured."""
        if self.load == _UNMEASURED:
            self.load = self.shader.measure(self.levels[self.side], self.frame)
        return self.load

    def put_on_show(self, side: int) -> None:
        self.side, self.load = side, _UNMEASURED

    def dim_shown(self, factor: int) -> None:
        if factor < UNITY:
            self.line.drain()  # DMA may be reading it
            scale(self.levels[self.side], factor, 1)
            self.load, self.unsent = _UNMEASURED, True

    def send_shown(self) -> None:
        self.line.send(self.buffers[self.side], self.side)
        self.unsent = False

    def factor(self, levels: Writable, load: int) -> int:
        """Returns what brings these levels within what the other strips leave of the budget."""
        headroom = self.junction.budget.headroom
        if headroom is not None:
            for outlet in self.junction.members:
                if outlet is not self:
                    headroom -= outlet.drawn()
        return dimming(load, headroom)

    def render(self, levels: Writable) -> int:
        load = self._within_limit(levels, Outlet.render(self, levels))
        return self.shader.dim(levels, self.frame, load, self.factor(levels, load))

    def _within_limit(self, levels: Writable, load: int) -> int:
        if self.chain.shared:
            return self.shader.dim(levels, self.frame, load, dimming(load, self.limit()))
        return load

    def stage(self, levels: Writable, measure: bool) -> int:
        """Writes the levels within the strip's own budget. Returns their load, if measured."""
        pixels, shader = self.pixels, self.shader
        if len(pixels.data) != pixels.size:
            pixels.check()
        if measure:
            load = shader.shade(levels, pixels.data, self.frame, True)
            self._staged = self._within_limit(levels, load)
            return self._staged
        self._staged = _UNMEASURED
        if not shader.unshaded:
            shader.shade(levels, pixels.data, self.frame, False)
        else:
            levels[ALL] = pixels.data
        return 0

    def commit(self, side: int, factor: int) -> None:
        """Dims what was staged, which is then the frame on show."""
        load = self._staged
        if load != _UNMEASURED:
            load = self.shader.dim(self.levels[side], self.frame, load, factor)
        if load != _UNMEASURED or not self.shader.unshaded:
            self.shader.sent()
        self.side, self.load, self.unsent = side, load, False

    def transmit(self) -> None:
        junction = self.junction
        if not self.levels:
            self.check_open()
        if junction.has_stray_light():
            junction.hold_budgets()
        side = 1 - self.line.port.side
        measure = junction.budget.headroom is not None
        load = self.stage(self.levels[side], measure)
        if self.wanted:  # an interrupt may have drawn in mid-snapshot
            load = self.stage(self.levels[side], measure)
        self.commit(side, self.factor(self.levels[side], load))
        self.send_shown()
        junction.repaint()

    def show_async(self) -> Coroutine[None, None, None]:
        return self.junction.show_async(self)

    def close(self) -> None:
        """Leaves the bus, which stays open."""
        if not (self._left or self.line.closed):
            self.line.run(BusOutlet._leave, self)

    def _leave(self) -> None:
        junction = self.junction
        self.line.drain()
        self._left = True  # from here on, no further show() is taken
        if self.wanted:
            self.transmit()
            self.line.drain()
        if self is junction.broadcast:
            junction.set_broadcast(None)
        else:
            others = [outlet for outlet in junction.addressed if outlet is not self]
            junction.adopt(others, None if self is junction.plain else junction.plain)

    def release(self) -> None:
        self._left = True
        Outlet.release(self)
        self.pixels.release(_LEFT)


class PlainOutlet(BusOutlet):
    """LEDs that ignore ID commands. Their frame is kept, to be sent after all other traffic."""

    def prefix(self) -> bytes:
        return _DESELECT

    def make_controls(self) -> Controls:
        return _PlainControls(self)

    def send_shown(self) -> None:
        self.unsent = False  # the repaint that follows sends it


class BusControls(Controls):
    def __init__(self, outlet: BusOutlet) -> None:
        self._member = outlet
        super().__init__(outlet, outlet.chain)

    def count_on(self, words: bytearray) -> None:
        super().count_on(words)
        self._member.load = _UNMEASURED

    def hold_budget(self) -> None:
        self._member.junction.hold_budgets()

    def refresh_line(self) -> None:
        junction = self._member.junction
        if not junction.plain:  # those would flicker
            self._line.run(Junction.refresh, junction)

    def sleep(self, keep: int) -> None:
        if self._member.junction.plain:
            raise UnsupportedError("no sleep beside plain LEDs: repainting them wakes the wire")
        super().sleep(keep)

    def _sleep(self, keep: int) -> None:
        self.hold_budget()
        super()._sleep(keep)
        # Plain LEDs whose strip was closed have shown that. The budget comes before the sleep.
        self._member.junction.repaint()

    def _put_on_show(self, side: int) -> None:
        self._member.put_on_show(side)


class _PlainControls(BusControls):
    def count_on(self, words: bytearray) -> None:
        """They have neither gains nor a class."""

    def chain(self, ability: str) -> Chain:
        raise UnsupportedError("a plain strip has no %s" % ability)
