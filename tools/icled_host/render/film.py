"""GIF films of the LEDs."""

import pickle
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from PIL import GifImagePlugin, Image, ImageChops

from icled_host.leds.chains import Leds
from icled_host.render.layout import Layout
from icled_host.render.panels import Look, Screen, Screens, arrange, look
from icled_host.render.pictures import Sheet
from icled_host.render.scene import Scene, chains

DEFAULT_FPS = 10
_LONGEST_SECONDS = 600  # a frame's duration is a 16-bit count of 10 ms
_MOST_FRAMES_WITH_GLOW = 60  # glow makes a frame several times as large


def _seen(whole: Look) -> Look:
    """A change of level that no screen shows needs no new frame."""
    return whole._replace(levels=whole.colors)


def _dark(whole: Look) -> Look:
    return _seen(whole._replace(colors=[(0, 0, 0)] * len(whole.colors)))


class Film:
    """Keeps what it is shown on disk, since the picture's size is known only at the end."""

    def __init__(self, spool: IO[bytes]) -> None:
        self._spool = spool
        self._looks: list[Look] = []
        self._since = 0.0
        self._count = 0

    def add(self, seconds: float, shown: Sequence[tuple[int | str, Leds]]) -> None:
        looks = [_seen(look(gpio, leds, steady=True)) for gpio, leds in shown]
        if not self._count or looks != self._looks or seconds - self._since >= _LONGEST_SECONDS:
            pickle.dump((seconds, looks), self._spool)
            self._looks, self._since = looks, seconds
            self._count += 1

    def _frames(self, end: float) -> Iterator[tuple[list[Look], int]]:
        self._spool.seek(0)
        start, looks = pickle.load(self._spool)
        for number in range(1, self._count + 1):
            later, next_looks = pickle.load(self._spool) if number < self._count else (end, [])
            yield looks, 10 * max(2, round(100 * later) - round(100 * start))
            start, looks = later, next_looks

    def save(
        self, path: Path, end: float, layouts: Sequence[Layout], screens: Sequence[Screen] = ()
    ) -> None:
        """Writes only the part of each frame that changed. Pillow's save() would hold them all."""
        sheet = Sheet(arrange(self._looks, layouts, screens))
        before: Image.Image | None = None
        with path.open("wb") as file:
            for looks, milliseconds in self._frames(end):
                looks += map(_dark, self._looks[len(looks) :])  # of chains that were opened later
                panels = arrange(looks, layouts, screens)
                image = sheet.draw(
                    [panel.look for panel in panels], glow=self._count <= _MOST_FRAMES_WITH_GLOW
                )
                box = (0, 0, *image.size)
                if before:
                    box = ImageChops.difference(image, before).getbbox() or (0, 0, 1, 1)
                part = image.crop(box).quantize(dither=Image.Dither.NONE)
                if not before:
                    file.writelines(GifImagePlugin.getheader(part.copy(), info={"loop": 0})[0])
                file.writelines(
                    GifImagePlugin.getdata(
                        part, box[:2], duration=milliseconds, disposal=1, include_color_table=True
                    )
                )
                before = image
            file.write(b";")


@contextmanager
def filming(
    scene: Scene,
    path: Path,
    layouts: Sequence[Layout] = (),
    fps: float = DEFAULT_FPS,
    screens: Screens = tuple,
) -> Iterator[None]:
    with tempfile.TemporaryFile() as spool:
        film = Film(spool)

        def sample() -> None:
            shown = chains(scene)
            if any(leds.was_lit for _, leds in shown):  # so that a still preview is not blank
                film.add(scene.clock.now / 1e9, shown)

        try:
            with scene.clock.every(1e9 / fps, sample):
                yield
        finally:
            seconds = scene.clock.now / 1e9
            film.add(seconds, chains(scene))
            film.save(path, seconds + 1 / fps, layouts, screens())
