"""What all receivers share: the canvas that input fills, the loop, the counters and the clock."""

# ruff: noqa: SLF001 - it uses what _leds_types.pyi declares

import time
from array import array

from micropython import const

import icled

from .._line.turns import runtime, since_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Self

    from .._leds_types import Leds, OneStrip
    from .interface import Input

    Drawable = icled.Strip | icled.View | icled.Matrix
    Fed = Drawable | Sequence[Drawable] | icled.Bus

__all__ = ("Canvas", "Fed", "Receiver")

_LONGEST_TIMEOUT = const(86400)
_IDLE_MS = const(100)  # a sender that pauses longer has left a still picture


def _as_one(leds: Fed, wait: bool) -> Leds | None:
    """Returns None for a bus whose strips are yet to be found."""
    if hasattr(leds, "_store_picture"):  # naming View would load it, which one strip does not need
        return leds  # type: ignore[return-value]
    if isinstance(leds, (list, tuple)):
        if not leds:
            raise ValueError("there is no strip to feed")
        if all([hasattr(each, "_store_picture") for each in leds]):
            return icled.View._of_any_depths(leds)
    elif isinstance(leds, icled.Bus):
        try:
            return _as_one(leds.strips or leds.discover(), wait)
        except icled.LineError:
            if not wait:
                raise
            return None
    raise TypeError("leds must be a Strip, a View, a Matrix, a list of those, or a Bus")


