"""Shading for LEDs with a white channel. Their colours are stored with three, like any others."""

from micropython import const

from .._loader import MICROPYTHON
from .pixels import offsets_of, order_name
from .shading import Shader

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._protocol.types import Readable, Writable
    from .._runtime_types import RgbwKernels

    kernels: RgbwKernels

if MICROPYTHON:
    from .._micropython import rgbw as kernels
else:
    from .._circuitpython import rgbw as kernels


class RgbwShader(Shader):
    """Shades three channels, and then moves what they have in common to the white one.

    All four channels take the same current at full level. So the code that adds up the current of
    three-channel LEDs gives the right sum for these too.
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

    def shade(self, levels: Writable, data: Readable, rated: Sequence[int]) -> int:
        Shader.shade(self, self._colored, data, ())
        kernels.split(levels, self._colored, self._white_at)
        return self.measure(levels, rated) if rated else 0

    def measure(self, levels: Writable, rated: Sequence[int]) -> int:
        if levels is self._colored:  # the ditherer's, which still have their white in them
            kernels.split(self._trial, levels, self._white_at)
            levels = self._trial
        return Shader.measure(self, levels, rated)

    def redither(self, levels: Writable, rated: Sequence[int], factor: int, microamps: int) -> int:
        self._trial = levels  # where measure() may split the ditherer's attempts
        Shader.redither(self, self._colored, rated, factor, microamps)
        kernels.split(levels, self._colored, self._white_at)  # a callback may have moved _trial
        return self.measure(levels, rated)
