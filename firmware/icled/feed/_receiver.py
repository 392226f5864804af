"""What both receivers share: the loop, the counters and the timeout."""

import time

from micropython import const

from ._canvas import Canvas
from ._clock import now, since

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Self

    from ._canvas import Leds

_LONGEST_TIMEOUT = const(86400)


class Receiver:
    def __init__(self, leds: Leds, timeout: float | None) -> None:
        if timeout is not None:
            if not isinstance(timeout, (int, float)):
                raise TypeError("timeout must be a number of seconds, or None")
            if not 0 < timeout <= _LONGEST_TIMEOUT:
                raise ValueError("timeout must be above 0 and at most a day, not %r" % timeout)
        self._canvas = Canvas(leds)
        self.frames = 0
        self._timeout_ms = None if timeout is None else int(timeout * 1000)
        self._shown_at = now()
        self._may_blank = timeout is not None
        self._closed = False

    def _receive(self) -> bool:
        """Takes a bounded amount of input. Returns whether the canvas has a frame to show."""
        raise NotImplementedError

    def _close(self) -> None:
        raise NotImplementedError

    def poll(self) -> bool:
        """Takes what has arrived, and returns whether it showed a frame."""
        if self._closed:
            raise RuntimeError("this receiver was closed by deinit()")
        if self._receive():
            self._canvas.show()
            self.frames += 1
            self._shown_at = now()
            self._may_blank = self._timeout_ms is not None
            return True
        if self._may_blank and since(self._shown_at) >= (self._timeout_ms or 0):
            self._may_blank = False
            self._canvas.blank()
        return False

    def run(self) -> None:
        """Polls until Ctrl-C, or deinit()."""
        while True:
            if not self.poll():
                time.sleep(0.001)
            if self._closed:
                return

    def deinit(self) -> None:
        """Gives the port back. The LEDs stay open, and as they are."""
        if not self._closed:
            self._closed = True
            self._close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()
