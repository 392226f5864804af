"""Colours from hues."""

from micropython import const

from .._runtimes import MICROPYTHON

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._runtimes.interface import DrawingKernels

    kernels: DrawingKernels

if MICROPYTHON:
    from .._runtimes.micropython import drawing as kernels
else:
    from .._runtimes.circuitpython import drawing as kernels

hsv = kernels.hsv
wheel = kernels.wheel
