"""Outlets, which shade a strip's pixels into frames and hand those to its line."""

from micropython import const

from .._colour.pixels import Pixels
from .._power import dim, dimming
from .._protocol.frames import ALL, Frame24
from .tasks import show_async

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Coroutine, Sequence

    from .._colour.shading import Shader
    from .._line.conversations import Chain
    from .._line.turns import Line
    from .._power.types import Budgeted, Grouping, Limit
    from .._protocol.types import Frame, Writable


class Outlet:
    """A Sender for one strip. It shades the pixels into a draft, which is never sent.

    Only a whole draft that is within its budgets becomes the shown frame, and then in one step.
    _power/types.pyi describes what those ask of it.
    """

    broadcasts = False  # whether its frames reach other outlets' LEDs
    shares_line = False

    def __init__(self, line: Line, shader: Shader, frame: Frame) -> None:
        self.line = line
        self.shader = shader
        self.pixels = Pixels(shader.count, shader.offsets, shader.depth)
        self.frame = frame
        self.wanted = False
        self.chain: Chain | None = None  # once the LEDs' own functions have been used
        self.shows: object = None
        self.budget: Limit | None = None
        self.groups: tuple[Grouping, ...] = ()
        self.alone: Sequence[Budgeted] = (self,)

    def prepare_for_groups(self) -> None:
        """A hard interrupt's show() could not add these, and they would slow a strip by itself."""
        if not hasattr(self, "microamps"):
            self.microamps = self.claim = self.earlier = self.drafted = self.factor = 0
            self.ahead = False
            self.batch: object = None
            self.levels: Writable = self.pixels.data  # until a group drafts

    def check_open(self) -> None:
        self.line.check_open()

    def shading(self) -> Shader:
        self.check_open()
        return self.shader

    def limit(self) -> int | None:
        return self.budget.headroom if self.budget else None

    def shade(self, levels: Writable) -> int:
        if len(self.pixels.data) != self.pixels.size:
            self.pixels.check()
        microamps = (self.shader.tone if self.shader.needs_only_its_tone else self.shader).shade(
            levels, self.pixels.data, self.frame.rated
        )
        # `is` takes less time than asking an object whether it is true.
        if (self.budget is None or microamps <= self.budget.headroom) and (
            self.chain is None or not self.chain.shared
        ):
            return microamps
        factor = dimming(microamps, self.limit())
        return dim(self, levels, microamps, factor, True)

    def write(self, levels: Writable) -> None:
        """As shade(), for a strip that is in no group, and so may not need measuring."""
        shader, pixels = self.shader, self.pixels
        if self.budget or len(pixels.data) != pixels.size:
            self.shade(levels)
        elif shader.unshaded and not shader.ditherer:
            levels[ALL] = pixels.data
        else:
            shader.shade(levels, pixels.data, ())

    def sent(self) -> None:
        self.shows = None
        if self.shader.ditherer:
            self.shader.ditherer.advance()

    def send_draft(self) -> None:
        """Sends a draft that the caller has written, within what its groups leave."""
        if self.groups:
            self.groups[0].send_draft(self)
        else:
            self.start_drafts(self.alone)

    def keep_mending(self) -> None:
        self.line.mend = self.line.mend or self.send_shown

    def is_harmless(self) -> bool:
        """Whether sending now would neither wake LEDs nor make them flicker."""
        line = self.line
        return not (line.asleep or line.held or self.pixels.closed)

    if TYPE_CHECKING:  # each subclass has its own, and these would only take RAM
        microseconds: int

        def draft(self) -> memoryview: ...
        def shown(self) -> memoryview: ...
        def keep_draft(self) -> None:
            """Makes the draft the shown frame."""

        def send_shown(self) -> None: ...
        def resend(self) -> None: ...
        def start_drafts(self, batch: Sequence[Budgeted]) -> None: ...
        def transmit(self) -> None: ...

    def show_async(self) -> Coroutine[None, None, None]:
        return show_async((self.line,), self.line.show, self)

    def close(self) -> None:
        self.line.close()

    def release(self) -> None:
        self.pixels.release(self.line.closed_message())
        self.levels = bytearray()


class PinOutlet(Outlet):
    """Has the line to itself. Its two buffers take turns as the draft and the shown frame."""

    def __init__(self, line: Line, shader: Shader, frame: Frame | None) -> None:
        part = shader.part
        frame = frame or Frame24(part.rated, part.bits // 8 * shader.count)
        super().__init__(line, shader, frame)
        self._buffers = [bytearray(frame.size), bytearray(frame.size)]
        self._levels = list(map(frame.lay_out, self._buffers))
        self._shown = 0

    def transmit(self) -> None:
        if self.groups:
            self.groups[0].send(self.alone, None, False)
            return
        # Few locals: with more than 11 words, MicroPython puts a call's frame on the heap.
        line = self.line
        draft = 1 - self._shown
        pixels = self.pixels
        if len(pixels.data) != pixels.size:
            pixels.check()
        copied = self.shader.copies and not self.budget
        if copied:
            self._levels[draft][ALL] = pixels.data
        elif self.budget:  # write() would ask for this, a call deeper in the second core's stack
            self.shade(self._levels[draft])
        else:
            self.write(self._levels[draft])
        if self.wanted:  # a callback called show(), and may have drawn during that copy
            self.write(self._levels[draft])
        if not copied:
            if self.frame.channel_bytes == 2:
                self.frame.finish(self._buffers[draft])
            if self.shader.dither:
                self.sent()
        self._shown = draft
        # The body of send(), for the usual case: a call costs a tenth of this method's time.
        if line.asleep or line.listening or not line.start(self._buffers[draft]):
            line.send(self._buffers[draft])

    def draft(self) -> memoryview:
        return self._levels[1 - self._shown]

    def shown(self) -> memoryview:
        return self._levels[self._shown]

    def keep_draft(self) -> None:
        if self.frame.channel_bytes == 2:
            self.frame.finish(self._buffers[1 - self._shown])
        self._shown = 1 - self._shown

    def start_drafts(self, _: Sequence[Budgeted]) -> None:
        self.keep_draft()
        self.line.send(self._buffers[self._shown])

    def send_shown(self) -> None:
        self.line.send(self._buffers[self._shown])

    def release(self) -> None:
        super().release()
        self._levels = []
        self._buffers = []
