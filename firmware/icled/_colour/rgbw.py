"""Shading for LEDs with a white channel. Their colours are stored with three, like any others."""

from micropython import const

from .._loader import MICROPYTHON
from .pixels import offsets_of, order_name
from .shading import UNITY, Shader, dimmed, dimming, scale

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._protocol.types import Frame, Readable, Writable
    from .._runtime_types import RgbwKernels

    kernels: RgbwKernels

if MICROPYTHON:
    from .._micropython import rgbw as kernels
else:
    from .._circuitpython import rgbw as kernels


class RgbwShader(Shader):
    """Shades three channels, and then moves what they have in common to the white one.

    All four are counted at one current, so their load can be measured as if they were three.
    """

    def _take_order(self, order: object) -> None:
        if not isinstance(order, str) or sorted(order.upper()) != ["B", "G", "R", "W"]:
            problem = "order must hold R, G, B and W once each, like 'GRBW', not %r"
            raise ValueError(problem % (order,))
        self._white_at = order.upper().index("W")
        self.offsets = offsets_of(order.upper().replace("W", ""))
        self._colored = bytearray(3 * self.count)  # the levels before the white is taken out

    def order(self) -> str:
        name = order_name(self.offsets)
        return name[: self._white_at] + "W" + name[self._white_at :]

    def shade(self, levels: Writable, data: Readable, frame: Frame, measure: bool) -> int:
        headroom = self.budget.headroom
        if self._ditherer:
            self._ditherer.shade(self.tone, self._colored, data)
        else:
            self.tone.shade(self._colored, data, ())
        kernels.split(levels, self._colored, self._white_at)
        load = self.measure(levels, frame) if measure or headroom is not None else 0
        return self.dim(levels, frame, load, dimming(load, headroom))

    def measure(self, levels: Readable, frame: Frame) -> int:
        if levels is self._colored:  # the ditherer asks what these would take
            kernels.split(self._trial, levels, self._white_at)
            levels = self._trial
        return Shader.measure(self, levels, frame)

    def dim(self, levels: Writable, frame: Frame, load: int, factor: int) -> int:
        if self._ditherer and factor < UNITY:
            allowed = dimmed(load, factor)
            self._trial = levels
            self._ditherer.dim(self._colored, frame, factor, allowed)
            kernels.split(levels, self._colored, self._white_at)  # a callback may have had a trial
            load = self.measure(levels, frame)
            factor = dimming(load, allowed)
        if factor < UNITY:
            scale(levels, factor, 1)
        return dimmed(load, factor)
