"""Colours from hues."""

from micropython import const

from .._runtimes import MICROPYTHON

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._runtimes.interface import HueKernels

    kernels: HueKernels

if MICROPYTHON:
    from .._runtimes.micropython import hues as kernels
else:
    from .._runtimes.circuitpython import hues as kernels

hsv = kernels.hsv
wheel = kernels.wheel
