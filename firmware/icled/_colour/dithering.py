"""Dithering: each channel's rounding error is carried into the next frame."""

from micropython import const

from .._runtimes import MICROPYTHON

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._runtimes.interface import ShadingKernels, Writable

    kernels: ShadingKernels

if MICROPYTHON:
    from .._runtimes.micropython import shading as kernels
else:
    from .._runtimes.circuitpython import shading as kernels

_GOLDEN = const(159)  # 256ths; steps of this size spread any run of LEDs evenly

_phase = 0


class Ditherer:
    def __init__(self, count: int) -> None:
        global _phase
        self.wide = bytearray(6 * count)  # the exact levels, which the shader writes
        self._errors = bytearray(3 * count)
        self._carried = bytearray(3 * count)
        # Unlike errors to start with keep LEDs of one colour from blinking in step.
        for at in range(3 * count):
            self._errors[at] = _phase + at // 3 * _GOLDEN & 255
        _phase = _phase + count * _GOLDEN & 255
        self._next = 0

    def round(self, levels: Writable) -> None:
        """May be repeated: the errors move on only in advance()."""
        kernels.dither(levels, self.wide, self._errors, self._carried)

    def advance(self) -> None:
        self._errors, self._carried = self._carried, self._errors

    def take_back(self, levels: Writable, steps: int) -> None:
        """Rounds down up to so many channels that were rounded up, taking them in turn."""
        count = len(levels)
        at = self._next
        for _ in range(count):
            at = at + 1 if at + 1 < count else 0
            if self._carried[at] < self._errors[at]:
                levels[at] -= 1
                self._carried[at] = 255
                steps -= 1
                if steps <= 0:
                    break
        self._next = at
