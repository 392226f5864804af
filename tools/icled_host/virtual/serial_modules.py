"""Stand-ins for the USB serial port: MicroPython's stdin, and CircuitPython's usb_cdc."""

import sys
from collections.abc import Callable
from typing import Any

from icled_host.virtual.chip import Chip
from icled_host.virtual.outside import Outside
from icled_host.virtual.stand_in import StandIn

_POLLIN = 1
_WAIT_NS = 1e6


class _Console:
    """sys.stdin.buffer. As on a board, a read waits until it is full, and asks the dupterm too."""

    def __init__(self, chip: Chip, outside: Outside) -> None:
        self._chip, self._outside = chip, outside
        self._terminal: Any = None

    def dupterm(self, terminal: Any, _slot: int = 0) -> Any:
        previous, self._terminal = self._terminal, terminal
        return previous

    def read(self, count: int) -> bytes:
        self._chip.tick()
        data, byte = b"", bytearray(1)
        while len(data) < count:
            if more := self._outside.read(count - len(data)):
                data += more
            elif self._terminal and self._terminal.readinto(byte):
                data += byte
            else:
                self._chip.pass_time(_WAIT_NS)
        return data

    def readinto(self, buffer: Any, count: int | None = None) -> int:
        data = self.read(len(buffer) if count is None else min(count, len(buffer)))
        buffer[: len(data)] = data
        return len(data)


class _Stdin:
    """Its text is the terminal's, and its bytes are the serial port's."""

    def __init__(self, console: _Console) -> None:
        self.buffer = console

    def __getattr__(self, name: str) -> Any:
        return getattr(sys.stdin, name)


def add_console(modules: dict[str, Any], chip: Chip, outside: Outside) -> None:
    console = _Console(chip, outside)
    stdin = _Stdin(console)

    class Poll:
        def __init__(self) -> None:
            self._waiting: dict[object, Callable[[], int]] = {}

        def register(self, stream: Any, _events: int = _POLLIN) -> None:
            if stream in (stdin, console):
                outside.open_serial()
                self._waiting[stream] = outside.waiting
            elif isinstance(stream, modules["socket"].socket):
                self._waiting[stream] = stream.waiting
            else:
                raise OSError("stream operation not supported")

        def _ready(self) -> list[tuple[object, int]]:
            return [(stream, _POLLIN) for stream, waiting in self._waiting.items() if waiting()]

        def poll(self, timeout: float = -1) -> list[tuple[object, int]]:
            deadline = chip.now + timeout * 1e6
            chip.tick()
            while not (ready := self._ready()) and (timeout < 0 or chip.now < deadline):
                chip.pass_time(_WAIT_NS)
            return ready

        ipoll = poll

    modules["select"] = StandIn("select", poll=Poll, POLLIN=_POLLIN)
    modules["sys"].stdin = stdin
    modules["os"].dupterm = console.dupterm
    modules["micropython"].kbd_intr = lambda _key: None  # the port's bytes never interrupt here


def usb_cdc_module(chip: Chip, outside: Outside) -> StandIn:
    """The data port is there without a boot.py."""

    class Serial:
        @property
        def in_waiting(self) -> int:
            chip.tick()
            return outside.waiting()

        def readinto(self, buffer: Any) -> int:
            data = outside.read(len(buffer))
            buffer[: len(data)] = data
            return len(data)

    return StandIn("usb_cdc", data=Serial())
