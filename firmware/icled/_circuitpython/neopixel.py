"""The pixels of Adafruit's neopixel: the runtime's C pixel buffer."""

import adafruit_pixelbuf
import digitalio
from micropython import const

from .port import power_on

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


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
        background: bool = False,
    ) -> None:
        if isinstance(pixel_order, tuple):
            pixel_order = "".join(["RGBW"[index] for index in pixel_order])
        order = pixel_order or ("GRB" if bpp == 3 else "GRBW")
        super().__init__(n, byteorder=order, brightness=brightness, auto_write=auto_write)
        self._pin, self._background = pin, background
        self._lent: Any = None
        self._power = power_on(pin)  # ours and not the line's, which may go to another pin
        try:
            self._open()
        except BaseException:
            self._power_off()
            raise

    def _power_off(self) -> None:
        if self._power:
            self._power.deinit()

    @property
    def pin(self) -> Any:
        """A DigitalInOut, as Adafruit's has. PIO gives up the pin for it until the next show()."""
        if self._lent is None:
            self._close()
            self._lent = digitalio.DigitalInOut(self._pin)
            self._lent.switch_to_output()
        return self._lent

    @pin.setter
    def pin(self, pin: Any) -> None:
        self._take_back()
        self._pin = pin

    def _take_back(self) -> None:
        if self._lent is not None:
            self._lent.deinit()
            self._lent = None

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
        self._power_off()

    def __enter__(self) -> Pixels:
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def __repr__(self) -> str:
        return str(list(self))
