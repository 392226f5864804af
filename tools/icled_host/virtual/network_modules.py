"""Stand-ins for listening to UDP. They cannot send."""

import errno
import socket
from collections import deque
from contextlib import suppress
from typing import Any

from icled_host.virtual.chip import Chip
from icled_host.virtual.outside import LOOPBACK, Outside
from icled_host.virtual.stand_in import StandIn, Unmodelled

_AF_INET, _SOCK_STREAM, _SOCK_DGRAM = 2, 1, 2
_WAIT_NS = 1e6
_MOST_AT_ONCE = 1000
Address = tuple[str, int]


def network_modules(
    chip: Chip, outside: Outside, runtime: str, version: tuple[int, ...]
) -> dict[str, Any]:
    depth = 4 if runtime == "micropython" and version >= (1, 26) else 1  # as on a Pico W

    class Socket:
        def __init__(self, family: int = _AF_INET, kind: int = _SOCK_STREAM) -> None:
            if (family, kind) != (_AF_INET, _SOCK_DGRAM):
                raise Unmodelled("socket but for UDP over IPv4")
            self._listener: socket.socket | None = None
            self._blocking = True
            self._queue: deque[tuple[bytes, Address]] = deque()

        def setblocking(self, blocking: bool) -> None:
            self._blocking = blocking

        def bind(self, address: Address) -> None:
            self._listener = outside.listen(address[1])

        def recvfrom(self, size: int) -> tuple[bytes, Address]:
            if self._listener is None:
                raise OSError(errno.ENOTCONN, "the socket is not bound")
            chip.tick()
            while not self.waiting():
                if not self._blocking:
                    raise OSError(errno.EAGAIN, "EAGAIN")
                chip.pass_time(_WAIT_NS)
            data, address = self._queue.popleft()
            return data[:size], address

        def waiting(self) -> int:
            """Of what came since the last look, a full queue drops the newest."""
            with suppress(BlockingIOError):
                for _ in range(_MOST_AT_ONCE if self._listener else 0):
                    datagram = self._listener.recvfrom(65535)  # type: ignore[union-attr]
                    if len(self._queue) < depth and outside.wifi_works:
                        self._queue.append(datagram)
            return len(self._queue)

        def close(self) -> None:
            if self._listener:
                self._listener.close()

    class PoolSocket(Socket):
        def recvfrom_into(self, buffer: Any) -> tuple[int, Address]:
            data, address = self.recvfrom(len(buffer))
            buffer[: len(data)] = data
            return len(data), address

    kinds = {"AF_INET": _AF_INET, "SOCK_STREAM": _SOCK_STREAM, "SOCK_DGRAM": _SOCK_DGRAM}
    if runtime == "micropython":
        return {"socket": StandIn("socket", socket=Socket, **kinds)}
    pool = StandIn("SocketPool", socket=PoolSocket, **kinds)
    radio = StandIn(
        "wifi.radio", connect=lambda *_, **__: None, connected=True, ipv4_address=LOOPBACK
    )
    return {
        "socketpool": StandIn("socketpool", SocketPool=lambda _radio: pool),
        "wifi": StandIn("wifi", radio=radio),
    }
