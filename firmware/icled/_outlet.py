"""Where a strip's frames go: a line that was opened for its part."""

from micropython import const

from ._colour_pixels import Pixels
from ._line_turns import Line, resolve_pins
from ._protocol_errors import UnsupportedError, check_int
from ._protocol_frames import ALL, CLEAN_ID, RESET, Frame24, choose_timing, command
from ._protocol_parts import FEEDBACK, IDS, SLEEP

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Coroutine

    from ._colour_shading import Shader
    from ._protocol_types import Frame, Part, Writable


def _greet(line: Line, part: Part) -> None:
    """LEDs outlive a restart of the board, so they may be asleep or hold IDs."""
    line.asleep = SLEEP in part.abilities
    line.prepare()
    if IDS in part.abilities:
        line.send(command(CLEAN_ID) + RESET)


def open_line(
    pin: object,
    part: Part,
    sm: int | None = None,
    sense: object = None,
    direction: object = None,
    slow: bool = False,
) -> Line:
    pins = resolve_pins(pin, sense, direction)
    # A two-way level shifter needs its direction pin for any 24-bit LEDs.
    steers_48 = direction is not None and part.bits == 48
    if FEEDBACK not in part.abilities and (sense is not None or steers_48):
        raise UnsupportedError("%s has no feedback, so no sense or direction pin" % part.name)
    if sm is not None:
        check_int("sm", sm, 0, 11)
    line = Line(pins, choose_timing(part.bits, slow, direction is not None), sm)
    try:
        if part.abilities:
            line.run(_greet, line, part)
    except BaseException:
        line.close()
        raise
    return line


class Outlet:
    """A Sender. It shades pixels into one of two buffers while DMA reads the other."""

    def __init__(self, line: Line, shader: Shader, frame: Frame | None = None) -> None:
        """It has no buffers until mount()."""
        self.line = line
        self.shader = shader
        self.pixels = Pixels(shader.count, shader.places, shader.depth)
        self.frame = frame or Frame24(shader.part.microamps, 3 * shader.count)
        self.wide = self.frame.width == 2
        self.wanted = False
        self.side = 0  # of the frame on show
        self.levels: list[memoryview] = []

    def mount(self, buffers: list[Writable] | None = None) -> None:
        """Takes two zeroed buffers, or makes its own."""
        buffers = buffers or [bytearray(self.frame.size), bytearray(self.frame.size)]
        self.levels = [self.frame.lay_out(buffer) for buffer in buffers]
        self.buffers = buffers

    def check_open(self) -> None:
        self.line.check_open()

    def shading(self) -> Shader:
        self.check_open()
        return self.shader

    def set_budget(self, max_milliamps: float | None) -> None:
        self.shading().set_budget(max_milliamps)

    def render(self, levels: Writable) -> int:
        """Writes the levels that a show() would send, and returns their load."""
        self.pixels.check()
        return self.shader.shade(levels, self.pixels.data, self.frame, True)

    def transmit(self) -> None:
        # Few locals: with more than 11 words, MicroPython puts a call's frame on the heap.
        line = self.line
        side = self.side = 1 - line.port.side
        pixels = self.pixels
        if len(pixels.data) != pixels.size:
            pixels.check()
        copied = self.shader.copies
        if copied:
            self.levels[side][ALL] = pixels.data
        else:
            self._snapshot(side)
        if self.wanted:  # an interrupt may have drawn in mid-snapshot
            self._snapshot(side)
        if not copied:
            self.shader.sent()
        # The body of send(), for the usual case: a call costs a tenth of this method's time.
        if line.asleep or line.listening or not line.start(self.buffers[side], side):
            line.send(self.buffers[side], side)

    def _snapshot(self, side: int) -> None:
        shader = self.shader
        if not shader.unshaded:
            shader.shade(self.levels[side], self.pixels.data, self.frame, False)
        else:
            self.levels[side][ALL] = self.pixels.data
        if self.wide:
            self.frame.finish(self.buffers[side])

    def show_async(self) -> Coroutine[None, None, None]:
        return self.line.show_async(self)

    def close(self) -> None:
        self.line.close()

    def release(self) -> None:
        self.pixels.release(self.line.closed_message())
        self.levels = []
        self.buffers = []
