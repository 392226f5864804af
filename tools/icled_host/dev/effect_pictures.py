"""Draws fields and palettes for docs/effects.md, with the library on the virtual Pico."""

import sys
from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from icled_host import VirtualPico

_SIDE, _DOT, _GAP, _TEXT = 16, 10, 30, 30
_BACKGROUND = (10, 11, 14)
Tile = tuple[str, Sequence[tuple[int, ...]]]  # a title, and a colour for each LED


def _sheet(tiles: Sequence[Tile]) -> Image.Image:
    size = _SIDE * _DOT
    image = Image.new("RGB", (len(tiles) * (size + _GAP) + _GAP, size + 2 * _TEXT), _BACKGROUND)
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(14)
    for number, (title, colors) in enumerate(tiles):
        left = _GAP + number * (size + _GAP)
        draw.text((left + size / 2, size + 1.3 * _TEXT), title, "#ccc", font, "mm")
        for place, color in enumerate(colors):
            x, y = left + place % _SIDE * _DOT, _TEXT // 2 + place // _SIDE * _DOT
            draw.rectangle((x, y, x + _DOT - 2, y + _DOT - 2), color)
    return image


def main(folder: Path) -> None:
    icled = VirtualPico().icled
    panel = icled.Matrix(icled.Strip(2, _SIDE * _SIDE), _SIDE, _SIDE)
    field, heat = icled.effects.Field(panel), icled.effects.Palette("heat")

    def greys(title: str) -> Tile:
        return title, [(value,) * 3 for value in field.buf]

    field.noise(scale=0.2)
    field.paint(heat)
    bar = [
        heat[place % _SIDE * 17] if 6 <= place // _SIDE < 10 else _BACKGROUND
        for place in range(256)
    ]
    idea = [
        greys("a field's values"),
        ("a palette, 0 to 255", bar),
        ("the LEDs", [*icled.View(panel)]),
    ]
    _sheet(idea).save(folder / "field-and-palette.png")
    tiles = []
    for title, call in {
        "ramp()": field.ramp,
        "noise(scale=0.2)": lambda: field.noise(scale=0.2),
        "wave(0, 1, 0.5)": lambda: field.wave(0, 1, 0.5),
        "a second wave mixed in": lambda: field.wave(0, -0.5, 1, amount=0.5),
    }.items():
        call()
        tiles.append(greys(title))
    _sheet(tiles).save(folder / "fields.png")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
