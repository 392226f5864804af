"""The outlets of a bus's strips, addressed, broadcast and plain, and the junction they share."""

from micropython import const

from . import _protocol_frames as frames
from . import _protocol_parts as parts
from ._colour_shading import Budget, dimming
from ._controls import Controls
from ._line_conversations import Chain
from ._outlet import Outlet
from ._protocol_errors import UnsupportedError, check_index
from ._protocol_frames import ALL, RESET, Frame24

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Coroutine

    from ._colour_shading import Shader
    from ._line_turns import Line
    from ._line_types import Sender
    from ._protocol_types import Part, Writable

# A selection may last until the next command. A check ends it, and changes nothing else.
_DESELECT = frames.command(frames.CHECK_ID | 1, True) + RESET
_LEFT = "this strip was closed by deinit(), discover() or a newer strip"
_UNMEASURED = -1


class Junction:
    """A Sender for all of a bus's strips, whose frames lie end to end in one pair of buffers."""

    def __init__(self, line: Line, budget: Budget) -> None:
        self.line = line
        self.budget = budget
        self.wanted = False
        self._repaints = True
        self.addressed: list[BusOutlet] = []
        self.plain: PlainOutlet | None = None
        self.broadcast: BroadcastOutlet | None = None
        self.adopt([], None)

    def adopt(self, addressed: list[BusOutlet], plain: PlainOutlet | None) -> None:
        """Makes these the bus's strips, and closes the ones they replace."""
        members = addressed + [plain] if plain else addressed
        budget = Budget(
            self.budget.max_milliamps, sum([outlet.shader.budget.idle for outlet in members])
        )
        size = sum([outlet.frame.size for outlet in addressed])
        buffers = [bytearray(size), bytearray(size)]
        for outlet in self.addressed + [self.plain] if self.plain else self.addressed:
            if outlet in members:
                outlet.drawn()  # measured now, since its last frame is about to go
            else:
                outlet.release()
        start = 0
        for outlet in addressed:
            end = start + outlet.frame.size
            outlet.mount([memoryview(buffer)[start:end] for buffer in buffers])
            start = end
        self.addressed, self.plain, self.members = addressed, plain, members
        self.budget, self._buffers = budget, buffers
        self._list_senders()

    def set_broadcast(self, outlet: BroadcastOutlet | None) -> None:
        if self.broadcast:
            self.broadcast.release()
        self.broadcast = outlet
        self._list_senders()

    def _list_senders(self) -> None:
        """Frames that wait for the line go out from the most general to the most particular."""
        senders: list[Sender] = [self.broadcast, self] if self.broadcast else [self]
        senders.extend(self.members)
        self.line.senders = senders

    def chain(self, part: Part, strip_id: int) -> Chain:
        return Chain(self.line, part, frames.command(frames.SELECT | strip_id), self.repaint)

    def repaint(self) -> None:
        """Plain LEDs show all that passes on the wire, so they get their own frame again."""
        plain = self.plain
        if plain and self._repaints:
            self.line.send(plain.buffers[plain.side], plain.side)

    def check_open(self) -> None:
        self.line.check_open()

    def transmit(self) -> None:
        line = self.line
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
        if self.addressed:
            line.send(self._buffers[side], side)
        self.repaint()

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

    def __init__(self, junction: Junction, shader: Shader, strip_id: int) -> None:
        self.id = strip_id
        frame = Frame24(shader.part.microamps, 3 * shader.count, self.prefix())
        super().__init__(junction.line, shader, frame)
        self.junction = junction
        self.controls = self.make_controls()
        self.load = 0  # at most this, for the frame on show; see drawn()
        self._staged = 0
        self._left = False

    def prefix(self) -> bytes:
        return frames.command(frames.SELECT | self.id)

    def check_open(self) -> None:
        if self._left:
            raise ValueError(_LEFT)
        self.line.check_open()

    def make_controls(self) -> Controls:
        return _BusControls(self)

    def drawn(self) -> int:
        """Returns the load of the frame on show. Without a budget, frames go out unmeasured."""
        if self.load == _UNMEASURED:
            self.load = self.shader.measure(self.levels[self.side], self.frame)
        return self.load

    def allowance(self, headroom: int) -> int:
        """Returns what the other strips' frames leave of the bus's budget."""
        for outlet in self.junction.members:
            if outlet is not self:
                headroom -= outlet.drawn()
        return headroom

    def _factor(self, load: int) -> int:
        headroom = self.junction.budget.headroom
        return dimming(load, None if headroom is None else self.allowance(headroom))

    def render(self, levels: Writable) -> int:
        load = Outlet.render(self, levels)
        return self.shader.dim(levels, self.frame, load, self._factor(load))

    def stage(self, levels: Writable, measure: bool) -> int:
        """Writes the levels within the strip's own budget. Returns their load, if measured."""
        pixels, shader = self.pixels, self.shader
        if len(pixels.data) != pixels.size:
            pixels.check()
        if measure:
            self._staged = shader.shade(levels, pixels.data, self.frame, True)
            return self._staged
        self._staged = _UNMEASURED
        if not shader.plain:
            shader.shade(levels, pixels.data, self.frame, False)
        else:
            levels[ALL] = pixels.data
        return 0

    def commit(self, side: int, factor: int) -> None:
        """Dims what was staged, which is then the frame on show."""
        load = self._staged
        if load != _UNMEASURED:
            load = self.shader.dim(self.levels[side], self.frame, load, factor)
        if load != _UNMEASURED or not self.shader.plain:
            self.shader.sent()
        self.side, self.load = side, load

    def measures(self) -> bool:
        return self.junction.budget.headroom is not None

    def transmit(self) -> None:
        junction = self.junction
        if not self.levels:
            self.check_open()
        side = 1 - self.line.port.side
        load = self.stage(self.levels[side], self.measures())
        if self.wanted:  # an interrupt may have drawn in mid-snapshot
            load = self.stage(self.levels[side], self.measures())
        self.commit(side, self._factor(load))
        if self is not junction.plain:
            self.line.send(self.buffers[side], side)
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


