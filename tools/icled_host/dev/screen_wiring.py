"""Draws a screen of four panels with its wires and its order, for docs/guide.md."""

import sys
from pathlib import Path

from icled_host.dev.svg_shapes import BLACK, BLUE, RED, dot, page, rect, text, wire

_LEFT, _TOP, _SIDE, _GAP = 300, 70, 170, 50
_ROWS = 6  # drawn, of a panel's 16


def _corner(number: int) -> tuple[int, int]:
    return _LEFT + number % 2 * (_SIDE + _GAP), _TOP + number // 2 * (_SIDE + _GAP)


def _panel(number: int) -> list[str]:
    x, y = _corner(number)
    path: list[tuple[float, float]] = []
    for row in range(_ROWS):
        ends = [(x + across, y + 18 + 20 * row) for across in (18, _SIDE - 18)]
        path += ends[:: -1 if row % 2 else 1]
    first = f"from ({number % 2 * 16}, {number // 2 * 16})"
    return [
        rect(x, y, _SIDE, _SIDE, "#f4f4f4", "#888"),
        wire("#bbb", *path),
        dot(*path[0], 8, BLUE),
        text(x + _SIDE / 2, y + _SIDE - 24, f"panel {number + 1}, {first}"),
    ]


def _data(number: int) -> list[str]:
    x, y = _corner(number)
    start, bend = (130, (130, 100, 190, 160)[number]), (225, 205, 205, 225)[number]
    height = y - 20 if number % 2 else y + 18
    path = [start, (bend, start[1]), (bend, height), (x + 18, height)]
    return [
        wire(BLUE, *path, (x + 18, y + 18)),
        rect(148, start[1] - 8, 36, 16, "#e9d3a3", BLACK),
        text(122, start[1], f"GP{number + 2}", "end", "white"),
    ]


def _power() -> list[str]:
    middle, bottom = _LEFT + _SIDE + _GAP / 2, _TOP + 2 * _SIDE + _GAP
    shapes = [rect(middle - 90, bottom + 40, 180, 40, "#eee", BLACK)]
    shapes += [text(middle, bottom + 60, "5 V supply, 4 A or more")]
    for color, offset in ((RED, -9), (BLACK, 9)):
        heights = [_corner(number)[1] + _SIDE - 45 + offset for number in (0, 2)]
        shapes += [wire(color, (middle + offset, bottom + 40), (middle + offset, heights[0]))]
        for y in heights:
            shapes += [wire(color, (middle - _GAP / 2, y), (middle + _GAP / 2, y))]
            shapes += [dot(middle + offset, y, 6, color)]
    ground = [(130, 220), (166, 220), (166, bottom + 22), (middle + 9, bottom + 22)]
    return [*shapes, wire(BLACK, *ground), dot(*ground[-1], 6, BLACK)]


def picture() -> str:
    shapes = [rect(30, 60, 100, 190, "#1a7340"), text(80, 76, "Pico", fill="white")]
    shapes += [text(122, 220, "GND", "end", "white"), text(166, 78, "330 Ω")]
    shapes += [text(495, 22, "From the front. Each panel's DIN is at its top left.")]
    for number in range(4):
        shapes += _panel(number)
    for number in range(4):
        shapes += _data(number)
    return page(720, 560, [*shapes, *_power()])


if __name__ == "__main__":
    Path(sys.argv[1], "screen.svg").write_text(picture(), "utf-8")
