"""The port and the kernels for MicroPython. ../interface.pyi says what each must do.

Viper checks no index, so every kernel takes its bounds from len() of the buffer it writes.
MicroPython 1.26 and 1.27 ruin a variable that alone indexes a ptr16 or ptr32, so such an index
is always an expression.
"""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object, ptr8, ptr32, uint


# Here, because it is the one loop that the drop-in shares with Strip.
@micropython.viper
def repeat(buffer: object, size: int) -> int:
    at = size
    data = ptr8(buffer)
    end = int(len(buffer))
    if size < 1 or size > end:
        return 0
    while at < end:
        # Four copies fill whole words, so from there on words can be repeated.
        if at == size << 2 and int(uint(data)) & 3 == 0:
            words = ptr32(buffer)
            at = size
            while at < end >> 2:
                words[at + 0] = words[at - size]
                at += 1
            at <<= 2
            if at == end:
                break
        data[at] = data[at - size]
        at += 1
    return 0
