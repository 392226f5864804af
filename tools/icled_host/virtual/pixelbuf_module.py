"""A stand-in for CircuitPython's adafruit_pixelbuf, with the habits of the C module."""

from typing import Any

from icled_host.virtual.stand_in import StandIn


def _byte(value: Any) -> int:
    if not isinstance(value, int | float):
        raise TypeError(f"can't convert {type(value).__name__} to int")
    return (max(0, int(value)) if isinstance(value, float) else value) & 255


class PixelBuf:
    def __init__(
        self,
        size: int,
        *,
        byteorder: str = "BGR",
        brightness: float = 1.0,
        auto_write: bool = False,
    ) -> None:
        if not isinstance(byteorder, str):
            raise TypeError("byteorder must be of type str")
        if "".join(sorted(byteorder)) not in ("BGR", "BGRW"):
            raise ValueError("Invalid byteorder")
        # Mangled names, since the C module's state is out of a subclass's reach.
        self.__order = byteorder
        self.__colors: list[tuple[int, ...]] = [(0,) * len(byteorder)] * size
        self.__brightness = min(1.0, max(0.0, brightness))
        self.auto_write = auto_write

    @property
    def bpp(self) -> int:
        return len(self.__order)

    @property
    def byteorder(self) -> str:
        return self.__order

    @property
    def brightness(self) -> float:
        return self.__brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        before, self.__brightness = self.__brightness, min(1.0, max(0.0, value))
        if int(256 * before) != int(256 * self.__brightness):
            self.__changed()

    def __changed(self) -> None:
        if self.auto_write:
            PixelBuf.show(self)

    def __parse(self, color: Any) -> tuple[int, ...]:
        if isinstance(color, int | float):
            color = (int(color) >> 16, int(color) >> 8, int(color))
        elif not isinstance(color, tuple | list):
            raise TypeError(f"object '{type(color).__name__}' isn't a tuple or list")
        if len(color) not in (3, 4):
            raise ValueError("color length must be 3-4")
        rgb = tuple(map(_byte, color[:3]))
        if len(color) == 4:
            white = _byte(255 * color[3] if isinstance(color[3], float) else color[3])
            return (*rgb, white)[: len(self.__order)]
        if len(self.__order) == 3:
            return rgb
        return (0, 0, 0, rgb[0]) if len(set(rgb)) == 1 else (*rgb, 0)

    def __len__(self) -> int:
        return len(self.__colors)

    def __getitem__(self, index: Any) -> Any:
        return tuple(self.__colors[index]) if isinstance(index, slice) else self.__colors[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        if isinstance(index, slice):
            indexes, size = range(len(self.__colors))[index], len(self.__order)
            if len(value) != len(indexes):
                if len(value) != size * len(indexes):
                    raise ValueError(
                        f"Unmatched number of items on RHS (expected {len(indexes)}, "
                        f"got {len(value)})."
                    )
                value = [tuple(value[at : at + size]) for at in range(0, len(value), size)]
            for at, color in zip(indexes, value, strict=True):
                self.__colors[at] = self.__parse(color)
        else:
            self.__colors[index] = self.__parse(value)
        self.__changed()

    def fill(self, color: Any) -> None:
        self.__colors = [self.__parse(color)] * len(self.__colors)
        self.__changed()

    def show(self) -> None:
        scale = int(256 * self.__brightness)
        channels = ["RGBW".index(letter) for letter in self.__order]
        self._transmit(
            bytearray(color[c] * scale >> 8 for color in self.__colors for c in channels)
        )

    def _transmit(self, buffer: bytearray) -> None:
        raise AttributeError("'PixelBuf' object has no attribute '_transmit'")


def pixelbuf_module() -> StandIn:
    return StandIn("adafruit_pixelbuf", PixelBuf=PixelBuf)
