"""What each runtime's files provide. Only mypy reads this, and holds both runtimes to it.

A kernel is a loop over LEDs, and says itself what it computes. On MicroPython the kernels are
viper. CircuitPython has no viper, so its loops run in the runtime's C code wherever they can: slice
copies, map(), sum() and ulab.

In the kernels, `channel_bytes` is 1 or 2, with the high byte first, and `offsets` holds the wire
positions of red, green and blue.
"""

from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol

from ._protocol.types import Readable as Readable
from ._protocol.types import Timing
from ._protocol.types import Writable as Writable

Color = int | str | Sequence[float]
Rgb = tuple[int, ...]
Share = float | Sequence[float]  # of an LED's light, or of each channel's
Pins = tuple[int, int | None, int | None]  # the data, sense and direction GPIOs

class Port(Protocol):
    """One state machine and its DMA channels. It feeds buffers to a PIO program."""

    pins: Pins
    clock_hz: int  # the system clock that the divider is set for; 0 while stopped
    sent: Readable  # DMA keeps no reference of its own

    def claim(self, sm: int | None) -> None:
        """Takes the hardware, which restart() then starts."""

    def restart(self) -> None:
        """Drops whatever is under way, and sets the divider for the present system clock."""

    def upset(self) -> bool:
        """Whether the system clock has changed, or other code has taken the pin from PIO."""

    def start(self, buffer: Readable) -> bool:
        """Starts sending, unless DMA is still at work or the port is upset."""

    def read_into(self, words: array[int]) -> None:
        """Has a second DMA channel fill the array with what the program pushes."""

    def stop_reading(self) -> None: ...
    def feeding(self) -> bool:
        """True until DMA has read the whole buffer."""

    def busy(self) -> bool:
        """True until the program has run out of words."""

    def close(self) -> None: ...

class Hardware(Protocol):
    """port.py"""

    @property
    def Port(self) -> Callable[[Pins, Timing], Port]: ...
    def freq(self) -> int: ...
    def ticks_ms(self) -> int: ...
    def has_pin(self, number: int) -> bool: ...
    def pin_number(self, pin: object) -> int | None: ...
    def check_machine(self, sm: int | None, pins: Pins) -> None:
        """Raises unless a line on these pins can have this state machine, once it takes over."""

# Checks one colour and writes it: the target, an index, the colour, offsets and channel_bytes.
Put = Callable[[bytearray, int, Color, bytes, int], None]

class PixelKernels(Protocol):
    """pixels.py"""

    def store(self, owner: object, index: object, color: object, /) -> object: ...
    def repeat(self, buffer: Writable, size: int, start: int, end: int) -> object: ...
    def read(self, owner: object, index: object, /) -> tuple[int, ...]: ...
    def pack(
        self,
        target: bytearray,
        colors: Sequence[Color],
        offsets: bytes,
        channel_bytes: int,
        put: Put,
    ) -> object: ...
    def scatter(
        self, target: bytearray, source: Readable, start: int, stride: int, size: int
    ) -> object: ...
    def colors(
        self, data: bytearray, offsets: bytes, indexes: range
    ) -> Iterator[tuple[int, ...]]: ...

class DrawingKernels(Protocol):
    """drawing.py"""

    def rotate(self, buffer: Writable, steps: int, size: int) -> object: ...
    def has_items(self, buffer: object, channel_bytes: int) -> bool: ...
    def reorder(
        self,
        data: Writable,
        values: Readable | array[int],
        offsets: bytes,
        channel_bytes: int,
        back: bool,
    ) -> object: ...
    def rainbow(
        self, buffer: Writable, phase: int, step: int, offsets: bytes, channel_bytes: int
    ) -> object: ...
    def scale(self, buffer: Writable, factor: int, channel_bytes: int) -> object: ...
    def gradient(
        self, target: Writable, stops: Readable, channel_bytes: int, steps: int, start: int
    ) -> object: ...

    # Users call this directly, since a second call would double its cost.
    def hsv(
        self, hue: float, saturation: float = 1.0, value: float = 1.0, *, depth: int = 8
    ) -> tuple[int, int, int]: ...

class Tone(Protocol):
    """Turns stored values into levels: through a curve, then by a factor for each channel."""

    def shade(self, target: Writable, source: Readable, rated: Sequence[int], /) -> int: ...

class ShadingKernels(Protocol):
    """shading.py"""

    @property
    def Tone(self) -> Callable[[array[int] | None, Sequence[int], Any], Tone]:
        """Takes a curve, three factors, and the Tone that it replaces, if any. That still works.

        Entry k of the curve is the 16-bit level of the value k, or 257 * k; None is linear.
        Values between are interpolated. The factors are in wire order, and 1 << 15 is unity.
        """

    def scale(self, buffer: Writable, factor: int, channel_bytes: int) -> object: ...

class MeasuringKernels(Protocol):
    """measuring.py"""

    def measure(self, levels: Readable, rated: Sequence[int]) -> int: ...
    def weigh(self, levels: Readable, words: Readable) -> int: ...

class DitherKernels(Protocol):
    """dithering.py"""

    def dither(
        self, target: Writable, wide: Readable, errors: Readable, carried: Writable
    ) -> object: ...

class WideKernels(Protocol):
    """wide.py"""

    def shade(
        self, tone: Any, target: Writable, source: Readable, rated: Sequence[int], /
    ) -> int: ...

class Shares(Protocol):
    def factors(self) -> Sequence[int]: ...
    def apply(self, levels: Writable, rated: Sequence[int]) -> int: ...

class CalibrationKernels(Protocol):
    """calibration.py"""

    @property
    def Shares(self) -> Callable[[array[int]], Shares]:
        """Takes a factor for each channel of a strip, in wire order. 1 << 15 is unity."""

