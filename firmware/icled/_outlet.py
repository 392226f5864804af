"""Where a strip's frames go. This outlet has a pin to itself; _bus_outlets.py has the others."""

from micropython import const

from ._colour.shading import Shader
from ._features import controls_class
from ._protocol.frames import Frame24
from ._runtimes.cores import alone

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._bus_outlets import Junction
    from ._colour.pixels import Pixels
    from ._controls import Controls
    from ._line.line import Line
    from ._protocol.records import Frame, Part, Writable


class _Slices:
    def __getitem__(self, key: slice) -> slice:
        return key


ALL = _Slices()[:]  # made once, since writing [:] allocates


class Outlet:
    """A Sender. It shades pixels into one of two buffers while DMA reads the other."""

    id: int | None = None
    junction: Junction | None = None

    def __init__(self, line: Line, part: Part) -> None:
        self.line = line
        self.part = part
        self.wanted = False
        self._controls: Controls | None = None

    def connect(self, pixels: Pixels, frame: Frame | None) -> None:
        """Takes the strip's pixels, and its frame if that is not the usual one."""
        self.pixels = pixels
        self.frame = frame or Frame24(self.part.microamps, 3 * pixels.count, self.prefix())
        self.idle = self.part.idle_microamps * pixels.count
        self.wide = self.frame.width == 2
        self.shader = Shader(self.part, pixels.count, pixels.places, pixels.depth)
        self.join()

    def prefix(self) -> bytes:
        return b""

    def join(self) -> None:
        self.mount([bytearray(self.frame.size), bytearray(self.frame.size)])
        self.line.senders = [self]

    def mount(self, buffers: list[Writable]) -> None:
        """Takes two zeroed buffers."""
        self.levels = [self.frame.lay_out(buffer) for buffer in buffers]
        self.buffers = buffers

    def check_open(self) -> None:
        self.line.check_open()

    def check_turn(self) -> None:
        self.check_open()
        self.line.check_turn()

    def shading(self) -> Shader:
        self.check_open()
        return self.shader

    def controls(self) -> Controls:
        """Returns the LEDs' own functions, unless this call interrupts another."""
        self.check_turn()
        return self.own_controls()

    def own_controls(self) -> Controls:
        if self._controls is None:
            self._controls = self.make_controls()
        return self._controls

    def make_controls(self) -> Controls:
        return alone(controls_class)(self)

    def render(self, levels: Writable) -> int:
        """Writes the levels that a show() would send, and returns their load."""
        self.pixels.check()
        return self.shading().shade(levels, self.pixels.data, self.frame, True)

    def transmit(self) -> None:
        # Few locals: with more than 11 words, MicroPython puts a call's frame on the heap.
        line = self.line
        side = 1 - line.port.side
        pixels = self.pixels
        if len(pixels.data) != pixels.size:
            pixels.check()
        if self.shader.plain and not self.wide:
            self.levels[side][ALL] = pixels.data
        else:
            self._snapshot(side)
        if self.wanted:  # an interrupt may have drawn in mid-snapshot
            self._snapshot(side)
        if self.shader.dither:
            self.shader.sent()
        # The body of send(), for the usual case: a call costs a tenth of this method's time.
        if line.asleep or line.listening or not line.start(self.buffers[side], side):
            line.send(self.buffers[side], side)

    def _snapshot(self, side: int) -> None:
        shader = self.shader
        if not shader.plain:
            shader.shade(self.levels[side], self.pixels.data, self.frame, False)
        else:
            self.levels[side][ALL] = self.pixels.data
        if self.wide:
            self.frame.finish(self.buffers[side])

    def close(self) -> None:
        self.line.close()

    def release(self) -> None:
        self.pixels.release(self.line.closed_message())
        self.levels = []
        self.buffers = []