class BroadcastOutlet(BusOutlet):
    """Sends one frame to every strip that has an ID."""

    def make_controls(self) -> Controls:
        return _BroadcastControls(self)

    def measures(self) -> bool:
        return True

    def allowance(self, headroom: int) -> int:
        junction = self.junction
        headroom -= max(0, self.shader.budget.idle - junction.budget.idle)
        if junction.plain:
            headroom -= junction.plain.drawn()
        return headroom // max(1, len(junction.addressed))

    def commit(self, side: int, factor: int) -> None:
        BusOutlet.commit(self, side, factor)
        for outlet in self.junction.addressed:
            longer = outlet.pixels.count > self.pixels.count
            outlet.load = self.load + (outlet.drawn() if longer else 0)


class PlainOutlet(BusOutlet):
    """LEDs that ignore ID commands. Their frame is kept, to be sent after all other traffic."""

    def prefix(self) -> bytes:
        return _DESELECT

    def make_controls(self) -> Controls:
        return _PlainControls(self)


class _BusControls(Controls):
    def __init__(self, outlet: BusOutlet) -> None:
        super().__init__(outlet, outlet.junction.chain(outlet.shader.part, outlet.id))
        self._member = outlet

    def hold_budget(self) -> None:
        """The next show() does."""

    def edit(self, mask: bytes | bytearray, bits: bytes | bytearray, index: int | None) -> None:
        outlet = self._member
        drawn = outlet.drawn()
        Controls.edit(self, mask, bits, index)
        # A new gain at most doubles the current of the frame on show.
        outlet.load = min(2 * drawn, 3 * outlet.pixels.count * outlet.shader.part.microamps)

    def sleep(self, keep: int) -> None:
        if self._member.junction.plain:
            raise UnsupportedError("no sleep beside plain LEDs: repainting them wakes the wire")
        Controls.sleep(self, keep)


class _BroadcastControls(_BusControls):
    def chain(self, ability: str) -> Chain:
        if ability == parts.FEEDBACK:
            raise UnsupportedError("a broadcast has no feedback: every strip would answer at once")
        return Controls.chain(self, ability)

    def edit(self, mask: bytes | bytearray, bits: bytes | bytearray, index: int | None) -> None:
        addressed = self._member.junction.addressed
        if not addressed:
            _BusControls.edit(self, mask, bits, index)
            return
        # One broadcast word would overwrite the fields in which the strips differ.
        if index is not None:
            index = check_index(index, self._member.pixels.count)
        for outlet in addressed:
            if index is None or index < outlet.pixels.count:
                outlet.controls.edit(mask, bits, index)


class _PlainControls(_BusControls):
    def chain(self, ability: str) -> Chain:
        raise UnsupportedError("a plain strip has no %s" % ability)
