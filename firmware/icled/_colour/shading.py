"""Gamma, brightness and white: colours on their way out."""

from array import array
from math import exp, log

from micropython import const

from .._loader import MICROPYTHON, load_unit
from .._protocol.errors import (
    UnsupportedError,
    check_choice,
    check_fraction,
    check_int,
    check_number,
)
from .._protocol.parts import MAX_LEDS
from .pixels import offsets_of, order_name, put

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._protocol.types import Part, Readable, Writable
    from .._runtime_types import Color, MeasuringKernels, ShadingKernels, WideKernels
    from .dithering import Ditherer

    __all__ = ("scale",)
    kernels: ShadingKernels

if MICROPYTHON:
    from .._micropython import shading as kernels
else:
    from .._circuitpython import shading as kernels

scale = kernels.scale

UNITY = const(1 << 15)  # the factor that changes nothing
_NEUTRAL = (255, 255, 255)
_UNSHADED = (8, 1, 1, None, False, 24)

_last_curve = (1.0, array("H"))  # strips mostly share a gamma, and 256 powers are slow


def _curve(gamma: float) -> array[int] | None:
    global _last_curve
    if gamma == 1:
        return None
    known_gamma, curve = _last_curve  # read once: the other core may replace it
    if known_gamma != gamma:
        curve = array("H", bytearray(512))
        for value in range(1, 256):  # (value / 255) ** gamma, which MicroPython is slower at
            curve[value] = round(65535 * exp(gamma * log(value / 255)))
        _last_curve = (gamma, curve)
    return curve


def _balance(white: Color | None, depth: int) -> Sequence[float]:
    """At depth 16 it keeps fractions, and takes shares of 65535 too."""
    if white is None:
        return _NEUTRAL
    if isinstance(white, (int, float)) and 1000 <= white <= 20000:  # as 0xRRGGBB, a blue
        raise ValueError("for a temperature, write white=icled.kelvin(%d)" % white)
    levels = () if isinstance(white, (int, str)) else white
    balance = bytearray(6)
    put(balance, 0, white, b"\0\1\2", depth >> 3 if levels else 1)
    if levels and max(levels) < 4096:  # too dark for shares of 65535
        put(balance, 0, white, b"\0\1\2", 1)
    for level in levels:
        if isinstance(level, float) and (0 < level < 1 or max(levels) == 1):
            raise ValueError("white's shares run to 255, so %r is nearly black" % (white,))
    return tuple(levels if levels and depth == 16 else balance[:3])


class Shader:
    """How one strip's colours become levels. A setter acts whole, or not at all.

    Making one checks a strip's colour options, so that comes before any pin is touched.
    """

    # For a strip that shades nothing. Attributes of its own would slow a bus's discovery.
    brightness = 1.0
    gamma = 1.0
    white: Sequence[float] = _NEUTRAL
    dither = False
    unshaded = copies = needs_only_its_tone = True
    _curve: array[int] | None = None
    ditherer: Ditherer | None = None
    _wide: WideKernels | None = None
    tone = plain_tone = kernels.Tone(None, (UNITY,) * 3, None)

    def __init__(
        self,
        part: Part,
        count: int,
        order: str | None = None,
        depth: int = 8,
        brightness: float = 1.0,
        gamma: float = 1.0,
        white: Color | None = None,
        dither: bool = False,
    ) -> None:
        check_choice("depth", depth, (8, 16))
        self.part = part
        self.count = check_int("the number of LEDs", count, 1, MAX_LEDS)
        self._take_order(part.order if order is None else order)
        self.depth = depth
        if part.bits == 48:
            self._wide = load_unit("16-bit")
        self.idle = part.idle_microamps * count
        if (depth, brightness, gamma, white, dither, part.bits) != _UNSHADED:
            self.brightness = check_fraction("brightness", brightness)
            self.white = _balance(white, depth)
            self.set_dither(dither)
            self.set_gamma(gamma)

    def _take_order(self, order: object) -> None:
        self.offsets = offsets_of(order)

    def order(self) -> str:
        return order_name(self.offsets)

    def _retune(self, brightness: float, white: Sequence[float], gamma: float) -> None:
        curve = self._curve if gamma == self.gamma else _curve(gamma)
        full = int(brightness * UNITY + 0.5)
        factors = [full, full, full]
        if white != _NEUTRAL:
            top = 255 if max(white) < 256 else 65535
            for offset, level in zip(self.offsets, white):
                factors[offset] = min(full, -int(-full * max(0, level) // top))
        earlier = None if self.tone is Shader.plain_tone else self.tone  # that one is shared
        tone = kernels.Tone(curve, factors, earlier)
        # Whether the levels are the stored values.
        unshaded = min(factors) == UNITY and curve is None and 3 * self.depth == self.part.bits
        copies = unshaded and self.depth == 8  # and the frame has nothing else that changes
        # One step: there is no call or branch here, nor a tuple of four, which would take memory.
        self.brightness, self.white, self.gamma = brightness, white, gamma
        self._curve, self.tone = curve, tone
        self.unshaded, self.copies = unshaded, copies

    def set_white(self, white: Color | None) -> None:
        self._retune(self.brightness, _balance(white, self.depth), self.gamma)

    def set_dither(self, dither: bool) -> None:
        narrow = self.part.bits != 48  # 16-bit levels need no rounding
        dither = bool(check_choice("dither", dither, (False, True)))
        if narrow and self.depth == 16 and not dither:
            raise UnsupportedError("%s has 16-bit colour only by dither=True" % self.part.name)
        ditherer = None
        if dither and narrow:
            make = load_unit("dithering").Ditherer
            # RGBW levels have to be split first. The kernel itself saves two calls' stack.
            measure = self.measure if self.part.bits == 32 else load_unit("measuring").measure
            ditherer = self.ditherer or make(self.count, measure)
        plain = self.part.bits == 24 and not dither
        self.dither, self.ditherer, self.needs_only_its_tone = dither, ditherer, plain

    def set_brightness(self, brightness: float) -> None:
        self._retune(check_fraction("brightness", brightness), self.white, self.gamma)

    def set_gamma(self, gamma: float) -> None:
        gamma = check_number("gamma", gamma, 0.01, 100)
        self._retune(self.brightness, self.white, gamma)

    def shade(self, levels: Writable, data: Readable, rated: Sequence[int]) -> int:
        """Writes the levels to send. Returns their microamps, or 0 if `rated` is empty."""
        if self.ditherer:
            self.ditherer.shade(self.tone, levels, data)
            return self.measure(levels, rated) if rated else 0
        if self._wide:
            return self._wide.shade(self.tone, levels, data, rated)
        return self.tone.shade(levels, data, rated)

    def measure(self, levels: Writable, rated: Sequence[int]) -> int:
        """Returns the microamps that levels take. `rated` has each channel's at full level."""
        if self._wide:  # a tone that changes nothing leaves them as they are, and adds them up
            return self._wide.shade(Shader.plain_tone, levels, levels, rated)
        measuring: MeasuringKernels = load_unit("measuring")  # it came with the caller's own unit
        return measuring.measure(levels, rated)

    def redither(self, levels: Writable, rated: Sequence[int], factor: int, microamps: int) -> int:
        """Scales what shade() dithered to about this current, and returns the one that it has."""
        return self.ditherer.dim(levels, rated, factor, microamps)  # type: ignore[union-attr]
