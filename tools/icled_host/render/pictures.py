"""Pictures of the LEDs."""

import math
from collections.abc import Sequence
from functools import cache

from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont

from icled_host.leds.chains import Leds
from icled_host.render.layout import Layout
from icled_host.render.panels import Look, Panel, Screen, arrange, look

_PITCH, _DOT, _MARGIN, _CAPTION = 16, 13, 12, 20
_PER_ROW = 60
_WIDEST = 2 * _MARGIN + _PER_ROW * _PITCH
_BACKGROUND, _RIM, _TEXT = (10, 11, 14), (44, 47, 54), (170, 175, 185)
_SMOOTHING = 4
_LINE = 16  # for each further line of a caption


@cache
def _font() -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(12)


@cache
def _round_mask() -> Image.Image:
    mask = Image.new("L", (_DOT * _SMOOTHING,) * 2)
    ImageDraw.Draw(mask).ellipse((0, 0, mask.width - 1, mask.height - 1), 255)
    return mask.resize((_DOT, _DOT), Image.Resampling.BOX)


class Sheet:
    """Gives each panel its place. Rows go one under another, and other shapes side by side."""

    def __init__(self, panels: Sequence[Panel]) -> None:
        self._corners: list[tuple[int, int]] = []
        self._dots: list[list[tuple[int, int]]] = []
        left, top, bottom, widest = _MARGIN, _MARGIN, _MARGIN, 0
        for number, panel in enumerate(panels):
            layout, points = panel.layout, panel.points(_PER_ROW)
            lines = panel.look.caption.splitlines()
            width, height = (round(max(p[axis] for p in points) * _PITCH) + _DOT for axis in (0, 1))
            room = max(width, *(math.ceil(_font().getlength(line)) for line in lines))
            if number and (layout.shape == "row" or left + room > _WIDEST):
                left, top = _MARGIN, bottom
            inset = (room - width) // 2 if layout.shape == "ring" else 0
            self._corners.append((left, top))
            x, y = left + inset, top + _CAPTION + _LINE * (len(lines) - 1)
            self._dots.append([(x + round(u * _PITCH), y + round(v * _PITCH)) for u, v in points])
            widest = max(widest, left + room + _MARGIN)
            bottom = max(bottom, y + height + _MARGIN)
            left = _WIDEST if layout.shape == "row" else left + room + 2 * _MARGIN
        self.size = (max(widest, 2 * _MARGIN), max(bottom, 2 * _MARGIN))

    def draw(self, looks: Sequence[Look], glow: bool = True) -> Image.Image:
        """Without glow the LEDs are plain squares, which a GIF packs best."""
        image = Image.new("RGB", self.size, _BACKGROUND)
        lit = [
            (corner, color)
            for chain, dots in zip(looks, self._dots, strict=False)
            for corner, color in zip(dots, chain.colors, strict=False)
            if any(color)
        ]
        if glow:
            light = Image.new("RGB", self.size)
            for corner, color in lit:
                light.paste(color, (*corner, corner[0] + _DOT, corner[1] + _DOT), _round_mask())
            halo = light.filter(ImageFilter.GaussianBlur(_DOT * 0.45))
            image = ImageChops.add(image, halo, scale=1.15)
        draw = ImageDraw.Draw(image)
        draw.fontmode = "L" if glow else "1"
        for chain, corner, dots in zip(looks, self._corners, self._dots, strict=False):
            for row, line in enumerate(chain.caption.splitlines()):
                draw.text((corner[0], corner[1] + _LINE * row), line, _TEXT, _font())
            for (x, y), color, asleep in zip(dots, chain.colors, chain.asleep, strict=False):
                box = (x, y, x + _DOT, y + _DOT)
                if any(color):
                    image.paste(color, box, _round_mask() if glow else None)
                else:
                    shape = draw.ellipse if glow else draw.rectangle
                    shape((x + 1, y + 1, x + _DOT - 2, y + _DOT - 2), (0, 0, 0), _RIM)
                if asleep:
                    draw.text((x + 4, y - 2), "z", _TEXT, _font())
        return image


def picture(
    chains: Sequence[tuple[int | str, Leds]],
    layouts: Sequence[Layout] = (),
    screens: Sequence[Screen] = (),
) -> Image.Image:
    panels = arrange([look(gpio, leds) for gpio, leds in chains], layouts, screens)
    return Sheet(panels).draw([panel.look for panel in panels])
