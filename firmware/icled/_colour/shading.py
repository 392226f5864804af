"""Shading: applies gamma, brightness and white to stored colours, to get the levels to send.

A tone is the kernel that does it, with a gamma curve and a factor for each channel. `rated` is the
microamps that each channel takes at full level, with which the kernels also add up the current.
"""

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
    from .._runtime_types import Calibrating, Color, MeasuringKernels, ShadingKernels, WideKernels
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
_UNSHADED = (8, 1, 1, None, False, 24)  # depth, brightness, gamma, white, dither and bits

_last_curve = (1.0, array("H"))  # strips mostly share a gamma, and 256 powers are slow


def _curve(gamma: float) -> array[int] | None:
    global _last_curve
    if gamma == 1:
        return None
    known_gamma, curve = _last_curve  # read once: the other core may replace it
    if known_gamma != gamma:
        curve, halving = array("H", bytearray(512)), 0.5**gamma
        for value in range(128, 256):  # each lower value is a half, a quarter... of one of these
            level = 65535 * exp(gamma * log(value / 255))  # (value / 255) ** gamma, but quicker
            curve[value] = round(level)
            while not (value & 1):
                value, level = value >> 1, level * halving
                curve[value] = round(level)
        _last_curve = (gamma, curve)
    return curve


def _balance(white: Color | None, depth: int) -> Sequence[float]:
    """Checks a `white`, and returns its red, green and blue, where 255 leaves a channel as it is.

    At depth 16 they may have fractions, or run to 65535 instead.
    """
    if white is None:
        return _NEUTRAL
    if isinstance(white, (int, float)) and 1000 <= white <= 20000:  # it would be read as a blue
        raise ValueError("for a temperature, write white=icled.kelvin(%d)" % white)
    levels = () if isinstance(white, (int, str)) else white
    balance = bytearray(6)
    put(balance, 0, white, b"\0\1\2", depth >> 3 if levels else 1)
    if levels and max(levels) < 4096:  # too dark to be meant out of 65535, so 255 is the limit
        put(balance, 0, white, b"\0\1\2", 1)
    for level in levels:
        if isinstance(level, float) and (0 < level < 1 or max(levels) == 1):
            raise ValueError("white's shares run to 255, so %r is nearly black" % (white,))
    return tuple(levels if levels and depth == 16 else balance[:3])


class Shader:
    """How one strip's colours become levels. A setter that fails changes nothing.

    It checks a strip's colour options, so a Strip makes it before it touches any pin.
    """

    # The defaults are the class's, since setting them on 15 strips would slow a bus's discovery.
    brightness = 1.0
    gamma = 1.0
    white: Sequence[float] = _NEUTRAL
    dither = False
    unshaded = copies = needs_only_its_tone = True
    _curve: array[int] | None = None
    ditherer: Ditherer | None = None
    calibration: Calibrating | None = None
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
        # A new tone may reuse the old one's memory, but not plain_tone's, which all strips share.
        earlier = None if self.tone is Shader.plain_tone else self.tone
        tone = kernels.Tone(curve, factors, earlier)
        # Whether the levels are the stored values.
        unshaded = min(factors) == UNITY and 3 * self.depth == self.part.bits
        unshaded = unshaded and not (curve or self.calibration)
        copies = unshaded and self.depth == 8  # a frame is then a plain copy of the colours
        # Ctrl-C comes only at a call or a branch, so it cannot split these stores. They take three
        # lines because assigning four values at once would allocate a tuple.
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
            # RGBW needs our method, which takes the white out first. Other parts get the kernel
            # itself, which spares the second core's small stack two calls.
            measure = self.measure if self.part.bits == 32 else load_unit("measuring").measure
            ditherer = self.ditherer or make(self.count, measure)
        plain = self.part.bits == 24 and not (dither or self.calibration)
        self.dither, self.ditherer, self.needs_only_its_tone = dither, ditherer, plain

    def set_brightness(self, brightness: float) -> None:
        self._retune(check_fraction("brightness", brightness), self.white, self.gamma)

    def set_gamma(self, gamma: float) -> None:
        gamma = check_number("gamma", gamma, 0.01, 100)
        self._retune(self.brightness, self.white, gamma)

    def shade(self, levels: Writable, data: Readable, rated: Sequence[int]) -> int:
        """Writes the levels to send. Returns their microamps, or 0 if `rated` is empty."""
        if self.ditherer:
            self.ditherer.shade(self.tone, levels, data, self.calibration)
            return self.measure(levels, rated) if rated else 0
        kernel = self.calibration or self._wide
        if kernel:
            return kernel.shade(self.tone, levels, data, rated)
        return self.tone.shade(levels, data, rated)

    def measure(self, levels: Writable, rated: Sequence[int]) -> int:
        """Returns the microamps that levels take. `rated` has each channel's at full level."""
        if self._wide:  # a tone that changes nothing leaves them as they are, and adds them up
            return self._wide.shade(Shader.plain_tone, levels, levels, rated)
        measuring: MeasuringKernels = load_unit("measuring")  # only a look-up: it is loaded by now
        return measuring.measure(levels, rated)

    def redither(self, levels: Writable, rated: Sequence[int], factor: int, microamps: int) -> int:
        """Scales what shade() dithered to about this current, and returns the one that it has."""
        return self.ditherer.dim(levels, rated, factor, microamps)  # type: ignore[union-attr]
