"""What each runtime's files provide. Only mypy reads this, and holds both runtimes to it.

On MicroPython the kernels are viper. It checks no index, so each takes its bounds from len() of
the buffer that it writes. MicroPython 1.26 and 1.27 ruin a variable that alone indexes a ptr16 or
ptr32, so such an index is always an expression. CircuitPython has no viper, so its loops run in the
runtime's C code wherever they can: slice copies, map(), sum() and ulab.

In the kernels, `width` is the bytes per channel, high byte first, and `places` holds the wire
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
    """*_port.py"""

    @property
    def Port(self) -> Callable[[Pins, Timing], Port]: ...
    def freq(self) -> int: ...
    def ticks_ms(self) -> int: ...
    def has_pin(self, number: int) -> bool: ...
    def pin_number(self, pin: object) -> int | None: ...
    def check_machine(self, sm: int | None, pins: Pins) -> None:
        """Raises unless a line on these pins can have this state machine, once it takes over."""

# Checks one colour and writes it: the target, an index, the colour, the places and the width.
Put = Callable[[bytearray, int, Color, bytes, int], None]

class PixelKernels(Protocol):
    """*_pixels.py"""

    def store(self, strip: object, index: object, color: object, /) -> object:
        """Strip.__setitem__: stores plain valid colours, and leaves all else to _assign()."""

    def repeat(self, buffer: Writable, size: int) -> object:
        """Repeats the first `size` bytes to the end."""

    def repeat_between(self, buffer: Writable, size: int, start: int, end: int, /) -> object:
        """Likewise, within a part of the buffer."""

    def read(self, strip: object, index: object, /) -> tuple[int, ...]:
        """Strip.__getitem__: reads one 8-bit colour, and leaves all else to _read()."""

    def pack(
        self, target: bytearray, colors: Sequence[Color], places: bytes, width: int, put: Put
    ) -> object:
        """Writes colours in wire order, and gives put() any that are unusual or bad."""

    def scatter(
        self, target: bytearray, source: Readable, start: int, stride: int, size: int
    ) -> object:
        """Copies pixels of so many bytes to every stride-th byte."""

    def colors(self, data: bytearray, places: bytes, indexes: range) -> Iterator[tuple[int, ...]]:
        """Reads 8-bit colours at rising indexes, each when it is asked for."""

class DrawingKernels(Protocol):
    """*_drawing.py"""

    def rotate(self, buffer: Writable, size: int) -> object:
        """Moves the last `size` bytes to the front."""

    def has_items(self, buffer: object, width: int) -> bool:
        """Whether it is a buffer, and its items, if any, have this many bytes."""

    def reorder(
        self, data: Writable, values: Readable | array[int], places: bytes, width: int, back: bool
    ) -> object:
        """Copies values, low byte first, to their places in the data, or else the other way."""

    def rainbow(self, buffer: Writable, phase: int, step: int, places: bytes, width: int) -> object:
        """Fills with pure hues. The phase runs through six sectors of 1 << 24."""

    def scale(self, buffer: Writable, factor: int, width: int) -> object:
        """Multiplies every channel by factor / 2 ** 15, rounding down."""

    def blend(
        self, target: Writable, stops: Readable, width: int, steps: int, start: int
    ) -> object:
        """Blends from the first stop to the last over so many LEDs, and then holds the last.

        The first LED lies start / 256 of an LED past the first stop.
        """

    # Users call these two directly, since a second call would double their cost.
    def hsv(
        self, hue: float, saturation: float = 1.0, value: float = 1.0, *, depth: int = 8
    ) -> tuple[int, int, int]: ...
    def wheel(self, position: float) -> tuple[int, int, int]: ...

class Tone(Protocol):
    """Turns stored values into levels: through a curve, then by a factor for each channel."""

    def shade(
        self, target: Writable, source: Readable, width: int, microamps: Sequence[int], /
    ) -> int:
        """Writes levels of this width. Returns their microamps, rounded up, or 0 if given none."""

class ShadingKernels(Protocol):
    """*_shading.py"""

    @property
    def Tone(self) -> Callable[[array[int] | None, Sequence[int], Any], Tone]:
        """Takes a curve, three factors, and the Tone that it replaces, if any. That still works.

        Entry k of the curve is the 16-bit level of the value k, or 257 * k; None is linear.
        Values between are interpolated. The factors are in wire order, and 1 << 15 is unity.
        """

    def scale(self, buffer: Writable, factor: int, width: int) -> object: ...
    def measure(self, levels: Readable, microamps: Sequence[int]) -> int:
        """Returns the microamps of 8-bit levels, rounded up."""

    def weigh(self, levels: Readable, words: Readable) -> int:
        """Returns the sum of level * (31 + gain), with a setup word for each LED."""

    def dither(
        self, target: Writable, wide: Readable, errors: Readable, carried: Writable
    ) -> object:
        """Rounds 16-bit levels to 8 bits. Errors, in 256ths of a step, go in and come out.

        Channels of one LED with the same level take the last one's error, so that grey stays grey.
        """

    def weave(self, frame: Writable, count: int, gain: int, bits: int, each: bool) -> object:
        """Rewrites a 48-bit frame's payload with the gain before all pixels, or after each.

        The pixels wait at the end of the payload, between the frame's first and last word.
        """

class Stored(Protocol):
    data: bytearray

# A view's share of one strip: its pixels, the first of its LEDs that the view has, the place in the
# view's picture of each LED from there on, and where each byte of an LED lies in such a place.
# The place is 0xFFFF for an LED that is left out, and has 0x8000 added for one that only mirrors.
Share = tuple[Stored, int, array[int], bytearray]

class Router(Protocol):
    """Moves colours between strips and a picture, which has R, G, B for each place."""

    def spread(self, source: Readable) -> None:
        """Takes the picture, or other bytes in its form."""

    def fill(self) -> None:
        """Gives every LED the picture's first colour."""

    def gather(self) -> None:
        """Fills the picture, apart from its gaps."""

