"""What both receivers share: the canvas that input fills, the loop, the counters and the clock."""

# ruff: noqa: SLF001 - Strip has three private calls that are there for the feeds

import sys
import time
from array import array

from micropython import const

import icled

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Self

    Leds = icled.Strip | Sequence[icled.Strip] | icled.Bus

MICROPYTHON = sys.implementation.name == "micropython"
_WRAP = (1 << 29) - 1  # CircuitPython's, and a part of MicroPython's

if MICROPYTHON:
    from time import ticks_ms as now  # type: ignore[attr-defined]
else:
    from supervisor import ticks_ms as now

__all__ = ("MICROPYTHON", "Canvas", "Leds", "Receiver", "now", "since")

_LONGEST_TIMEOUT = const(86400)
_IDLE_MS = const(100)  # a sender that pauses longer has left a still picture


def since(then: int) -> int:
    return (now() - then) & _WRAP


class _Span:
    """One strip's share of the channels."""

    def __init__(self, strip: icled.Strip, start: int) -> None:
        self.strip = strip
        self.start = start
        self.end = start + 3 * len(strip)
        self.budget = strip.max_milliamps  # when the strip was last looked at
        self.wide = len(strip.buf) > 3 * len(strip)
        zeros = bytearray(len(strip.buf))
        self.levels: bytearray | array[int] = array("H", zeros) if self.wide else zeros

    def put(self, channel: int, data: memoryview, at: int, count: int) -> None:
        self.levels[channel : channel + count] = data[at : at + count]  # type: ignore[call-overload]

    def put_widened(self, channel: int, data: memoryview, at: int, count: int) -> None:
        levels = self.levels
        for step in range(count):
            levels[channel + step] = data[at + step] * 257

    def put_wide(self, position: int, data: memoryview, at: int, count: int) -> None:
        levels, wide = self.levels, self.wide
        for step in range(count):
            channel, byte = (position + step) >> 1, data[at + step]
            if not (position + step) & 1:
                levels[channel] = levels[channel] & 0xFF | byte << 8 if wide else byte
            elif wide:
                levels[channel] = levels[channel] & 0xFF00 | byte


def _strips_of(leds: Leds, wait: bool) -> Sequence[icled.Strip]:
    if isinstance(leds, icled.Strip):
        return [leds]
    if not isinstance(leds, (list, tuple)):
        if isinstance(leds, icled.Bus):
            try:
                return leds.strips or leds.discover()
            except icled.LineError:
                if not wait:
                    raise
                return []
    elif all([isinstance(strip, icled.Strip) for strip in leds]):
        if not leds:
            raise ValueError("there is no strip to feed")
        return leds
    raise TypeError("leds must be a Strip, a list of Strips, or a Bus")


