"""The pixels of MicroPython's neopixel, which checks nothing and keeps a value's low byte."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from . import viper as micropython
    from .viper import object, ptr8


@micropython.viper
def _repeat(buffer: object, size: int) -> int:
    """buffer[at] = buffer[at - size]. Strip's is faster, but comes with 5 KB of other loops."""
    data = ptr8(buffer)
    for at in range(size, int(len(buffer))):
        data[at] = data[at - size]
    return 0


class Pixels:
    """A subclass provides _open() and _transmit()."""

    ORDER: Any = (1, 0, 2, 3)

    def __init__(
        self, pin: Any, n: int, bpp: int = 3, timing: Any = 1, *, background: bool = False
    ) -> None:
        self._background = background
        self.pin = pin
        self.n = n
        self.bpp = bpp
        self.buf: Any = bytearray(n * bpp)
        if isinstance(timing, int):  # high and low of a 0, then of a 1, in ns
            timing = (400, 850, 800, 450) if timing else (800, 1700, 1600, 900)
        self.timing = timing
        self._open()

    @property
    def _pin(self) -> Any:
        return self.pin

    def _open(self) -> object:
        raise NotImplementedError

    def _transmit(self, buffer: Any, slow: bool = False) -> None:
        raise NotImplementedError

    def __len__(self) -> int:
        return self.n

    @micropython.native
    def __setitem__(self, i: object, color: object) -> None:
        data, order, size = self.buf, self.ORDER, self.bpp
        at = i * size
        try:
            if size == 3:
                data[at + order[0]] = color[0]
                data[at + order[1]] = color[1]
                data[at + order[2]] = color[2]
                return
            for channel in range(size):
                data[at + order[channel]] = color[channel]
        except ValueError:  # the simulator's bytearray does not keep the low byte by itself
            for channel in range(size):
                data[at + order[channel]] = color[channel] & 255

    @micropython.native
    def __getitem__(self, i: object) -> object:
        data, order, size = self.buf, self.ORDER, self.bpp
        at = i * size
        _ = (i,)  # keeps the heap's search short, as in _micropython/pixels.py
        if size == 3:
            return data[at + order[0]], data[at + order[1]], data[at + order[2]]
        values = []
        for channel in range(size):  # a comprehension would make every call allocate cells
            values.append(data[at + order[channel]])
        return tuple(values)

    def fill(self, color: Any) -> None:
        data, order, size = self.buf, self.ORDER, self.bpp
        if data.__class__ is bytearray and size <= len(data) and size <= len(color):
            whole = 0
            for channel in range(size):
                if color[channel].__class__ is int:
                    whole |= 1 << order[channel]
            if whole == (1 << size) - 1:
                Pixels.__setitem__(self, 0, color)
                _repeat(data, size)
                return
        # Anything unusual goes a channel at a time, so that it fails where the runtime's would.
        for channel in range(size):
            value = color[channel]
            for at in range(order[channel], len(data), size):
                data[at] = value & 255

    def write(self) -> None:
        self._transmit(self.buf, self.timing[0] + self.timing[1] > 1800)
