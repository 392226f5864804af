"""Brightness, gamma and the power budget: what happens to colours on their way out."""

from micropython import const

from ._errors import check_fraction, check_number
from ._runtime import load_kernels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_kernels = load_kernels("icled._shading_viper")

_UNITY = const(1 << 15)  # the factor of scale() that changes nothing
_FULL_SCALE = const(255 * 62)  # a channel at full level and full gain, in the units of shade8()

_last_curve = (0.0, bytearray())  # strips mostly share a gamma, and 256 powers are slow


def headroom(max_milliamps: float | None, idle_microamps: int) -> int | None:
    """Returns the microamps that a budget leaves for light."""
    if max_milliamps is None:
        return None
    idle = idle_microamps / 1000
    value = check_number("max_milliamps, with %g mA idle," % idle, max_milliamps, idle, 1e6)
    return max(0, int(value * 1000) - idle_microamps)


def _table(brightness: float, gamma: float) -> bytearray:
    """Returns a 16-bit level, high byte first, for each of the 256 8-bit ones."""
    global _last_curve
    known_gamma, curve = _last_curve  # read once: the other core may replace it
    if known_gamma != gamma:
        curve = bytearray(512)
        for value in range(256):
            level = 257 * value if gamma == 1 else int(65535 * (value / 255) ** gamma + 0.5)
            curve[2 * value] = level >> 8
            curve[2 * value + 1] = level & 255
        _last_curve = (gamma, curve)
    if brightness < 1:
        curve = bytearray(curve)
        _kernels.scale(curve, int(brightness * _UNITY + 0.5), 2)
    return curve


def dimming(load: int, allowed: int) -> int:
    """Returns the factor that brings a load down to what is allowed, and never above."""
    while load >= 1 << 15:  # an integer of over 30 bits would be allocated
        load = load + 1 >> 1
        allowed >>= 1
    return allowed * _UNITY // load if allowed > 0 else 0


def dim(levels: Any, width: int, load: int, factor: int) -> int:
    """Scales the levels, and returns their new load."""
    _kernels.scale(levels, factor, width)
    return load // _UNITY * factor + (load % _UNITY * factor + _UNITY - 1) // _UNITY


class Shader:
    """One strip's settings, checked. Loads are in microamps above idle."""

    def __init__(self, settings: tuple[Any, ...], idle_microamps: int) -> None:
        brightness = check_fraction("brightness", settings[0])
        gamma = check_number("gamma", settings[1], 0.01, 100)
        self._headroom = headroom(settings[2], idle_microamps)
        self._table = _table(brightness, gamma)

    def shade(self, frame: Any, levels: Any, pixels: bytearray, measure: bool = True) -> int:
        """Writes the levels to send, and returns their load if that is asked for."""
        allowed = self._headroom
        measure = measure or allowed is not None
        if frame.width == 2:
            load = frame.shade(levels, pixels, self._table, measure)
        else:
            total = _kernels.shade8(levels, pixels, self._table, frame.words, measure)
            # In two steps, rounding up, to stay within 30 bits.
            full = frame.microamps
            load = total // _FULL_SCALE * full - total % _FULL_SCALE * -full // _FULL_SCALE
        if allowed is not None and load > allowed:
            return dim(levels, frame.width, load, dimming(load, allowed))
        return load
