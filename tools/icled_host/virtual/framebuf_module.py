"""A stand-in for MicroPython's framebuf. Its letters are Pillow's, so their shapes differ."""

import math
from functools import cache
from typing import Any

from PIL import Image, ImageDraw, ImageFont

from icled_host.virtual.stand_in import StandIn

MONO_VLSB, RGB565, GS4_HMSB, MONO_HLSB, MONO_HMSB, GS2_HMSB, GS8 = range(7)
_BITS = {MONO_VLSB: 1, MONO_HLSB: 1, MONO_HMSB: 1, GS2_HMSB: 2, GS4_HMSB: 4, GS8: 8, RGB565: 16}


@cache
def _glyph(letter: str) -> list[tuple[int, int]]:
    image = Image.new("1", (8, 8))
    text = letter if " " <= letter <= "~" else "?"
    ImageDraw.Draw(image).text((1, -2), text, 1, ImageFont.load_default_imagefont())
    return [(x, y) for x in range(8) for y in range(8) if image.getpixel((x, y))]


class FrameBuffer:
    def __init__(
        self, buffer: Any, width: int, height: int, format: int, stride: int | None = None
    ) -> None:
        if format not in _BITS:
            raise ValueError("invalid format")
        # Mangled names, since subclasses commonly set `buffer`, `width` and `height`.
        self.__data = memoryview(buffer).cast("B")
        self.__width, self.__height, self.__format = width, height, format
        self.__stride = stride or width
        if format != MONO_VLSB and _BITS[format] < 8:
            self.__stride += -self.__stride % (8 // _BITS[format])
        if min(width, height) < 1 or self.__place(width - 1, height - 1)[1] > len(self.__data):
            raise ValueError("the buffer is too small")

    def __buffer__(self, _flags: int) -> memoryview:
        return self.__data

    def __place(self, x: int, y: int) -> tuple[int, int, int]:
        """Returns a pixel's first byte, the byte after its last, and its shift."""
        if self.__format == MONO_VLSB:
            at = (y >> 3) * self.__stride + x
            return at, at + 1, y & 7
        bits = _BITS[self.__format]
        at, shift = divmod((y * self.__stride + x) * bits, 8)
        if self.__format in (MONO_HLSB, GS4_HMSB):
            shift = 8 - bits - shift
        return at, at + max(1, bits // 8), shift

    def __pixel(self, x: int, y: int, color: int | None = None) -> int | None:
        if not (0 <= x < self.__width and 0 <= y < self.__height):
            return None
        start, end, shift = self.__place(x, y)
        mask = (1 << _BITS[self.__format]) - 1
        word = int.from_bytes(self.__data[start:end], "little")
        if color is None:
            return word >> shift & mask
        value = bool(color) if mask == 1 else color & mask
        word = word & ~(mask << shift) | value << shift
        self.__data[start:end] = word.to_bytes(end - start, "little")
        return None

    def __block(self, x: int, y: int, width: int, height: int, color: int) -> None:
        for row in range(max(0, y), min(self.__height, y + height)):
            for column in range(max(0, x), min(self.__width, x + width)):
                self.__pixel(column, row, color)

    pixel = __pixel
    fill_rect = __block

    def fill(self, color: int) -> None:
        self.__block(0, 0, self.__width, self.__height, color)

    def hline(self, x: int, y: int, width: int, color: int) -> None:
        self.__block(x, y, width, 1, color)

    def vline(self, x: int, y: int, height: int, color: int) -> None:
        self.__block(x, y, 1, height, color)

    def rect(self, x: int, y: int, width: int, height: int, color: int, fill: bool = False) -> None:
        sides = [(x, y, width, 1), (x, y + height - 1, width, 1)]
        sides += [(x, y, 1, height), (x + width - 1, y, 1, height)]
        for side in [(x, y, width, height)] if fill else sides:
            self.__block(*side, color)

    def line(self, x1: int, y1: int, x2: int, y2: int, color: int) -> None:
        steps = max(abs(x2 - x1), abs(y2 - y1), 1)

        def moved(span: int, step: int) -> int:
            return int(math.copysign((2 * abs(span) * step + steps) // (2 * steps), span))

        for step in range(steps + 1):
            self.__pixel(x1 + moved(x2 - x1, step), y1 + moved(y2 - y1, step), color)

    def ellipse(
        self, x: int, y: int, across: int, down: int, color: int, fill: bool = False, mask: int = 15
    ) -> None:
        def inside(dx: int, dy: int) -> bool:
            return (dx / (across + 0.5)) ** 2 + (dy / (down + 0.5)) ** 2 <= 1

        for bit, (right, below) in enumerate(((1, -1), (-1, -1), (-1, 1), (1, 1))):
            for dx in range(across + 1 if mask >> bit & 1 else 0):
                for dy in range(down + 1):
                    edge = not (inside(dx + 1, dy) and inside(dx, dy + 1))
                    if inside(dx, dy) and (fill or edge):
                        self.__pixel(x + right * dx, y + below * dy, color)

    def text(self, text: str, x: int, y: int, color: int = 1) -> None:
        for number, letter in enumerate(text):
            for dx, dy in _glyph(letter):
                self.__pixel(x + 8 * number + dx, y + dy, color)

    def __points(self) -> list[tuple[int, int, int | None]]:
        rows, columns = range(self.__height), range(self.__width)
        return [(x, y, self.__pixel(x, y)) for y in rows for x in columns]

    def scroll(self, dx: int, dy: int) -> None:
        for x, y, color in self.__points():
            self.__pixel(x + dx, y + dy, color)

    def blit(self, source: Any, x: int, y: int, key: int = -1, palette: Any = None) -> None:
        source = FrameBuffer(*source) if isinstance(source, tuple | list) else source
        for dx, dy, color in FrameBuffer.__points(source):  # noqa: SLF001 - its own class
            color = palette.pixel(color, 0) if palette else color
            if color != key:
                self.__pixel(x + dx, y + dy, color)


class _ViewOfAnything(type):
    def __instancecheck__(cls, instance: object) -> bool:
        return isinstance(instance, memoryview)

    def __call__(cls, source: Any) -> memoryview:
        return source.__buffer__(0) if isinstance(source, FrameBuffer) else memoryview(source)


class BoardMemoryview(metaclass=_ViewOfAnything):
    """Python 3.11's memoryview does not know __buffer__()."""


def framebuf_module() -> StandIn:
    formats = {name: value for name, value in globals().items() if name.startswith(("MONO", "GS"))}
    return StandIn("framebuf", FrameBuffer=FrameBuffer, RGB565=RGB565, MVLSB=MONO_VLSB, **formats)
