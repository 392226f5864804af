"""The pixels of Adafruit's neopixel: the runtime's C pixel buffer."""

import adafruit_pixelbuf
import board
import digitalio
from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


def _power_on(pin: object) -> Any:
    """Some boards switch the supply of their own LED."""
    if getattr(board, "NEOPIXEL", None) is not pin:
        return None
    inverted = getattr(board, "NEOPIXEL_POWER_INVERTED", None)
    supply = inverted or getattr(board, "NEOPIXEL_POWER", None)
    if supply is None:
        return None
    try:
        switch = digitalio.DigitalInOut(supply)
    except ValueError:  # the script switches it
        return None
    switch.switch_to_output(value=not inverted)
    return switch


class Pixels(adafruit_pixelbuf.PixelBuf):  # type: ignore[misc]
    """A subclass provides _open(), _transmit() and _close()."""

    def __init__(
        self,
        pin: Any,
        n: int,
        *,
        bpp: int = 3,
        brightness: float = 1.0,
        auto_write: bool = True,
        pixel_order: Any = None,
    ) -> None:
        if isinstance(pixel_order, tuple):
            pixel_order = "".join(["RGBW"[index] for index in pixel_order])
        order = pixel_order or ("GRB" if bpp == 3 else "GRBW")
        super().__init__(n, byteorder=order, brightness=brightness, auto_write=auto_write)
        self.pin = pin
        self._open()
        self._power = _power_on(pin)

    @property
    def n(self) -> int:
        return len(self)

    def write(self) -> None:
        self.show()

    def deinit(self) -> None:
        """Darkens the LEDs, and frees the pin."""
        self.fill(0)
        self.show()
        self._close()
        if self._power:
            self._power.deinit()

    def __enter__(self) -> Pixels:
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def __repr__(self) -> str:
        return str(list(self))
