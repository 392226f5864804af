"""Dithering: rounds 16-bit levels to 8 bits, so that they are right on average over frames."""

from micropython import const

from .._loader import MICROPYTHON

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .._protocol.types import Readable, Writable
    from .._runtime_types import DitherKernels, ShadingKernels, Tone, WideKernels

    kernels: DitherKernels
    shading: ShadingKernels
    wide: WideKernels

if MICROPYTHON:
    from .._micropython import dithering as kernels
    from .._micropython import shading, wide
else:
    from .._circuitpython import dithering as kernels
    from .._circuitpython import shading, wide

_GOLDEN = const(159)  # about 0.618 of 256; steps of this size cover that range most evenly

_phase = 0  # where the next strip's starting errors go on from the last one's


class Ditherer:
    """Carries each channel's rounding error into the next frame."""

    def __init__(self, count: int, measure: Callable[[Writable, Sequence[int]], int]) -> None:
        global _phase
        self._measure = measure
        self._exact = bytearray(6 * count)  # the levels, before they are rounded
        self._errors = bytearray(3 * count)  # from the last frame that was sent
        self._carried = bytearray(3 * count)  # from the frame that is being made
        # Each LED starts with a different error, so that LEDs of one colour do not blink in step.
        for at in range(3 * count):
            self._errors[at] = (_phase + at // 3 * _GOLDEN) & 255
        _phase = (_phase + count * _GOLDEN) & 255
        self._first = self._next = 0  # where _take_back() starts, in this frame and the next

    def shade(
        self, tone: Tone, levels: Writable, data: Readable, calibration: WideKernels | None
    ) -> None:
        (calibration or wide).shade(tone, self._exact, data, ())
        self._round(levels)

    def _round(self, levels: Writable) -> None:
        """May be repeated: the errors move on only in advance()."""
        kernels.dither(levels, self._exact, self._errors, self._carried)
        self._next = self._first

    def advance(self) -> None:
        """Follows a frame that was sent. Its errors become those that the next one makes up for."""
        self._errors, self._carried = self._carried, self._errors
        self._first = self._next

    def dim(self, levels: Writable, rated: Sequence[int], factor: int, allowed: int) -> int:
        """Dims what shade() wrote, and returns its microamps, which seldom exceed `allowed`."""
        shading.scale(self._exact, factor, 2)
        self._round(levels)
        microamps = self._measure(levels, rated)
        step = rated[0] // 255 + 1
        for _ in range(4):
            if microamps > allowed:  # more channels were rounded up than down
                self._take_back(levels, (microamps - allowed) // step + 1)
                microamps = self._measure(levels, rated)
        return microamps

    def _take_back(self, levels: Writable, steps: int) -> None:
        """Rounds down about so many channels that were rounded up, a whole LED at a time."""
        count, exact = len(levels), self._exact
        at = self._next
        for _ in range(count):
            if levels[at] > ((exact[2 * at] * 255 + exact[2 * at + 1]) >> 8):
                levels[at] -= 1
                self._carried[at] = 255
                steps -= 1
            at = at + 1 if at + 1 < count else 0
            if steps <= 0 and not at % 3:
                break
        self._next = at
