"""Draws the protocol page's timing diagrams from waveforms of the exact emulator."""

import sys
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont

from icled_host.virtual.pico import VirtualPico

_WIDTH, _HEIGHT, _MARGIN = 900, 130, 16
_HIGH_Y, _LOW_Y = 52, 96
_BOARD, _LED, _INK = (20, 90, 200), (220, 100, 0), (40, 40, 40)
_BURST_US = 1.5  # in a diagram of commands, shorter highs and lows are data bits

Edge = tuple[float, bool, bool]  # microseconds, the level, and whether the board drives it


def _capture(part: str, count: int, prepare: Callable[[Any], Callable[[], Any]]) -> list[Edge]:
    pico = VirtualPico(exact=True)
    pico.attach(part, count)
    action = prepare(pico.icled)
    pico.settle()
    wire, edges = pico.wire(), []
    wire.watchers.append(
        lambda ns, level: edges.append((ns / 1000, level, wire.output is not None))
    )
    action()
    pico.settle()
    return edges


def _draw(title: str, edges: list[Edge], to_scale: bool) -> Image.Image:
    image = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
    draw = ImageDraw.Draw(image)
    font = ImageFont.load_default(14)
    draw.text((_MARGIN, 6), f"{title}. Emulated, in microseconds.", _INK, font)
    lengths = [later[0] - earlier[0] for earlier, later in pairwise(edges)]
    # Otherwise a reset would squeeze the bits into nothing.
    spans = [length if to_scale else length**0.55 for length in lengths]
    scale = (_WIDTH - 4 * _MARGIN) / sum(spans)
    x = 2.0 * _MARGIN
    draw.line((_MARGIN, _LOW_Y, x, _LOW_Y), _BOARD, 2)
    color = _BOARD
    for (_, level, board), length, span in zip(edges, lengths, spans, strict=False):
        color, end = _BOARD if board else _LED, x + span * scale
        if level:
            draw.line((x, _LOW_Y, x, _HIGH_Y, end, _HIGH_Y, end, _LOW_Y), color, 2)
        else:
            draw.line((x, _LOW_Y, end, _LOW_Y), color, 2)
        if to_scale or length > _BURST_US:
            label = f"{length:.2f}" if to_scale else f"{length:.0f}"
            draw.text(
                ((x + end) / 2, _HIGH_Y - 12 if level else _LOW_Y + 14), label, _INK, font, "mm"
            )
        x = end
    draw.line((x, _LOW_Y, _WIDTH - _MARGIN, _LOW_Y), color, 2)
    return image


def _first_bits(part: str) -> list[Edge]:
    def prepare(icled: Any) -> Any:
        strip = icled.Strip(2, 1, part=part)
        strip.fill(0x505050)
        return strip.show

    return _capture(part, 1, prepare)[:8]


def _on_a_bus(icled: Any) -> Any:
    strip = icled.Bus(2, sense=2).discover()[0]
    strip.fill(0xF0F0F0)
    return strip.show


def diagrams() -> dict[str, Image.Image]:
    part = "N0M66S78ICSV"

    def of_strip(method: str) -> Callable[[Any], Any]:
        return lambda icled: getattr(icled.Strip(2, 1, sense=2), method)

    def set_id(icled: Any) -> Any:
        bus = icled.Bus(2, sense=2)
        return lambda: bus.set_id(1)

    unscaled = {
        "feedback": ("Feedback from three 12 mA LEDs", _capture(part, 3, of_strip("probe"))),
        "setup": ("Setup of one LED", _capture(part, 1, of_strip("configure"))),
        "set-id": ("Set ID 1, and a strip's answer", _capture(part, 1, set_id)),
        "select": ("Specify ID 1, then one LED's colour", _capture(part, 1, _on_a_bus)),
    }
    images = {name: _draw(f"{t}, not to scale", e, False) for name, (t, e) in unscaled.items()}
    images["bits-24"] = _draw("24-bit family: 0, 1, 0, 1", _first_bits(part), True)
    images["bits-48"] = _draw("48-bit family: 0, 1, 0, 1", _first_bits("C31212VGBCH04"), True)
    return images


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for name, diagram in diagrams().items():
        diagram.save(folder / f"{name}.png", optimize=True)
