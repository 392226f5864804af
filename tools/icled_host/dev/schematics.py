"""Draws the circuits of docs/wiring.md."""

import re
import sys
from collections.abc import Callable
from pathlib import Path

import schemdraw
from schemdraw import elements as elm
from schemdraw.util import Point

_STEP = 2.2
_PULL_DOWN = "4.7 kΩ"  # erratum E9 of the RP2350 needs 8.2 kΩ or less

_QUAD_BUFFER = {"OE": 1, "/OE": 1, "A": 2, "Y": 3, "GND": 7, "VCC": 14}  # its first gate
_PIN_NUMBERS = {
    "74LVC1T45": {"VCCA": 1, "GND": 2, "A": 3, "B": 4, "DIR": 5, "VCCB": 6},
    "74AHCT125": _QUAD_BUFFER,
    "74AHCT126": _QUAD_BUFFER,
}
_PICO_PINS = {"GPIO2": 4, "GPIO3": 5, "GPIO4": 6, "GPIO5": 7}


def _resistor(start: Point, ohms: str) -> Point:
    return elm.Resistor().at(start).right(_STEP).label(ohms).end


def _lead(start: Point, length: float = 1) -> Point:
    return elm.Line().at(start).right(length).end


def _pull_down(node: Point, ohms: str = _PULL_DOWN) -> None:
    elm.Dot().at(node)
    elm.Resistor().at(node).down(_STEP).label(ohms, loc="bottom")
    elm.Ground()


def _with_pin(name: str) -> str:
    return f"{name}\n(Pico pin {_PICO_PINS[name]})" if name in _PICO_PINS else name


def _source(at: Point, name: str) -> None:
    elm.Dot(open=True).at(at).label(_with_pin(name), loc="left")


def _sink(start: Point, name: str) -> None:
    elm.Line().at(start).right(0.5).dot(open=True).label(_with_pin(name), loc="right")


def _chip(name: str, left: list[str], right: str, supplies: dict[str, str]) -> dict[str, Point]:
    """Returns where its signal pins end."""
    numbers = {pin: str(number) for pin, number in _PIN_NUMBERS[name].items()}
    pins = [elm.IcPin(pin, numbers[pin], side="left") for pin in left]
    pins += [elm.IcPin(right, numbers[right], side="right")]
    pins += [elm.IcPin("GND", side="bottom")]
    pins += [elm.IcPin(pin=numbers[pin], side="top", anchorname=pin) for pin in supplies]
    chip = elm.Ic(pins=pins, size=(5, 3.4), edgepadH=0.9, edgepadW=0.6).at((0, 0)).theta(0)
    chip.label(name, loc="center")
    elm.Ground().at(chip["GND"])
    elm.Label().at(chip["GND"] + Point((0.2, 0.15))).label(numbers["GND"], fontsize=11)
    for pin, rail in supplies.items():
        elm.Vdd().at(chip[pin]).label(rail)
        # Schemdraw would put a top pin's name on the chip's outline.
        elm.Label().at(chip[pin] - Point((0, 0.95))).label(pin)
    return {pin: chip[pin] for pin in (*left, right)}


def _leftwards(start: Point, length: float) -> Point:
    return elm.Line().at(start).left(length).end


def _direction(pin: Point) -> None:
    node = _leftwards(pin, 1.4)
    _pull_down(node)
    _source(_leftwards(node, 0.8), "GPIO3")


def _data(pin: Point) -> None:
    node = _leftwards(pin, 5.4)
    _pull_down(node)
    _source(_leftwards(node, 0.8), "GPIO2")


def direct() -> None:
    _source(Point((0, 0)), "GPIO2")
    node = _lead(Point((0, 0)))
    _pull_down(node)
    _sink(_resistor(_lead(node, 0.6), "330 Ω"), "DIN")


def _two_way(series: str) -> Point:
    pins = _chip("74LVC1T45", ["DIR", "A"], "B", {"VCCA": "3V3", "VCCB": "LED 5 V"})
    _source(elm.Resistor().at(pins["A"]).left(_STEP).label("470 Ω").end, "GPIO2")
    _direction(pins["DIR"])
    node = _lead(pins["B"], 0.5)
    _pull_down(node)
    return _resistor(_lead(node, 0.6), series)


def two_way_shifter() -> None:
    _sink(_two_way("330 Ω"), "DIN")


def buffer_and_divider() -> None:
    pins = _chip("74AHCT126", ["OE", "A"], "Y", {"VCC": "LED 5 V"})
    _data(pins["A"])
    _direction(pins["OE"])
    node = _lead(pins["Y"], 0.5)
    elm.Dot().at(node)
    middle = elm.Resistor().at(node).down(_STEP).label("3.3 kΩ", loc="bottom").end
    _pull_down(middle, "5.6 kΩ")
    _sink(_lead(middle, 2.8), "GPIO4")
    _sink(_resistor(_lead(node, 0.6), "330 Ω"), "DIN")


def one_way_shifter() -> None:
    pins = _chip("74AHCT125", ["/OE", "A"], "Y", {"VCC": "LED 5 V"})
    _data(pins["A"])
    _leftwards(pins["/OE"], 0.5)
    elm.Ground()
    _sink(_resistor(pins["Y"], "330 Ω"), "DIN1")


def bus() -> None:
    node = _lead(_two_way("100 Ω"), 0.5)
    for number in (1, 2, 3):
        _sink(_lead(node), f"DIN of strip {number}")
        if number < 3:
            elm.Dot().at(node)
            node = elm.Line().at(node).down(1).end


def dout_divider() -> None:
    _source(Point((0, 0)), "DOUT")
    node = _resistor(Point((0, 0)), "2.2 kΩ")
    _pull_down(node, "3.3 kΩ")
    _sink(_lead(node), "GPIO5")


CIRCUITS: tuple[Callable[[], None], ...] = (
    direct,
    two_way_shifter,
    buffer_and_divider,
    one_way_shifter,
    bus,
    dout_divider,
)


def _on_white(svg: str) -> str:
    """Schemdraw's background is CSS, which some viewers drop, leaving black on a dark page."""

    def paper(tag: re.Match[str]) -> str:
        x, y, width, height = tag[1].split()
        return f'{tag[0]}<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="white"/>'

    return re.sub(r'<svg [^>]*viewBox="([^"]+)"[^>]*>', paper, svg, count=1)


def main(folder: Path) -> None:
    schemdraw.use("svg")
    for circuit in CIRCUITS:
        with schemdraw.Drawing(show=False) as drawing:
            drawing.config(bgcolor="white", fontsize=12, margin=0.5)
            circuit()
        path = folder / f"{circuit.__name__.replace('_', '-')}.svg"
        path.write_text(_on_white(drawing.get_imagedata("svg").decode()), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
