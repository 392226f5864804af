"""Picks the kernels of layouts for this runtime."""

from micropython import const

from . import MICROPYTHON

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .interface import LayoutKernels

    kernels: LayoutKernels

if MICROPYTHON:
    from .micropython import layouts as kernels
else:
    from .circuitpython import layouts as kernels

__all__ = ("kernels",)
