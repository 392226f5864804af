"""Draws a Pico and a strip as they lie on the table, for docs/getting-started.md."""

import sys
from pathlib import Path

from icled_host.dev.svg_shapes import BLACK, BLUE, RED, dot, page, rect, text, wire

# From the USB end, as the board is seen from above.
_LEFT = "GP0 GP1 GND GP2 GP3 GP4 GP5 GND GP6 GP7 GP8 GP9 GND GP10 GP11 GP12 GP13 GND GP14 GP15"
_RIGHT = "VBUS VSYS GND 3V3_EN 3V3 VREF GP28 GND GP27 GP26 RUN GP22 GND GP21 GP20 GP19 GP18 GND"
_RIGHT += " GP17 GP16"
_DATA, _GROUND, _POWER = 4, 8, 40
_GOLD = "#e8c24a"
_BOARD_X, _BOARD_WIDTH, _FIRST_Y, _PITCH = 560, 210, 130, 24
_PADS_X = 270


def _place(pin: int) -> tuple[int, int]:
    if pin <= 20:
        return _BOARD_X + 12, _FIRST_Y + _PITCH * (pin - 1)
    return _BOARD_X + _BOARD_WIDTH - 12, _FIRST_Y + _PITCH * (40 - pin)


def _pico() -> list[str]:
    middle = _BOARD_X + _BOARD_WIDTH / 2
    shapes = [rect(_BOARD_X, 100, _BOARD_WIDTH, 510, "#1a7340")]
    shapes += [rect(middle - 28, 82, 56, 40, "#ccc"), text(middle, 102, "USB")]
    shapes += [
        rect(middle - 26, 196, 26, 36, "white"),
        text(middle - 3, 246, "BOOTSEL", fill="white"),
    ]
    shapes += [text(middle, 632, "Raspberry Pi Pico, from above")]
    for pin, name in enumerate(_LEFT.split() + _RIGHT.split()[::-1], 1):
        (x, y), inward = _place(pin), 1 if pin <= 20 else -1
        anchors = ("start", "end")[::inward]
        shapes += [dot(x, y, 7, _GOLD), text(x + 12 * inward, y, name, anchors[0], "white")]
        lift = 11 if pin in (_DATA, _GROUND, _POWER) else 0
        shapes += [text(x - 18 * inward, y - lift, str(pin), anchors[1])]
    return shapes


def _strip(rows: dict[str, int]) -> list[str]:
    shapes = [rect(20, rows["5V"] - 20, _PADS_X - 4, 120, "#f4f4f4", "#888")]
    for x, color in ((60, "#48f"), (125, "#3c5"), (190, "#f44")):
        shapes += [rect(x - 20, rows["DIN"] - 20, 40, 40, "white", "#888")]
        shapes += [dot(x, rows["DIN"], 13, color)]
    for name, y in rows.items():
        shapes += [dot(_PADS_X, y, 8, "#c73"), text(_PADS_X - 14, y, name, "end")]
    return [*shapes, text(150, rows["GND"] + 40, "◀ the arrows point away from DIN")]


def _wires(rows: dict[str, int]) -> list[str]:
    data, ground, power = _place(_DATA), _place(_GROUND), _place(_POWER)
    over = [(power[0] + 60, power[1]), (power[0] + 60, 50), (300, 50), (300, rows["5V"])]
    under = [(300, ground[1]), (300, rows["GND"])]
    return [
        wire(RED, power, *over, (_PADS_X, rows["5V"])),
        text(450, 34, "5 V from USB", fill=RED),
        wire(BLUE, data, (_PADS_X, data[1])),
        wire(BLACK, ground, *under, (_PADS_X, rows["GND"])),
        text(380, ground[1] + 18, "ground"),
        wire(BLACK, (480, data[1]), (480, ground[1])),
        dot(480, data[1], 6, BLUE) + dot(480, ground[1], 6, BLACK),
        rect(470, data[1] + 22, 20, 52, "#e9d3a3", BLACK),
        text(462, data[1] + 48, "4.7 kΩ", "end"),
        rect(335, data[1] - 10, 52, 20, "#e9d3a3", BLACK),
        text(361, data[1] - 24, "330 Ω"),
    ]


def picture() -> str:
    data_y = _place(_DATA)[1]
    rows = {"5V": data_y - 40, "DIN": data_y, "GND": data_y + 40}
    return page(850, 650, [*_pico(), *_strip(rows), *_wires(rows)])


if __name__ == "__main__":
    Path(sys.argv[1], "first-wiring.svg").write_text(picture(), "utf-8")
