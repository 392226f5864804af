"""How a strip's frames keep to a shared budget, on a pin of its own or on a bus."""

from micropython import const

from .._colour.shading import UNITY, Shader, dimmed, dimming, left_for, scale
from .._loader import load as load_unit
from .._protocol.frames import ALL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._bus.outlets import BusOutlet
    from .._protocol.types import Writable
    from .._strip.outlet import Outlet, PinOutlet
    from .._strip.types import Shared


class Portion:
    """One strip's part in a shared budget. Only the holder of its line changes its loads."""

    def __init__(self, shared: Shared, outlet: Outlet) -> None:
        self.shared, self.outlet, self.line = shared, outlet, outlet.line
        self.alone = (outlet,)
        self.shown = self._shown_load()  # at most
        self.claim = self.shown  # the most that its LEDs may draw while their line is in doubt
        self.drafted = self.planned = 0  # the draft's load, before and after the factor
        self.factor = UNITY
        self.owed = UNITY  # a dimming for a lower budget, which waits for its line

    if TYPE_CHECKING:

        def _shown_load(self) -> int: ...
        def join(self) -> None: ...
        def leave(self) -> None: ...
        def dim_soon(self) -> None:
            """Starts to dim the shown frame now, or when the operation under way has ended."""

        def write_drafts(self, sender: object) -> None:
            """Shades all of the sender's strips, which share this one's line."""

        def rises(self, sender: object) -> bool: ...
        def send_drafts(self, sender: object) -> None:
            """Sends them, once they are admitted."""

    def drawn(self) -> int:
        line = self.line
        load = self.claim if line.held or line.in_doubt else self.shown
        return load if self.owed == UNITY else dimmed(load, self.owed)

    def plan(self, factor: int) -> None:
        """Claims the draft's load at this factor."""
        planned = dimmed(self.drafted, factor)
        if planned > self.claim:
            self.claim = planned
        self.planned, self.factor = planned, factor

    def fitting(self, load: int) -> int:
        """Returns the factor that brings a load within what the other strips leave."""
        shared = self.shared
        return dimming(load, left_for(shared.budget.headroom, shared.portions, self.alone))

    def measure(self, levels: Writable) -> int:
        frame = self.outlet.frame
        if frame.channel_bytes == 1:
            return self.outlet.shader.measure(levels, frame)
        # A tone that changes nothing leaves the levels as they are, and adds them up.
        return load_unit("16-bit").shade(Shader.plain_tone, levels, levels, frame.microamps)

    def pay(self, levels: Writable) -> bool:
        """Applies what it owes to a draft, and measures that. Returns whether it was dimmed."""
        owed = self.owed
        if owed < UNITY:
            scale(levels, owed, self.outlet.frame.channel_bytes)
        self.drafted, self.owed = self.measure(levels), UNITY
        return owed < UNITY

    def apply(self, levels: Writable) -> bool:
        """Dims an admitted draft, which is about to be shown. Returns whether that changed it."""
        if self.factor < UNITY:
            scale(levels, self.factor, self.outlet.frame.channel_bytes)
        self.shown = self.planned
        return self.factor < UNITY

    def admit_draft(self) -> bool:
        levels = self.outlet.draft()
        paid = self.pay(levels)
        self.shared.admit(self.alone)
        return self.apply(levels) or paid


def _needs_only_its_tone(shader: Shader) -> bool:
    has_more = shader.dither or shader.budget.headroom is not None
    return shader.part.bits == 24 and not has_more


