"""Draws the LEDs in the terminal, once or live."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

from rich.color import Color
from rich.console import Console
from rich.live import Live
from rich.style import Style
from rich.text import Text

from icled_host.leds.chains import Color as Rgb
from icled_host.render.layout import Layout
from icled_host.render.panels import Panel, Screens, arrange, look
from icled_host.render.scene import Scene, chains

_REDRAW_SECONDS = 1 / 50
_PACE_SECONDS = _REDRAW_SECONDS / 5
_LAG_SECONDS = 1  # of the wall clock, over which the board's pace is taken
_LAGGING = 0.9
_OFF = 58  # the grey of an LED that is off


def _dot(color: Rgb, asleep: bool) -> tuple[str, Style]:
    if not any(color):
        return "z" if asleep else "·", Style(color=Color.from_rgb(_OFF, _OFF, _OFF))
    # Deep blue is darker than that grey, so it gets some white.
    lack = max(0, _OFF + 6 - (0.299 * color[0] + 0.587 * color[1] + 0.114 * color[2]))
    return "●", Style(color=Color.from_rgb(*(min(255, level + lack) for level in color)))


def _as_dots(panel: Panel) -> Text:
    dots = list(map(_dot, panel.look.colors, panel.look.asleep))
    if panel.layout.shape == "row":
        return Text.assemble(*dots, overflow="fold")
    spread = 1.3 if panel.layout.shape == "ring" else 1  # so that no two round to one cell
    cells = {
        (round(2 * spread * x), round(spread * y)): dot
        for (x, y), dot in zip(panel.points(len(dots)), dots, strict=True)
    }
    columns, rows = (range(1 + max(cell[axis] for cell in cells)) for axis in (0, 1))
    lines = [Text.assemble(*(cells.get((x, y), " ") for x in columns)) for y in rows]
    return Text("\n").join(lines)


def _as_numbers(panel: Panel) -> Text:
    seen, layout = panel.look, panel.layout
    words = [
        "asleep" if asleep else "".join(f"{level:0{seen.digits}x}" for level in color)
        for color, asleep in zip(seen.levels, seen.asleep, strict=True)
    ]
    if layout.shape == "grid":
        cells = dict(zip(panel.points(1), words, strict=True))
        rows = range(1 + int(max(y for _, y in cells)))
        gap = " " * len(words[0])
        lines = [" ".join(cells.get((x, y), gap) for x in range(layout.width)) for y in rows]
        return Text("\n".join(line.rstrip() for line in lines))
    runs = [(word, len(list(run))) for word, run in groupby(words)]
    return Text(" ".join(word if count == 1 else f"{word}*{count}" for word, count in runs))


def drawing(
    scene: Scene, console: Console, layouts: Sequence[Layout] = (), screens: Screens = tuple
) -> Text:
    colorful = console.color_system and not console.no_color and "utf" in console.encoding
    lines = []
    for panel in arrange([look(gpio, leds) for gpio, leds in chains(scene)], layouts, screens()):
        lines += [Text(panel.look.caption), _as_dots(panel) if colorful else _as_numbers(panel)]
    return Text("\n", overflow="fold").join(lines)


@contextmanager
def paced(scene: Scene) -> Iterator[None]:
    """Holds the board's time back to the wall clock."""
    due = time.monotonic()

    def hold() -> None:
        nonlocal due
        now = time.monotonic()
        due = max(due + _PACE_SECONDS, now - 0.1)  # no sprint after a pause
        time.sleep(max(0, due - now))

    with scene.clock.every(_PACE_SECONDS * 1e9, hold):
        yield


class _Lag:
    """Compares the board's clock with the wall's."""

    def __init__(self, scene: Scene) -> None:
        self._clock = scene.clock
        self._pace = 1.0
        self.restart()

    def restart(self) -> None:
        self._since = (time.monotonic(), self._clock.now)

    def notice(self) -> str:
        waited = time.monotonic() - self._since[0]
        if waited >= _LAG_SECONDS:
            self._pace = (self._clock.now - self._since[1]) / 1e9 / waited
            self.restart()
        if self._pace >= _LAGGING:
            return ""
        return f"the simulator lags: this is {100 * self._pace:.2g} % of the board's speed\n"


@contextmanager
def live(
    scene: Scene, console: Console, layouts: Sequence[Layout] = (), screens: Screens = tuple
) -> Iterator[Callable[[object], str]]:
    """Redraws while the board runs. Yields an input() that makes room for its question."""
    drawn, lag = time.monotonic(), _Lag(scene)

    def redraw() -> None:
        nonlocal drawn
        if time.monotonic() - drawn >= _REDRAW_SECONDS:
            drawn = time.monotonic()
            # The notice comes first, because a tall drawing is cut off at the bottom.
            parts = (lag.notice(), "yellow"), drawing(scene, console, layouts, screens)
            view.update(Text.assemble(*parts, overflow="fold"), refresh=True)

    def ask(prompt: object = "") -> str:
        view.stop()
        console.print(drawing(scene, console, layouts, screens))
        try:
            return input(prompt)
        finally:
            lag.restart()  # the wait for an answer is not lag
            view.start()

    first = drawing(scene, console, layouts, screens)
    with (
        Live(first, console=console, auto_refresh=False, transient=True) as view,
        paced(scene),
        scene.clock.every(_PACE_SECONDS * 1e9, redraw),
    ):
        yield ask
