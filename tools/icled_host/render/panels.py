"""What gets drawn: each chain in its layout, or the picture that a Matrix makes of them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from icled_host.leds.chains import Color, Leds
from icled_host.render.appearance import caption, screen_colors
from icled_host.render.layout import Layout, Point, layout_of


class Look(NamedTuple):
    """Some LEDs at one moment."""

    caption: str
    colors: list[Color]  # for a screen
    asleep: list[bool]
    levels: list[Color]  # as the LEDs hold them
    digits: int  # that a level takes in hexadecimal


class Screen(NamedTuple):
    """A Matrix. Each of its points, apart from gaps, has a chain's number and an LED's index."""

    width: int
    height: int
    cells: dict[tuple[int, int], tuple[int, int]]


Screens = Callable[[], Sequence[Screen]]


class Panel(NamedTuple):
    look: Look
    layout: Layout
    placed: list[Point] | None = None  # where a screen, and not the layout, puts each LED

    def points(self, per_row: int) -> list[Point]:
        return self.placed or self.layout.points(len(self.look.colors), per_row)


def look(line: int | str, leds: Leds, steady: bool = False) -> Look:
    asleep = [flag and leds.sheet.sleeps for flag in leds.asleep]
    digits = 2 if leds.full_scale == 255 else 4
    return Look(caption(line, leds, steady), screen_colors(leds), asleep, list(leds.colors), digits)


def _picked(looks: Sequence[Look], leds: Sequence[tuple[int, int]], title: str) -> Look:
    digits = max(looks[chain].digits for chain, _ in leds)
    return Look(
        title,
        [looks[chain].colors[index] for chain, index in leds],
        [looks[chain].asleep[index] for chain, index in leds],
        [looks[chain].levels[index] for chain, index in leds],
        digits,
    )


def arrange(
    looks: Sequence[Look], layouts: Sequence[Layout] = (), screens: Sequence[Screen] = ()
) -> list[Panel]:
    """Layouts win over screens. LEDs that no screen shows follow in rows."""
    if layouts or not screens:
        return [Panel(each, layout_of(layouts, number)) for number, each in enumerate(looks)]
    panels, placed = [], set()
    for screen in screens:
        leds = list(screen.cells.values())
        title = "\n".join(looks[chain].caption for chain in sorted({chain for chain, _ in leds}))
        layout = Layout("grid", screen.width, screen.height)
        panels.append(Panel(_picked(looks, leds, title), layout, list(screen.cells)))
        placed.update(leds)
    for chain, each in enumerate(looks):
        rest = [(chain, at) for at in range(len(each.colors)) if (chain, at) not in placed]
        if rest:
            outside = "" if len(rest) == len(each.colors) else "  (outside the matrix)"
            panels.append(Panel(_picked(looks, rest, each.caption + outside), Layout()))
    return panels
