"""The port and the kernels for MicroPython. ../interface.pyi says what each must do.

Viper checks no index, so every kernel takes its bounds from len() of the buffer it writes.
MicroPython 1.26 and 1.27 ruin a variable that alone indexes a ptr16 or ptr32, so such an index
is always an expression.
"""
