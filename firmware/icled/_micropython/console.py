"""MicroPython's USB port, which the REPL shares.

Pixels can hold Ctrl-C, so the runtime must not act on it. We do, when it comes on its own.

A read of many bytes is seven times as fast as polling for each, but it has no timeout. While it
waits it also asks the duplicate terminal, so one that pads the read ends it on time.
"""

import io
import os
import select
import sys
from time import ticks_diff, ticks_ms  # type: ignore[attr-defined]

import micropython
from machine import Timer
from micropython import const

_CTRL_C = const(3)
_PAUSE_MS = const(100)
_MOST_BYTES = const(1020)  # in one read, which gets _PAUSE_MS; the chunk has room for 3 more
_HEADER_BYTES = const(6)
_POLL_REQUEST = const(3)

_dupterm = os.dupterm  # type: ignore[attr-defined]


def is_console(stream: object) -> bool:
    return stream is sys.stdin or stream is sys.stdin.buffer


def _wake(_timer: object) -> None:
    """A waiting read sleeps until an interrupt."""


class _Terminal(io.IOBase):
    """Takes the duplicate terminal's place for a moment."""

    def write(self, data: bytes) -> int:
        return len(data)

    def ioctl(self, _request: int, _flags: int) -> int:
        return 0


class _Padding(_Terminal):
    started = 0
    used = False

    def readinto(self, byte: bytearray) -> int | None:
        if ticks_diff(ticks_ms(), self.started) < _PAUSE_MS:
            return None
        self.used = True
        byte[0] = 0
        return 1


class _Replay(_Terminal):
    """Hands the REPL the keys that came behind a Ctrl-C."""

    def __init__(self, keys: bytes) -> None:
        self._keys = keys
        self._displaced = _dupterm(self)

    def readinto(self, byte: bytearray) -> int:
        byte[0] = self._keys[0]
        self._keys = self._keys[1:]
        if not self._keys:
            _dupterm(self._displaced)
        return 1

    def ioctl(self, request: int, flags: int) -> int:
        return flags & select.POLLIN if request == _POLL_REQUEST else 0


class ConsolePort:
    pause_ms = _PAUSE_MS

    def __init__(self) -> None:
        self._readinto = sys.stdin.buffer.readinto  # type: ignore[union-attr]
        poller = select.poll()
        poller.register(sys.stdin, select.POLLIN)
        self._events = poller.ipoll  # type: ignore[attr-defined]
        self._byte = bytearray(1)
        self._padding = _Padding()
        self._timer = Timer()
        self.claim()

    def claim(self) -> None:
        """The REPL takes Ctrl-C back with every line that it runs."""
        micropython.kbd_intr(-1)

    def release(self) -> None:
        micropython.kbd_intr(_CTRL_C)

    def read(self, chunk: memoryview, owed: int) -> int:
        events, count = self._events, 0
        if owed > 3:
            for _ in events(0):
                # The last LED may never come, if the sender counts the other way.
                count = owed - 3 if owed - 3 < _MOST_BYTES else _MOST_BYTES
                if not self._read_in_time(chunk, count):
                    return -1
                owed -= count
                break
            if owed > 3:
                return count
        readinto, byte = self._readinto, self._byte
        for at in range(count, count + (owed or _HEADER_BYTES)):
            for _ in events(0):
                readinto(byte)
                chunk[at] = byte[0]
                count += 1
            if count == at:
                break
        return count

    def _read_in_time(self, chunk: memoryview, count: int) -> bool:
        padding = self._padding
        padding.started, padding.used = ticks_ms(), False
        displaced = _dupterm(padding)
        try:
            self._timer.init(period=_PAUSE_MS // 10, callback=_wake)
            self._readinto(chunk, count)
        finally:
            _dupterm(displaced)
            self._timer.deinit()
        return not padding.used

    def obey(self, keys: bytes) -> None:
        """mpremote sends Return, Ctrl-C, Return, Ctrl-A."""
        if b"\x03" not in keys or keys.strip(b"\r\x01\x02\x03"):
            return
        self.release()
        behind = keys[keys.rfind(b"\x03") + 1 :]
        if behind:
            _Replay(behind)
        raise KeyboardInterrupt
