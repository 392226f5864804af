"""One strip of a bus: its frames and its LEDs' own functions, beside the other strips.

An outlet is what sends a Strip's frames. On a bus it has no buffers of its own, but a slot in the
bus's, and it is open for as long as it has that slot. Plain LEDs, which take no ID, show whatever
passes on the wire. So after any other traffic they are repainted, which sends their frame again.
"""

from micropython import const

from .._protocol.errors import UnsupportedError
from .._protocol.frames import ALL, SELECT, Frame24, command
from .._strip.controls import Controls
from .._strip.outlet import Outlet
from .._strip.tasks import until_free
from .members import DESELECT

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._colour.shading import Shader
    from .._line.conversations import Chain
    from .._line.discovery import AddressedChain
    from .._power.types import Budgeted
    from .sender import BusSender

_LEFT = "this strip was closed by deinit(), discover() or a newer strip"


class BusOutlet(Outlet):
    """It shares its line, and the bus's power budget, with the bus's other strips."""

    chain: AddressedChain
    shares_line = True

    def __init__(self, bus_sender: BusSender, shader: Shader, chain: AddressedChain) -> None:
        self.bus_sender = bus_sender
        frame = Frame24(chain.rated, 3 * shader.count, self.prefix(chain.id))
        super().__init__(bus_sender.line, shader, frame)
        self.prepare_for_groups()
        self.chain = chain
        self.key = -1 if self.broadcasts else chain.id

    def prefix(self, id: int) -> bytes:
        return command(SELECT | id)

    def controls(self) -> Controls:
        return BusControls(self, self.chain)

    def is_open(self) -> bool:
        return self.bus_sender.members.has(self)

    def check_open(self) -> None:
        if not self.pixels.closed:
            self.line.check_open()
        if self.pixels.closed or not self.is_open():
            raise ValueError(_LEFT)

    def is_harmless(self) -> bool:
        return Outlet.is_harmless(self) and self.is_open() and not self.bus_sender.members.plain()

    def limit(self) -> int | None:
        """A shared budget cannot count two strips that have one ID, so it keeps them dark."""
        return 0 if self.chain.shared and self.groups else Outlet.limit(self)

    def draft(self) -> memoryview:
        slot = self.bus_sender.members.by_key.get(self.key)
        if slot is None or slot.outlet is not self:
            raise ValueError(_LEFT)
        return slot.draft

    def shown(self) -> memoryview:
        return self.bus_sender.members.by_key[self.key].shown

    def keep_draft(self) -> None:
        shown = self.shown()  # a call in an assignment's target would allocate
        self.line.wait_for_dma()
        shown[ALL] = self.draft()

    def send_shown(self) -> None:
        self.line.send(self.bus_sender.members.by_key[self.key].transaction)

    def start_drafts(self, batch: Sequence[Budgeted]) -> None:
        """Sends the batch's new frames. If it is just this strip, the caller has to repaint."""
        if batch is self.alone:
            self.keep_draft()
            self.bus_sender.put_out_stray_light()
            self.send_shown()
        else:
            self.bus_sender.start_drafts(batch)

    def send_draft(self) -> None:
        Outlet.send_draft(self)
        self.bus_sender.repaint()

    def send_own_frame(self) -> None:
        self.bus_sender.show(self.alone)  # type: ignore[arg-type]

    def transmit(self) -> None:
        self.send_own_frame()
        self.bus_sender.repaint()

    async def show_async(self) -> None:
        line, bus_sender = self.line, self.bus_sender
        if not bus_sender.members.plain():
            await Outlet.show_async(self)
            return
        self.check_open()
        await until_free(line)
        # Plain LEDs get their frame in a second transfer, which has to wait for the first.
        try:
            line.run(type(self).send_own_frame, self, waits=False)
            await until_free(line)
        finally:
            if not line.closed:
                line.run(type(bus_sender).repaint, bus_sender, waits=False)
        if not line.background:
            await until_free(line)
            line.settle()  # raises if the line is stuck

    def close(self) -> None:
        """Leaves the bus, which stays open."""
        if not self.line.closed and self.is_open():
            self.line.run(BusOutlet._leave, self)
        self.release()

    def _leave(self) -> None:
        bus_sender = self.bus_sender
        self.line.drain()
        self.pixels.closed = _LEFT  # from here on, no further show() is taken
        if self.wanted:
            self.transmit()
            self.line.drain()
        others = [outlet for outlet in bus_sender.members.outlets if outlet is not self]
        broadcast = bus_sender.broadcast()
        if broadcast is self:
            bus_sender.hand_over_broadcast_setup()
        bus_sender.adopt(others, None if broadcast is self else broadcast)

    def release(self) -> None:
        self.pixels.release(_LEFT)
        self.levels = bytearray()


class PlainOutlet(BusOutlet):
    """LEDs that ignore ID commands. Their frame is sent after all other traffic."""

    def prefix(self, id: int) -> bytes:
        return DESELECT

    def controls(self) -> Controls:
        return _PlainControls(self, self.chain)

    def send_shown(self) -> None:
        """Does nothing, because every caller repaints next, and that sends this frame."""


class BusControls(Controls):
    """Gain, feedback and sleep on a bus. They have no state, so an outlet may make several."""

    _outlet: BusOutlet

    def refresh_line(self) -> None:
        bus_sender = self._outlet.bus_sender
        self._line.run(type(bus_sender).refresh, bus_sender, waits=False)

    def sleep(self, keep: int) -> None:
        if self._outlet.bus_sender.members.plain():
            raise UnsupportedError("no sleep beside plain LEDs: repainting them wakes the wire")
        super().sleep(keep)

    def _sleep(self, keep: int) -> None:
        self._outlet.bus_sender.put_out_stray_light()
        super()._sleep(keep)
        # Plain LEDs whose Strip was closed have shown that command as colours. Under a budget this
        # blanks them, even though it wakes the other strips.
        self._outlet.bus_sender.repaint()


class _PlainControls(BusControls):
    def chain(self, ability: str) -> Chain:
        raise UnsupportedError("a plain strip has no %s" % ability)