class PinPortion(Portion):
    """It is also a Sender, which dims the shown frame."""

    outlet: PinOutlet
    wanted = False

    def _shown_levels(self, levels: Writable) -> Writable:
        outlet = self.outlet
        if outlet.frame.weave:  # its levels are lost in the frame
            outlet.shader.shade(levels, outlet.pixels.data, outlet.frame, False)
        else:
            levels[ALL] = outlet.shown()
        return levels

    def _shown_load(self) -> int:
        return self.measure(self._shown_levels(bytearray(len(self.outlet.draft()))))

    def join(self) -> None:
        line = self.line
        line.mend = line.mend or self._resend
        line.senders, self.outlet.portion = [self.outlet, self], self

    def _resend(self) -> None:
        """For a line in doubt. Controls.mend() does the same, for a strip that has those."""
        if self.outlet.portion:
            self.outlet.hold_budget()
            self.outlet.send_shown()

    def leave(self) -> None:
        self.outlet.portion = None

    def dim_soon(self) -> None:
        self.line.show(self)

    def check_open(self) -> None:
        self.outlet.check_open()

    def release(self) -> None:
        """It has no buffers."""

    def transmit(self) -> None:
        """Holds the shown frame to both budgets. A 48-bit one goes again, with the present gain."""
        outlet = self.outlet
        load = self.measure(self._shown_levels(outlet.draft()))
        self.owed = min(self.owed, dimming(load, outlet.shader.budget.headroom))
        if self.admit_draft() or (self.claim and outlet.frame.channel_bytes == 2):
            outlet.keep_draft()
            outlet.send_shown()

    def write_drafts(self, _: object = None) -> None:
        outlet = self.outlet
        if len(outlet.pixels.data) != outlet.pixels.size:
            outlet.pixels.check()
        self.claim = self.shown  # its line has been mended
        shader = outlet.shader
        if _needs_only_its_tone(shader):
            # All that shade() would do. Its call goes on the heap, which can take 0.3 ms.
            self.drafted = shader.tone.shade(
                outlet.draft(), outlet.pixels.data, outlet.frame.microamps
            )
        else:
            self.drafted = shader.shade(outlet.draft(), outlet.pixels.data, outlet.frame, True)

    def rises(self, _: object) -> bool:
        return self.planned > self.shown

    def send_drafts(self, _: object = None) -> None:
        outlet = self.outlet
        if outlet.shader.dither:
            outlet.shader.dim(outlet.draft(), outlet.frame, self.drafted, self.factor)
            outlet.shader.sent()
        elif self.factor < UNITY:
            scale(outlet.draft(), self.factor, outlet.frame.channel_bytes)
        self.shown = self.planned
        outlet.keep_draft()
        outlet.send_shown()

    def show(self) -> None:
        self.write_drafts()
        if self.outlet.wanted:  # an interrupt may have drawn in mid-snapshot
            self.write_drafts()
        self.shared.admit(self.alone)
        self.send_drafts()


class BusPortion(Portion):
    """The bus's sender keeps any one of these, which then speaks for all on that bus."""

    outlet: BusOutlet

    def _shown_load(self) -> int:
        return self.measure(self.outlet.slot().shown)

    def join(self) -> None:
        self.outlet.portion = self.outlet.bus_sender.portion = self

    def leave(self) -> None:
        bus_sender, self.outlet.portion = self.outlet.bus_sender, None
        others = [outlet.portion for outlet in bus_sender.members.outlets() if outlet.portion]
        bus_sender.portion = others[0] if others else None  # type: ignore[assignment]

    def dim_soon(self) -> None:
        self.line.show(self.outlet.bus_sender.dimmer)

    def settle(self) -> None:
        """Comes before a new frame, when the LEDs match the shown ones."""
        for slot in self.outlet.bus_sender.members.slots:
            if slot.outlet.portion:
                slot.outlet.portion.claim = slot.outlet.portion.shown

    def admit_drafts(self, only: Sequence[object]) -> bool:
        """Dims the drafts of some of the bus's strips, or of all. Returns whether any changed."""
        slots, outlets = self.outlet.bus_sender.members.slots, only or self.line.senders
        changed, admitted = False, None
        for slot in slots:
            if slot.outlet.portion and slot.outlet in outlets:
                changed |= slot.outlet.portion.pay(slot.draft)
        for slot in slots:
            portion = slot.outlet.portion
            if portion and slot.outlet in outlets:
                if portion.shared is not admitted:
                    admitted = portion.shared
                    admitted.admit(outlets)
                changed |= portion.apply(slot.draft)
        return changed

    def write_drafts(self, sender: object) -> None:
        self._only: Sequence[BusOutlet] = getattr(sender, "outlets", self.alone)  # type: ignore[arg-type]
        self._bus_factor = self.outlet.bus_sender.write_drafts(self._only, True)
        for outlet in self._only:
            if outlet.portion:
                outlet.portion.drafted = outlet.slot().drafted

    def rises(self, _: object) -> bool:
        rise = 0
        for outlet in self._only:
            if outlet.portion:
                rise += outlet.portion.planned - outlet.portion.shown
        return rise > 0

    def send_drafts(self, _: object) -> None:
        factor, bus_sender = self._bus_factor, self.outlet.bus_sender
        for outlet in self._only:
            if outlet.portion:
                factor = min(factor, outlet.portion.factor)
        for outlet in self._only:
            if outlet.portion:
                outlet.portion.shown = dimmed(outlet.portion.drafted, factor)
        bus_sender.finish_drafts(self._only, factor)
        bus_sender.send_drafts(self._only)
