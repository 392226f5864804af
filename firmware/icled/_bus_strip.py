"""The Strips that a Bus hands out: addressed, broadcast and plain."""

from . import _color, _commands, _parts, _segments, _shading
from ._chain import Chain
from ._errors import UnsupportedError, check_index, check_int
from ._frame24 import Frame24
from ._pixels import Pixels
from ._strip import Strip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# A selection may last until the next command. A check ends it, and changes nothing else.
_DESELECT = _commands.command(_commands.CHECK_ID | 1, True) + _segments.RESET


class _Closed:
    """Stands in for the line of a strip that has left its bus."""

    closed = True

    def check_open(self, *_: object) -> None:
        raise ValueError("this strip was closed by deinit(), discover() or a newer strip")

    busy = wait = show = check_turn = check_open


class BusChain(Chain):
    def __init__(self, bus: Any, part: _parts.Part, strip_id: int) -> None:
        Chain.__init__(self, bus._line, part, _commands.command(_commands.SELECT | strip_id))
        self._bus = bus

    def _send(self, transaction: bytes) -> None:
        Chain._send(self, transaction)
        self._bus._repaint()

    def _ask(self) -> Any:
        pulses = Chain._ask(self)
        self._bus._repaint()
        return pulses


class BusStrip(Strip):
    """Shares its line, and its power budget, with the bus's other strips."""

    @staticmethod
    def check_options(
        part: _parts.Part,
        *,
        order: str | None = None,
        brightness: float = 1.0,
        gamma: float = 1.0,
        max_milliamps: float | None = None,
        auto_write: bool = False,
    ) -> tuple[str, tuple[Any, ...], bool]:
        order = part.order if order is None else order
        _color.offsets(order)
        settings = (brightness, gamma, max_milliamps)
        if settings != (1, 1, None):
            _shading.Shader(settings, 0)
        return order, settings, auto_write

    def __init__(self, bus: Any, part: _parts.Part, id: int, count: int, **options: Any) -> None:
        check_int("the number of LEDs", count, 1, _parts.MAX_LEDS)
        order, settings, auto_write = self.check_options(part, **options)
        self.id = id
        self._bus = bus
        self._staged = 0
        self._drawn = 0  # at most this many microamps above idle, for the frame on show
        Pixels.__init__(self, bus._line, count, order, 8, auto_write)
        chain = BusChain(bus, part, id)
        self._attach(part, Frame24(part, count, self._prefix(chain)), chain, settings)

    def _prefix(self, chain: Chain) -> bytes:
        return chain._select

    def _reshade(self, *settings: Any) -> None:
        """Unlike a Strip, always has a shader: the bus needs every frame's load."""
        self._line.check_open()
        self._shader = _shading.Shader(settings, self._idle)
        self._settings = settings

    def _shade_alone(self, levels: Any) -> int:
        if len(self._pixels) != self._size:
            self._check()
        return self._shader.shade(self._frame, levels, self._pixels)

    def _mount_alone(self) -> None:
        self._mount([bytearray(self._frame.size), bytearray(self._frame.size)])

    def _release(self) -> None:
        self._line = _Closed()
        Strip._release(self)

    def _allowance(self) -> int:
        """Microamps of the bus's budget that the other strips' present frames leave."""
        bus = self._bus
        left: int = bus._headroom
        for strip in bus._strips:
            if strip is not self:
                left -= strip._drawn
        return left

    def _shade(self, levels: Any) -> int:
        load = self._shade_alone(levels)
        if self._bus._headroom is not None:
            allowed = self._allowance()
            if load > max(0, allowed):
                return _shading.dim(levels, 1, load, _shading.dimming(load, allowed))
        return load

    def _shown(self, side: int, load: int) -> None:
        self._drawn = load

    def _transmit(self) -> None:
        line = self._bus._line
        side = 1 - line.port.side
        load = self._shade(self._levels[side])
        if self.wanted:  # an interrupt may have drawn in mid-snapshot
            load = self._shade(self._levels[side])
        if self is not self._bus._plain:
            line.send(self._buffers[side], side)
        self._shown(side, load)
        self._bus._repaint()

    def _edit_setup(self, mask: Any, bits: Any, index: int | None) -> None:
        Strip._edit_setup(self, mask, bits, index)
        # A new gain at most doubles the current of the frame on show.
        self._drawn = min(2 * self._drawn, 3 * self._count * self._part.microamps)

    def sleep(self, keep: int = 0) -> None:
        if self._bus._plain:
            raise UnsupportedError("no sleep beside plain LEDs: repainting them wakes the wire")
        Strip.sleep(self, keep)

    def _close(self) -> None:
        """Leaves the bus, which stays open."""
        if not self._line.closed:
            self._line.run(BusStrip._leave, self)

    def _leave(self) -> None:
        bus, line = self._bus, self._line
        line.drain()
        self._line = _Closed()  # from here on, no further show() is taken
        if self.wanted:
            self._transmit()
            line.drain()
        self._release()
        others = [strip for strip in bus._addressed if strip is not self]
        bus._adopt(others, None if self is bus._plain else bus._plain)


class BroadcastStrip(BusStrip):
    """Sends one frame to every strip that has an ID."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        BusStrip.__init__(self, *arguments, **options)
        self._mount_alone()

    def _using(self, ability: str) -> Any:
        if ability == _parts.FEEDBACK:
            raise UnsupportedError("a broadcast has no feedback: every strip would answer at once")
        return BusStrip._using(self, ability)

    def _allowance(self) -> int:
        bus = self._bus
        left: int = bus._headroom - max(0, self._idle - bus._idle)
        if bus._plain:
            left -= bus._plain._drawn
        return left // max(1, len(bus._addressed))

    def _shown(self, side: int, load: int) -> None:
        for strip in self._bus._addressed:
            strip._drawn = load if len(strip) <= self._count else load + strip._drawn

    def _edit_setup(self, mask: Any, bits: Any, index: int | None) -> None:
        strips = self._bus._addressed
        if not strips:
            BusStrip._edit_setup(self, mask, bits, index)
            return
        # One broadcast word would overwrite the fields in which the strips differ.
        self._using(_parts.SETUP)
        if index is not None:
            index = check_index(index, self._count)
        for strip in strips:
            if index is None or index < len(strip):
                strip._edit_setup(mask, bits, index)


class PlainStrip(BusStrip):
    """LEDs that ignore ID commands. Their frame is kept, to be sent after all other traffic."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        BusStrip.__init__(self, *arguments, **options)
        self._mount_alone()
        self._side = 0

    def _prefix(self, chain: Chain) -> bytes:
        return _DESELECT

    def _using(self, ability: str) -> Any:
        raise UnsupportedError("a plain strip has no %s" % ability)

    def _shown(self, side: int, load: int) -> None:
        self._side = side
        self._drawn = load

    def _resend(self) -> None:
        self._bus._line.send(self._buffers[self._side], self._side)
