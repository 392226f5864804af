"""Where a strip's frames go: a line that was opened for its part."""

from micropython import const

from .._colour.pixels import Pixels
from .._colour.shading import UNITY, dimming, scale
from .._line.turns import Line, resolve_pins, runtime, since_ms
from .._protocol.errors import UnsupportedError, check_int
from .._protocol.frames import ALL, CLEAN_ID, RESET, Frame24, choose_timing, command
from .._protocol.parts import FEEDBACK, IDS, SLEEP

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable, Coroutine

    from .._colour.shading import Shader
    from .._line.conversations import Chain
    from .._line.types import Sender
    from .._protocol.types import Frame, Part, Writable
    from .types import PinPortion, Portion

_queues: dict[int, list[object]] = {}  # the waiting tasks of each GPIO, so that none is starved
_sleep: Callable[[float], Awaitable[None]] | None = None


def greet(line: Line, part: Part) -> None:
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
    """The caller greets the LEDs, and closes the line if anything after this fails."""
    pins = resolve_pins(pin, sense, direction)
    # A two-way level shifter needs its direction pin for any 24-bit LEDs.
    steers_48 = direction is not None and part.bits == 48
    if FEEDBACK not in part.abilities and (sense is not None or steers_48):
        raise UnsupportedError("%s has no feedback, so no sense or direction pin" % part.name)
    if sm is not None:
        check_int("sm", sm, 0, 11)
    return Line(pins, choose_timing(part.bits, slow, direction is not None), sm)


# CircuitPython has to compile any file with `async` from source, so these are not in Line's.
async def until_free(line: Line) -> None:
    """Yields at least once. After its timeout it returns, and the next operation raises."""
    global _sleep
    if _sleep is None:  # the caller has loaded asyncio, but even finding it takes 0.2 ms
        from asyncio import sleep

        _sleep = sleep
    queue = _queues.setdefault(line.gpio, [])
    ticket = object()
    queue.append(ticket)
    try:
        first, started, limit = None, 0, 0
        while True:
            if queue[0] is not first:
                first, started, limit = queue[0], runtime.ticks_ms(), line.limit_ms()
            # A poll costs the other tasks half a millisecond, so only the first polls often.
            await _sleep(0 if first is ticket else len(line.port.sent) * 6e-6)
            if queue[0] is ticket and not line.busy():
                return
            if since_ms(started) > limit and queue[0] is first:
                if first is ticket:
                    return
                queue.append(queue.pop(0))  # its event loop may have been abandoned
    finally:
        queue.remove(ticket)


async def until_settled(line: Line) -> None:
    """Line.settle(), for a task. Callers test `background`, since even making this takes time."""
    try:
        await until_free(line)
    except ValueError:  # another task has closed it, and that finishes the frame
        return
    line.settle()  # raises if the line is stuck


async def show_async(line: Line, sender: Sender) -> None:
    sender.check_open()
    await until_free(line)
    line.show(sender)
    if not line.background:
        await until_settled(line)


class Outlet:
    """A Sender for one strip. It shades the pixels into a draft, which is never sent.

    Only a whole draft that is within the budget becomes the shown frame, and then in one step.
    """

    broadcasts = False  # whether its frames reach other outlets' LEDs
    chain: Chain | None = None  # once the LEDs' own functions have been used

    def __init__(self, line: Line, shader: Shader, frame: Frame) -> None:
        self.line = line
        self.shader = shader
        self.pixels = Pixels(shader.count, shader.offsets, shader.depth)
        self.frame = frame
        self.wanted = False
        self.portion: Portion | None = None  # of a shared budget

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
        load = self.shader.shade(levels, self.pixels.data, self.frame, True)
        factor = self.portion.fitting(load) if self.portion else UNITY
        return self.shader.dim(levels, self.frame, load, factor)

    def at_gains(self, levels: Writable, load: int) -> float:
        """Returns what levels of this load take, if the LEDs still have the gains that were set."""
        return load * self.chain.share_drawn(levels) if self.chain and self.chain.words else load

    def is_quiet(self) -> bool:
        """Whether sending now would neither wake LEDs nor make them flicker."""
        line = self.line
        return not (line.asleep or line.held or self.pixels.closed)

    if TYPE_CHECKING:  # each subclass has its own, and these would only take RAM

        def draft(self) -> memoryview: ...
        def keep_draft(self) -> None:
            """Makes the draft the shown frame."""

        def send_shown(self) -> None: ...
        def hold_budget(self) -> None:
            """Dims the LEDs, if they take more for the shown frame than a budget allows."""

        def transmit(self) -> None: ...

    def show_async(self) -> Coroutine[None, None, None]:
        return show_async(self.line, self)

    def close(self) -> None:
        self.line.close()

    def release(self) -> None:
        self.pixels.release(self.line.closed_message())


class PinOutlet(Outlet):
    """Has the line to itself. Its two buffers take turns as the draft and the shown frame."""

    portion: PinPortion | None

    def __init__(self, line: Line, shader: Shader, frame: Frame | None) -> None:
        part = shader.part
        frame = frame or Frame24(part.microamps, part.bits // 8 * shader.count)
        super().__init__(line, shader, frame)
        self._buffers = [bytearray(self.frame.size), bytearray(self.frame.size)]
        self._levels = [self.frame.lay_out(buffer) for buffer in self._buffers]
        self._shown = 0

    def transmit(self) -> None:
        if self.portion:
            self.portion.show()
            return
        # Few locals: with more than 11 words, MicroPython puts a call's frame on the heap.
        line = self.line
        draft = 1 - self._shown
        pixels = self.pixels
        if len(pixels.data) != pixels.size:
            pixels.check()
        copied = self.shader.copies
        if copied:
            self._levels[draft][ALL] = pixels.data
        else:
            self._snapshot(draft)
        if self.wanted:  # an interrupt may have drawn in mid-snapshot
            self._snapshot(draft)
        if not copied and self.shader.dither:
            self.shader.sent()
        self._shown = draft
        # The body of send(), for the usual case: a call costs a tenth of this method's time.
        if line.asleep or line.listening or not line.start(self._buffers[draft]):
            line.send(self._buffers[draft])

    def _snapshot(self, draft: int) -> None:
        shader, frame = self.shader, self.frame
        if shader.unshaded:
            self._levels[draft][ALL] = self.pixels.data
        else:
            shader.shade(self._levels[draft], self.pixels.data, frame, False)
        if frame.channel_bytes == 2:
            frame.finish(self._buffers[draft])

    def draft(self) -> memoryview:
        return self._levels[1 - self._shown]

    def shown(self) -> memoryview:
        return self._levels[self._shown]

    def keep_draft(self) -> None:
        self.frame.finish(self._buffers[1 - self._shown])
        self._shown = 1 - self._shown

    def send_shown(self) -> None:
        self.line.send(self._buffers[self._shown])

    def hold_budget(self) -> None:
        shader, shown = self.shader, self.shown()
        if self.portion:
            self.portion.transmit()
        elif shader.budget.headroom is not None:
            factor = dimming(shader.measure(shown, self.frame), shader.budget.headroom)
            if factor < UNITY:
                self.draft()[ALL] = shown
                scale(self.draft(), factor, 1)
                self.keep_draft()
                self.send_shown()

    def release(self) -> None:
        super().release()
        self._levels = []
        self._buffers = []
