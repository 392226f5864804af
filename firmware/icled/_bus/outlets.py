"""One strip of a bus: its frames and its LEDs' own functions, beside the other strips.

An outlet is open while the bus's members have a slot for it, and keeps no frame itself.
"""

from micropython import const

from .._colour.shading import UNITY, dimming, left_for
from .._protocol.errors import UnsupportedError
from .._protocol.frames import ALL, SELECT, Frame24, command
from .._strip.controls import Controls
from .._strip.outlet import Outlet, show_async, until_free, until_settled
from .members import DESELECT

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._colour.shading import Shader
    from .._line.conversations import Chain
    from .._line.discovery import AddressedChain
    from .._protocol.types import Writable
    from .members import Slot
    from .sender import BusSender

_LEFT = "this strip was closed by deinit(), discover() or a newer strip"


class BusOutlet(Outlet):
    """A Member. It shares its line, and its power budget, with the bus's other strips."""

    chain: AddressedChain

    def __init__(self, bus_sender: BusSender, shader: Shader, chain: AddressedChain) -> None:
        self.bus_sender = bus_sender
        self.chain = chain
        self._alone = (self,)
        frame = Frame24(chain.microamps, 3 * shader.count, self.prefix())
        super().__init__(bus_sender.line, shader, frame)

    def prefix(self) -> bytes:
        return command(SELECT | self.chain.id)

    def controls(self) -> Controls:
        return BusControls(self, self.chain)

    def slot(self) -> Slot:
        slot = self.bus_sender.members.slot_of(self)
        if not slot:
            raise ValueError(_LEFT)
        return slot

    def check_open(self) -> None:
        if self.pixels.closed:
            raise ValueError(_LEFT)
        self.line.check_open()
        self.slot()

    def set_budget(self, max_milliamps: float | None) -> None:
        Outlet.set_budget(self, max_milliamps)
        self.line.show(self.bus_sender.dimmer)
        self.line.settle()

    def is_quiet(self) -> bool:
        members = self.bus_sender.members
        return Outlet.is_quiet(self) and bool(members.slot_of(self)) and not members.plain()

    def hold_budget(self) -> None:
        self.bus_sender.hold_budgets()

    def limit(self) -> int | None:
        """Two strips with one ID cannot be counted."""
        if self.chain.shared and (self.portion or self.bus_sender.budget.headroom is not None):
            return 0
        return self.shader.budget.headroom

    def factor(self, levels: Writable, load: int) -> int:
        """Returns what brings these levels within what the other strips leave of the budget."""
        bus_sender = self.bus_sender
        left = left_for(bus_sender.budget.headroom, bus_sender.members.slots, self._alone)
        return min(dimming(load, left), self.portion.fitting(load) if self.portion else UNITY)

    def shade(self, levels: Writable, measure: bool) -> int:
        pixels, shader = self.pixels, self.shader
        if len(pixels.data) != pixels.size:
            pixels.check()
        if shader.unshaded and not (measure or shader.dither):
            levels[ALL] = pixels.data
            return 0
        load = shader.shade(levels, pixels.data, self.frame, measure)
        if self.chain.shared:
            return shader.dim(levels, self.frame, load, dimming(load, self.limit()))
        return load

    def finish(self, levels: Writable, factor: int) -> None:
        shader = self.shader
        if factor < UNITY:  # only dithering needs to know the load
            load = shader.measure(levels, self.frame) if shader.dither else 0
            shader.dim(levels, self.frame, load, factor)
        if shader.dither:
            shader.sent()

    def render(self, levels: Writable) -> int:
        load = self.shade(levels, True)
        return self.shader.dim(levels, self.frame, load, self.factor(levels, load))

    def draft(self) -> memoryview:
        return self.slot().draft

    def keep_draft(self) -> None:
        slot = self.slot()
        slot.keep_draft(self.line)
        slot.from_broadcast = False

    def send_shown(self) -> None:
        self.line.send(self.slot().transaction)

    def _send_own_frame(self) -> None:
        levels = self.draft()
        self.bus_sender.begin_frame()
        measure = bool(self.portion) or self.bus_sender.budget.headroom is not None
        load = self.shade(levels, measure)
        if self.wanted:  # an interrupt may have drawn in mid-snapshot
            load = self.shade(levels, measure)
        self.finish(levels, self.factor(levels, load))
        if self.portion:
            self.portion.admit_draft()
        self.keep_draft()
        self.send_shown()

    def transmit(self) -> None:
        self._send_own_frame()
        self.bus_sender.repaint()

    async def show_async(self) -> None:
        line, bus_sender = self.line, self.bus_sender
        if not bus_sender.members.plain():
            await show_async(line, self)
            return
        self.check_open()
        await until_free(line)
        # Plain LEDs get their frame in a second transfer, which has to wait for the first.
        try:
            line.run(BusOutlet._send_own_frame, self, waits=False)
            await until_free(line)
        finally:
            if not line.closed:
                line.run(type(bus_sender).repaint, bus_sender, waits=False)
        if not line.background:
            await until_settled(line)

    def close(self) -> None:
        """Leaves the bus, which stays open."""
        if not self.line.closed and self.bus_sender.members.slot_of(self):
            self.line.run(BusOutlet._leave, self)
        self.release()

    def _leave(self) -> None:
        bus_sender = self.bus_sender
        self.line.drain()
        self.pixels.closed = _LEFT  # from here on, no further show() is taken
        if self.wanted:
            self.transmit()
            self.line.drain()
        others = [outlet for outlet in bus_sender.members.outlets() if outlet is not self]
        broadcast = bus_sender.broadcast()
        if broadcast is self:
            bus_sender.hand_over_broadcast_setup()
        bus_sender.adopt(others, None if broadcast is self else broadcast)

    def release(self) -> None:
        self.pixels.release(_LEFT)


class PlainOutlet(BusOutlet):
    """LEDs that ignore ID commands. Their frame is sent after all other traffic."""

    def prefix(self) -> bytes:
        return DESELECT

    def controls(self) -> Controls:
        return _PlainControls(self, self.chain)

    def send_shown(self) -> None:
        """The repaint that follows sends it."""


class BusControls(Controls):
    """They keep nothing, so any number may serve one outlet."""

    _outlet: BusOutlet

    def recount(self) -> None:
        self._outlet.slot().forget_load()
        super().recount()

    def refresh_line(self) -> None:
        bus_sender = self._outlet.bus_sender
        self._line.run(type(bus_sender).refresh, bus_sender, waits=False)

    def sleep(self, keep: int) -> None:
        if self._outlet.bus_sender.members.plain():
            raise UnsupportedError("no sleep beside plain LEDs: repainting them wakes the wire")
        super().sleep(keep)

    def _sleep(self, keep: int) -> None:
        self._outlet.hold_budget()
        super()._sleep(keep)
        # Plain LEDs whose strip was closed have shown that. The budget comes before the sleep.
        self._outlet.bus_sender.repaint()


class _PlainControls(BusControls):
    def chain(self, ability: str) -> Chain:
        raise UnsupportedError("a plain strip has no %s" % ability)
