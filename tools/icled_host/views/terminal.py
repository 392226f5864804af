"""Draws the LEDs in the terminal, once or live."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby

from rich.color import Color
from rich.console import Console
from rich.live import Live
from rich.style import Style
from rich.text import Text

from icled_host.leds.chains import Leds
from icled_host.views.appearance import caption, screen_colors
from icled_host.virtual.pico import VirtualPico

_REDRAW_SECONDS = 1 / 50


def _as_dots(leds: Leds) -> Text:
    text = Text(overflow="fold")
    for color, asleep in zip(screen_colors(leds), leds.asleep, strict=True):
        if any(color):
            text.append("●", Style(color=Color.from_rgb(*color)))
        else:
            text.append("z" if asleep and leds.sheet.sleeps else "·", "dim")
    return text


def _as_numbers(leds: Leds) -> Text:
    digits = 2 if leds.full_scale == 255 else 4
    words = [
        "asleep"
        if asleep and leds.sheet.sleeps
        else "".join(f"{level:0{digits}x}" for level in color)
        for color, asleep in zip(leds.colors, leds.asleep, strict=True)
    ]
    runs = [(word, len(list(run))) for word, run in groupby(words)]
    return Text(" ".join(word if count == 1 else f"{word}*{count}" for word, count in runs))


def drawing(pico: VirtualPico, console: Console) -> Text:
    colorful = console.color_system and not console.no_color and "utf" in console.encoding
    lines = []
    for wire in pico.wires:
        for leds in wire.chains:
            lines += [Text(caption(wire.gpio, leds)), (_as_dots if colorful else _as_numbers)(leds)]
    return Text("\n", overflow="fold").join(lines)


@contextmanager
def live(pico: VirtualPico, console: Console) -> Iterator[None]:
    """Redraws while the board runs, and holds virtual time back to the wall clock."""
    chip = pico.chip
    due = drawn = time.monotonic()

    def redraw() -> None:
        nonlocal due, drawn
        now = time.monotonic()
        due = max(due + _REDRAW_SECONDS / 5, now - 0.1)  # no sprint after a pause
        time.sleep(max(0, due - now))
        if time.monotonic() - drawn >= _REDRAW_SECONDS:
            drawn = time.monotonic()
            view.update(drawing(pico, console), refresh=True)

    def ask(prompt: object = "") -> str:
        pico.settle()
        view.stop()
        console.print(drawing(pico, console))
        try:
            return input(prompt)
        finally:
            view.start()

    pico.interpreter.builtins["input"] = ask
    with (
        Live(drawing(pico, console), console=console, auto_refresh=False, transient=True) as view,
        chip.every(_REDRAW_SECONDS / 5 * 1e9, redraw),
    ):
        yield
