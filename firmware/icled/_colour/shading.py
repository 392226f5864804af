"""Gamma, brightness, white, dithering and the power budget: colours on their way out."""

from array import array

from micropython import const

from .._protocol.errors import UnsupportedError, check_choice, check_fraction, check_number
from .._runtimes import MICROPYTHON
from .._runtimes.cores import alone
from .budget import UNITY, Budget, dimmed, dimming

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._protocol.records import Frame, Part, Readable, Writable
    from .._runtimes.interface import ShadingKernels
    from .dithering import Ditherer
    from .interface import Color, Rgb

    kernels: ShadingKernels

if MICROPYTHON:
    from .._runtimes.micropython import shading as kernels
else:
    from .._runtimes.circuitpython import shading as kernels

__all__ = ("Shader", "kernels")

_FULL_SCALE = const(255 * 62)  # a channel at full level and full gain, in the units of weigh()

_last_curve = (1.0, array("H"))  # strips mostly share a gamma, and 256 powers are slow


def _curve(gamma: float) -> array[int]:
    global _last_curve
    known_gamma, curve = _last_curve  # read once: the other core may replace it
    if known_gamma != gamma:
        curve = array("H", bytearray(512))
        for value in range(256):
            curve[value] = int(65535 * (value / 255) ** gamma + 0.5)
        _last_curve = (gamma, curve)
    return curve


def _ditherer_class() -> type[Ditherer]:
    from .dithering import Ditherer

    return Ditherer


def _shares(white: Color) -> bytearray:
    from .colours import put

    shares = bytearray(3)
    put(shares, 0, white, b"\0\1\2", 1)
    return shares


class Shader:
    """One strip's settings. A setter that raises has changed nothing."""

    def __init__(self, part: Part, count: int, places: bytes, depth: int) -> None:
        self.brightness = 1.0
        self.gamma = 1.0
        self.white: Rgb = (255, 255, 255)
        self.dither = False
        self.budget = Budget(None, part.idle_microamps * count)
        self._part = part
        self._count = count
        self._places = places
        self._depth = depth
        self._curve: array[int] | None = None
        self._tone = kernels.Tone()
        self._ditherer: Ditherer | None = None
        self._retune()

    def configure(
        self,
        brightness: float,
        gamma: float,
        max_milliamps: float | None,
        white: Color | None,
        dither: bool,
    ) -> Shader:
        self.set_brightness(brightness)
        self.set_gamma(gamma)
        self.set_budget(max_milliamps)
        self.set_white(white)
        self.set_dither(dither)
        return self

    def _retune(self) -> None:
        factors = [int(self.brightness * UNITY + 0.5)] * 3
        for channel in range(3):
            place = self._places[channel]
            factors[place] = (factors[place] * self.white[channel] + 254) // 255
        self._tone.set(self._curve, factors)
        # Whether the levels are the stored values.
        self.plain = (
            min(factors) == UNITY
            and self._curve is None
            and self.budget.headroom is None
            and 3 * self._depth == self._part.bits
        )

    def set_white(self, white: Color | None) -> None:
        self.white = (255, 255, 255) if white is None else tuple(alone(_shares, white))
        self._retune()

    def set_dither(self, dither: bool) -> None:
        narrow = self._part.bits == 24  # 16-bit levels need no rounding
        if not check_choice("dither", dither, (False, True)):
            if narrow and self._depth == 16:
                raise UnsupportedError("%s has 16-bit colour only by dither" % self._part.name)
            self._ditherer = None
        elif narrow and self._ditherer is None:
            self._ditherer = alone(_ditherer_class)(self._count)
        self.dither = bool(dither)

    def set_brightness(self, brightness: float) -> None:
        self.brightness = check_fraction("brightness", brightness)
        self._retune()

    def set_gamma(self, gamma: float) -> None:
        gamma = check_number("gamma", gamma, 0.01, 100)
        self._curve = None if gamma == 1 else _curve(gamma)
        self.gamma = gamma
        self._retune()

    def set_budget(self, max_milliamps: float | None) -> None:
        self.budget = Budget(max_milliamps, self.budget.idle)
        self._retune()

    def shade(self, levels: Writable, data: Readable, frame: Frame, measure: bool) -> int:
        """Writes the levels to send, and returns their load if that is asked for."""
        headroom = self.budget.headroom
        measure = measure or headroom is not None
        if self._ditherer or frame.words:
            load = self._shade_apart(levels, data, frame, measure)
        else:
            load = self._tone.shade(levels, data, frame.width, frame.microamps if measure else ())
        if headroom is None or load <= headroom:
            return load
        return self.dim(levels, frame, load, dimming(load, headroom))

    def _shade_apart(self, levels: Writable, data: Readable, frame: Frame, measure: bool) -> int:
        ditherer = self._ditherer
        if ditherer:
            self._tone.shade(ditherer.wide, data, 2, ())
            ditherer.round(levels)
        else:
            self._tone.shade(levels, data, 1, ())
        return self.measure(levels, frame) if measure else 0

    def sent(self) -> None:
        """The levels last written are going out."""
        if self._ditherer:
            self._ditherer.advance()

    def measure(self, levels: Readable, frame: Frame) -> int:
        """Returns the load of 8-bit levels."""
        words, full = frame.words, frame.microamps[0]
        if not words:
            return kernels.measure(levels, frame.microamps)
        total = kernels.weigh(levels, words)
        # In two steps, rounding up, to stay within 30 bits.
        return total // _FULL_SCALE * full - total % _FULL_SCALE * -full // _FULL_SCALE

    def dim(self, levels: Writable, frame: Frame, load: int, factor: int) -> int:
        """Scales what shade() wrote, and returns its new load."""
        if factor == UNITY:
            return load
        ditherer = self._ditherer
        if ditherer:
            allowed = dimmed(load, factor)
            kernels.scale(ditherer.wide, factor, 2)
            ditherer.round(levels)
            load = self.measure(levels, frame)
            if load > allowed:  # more channels were rounded up than down
                step = min(frame.microamps) // (510 if frame.words else 255)
                ditherer.take_back(levels, (load - allowed) // step + 1)
                load = self.measure(levels, frame)
            factor = dimming(load, allowed)
        if factor < UNITY:
            kernels.scale(levels, factor, frame.width)
        return dimmed(load, factor)
