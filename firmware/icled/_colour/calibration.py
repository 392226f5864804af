"""Calibration: dims each LED to a share of its own, so that unequal LEDs look alike.

It works on a strip's levels, after gamma, brightness and white. Dithering and the budget follow it.
"""

from array import array

from micropython import const

from .._loader import MICROPYTHON, load_unit
from .._protocol.errors import check_fraction
from .._protocol.frames import ALL
from .shading import UNITY, Shader

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from .._protocol.types import Readable, Writable
    from .._runtime_types import CalibrationKernels, Share, Tone

    kernels: CalibrationKernels

if MICROPYTHON:
    from .._micropython import calibration as kernels
else:
    from .._circuitpython import calibration as kernels

_NUMBERS, _TRIPLES = (float, int), (tuple, list)


def _factor(index: int, share: object) -> int:
    if not (isinstance(share, _NUMBERS) and 0 <= share <= 1):  # naming each item would be slow
        share = check_fraction("calibration[%d]" % index, share)
    return int(share * UNITY + 0.5)


def _factors(items: Iterable[Share], count: int, offsets: bytes) -> array[int]:
    """Checks the items, and returns a factor for each channel, in wire order."""
    if isinstance(items, (str, dict, set, int, float)):
        problem = "calibration must be a list with an item for each LED, or None, not %r"
        raise TypeError(problem % (items,))
    factors, index = array("H", bytearray(6 * count)), 0
    for item in items:
        if index == count:
            raise ValueError("calibration[%d] is one too many for %d LEDs" % (index, count))
        at = 3 * index
        if not isinstance(item, _TRIPLES):
            factors[at] = factors[at + 1] = factors[at + 2] = _factor(index, item)
        elif len(item) == 3:
            for channel in range(3):
                factors[at + offsets[channel]] = _factor(index, item[channel])
        else:
            problem = "calibration[%d] must be one share, or three for red, green and blue, not %r"
            raise ValueError(problem % (index, item))
        index += 1
    if index < count:
        raise ValueError("calibration[%d] is missing: it needs %d items" % (index, count))
    return factors


class Calibration:
    """Stands in for the kernel that applies a tone, at either width of levels."""

    def __init__(self, shader: Shader, items: Iterable[Share]) -> None:
        self._shader = shader
        self._narrow_size = 3 * shader.count
        self._tone: Tone | None = None
        self._copied_size = 0  # of levels that this tone leaves equal to the stored colours
        self._shares = kernels.Shares(_factors(items, shader.count, shader.offsets))

    def items(self) -> tuple[Share, ...]:
        """The user's own list is not kept, since its floats would take several times the RAM."""
        shader, factors = self._shader, self._shares.factors()
        items: list[Share] = []
        for at in range(0, len(factors), 3):
            shares = tuple([round(factors[at + offset] / UNITY, 4) for offset in shader.offsets])
            items.append(shares[0] if shares.count(shares[0]) == 3 else shares)
        return tuple(items)

    def shade(self, tone: Tone, levels: Writable, data: Readable, rated: Sequence[int]) -> int:
        if tone is not self._tone:  # finding this out for each frame would take 0.1 ms
            shader = self._shader
            neutral = shader.brightness == shader.gamma == 1 and shader.white == Shader.white
            self._tone, self._copied_size = tone, len(data) if neutral else 0
        size = len(levels)
        if size == self._copied_size:
            levels[ALL] = data
        elif size == self._narrow_size:
            tone.shade(levels, data, ())
        else:
            load_unit("16-bit").shade(tone, levels, data, ())  # only a look-up: it is loaded by now
        return self._shares.apply(levels, rated)


def calibrate(shader: Shader | None, items: Iterable[Share] | None) -> None:
    """A View or a Matrix has no shader to give."""
    if shader is None:
        raise AttributeError("calibration goes with the LEDs themselves: set it on each Strip")
    calibration = None if items is None else Calibration(shader, items)
    # One step, which Ctrl-C cannot split. It ends the shortcuts that would go past a calibration.
    shader.unshaded = shader.copies = shader.needs_only_its_tone = False
    shader.calibration = calibration
    if not calibration:  # these find out again which shortcuts hold
        shader.set_dither(shader.dither)
        shader.set_gamma(shader.gamma)
