"""Finds the pins that send WS2812 frames, and puts LEDs on them."""

import statistics
from collections.abc import Callable
from contextlib import AbstractContextManager
from itertools import pairwise
from typing import Self

from icled_host.emulated.board import EmulatedBoard
from icled_host.leds.chains import MAX_LEDS, Leds
from icled_host.leds.datasheets import US, find_datasheet
from icled_host.leds.receiver import MARK
from icled_host.leds.wire import Wire

_GPIOS = 30
_GAP = 50 * US  # the shortest reset of any WS2812
_MOST_EDGES = 2 * 32 * MAX_LEDS


class _FoundLeds(Leds):
    """A chain as long as its longest frame."""

    def latch(self, bits: bytes) -> str | None:
        count = min(len(bits) // self.sheet.bits, MAX_LEDS)
        if count > self.count:
            self._colors = self._colors + [(0,) * len(self.sheet.order)] * (count - self.count)
            self.asleep = [False] * count
            self.count = count
        return super().latch(bits)


def _part(edges: list[float], prefers_rgbw: bool) -> str | None:
    """The LEDs that a burst is for, going by its pace and length. Its first edge is a rise."""
    bits = len(edges) // 2
    if not bits or (bits % 24 and bits % 32):
        return None
    period = statistics.median(after - before for before, after in pairwise(edges[::2]))
    if 1050 <= period <= 1800:
        return "RGBW" if bits % 24 or (prefers_rgbw and not bits % 32) else "WS2812B"
    return "WS2811_400KHZ" if 2200 <= period <= 2900 and not bits % 24 else None


class _PinWatcher:
    def __init__(self, board: EmulatedBoard, gpio: int, prefers_rgbw: bool) -> None:
        self._board, self._gpio, self._prefers_rgbw = board, gpio, prefers_rgbw
        self._edges: list[float] = []  # of the present burst: rise, fall, rise...
        self._waiting = False
        self._stop = board.listen(gpio, self._changed)

    @property
    def in_burst(self) -> bool:
        return bool(self._edges) and self._board.nanoseconds - self._edges[-1] < 2 * _GAP

    def _changed(self, high: bool) -> None:
        edges, now = self._edges, self._board.nanoseconds
        if high == len(edges) % 2:
            return
        if not high and (now - edges[-1] >= MARK or len(edges) > _MOST_EDGES):
            edges.clear()
            return
        edges.append(now)
        if not high and not self._waiting:
            self._waiting = True
            self._board.clock.after(_GAP, self._look)

    def _look(self) -> None:
        edges, board = self._edges, self._board
        self._waiting = False
        if not edges or len(edges) % 2:  # the next fall will look again
            return
        if (left := edges[-1] + _GAP - board.nanoseconds) >= 1:
            self._waiting = True
            board.clock.after(left, self._look)
            return
        if part := _part(edges, self._prefers_rgbw):
            self._stop()
            sheet = find_datasheet(part)
            count = min(len(edges) // 2 // sheet.bits, MAX_LEDS)
            board.attach_late(_FoundLeds(sheet, count), self._gpio, edges)
        edges.clear()


class Finder:
    """Also the board as a recording sees it, whose clock waits while edges may yet be replayed."""

    def __init__(self, board: EmulatedBoard, prefers_rgbw: bool) -> None:
        """`prefers_rgbw` settles frames that are whole LEDs of both 24 and 32 bits."""
        self._board = board
        self._pins = [_PinWatcher(board, gpio, prefers_rgbw) for gpio in range(_GPIOS)]
        self.on_wire = board.on_wire

    @property
    def wires(self) -> list[Wire]:
        return self._board.wires

    @property
    def clock(self) -> Self:
        return self

    @property
    def now(self) -> float:
        return self._board.nanoseconds

    def every(self, period: float, action: Callable[[], None]) -> AbstractContextManager[None]:
        def between_bursts() -> None:
            if not any(pin.in_burst for pin in self._pins):
                action()

        return self._board.clock.every(period, between_bursts)