class Calibrating(WideKernels, Protocol):
    """Its shade() also applies a strip's calibration, and writes levels of 8 bits too."""

    def items(self) -> tuple[Share, ...]: ...

class RgbwKernels(Protocol):
    """rgbw.py"""

    def split(self, target: Writable, source: Readable, white_at: int) -> object: ...

class FoldingKernels(Protocol):
    """folding.py"""

    def fold_white(self, target: Writable, source: Readable) -> object: ...

class WeavingKernels(Protocol):
    """weaving.py"""

    def weave(self, frame: Writable, count: int, gain: int, bits: int, each: bool) -> object: ...

class Stored(Protocol):
    data: bytearray

# A view's route to one strip: its pixels, the first of its LEDs that the view has, the place in the
# view's picture of each LED from there on, where each byte of an LED lies in such a place, and the
# place from which those places are counted.
# In a picture of n places, an LED that mirrors a place's first LED has that place plus n. An LED
# that is left out has 2 * n or more.
Places = array[int] | memoryview
Route = tuple[Stored, int, Places, bytearray, int]

class Router(Protocol):
    """Moves colours between strips and a picture, which has R, G, B for each place."""

    def spread(self, source: Readable) -> None: ...
    def spread_some(self, start: int, stop: int, step: int) -> None: ...
    def fill(self, colors: bytearray, at: int, start: int, stop: int) -> None: ...
    def gather(self) -> None: ...
    def rework(self, kernel: Callable[[bytearray, int, int], object], a: int, b: int) -> None: ...

class ViewKernels(Protocol):
    """view.py. To store one colour, it reads a view's Table, which _view/table.py explains."""

    @property
    def Router(self) -> Callable[[Sequence[Route], bytearray, int], Router]:
        """Takes the routes, the picture and its channel_bytes."""

    def store_at(self, view: object, index: object, color: object, /) -> object: ...
    def store_at_point(self, matrix: object, point: object, color: object, /) -> object: ...
    def expand_565(self, picture: bytearray, source: Readable, channel_bytes: int) -> object: ...

Values = bytearray | array[int]  # of one byte each, or of two

Amount = int | bytearray  # a share of 2 ** 24, or one for each LED, of which 255 is the whole

class Repeated(Protocol):
    """What blend(), blur() or fade() is called on, again and again."""

    _threshold: int

class EffectKernels(Protocol):
    """effects.py. Their callers see to it that the buffers' lengths agree.

    A mode lays a new value over an old one. With part(x) = floor(x * amount + threshold / 2 ** 24)
    for x >= 0, and part(-x) = -part(x), the result of each mode is:

    0, "mix": old + part(new - old)
    1, "add": min(full, old + part(new))
    2, "max": max(old, part(new))
    3, for fade(): part(new)

    For mix() of 8-bit values, a share is a multiple of 256.
    """

    def mix(
        self,
        old: Values,
        new: Values,
        channel_bytes: int,
        amount: Amount,
        mode: int,
        threshold: int,
    ) -> object: ...
    def fill(self, values: Values, channel_bytes: int, channels: int) -> object: ...
    def wave(
        self,
        target: bytearray,
        columns: int,
        start: int,
        step_x: int,
        step_y: int,
        along: bytearray | None,
        sine: bool,
    ) -> object: ...
    def scroll(
        self, target: bytearray, source: bytearray, columns: int, right: int, down: int, ring: bool
    ) -> object: ...
    def blur(
        self,
        target: Values,
        source: Values,
        channel_bytes: int,
        columns: int,
        channels: int,
        ring: bool,
        amount: Amount,
        mode: int,
        threshold: int,
    ) -> object: ...
    def color_table(self, values: Values) -> object: ...
    def look_up(
        self, picture: Values, values: bytearray, table: Any, shift: int, channel_bytes: int, /
    ) -> object: ...

class Clouds(Protocol):
    def draw(
        self,
        target: bytearray,
        columns: int,
        scratch: Values,
        first: int,
        count: int,
        period: int,
        position: int,
        step: int,
        y: int,
        step_y: int,
        z: int,
        /,
    ) -> object: ...

class NoiseKernels(Protocol):
    """noise.py"""

    @property
    def Clouds(self) -> Callable[[array[int], bytearray], Clouds]:
        """Takes four tables of 256 numbers, in 1024ths above 32768, and a shuffled order.

        A whole y and z pick a table by their sum, and a start in it through the order.
        """

class Font(Protocol):
    """What draw uses of a module that font_to_py has made."""

    def hmap(self) -> bool:
        """Whether a bitmap goes row by row, or else column by column. Each begins a new byte."""

    def reverse(self) -> bool: ...
    def get_ch(self, character: str, /) -> tuple[Readable, int, int]:
        """Returns a bitmap, its height and its width."""

# A letter or a picture: its column in a line of text, its source, width, height, across, down and
# flip, and a last item in which a kernel may keep what it has worked out.
Stamp = list[Any]

class StampingKernels(Protocol):
    """stamping.py"""

    def stamp(
        self,
        screen: Any,
        values: bytearray | None,
        columns: int,
        rows: int,
        x: int,
        y: int,
        stamp: Stamp,
        ink: bytearray | None,
    ) -> object:
        """Draws it at x, y, and clips it. Its point u, v is at i = u * across + v * down.

        For a letter, flip is 0 or 7. If bit (i % 8) ^ flip of byte i // 8 is set, the place gets
        the ink, which is a colour, or one byte for the values.

        For a picture, flip is -1. The place gets the colour at byte i, unless that is the ink.
        Low bytes come first.
        """