class Canvas:
    """The LEDs as one run of channels, which input fills before any of it is shown."""

    def __init__(self, leds: Leds, wait: bool) -> None:
        self.channels = 0
        self.complete = False  # whether it holds a frame that is yet to be shown
        self._leds = leds
        self._spans: list[_Span] = []
        self._lines: list[object] = []
        self._take(_strips_of(leds, wait))

    def _take(self, strips: Sequence[icled.Strip]) -> None:
        spans: list[_Span] = []
        channels = 0
        for strip in strips:
            spans.append(_Span(strip, channels))
            channels += 3 * len(strip)
        # Each show() comes with a strip on its line.
        if isinstance(self._leds, (list, tuple)):
            shows = [(strip, strip.show) for strip in strips]
        else:
            shows = [(strip, self._leds.show) for strip in strips[:1]]  # type: ignore[union-attr]
        # A refresh and a frame take up to two frames' time, and a few milliseconds for each strip
        # of a bus. This keeps them under a tenth of all the time.
        refresh_ms = max(1000, channels // 4, 80 * len(strips))
        self._spans, self._shows = spans, shows
        self.channels, self.refresh_ms = channels, refresh_ms

    def refresh(self) -> None:
        """Brings back LEDs that lost power, or finds a bus's first strips."""
        if not self._spans:
            self._take(_strips_of(self._leds, True))
            return
        try:
            while self._lines:  # clear() would allocate
                self._lines.pop()
            for span in self._spans:
                span.strip._refresh_quietly(self._lines)
        except icled.LineError:
            pass  # a supply that is coming or going makes noise; the next try will do

    def put(self, position: int, data: memoryview, at: int, end: int, width: int = 1) -> bool:
        """Takes `width` bytes a channel, the high one first. Returns whether any had an LED."""
        landed, stop = False, position + end - at
        for span in self._spans:
            low, high = span.start * width, span.end * width
            first = position if position > low else low  # max() takes several times as long
            count = (stop if stop < high else high) - first
            if count <= 0:
                continue
            landed = True
            put = _Span.put_wide if width == 2 else _Span.put_widened if span.wide else _Span.put
            put(span, first - low, data, at + first - position, count)
        return landed

    def blank(self) -> None:
        for span in self._spans:
            for channel in range(len(span.levels)):
                span.levels[channel] = 0
        self.show()

    def show(self) -> None:
        for span in self._spans:
            span.strip._load_quietly(span.levels)
        for _, show in self._shows:
            show()
        self.complete = False

    def keep_alive(self, refreshed: bool) -> None:
        """Shows the picture again after a refresh, for a new budget, and all the time to dither."""
        due = refreshed
        for span in self._spans:
            due = due or span.strip.dither or span.strip.max_milliamps != span.budget
        if due:
            for strip, show in self._shows:
                if strip._is_quiet():
                    show()
            for span in self._spans:
                span.budget = span.strip.max_milliamps


class Receiver:
    """Turns input into frames, as often as it is polled."""

    def __init__(self, leds: Leds, timeout: float | None, wait: bool) -> None:
        if timeout is not None:
            if not isinstance(timeout, (int, float)):
                raise TypeError("timeout must be a number of seconds, or None")
            if not 0 < timeout <= _LONGEST_TIMEOUT:
                raise ValueError("timeout must be above 0 and at most a day, not %r" % timeout)
        self._canvas = Canvas(leds, wait)
        self.frames = 0
        """How many frames have been shown."""
        self._timeout_ms = None if timeout is None else int(timeout * 1000)
        self._shown_at = self._refreshed_at = now()
        self._may_blank = timeout is not None
        self._has_picture = False
        self._closed = False

    def _receive(self) -> None:
        """Takes a bounded amount of input, and stops once the canvas is complete."""
        raise NotImplementedError

    def _in_mid_frame(self) -> bool:
        """Whether a pause now could lose input."""
        raise NotImplementedError

    def _close(self) -> None:
        """May be repeated."""
        raise NotImplementedError

    def poll(self) -> bool:
        """Takes what has arrived, and returns whether it showed a frame."""
        if self._closed:
            raise RuntimeError("this receiver was closed by deinit()")
        canvas = self._canvas
        if not canvas.complete:  # or else showing it was cut short
            self._receive()
        # Before the frame, so that LEDs that are back have their gains by then.
        refreshes = since(self._refreshed_at) >= canvas.refresh_ms and not self._in_mid_frame()
        if refreshes:
            canvas.refresh()
            self._refreshed_at = now()
        if not canvas.complete:
            self._idle(refreshes)
            return False
        self._shown_at = now()
        self._may_blank = self._timeout_ms is not None
        self._has_picture = True
        canvas.show()
        self.frames += 1
        return True

    def _idle(self, refreshed: bool) -> None:
        silence = since(self._shown_at)
        if self._may_blank and silence >= (self._timeout_ms or 0):
            self._canvas.blank()
            self._may_blank = self._has_picture = False
        elif self._has_picture and (refreshed or silence >= _IDLE_MS) and not self._in_mid_frame():
            self._canvas.keep_alive(refreshed)

    def run(self) -> None:
        """Polls until Ctrl-C, or deinit()."""
        while True:
            if not self.poll():
                time.sleep(0.001)
            if self._closed:
                return

    def deinit(self) -> None:
        """Gives the port back. The LEDs stay open, and as they are."""
        self._closed = True
        self._close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()
