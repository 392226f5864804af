"""Watches a script make its Matrices, so that they can be drawn as pictures."""

# ruff: noqa: SLF001 - the library keeps its tables private, and pays nothing for this

from collections import deque
from types import ModuleType
from typing import Any

from icled_host.leds.chains import Leds
from icled_host.preview.watching import after
from icled_host.render.panels import Screen
from icled_host.render.scene import chains
from icled_host.virtual.pico import VirtualPico

_REMEMBERED = 200  # for a script that makes a new Matrix for every frame


class Matrices:
    def __init__(self, pico: VirtualPico) -> None:
        self._pico = pico
        self._made: deque[Screen] = deque(maxlen=_REMEMBERED)
        self._shown: list[Screen] | None = []
        pico.on_load.append(self._instrument)

    def _instrument(self, module: ModuleType) -> None:
        if module.__name__ == "icled._view.matrix":
            after(module.Matrix, "__init__", lambda _, matrix, *__, **___: self._note(matrix))

    def _note(self, matrix: Any) -> None:
        self._made.append(self._screen(matrix))
        self._shown = None

    def _chain_of(self, strip: Any) -> tuple[int, Leds] | None:
        """A plain strip of a bus has no ID, like its LEDs. A broadcast is drawn on the first."""
        every = enumerate(chains(self._pico))
        on_pin = [(number, leds) for number, (gpio, leds) in every if gpio == strip._line.gpio]
        addressed = [(number, leds) for number, leds in on_pin if leds.id == strip.id]
        return next(iter(addressed or ([] if strip.id else on_pin)), None)

    def _screen(self, matrix: Any) -> Screen:
        table = matrix._table
        found = [self._chain_of(strip) for strip in table.strips]
        cells = {}
        for place in range(table.count):
            index, number = divmod(table.first_code(place), 256)
            chain = found[number - 1] if number else None
            if chain and index < chain[1].count:
                cells[place % matrix.width, place // matrix.width] = chain[0], index
        return Screen(matrix.width, matrix.height, cells)

    def screens(self) -> list[Screen]:
        """Of two that share an LED, the larger is shown, or else the later."""
        if self._shown is None:
            self._shown, taken = [], set[tuple[int, int]]()
            for screen in sorted(reversed(self._made), key=lambda each: -len(each.cells)):
                if screen.cells and taken.isdisjoint(screen.cells.values()):
                    taken.update(screen.cells.values())
                    self._shown.append(screen)
            self._shown.sort(key=lambda screen: min(screen.cells.values()))
        return self._shown