class ViewKernels(Protocol):
    """*_view.py"""

    @property
    def Router(self) -> Callable[[Sequence[Share], bytearray, int], Router]:
        """Takes the shares, the picture and its width."""

    def store_at(self, view: object, index: object, color: object, /) -> object:
        """View.__setitem__: stores a usual colour on one LED, and leaves all else to _assign()."""

    def store_at_point(self, matrix: object, point: object, color: object, /) -> object:
        """Matrix.__setitem__, likewise."""

    def expand_565(self, picture: bytearray, source: Readable, width: int) -> object:
        """Fills the picture from RGB565 words, low byte first."""

Values = bytearray | array[int]  # of one byte each, or of two

class EffectKernels(Protocol):
    """*_effects.py. Their callers see to it that the buffers' lengths agree."""

    def mix(
        self, old: Values, new: Values, width: int, share: int, shares: bytearray | None
    ) -> object:
        """Moves values towards new ones by share / 2 ** 15, or each LED's by its own / 255.

        It rounds towards the new. Those are repeated if they are only one value, or one colour.
        """

    def invert(self, target: bytearray, source: bytearray) -> object: ...
    def wave(
        self,
        target: bytearray,
        columns: int,
        start: int,
        step_x: int,
        step_y: int,
        along: bytearray | None,
        sine: bool,
    ) -> object:
        """Draws a sine, or else a ramp. A turn is 1 << 28."""

    def scroll(
        self, target: bytearray, source: bytearray, columns: int, right: int, down: int, ring: bool
    ) -> object:
        """Moves by at most the width and the height, and on a ring never to the left."""

    def blur(
        self, target: Values, source: Values, width: int, columns: int, channels: int, ring: bool
    ) -> object: ...
    def color_table(self, values: Values) -> object:
        """Takes R, G, B for each of 256 colours, and returns what look_up() needs of them."""

    def look_up(
        self, picture: Values, values: bytearray, table: Any, shift: int, width: int, /
    ) -> object:
        """Fills the picture with the colour of each value + shift."""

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
    ) -> object:
        """Coordinates have 21 bits of fraction.

        For each row it makes a line of `count` numbers, from the whole x `first` on and around the
        period. The position counts from that line's second number, and also goes around.
        """

class NoiseKernels(Protocol):
    """*_noise.py"""

    @property
    def Clouds(self) -> Callable[[array[int], bytearray], Clouds]:
        """Takes four tables of 256 numbers, in 1024ths above 32768, and a shuffled order.

        A whole y and z pick a table by their sum, and a start in it through the order.
        """