class Canvas:
    """The LEDs as one run of channels, which input fills before any of it is shown."""

    def __init__(self, leds: Fed, wait: bool) -> None:
        self.channels = 0
        self.complete = False  # whether it holds a frame that is yet to be shown
        self.refresh_ms = 1000
        self.check_size: Callable[[int], None] | None = None  # of a bus that is found later
        self._given = leds
        self._leds: Leds | None = None
        self._levels: bytearray | array[int] = bytearray()
        self._wide = False
        self._budgets: dict[OneStrip, int | None] = {}  # when each strip was last looked at
        self._lines: list[object] = []
        self._find_leds(wait)

    def _find_leds(self, wait: bool) -> None:
        leds = _as_one(self._given, wait)
        if leds is None:
            return
        channels, wide = 3 * leds._pixels.count, leds._pixels.depth == 16
        if self.check_size:
            self.check_size(channels)
        levels = array("H", bytearray(2 * channels)) if wide else bytearray(channels)
        strips = leds._lit_strips()
        budgets = {}
        for strip in strips:
            strip._outlet.check_open()
            budgets[strip] = strip._outlet.limit()
        # A refresh and a frame take up to two frames' time, and a few milliseconds for each strip
        # of a bus. This keeps them under a tenth of all the time.
        self.refresh_ms = max(1000, channels // 4, 80 * len(strips))
        self._levels, self._wide, self._budgets = levels, wide, budgets
        self._leds, self.channels = leds, channels

    def refresh(self) -> None:
        """Brings back LEDs that lost power, or finds a bus's first strips."""
        if self._leds is None:
            self._find_leds(True)
            return
        try:
            while self._lines:  # clear() would allocate
                self._lines.pop()
            for strip in self._budgets:
                strip._refresh_if_harmless(self._lines)
        except icled.LineError:
            pass  # a supply that is coming or going makes noise; the next try will do

    def put(self, position: int, data: memoryview, channel_bytes: int = 1) -> bool:
        """Takes channels with the high byte first. Returns whether any had an LED."""
        size = self.channels * channel_bytes
        if not (data and size and -len(data) < position < size):
            return False
        if position < 0:
            data, position = data[-position:], 0
        if position + len(data) > size:
            data = data[: size - position]
        if channel_bytes == 2:
            self._put_wide(position, data)
        elif self._wide:
            self._widen(position, data)
        else:
            self._levels[position : position + len(data)] = data  # type: ignore[call-overload]
        return True

    def _widen(self, position: int, data: memoryview) -> None:
        levels = self._levels
        for byte in data:
            levels[position] = byte * 257
            position += 1

    def _put_wide(self, position: int, data: memoryview) -> None:
        levels, wide = self._levels, self._wide
        for byte in data:
            channel = position >> 1
            if not (position & 1):
                levels[channel] = (levels[channel] & 0xFF) | (byte << 8) if wide else byte
            elif wide:
                levels[channel] = (levels[channel] & 0xFF00) | byte
            position += 1

    def blank(self) -> None:
        for channel in range(self.channels):
            self._levels[channel] = 0
        self.show()

    def show(self) -> None:
        leds = self._leds
        if leds is not None:
            leds._store_picture(self._levels)
            leds._start_showing()
        self.complete = False

    def wait(self) -> None:
        for strip in self._budgets:
            line = strip._outlet.line
            if not (line.closed or line.held):  # a callback cannot wait for what it interrupts
                line.wait()

    def keep_alive(self, refreshed: bool) -> None:
        """Shows the picture again after a refresh, for a new budget, and all the time to dither."""
        due, budgets = refreshed, self._budgets
        for strip in budgets:
            outlet = strip._outlet
            due = due or outlet.shader.dither or outlet.limit() != budgets[strip]
        if due and self._leds is not None:
            self._leds._show_if_harmless()
            for strip in budgets:
                budgets[strip] = strip._outlet.limit()


class Receiver:
    """Turns input into frames, as often as it is polled."""

    def __init__(self, source: Input[Canvas], leds: Fed, timeout: float | None, wait: bool) -> None:
        if timeout is not None:
            if not isinstance(timeout, (int, float)):
                raise TypeError("timeout must be a number of seconds, or None")
            if not 0 < timeout <= _LONGEST_TIMEOUT:
                raise ValueError("timeout must be above 0 and at most a day, not %r" % timeout)
        self._canvas = Canvas(leds, wait)
        self.frames = 0
        """How many frames have been shown."""
        self._timeout_ms = None if timeout is None else int(timeout * 1000)
        self._shown_at = self._refreshed_at = runtime.ticks_ms()
        self._may_blank = timeout is not None
        self._has_picture = False
        self._closed = False
        self._input = source
        source.open(self._canvas)

    @property
    def dropped(self) -> int:
        """How many packets or stretches of bytes were bad, and how many frames lost a part."""
        return self._input.dropped

    def poll(self) -> bool:
        """Takes what has arrived, and returns whether it showed a frame."""
        if self._closed:
            raise RuntimeError("this receiver was closed by deinit()")
        canvas = self._canvas
        if not canvas.complete:  # or else showing it was cut short
            self._input.receive()
        # Before the frame, so that LEDs that are back have their gains by then.
        due = since_ms(self._refreshed_at) >= canvas.refresh_ms
        refreshes = due and not self._input.in_mid_frame()
        if refreshes:
            canvas.refresh()
            self._refreshed_at = runtime.ticks_ms()
        if not canvas.complete:
            self._idle(refreshes)
            return False
        self._shown_at = runtime.ticks_ms()
        self._may_blank = self._timeout_ms is not None
        self._has_picture = True
        canvas.show()
        self.frames += 1
        return True

    def _idle(self, refreshed: bool) -> None:
        silence = since_ms(self._shown_at)
        is_still = self._has_picture and (refreshed or silence >= _IDLE_MS)
        if self._may_blank and silence >= (self._timeout_ms or 0):
            self._canvas.blank()
            self._may_blank = self._has_picture = False
        elif is_still and not self._input.in_mid_frame():
            self._canvas.keep_alive(refreshed)

    def run(self) -> None:
        """Polls until Ctrl-C, or deinit()."""
        while True:
            if not self.poll():
                time.sleep(0.001)
            if self._closed:
                return

    def deinit(self) -> None:
        """Gives the port back, and lets the last frame arrive. The LEDs stay open."""
        self._closed = True
        self._input.close()
        self._canvas.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()
