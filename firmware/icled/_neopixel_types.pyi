"""The drop-in as editors see it. They cannot know the runtime, so this has what either offers."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Self, overload

from ._runtime_types import Color, Rgb

class Pixels:
    """LEDs on one pin, as a list of colours."""

    n: int
    """The number of LEDs."""
    bpp: int
    """The number of colour components of an LED: 3, or 4 with white."""
    pin: object
    """MicroPython's Pin, or on CircuitPython a DigitalInOut that lasts until the next show()."""
    buf: bytearray
    """MicroPython: the stored bytes, in the order in which they are sent."""
    ORDER: Sequence[int]
    """MicroPython: the offsets of red, green, blue and white on the wire."""
    timing: Sequence[int]
    """MicroPython: the high and low of a 0, and then of a 1, in nanoseconds."""
    brightness: float
    """CircuitPython: dims all that is shown, from 0 to 1."""
    auto_write: bool
    """CircuitPython: whether every change is shown at once."""
    byteorder: str
    """CircuitPython: the order of the colours on the wire, such as "GRB"."""
    _pin: object
    _background: bool

    def __init__(
        self,
        pin: object,
        n: int,
        bpp: int = 3,
        timing: int | Sequence[int] = 1,
        *,
        brightness: float = 1.0,
        auto_write: bool = True,
        pixel_order: str | tuple[int, ...] | None = None,
        background: bool = False,
    ) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Rgb]: ...
    @overload
    def __getitem__(self, index: int) -> Rgb: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Rgb]: ...
    def __setitem__(self, index: int | slice, color: Color | Iterable[Color]) -> None: ...
    def __enter__(self) -> Self: ...
    def __exit__(self, *_: object) -> None: ...
    def fill(self, color: Color) -> None:
        """Sets every LED to one colour."""

    def write(self) -> None:
        """Sends the colours, and unless `background` was given, returns once the LEDs have them."""

    def show(self) -> None:
        """CircuitPython: the same as write()."""

    def deinit(self) -> None:
        """CircuitPython: darkens the LEDs, and frees the pin."""

    def _take_back(self) -> None: ...
