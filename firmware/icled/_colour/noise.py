"""Smooth noise: random numbers at whole coordinates, and a cubic curve between them.

Simple noise of this kind shows its grid: it levels off at each random number, and has less contrast
between them. Two things hide that here. The curve passes through each number with a slope, which is
the difference of that number's neighbours. And it is made a ninth larger halfway between numbers.

Blending evenly spread numbers would make middling values too common. So the numbers are taken from
a bell curve, whose shape survives blending, and tanh() then spreads the result over 0 to 255.
"""

from array import array
from math import log

from micropython import const

from .._loader import MICROPYTHON
from .palette import check_finite

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._runtime_types import NoiseKernels, Values

    kernels: NoiseKernels

if MICROPYTHON:
    from .._micropython import noise as kernels
else:
    from .._circuitpython import noise as kernels

SCRATCH = 1312 if MICROPYTHON else 1  # 16-bit values for draw(); CircuitPython uses none
_BITS = const(21)  # of a coordinate's fraction
_CELL = const(1 << _BITS)  # the distance from one random number to the next
_MASK = const(256 * _CELL - 1)
_FEWEST_CELLS = const(3)  # around a ring; with fewer, the pattern could not travel round it


def _shuffled(seed: int) -> bytearray:
    order = bytearray(range(256))
    for last in range(255, 0, -1):
        seed = seed * 3877 % 131071
        other = seed % (last + 1)
        order[last], order[other] = order[other], order[last]
    return order


def _lattice() -> array[int]:
    """Returns four shuffles of 256 numbers on a bell curve, in 1024ths above 32768."""
    bell = [32768 + round(1024 * log((rank + 1) / (256 - rank))) for rank in range(256)]
    return array("H", [bell[rank] for seed in (101, 202, 303, 404) for rank in _shuffled(seed)])


_clouds = kernels.Clouds(_lattice(), _shuffled(505))


def fixed(name: str, coordinate: float) -> int:
    """Checks a coordinate, and returns it in the form that draw() takes."""
    try:
        if 0 <= coordinate < 256:
            return int(coordinate * _CELL) & _MASK
    except TypeError:
        pass
    return int(check_finite(name, coordinate) % 256 * _CELL) & _MASK


def _step_around(cells: int, columns: int) -> int:
    """Returns cells / columns. It divides twice, as an integer of over 30 bits takes memory."""
    rest = (cells % columns) << 13
    low = (rest % columns * 256 + columns // 2) // columns
    return cells // columns % 256 * _CELL + rest // columns * 256 + low


def draw(
    target: bytearray,
    columns: int,
    ring: bool,
    scratch: Values,
    x: int,
    y: int,
    z: int,
    step: int,
    step_y: int,
) -> None:
    """Fills rows of `columns` with noise from (x, y, z) on, a step apart. All are from fixed().

    For a ring, the step is changed so that a whole number of cells goes round, and no seam shows.
    """
    period, first = 256, ((x >> _BITS) - 1) & 255
    if ring and step:
        backwards = step > _MASK // 2
        around = (_MASK + 1 - step if backwards else step) / _CELL * columns
        cells = max(_FEWEST_CELLS, int(around + 0.5))
        if cells >= 256:  # the noise's own repeats then close the ring
            cells, first = (cells + 128) // 256 * 256, 255
        else:
            period, first = cells, cells - 1
            # x wraps at 256. It is scaled to make that a whole number of turns, so nothing jumps.
            x = (x >> 8) * ((256 + cells // 2) // cells) % _CELL * cells
        step = _step_around(cells, columns)
        step = (-step if backwards else step) % (period * _CELL)
        count = period + 3
    else:
        x %= _CELL
        count = min(259, 5 + ((step >> 14) + 1) * columns // 128)
    _clouds.draw(target, columns, scratch, first, count, period, x, step, y, step_y, z)
