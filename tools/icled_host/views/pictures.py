"""PNG and GIF pictures of the LEDs."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from PIL import GifImagePlugin, Image, ImageDraw, ImageFont

from icled_host.views.appearance import caption, screen_colors
from icled_host.virtual.pico import VirtualPico

_PITCH, _MARGIN, _CAPTION = 22, 12, 20
_PER_ROW = 40
_MIN_COLUMNS = 18  # room for a caption
_BACKGROUND, _RIM, _TEXT = (22, 24, 29), (70, 74, 84), (200, 204, 212)
_GIF_STEP_MS = 40
_GIF_LONGEST_MS = 600_000  # a frame's duration is a 16-bit count of 10 ms


def picture(pico: VirtualPico) -> Image.Image:
    chains = [(wire.gpio, leds) for wire in pico.wires for leds in wire.chains]
    columns = max(_MIN_COLUMNS, min(_PER_ROW, max(leds.count for _, leds in chains)))
    heights = [_CAPTION + -(-leds.count // columns) * _PITCH + _MARGIN for _, leds in chains]
    image = Image.new("RGB", (columns * _PITCH + 2 * _MARGIN, sum(heights) + _MARGIN), _BACKGROUND)
    draw = ImageDraw.Draw(image)
    font = ImageFont.load_default(13)
    top = _MARGIN
    for (gpio, leds), height in zip(chains, heights, strict=True):
        draw.text((_MARGIN, top), caption(gpio, leds), _TEXT, font)
        for index, color in enumerate(screen_colors(leds)):
            x, y = _MARGIN + index % columns * _PITCH, top + _CAPTION + index // columns * _PITCH
            draw.rounded_rectangle((x, y, x + _PITCH - 5, y + _PITCH - 5), 4, color, _RIM)
            if leds.asleep[index]:
                draw.text((x + 6, y), "z", _TEXT, font)
        top += height
    return image


class _GifWriter:
    """Writes each frame when the next differs. Pillow's own save() would hold them all."""

    def __init__(self, pico: VirtualPico, file: BinaryIO) -> None:
        self._pico = pico
        self._file = file
        self._look: object = None
        self._image: Image.Image | None = None
        self._milliseconds = 0

    def sample_once_lit(self) -> None:
        """The film starts with the first frame, so that a still preview is not blank."""
        if any(leds.frames for leds in self._pico.strips):
            self.sample()

    def sample(self) -> None:
        look = [(screen_colors(s), s.asleep[:], s.id) for s in self._pico.strips]
        if look != self._look or self._milliseconds >= _GIF_LONGEST_MS:
            self.flush()
            self._look, self._image = look, picture(self._pico).quantize(dither=Image.Dither.NONE)
        self._milliseconds += _GIF_STEP_MS

    def flush(self) -> None:
        if self._image is None:
            return
        if not self._file.tell():
            self._file.writelines(GifImagePlugin.getheader(self._image.copy(), info={"loop": 0})[0])
        self._file.writelines(
            GifImagePlugin.getdata(
                self._image, duration=self._milliseconds, include_color_table=True
            )
        )
        self._milliseconds = 0


@contextmanager
def filming(pico: VirtualPico, path: Path) -> Iterator[None]:
    with path.open("wb") as file:
        writer = _GifWriter(pico, file)
        try:
            with pico.chip.every(_GIF_STEP_MS * 1e6, writer.sample_once_lit):
                yield
        finally:
            writer.sample()
            writer.flush()
            file.write(b";")
