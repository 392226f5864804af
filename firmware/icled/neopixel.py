"""The running runtime's own neopixel module, sent by PIO and DMA as WS2812B."""

from ._loader import load_unit

load_unit("drop-in")  # for `import icled.neopixel`, which has not come through the loader

from micropython import const

from ._line.turns import Line, runtime
from ._loader import MICROPYTHON
from ._protocol import frames
from ._protocol.errors import Shortage
from ._protocol.frames import ALL, Frame24

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._neopixel_types import Pixels as _Pixels
    from ._protocol.types import Readable
elif MICROPYTHON:
    from ._micropython.neopixel import Pixels as _Pixels
else:
    from ._circuitpython.neopixel import Pixels as _Pixels

RGB = "RGB"
"""A pixel_order: red, green, blue."""
GRB = "GRB"
"""A pixel_order: green, red, blue, as most strips have."""
BGR = "BGR"
"""A pixel_order: blue, green, red."""
RGBW = "RGBW"
"""A pixel_order: red, green, blue, white."""
GRBW = "GRBW"
"""A pixel_order: green, red, blue, white."""

__all__ = ("BGR", "GRB", "GRBW", "RGB", "RGBW", "NeoPixel")


class _Sender:
    """Sends any bytes on one pin, for all the objects that share it."""

    def __init__(self, line: Line, slow: bool) -> None:
        self.line = line
        self.slow = slow
        self.wanted = False
        self.data: Readable = b""
        self._length = -1
        self._side = 0  # of the buffer that DMA may be reading
        line.senders = [self]

    def check_open(self) -> None:
        self.line.check_open()

    def _lay_out(self, length: int) -> None:
        frame = Frame24(0, length)
        self._buffers = [bytearray(frame.size), bytearray(frame.size)]
        self._levels = [frame.lay_out(buffer) for buffer in self._buffers]
        self._length = length

    def transmit(self) -> None:
        side = self._side = 1 - self._side
        data = self.data
        if len(data) != self._length:
            self._lay_out(len(data))
        self._levels[side][ALL] = data
        if self.wanted and len(self.data) == self._length:  # an interrupt may have drawn
            self._levels[side][ALL] = self.data
        self.line.send(self._buffers[side])

    def release(self) -> None:
        self._buffers = []
        self._levels = []


# With their pins, the oldest first. One that the other core overwrites here connects again.
_senders: list[tuple[object, _Sender]] = []


def _find(pin: object) -> _Sender | None:
    for known, sender in _senders:
        if known is pin and not sender.line.closed:
            return sender
    return None


class NeoPixel(_Pixels):
    """Takes the arguments and the calls of the running runtime's own neopixel.NeoPixel.

    background: has write() and show() return while the frame is still going out.
    """

    def _open(self, slow: bool = False) -> _Sender:
        """Always afresh: making its Pin an output has taken the GPIO from any earlier line."""
        global _senders
        if not MICROPYTHON:
            self._take_back()
        pin = self._pin
        gpio = pin if type(pin) is int else runtime.pin_number(pin)
        if gpio is None or not runtime.has_pin(gpio):
            raise TypeError("pin must be a GPIO's pin object, not %r" % (pin,))
        timing = frames.choose_timing(24, False, False)
        if slow:
            timing = frames.Timing(timing.program, 5_000_000, 440, 760, *timing[4:])
        while True:
            others = [entry for entry in _senders if not entry[1].line.closed]
            try:
                sender = _Sender(Line((gpio, None, None), timing), slow)
            except Shortage:
                # The runtime's module drives any number of pins, so they take turns here.
                if not others:
                    raise
                others[0][1].line.close()
            else:
                _senders = others + [(pin, sender)]
                return sender

    def _transmit(self, buffer: Readable, slow: bool = False) -> None:
        sender = _find(self._pin)
        if sender is None or sender.slow != slow:
            sender = self._open(slow)
        sender.data = buffer if buffer.__class__ is bytearray else bytes(buffer)
        line = sender.line
        line.show(sender)
        if not self._background:  # the objects on one pin may differ
            line.settle()

    def _close(self) -> None:
        sender = _find(self._pin)
        if sender:
            sender.line.close()

    def wait(self) -> None:
        """Returns once the LEDs show the last frame that was sent in the background."""
        sender = _find(self._pin)
        if sender:
            sender.line.wait()
