"""The port and the kernels for CircuitPython. ../interface.pyi says what each must do.

There is no viper, so loops run in the runtime's C code wherever they can: slice copies, map(),
sum() and ulab.
"""
