"""Draws the two plugs that a PC fan's light may have, for docs/getting-started.md."""

import sys
from pathlib import Path

from icled_host.dev.svg_shapes import BLACK, RED, dot, page, rect, text

_PITCH = 56


def _plug(left: int, holes: list[str], title: str, color: str) -> list[str]:
    shapes = [rect(left, 60, 4 * _PITCH, 50, "#333"), text(left + _PITCH / 2, 46, "▼")]
    shapes += [text(left + 2 * _PITCH, 18, title, fill=color)]
    for number, name in enumerate(holes):
        x = left + (number + 0.5) * _PITCH
        if name:
            shapes += [dot(x, 85, 9, "#ddd"), text(x, 128, name, fill=color)]
    return shapes


def picture() -> str:
    right = _plug(30, ["5V", "DIN", "", "GND"], "Three holes and a gap: use this", BLACK)
    wrong = _plug(330, ["12V", "G", "R", "B"], "Four holes: 12 V, never use this", RED)
    return page(590, 150, right + wrong)


if __name__ == "__main__":
    Path(sys.argv[1], "fan-plug.svg").write_text(picture(), "utf-8")
