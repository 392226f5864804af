"""Gamma, brightness and the power budget: what happens to colours on their way out."""

from array import array

from micropython import const

from .._protocol.checks import check_fraction, check_number
from .._runtimes import MICROPYTHON
from .budget import UNITY, Budget, dimmed, dimming

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._protocol.records import Frame, Readable, Writable
    from .._runtimes.interface import ShadingKernels

    kernels: ShadingKernels

if MICROPYTHON:
    from .._runtimes.micropython import shading as kernels
else:
    from .._runtimes.circuitpython import shading as kernels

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


class Shader:
    """One strip's settings. A setter that raises has changed nothing."""

    def __init__(
        self,
        idle_microamps: int,
        brightness: float = 1.0,
        gamma: float = 1.0,
        max_milliamps: float | None = None,
    ) -> None:
        self.brightness = check_fraction("brightness", brightness)
        self.budget = Budget(max_milliamps, idle_microamps)
        self._tone = kernels.Tone()
        self.set_gamma(gamma)

    def _retune(self) -> None:
        factor = int(self.brightness * UNITY + 0.5)
        self._tone.set(self._curve, (factor, factor, factor))
        # Whether levels of the stored width are the stored values.
        self.plain = factor == UNITY and self._curve is None and self.budget.headroom is None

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
        if headroom is None and not measure:
            return self._tone.shade(levels, data, frame.width, ())
        if frame.words:
            self._tone.shade(levels, data, 1, ())
            load = self.measure(levels, frame)
        else:
            load = self._tone.shade(levels, data, frame.width, frame.microamps)
        if headroom is None or load <= headroom:
            return load
        return self.dim(levels, frame, load, dimming(load, headroom))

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
        kernels.scale(levels, factor, frame.width)
        return dimmed(load, factor)
