"""Stand-ins for joining Wi-Fi and listening to UDP. They send nothing but answers."""

import errno
import socket
from collections import deque
from contextlib import suppress
from typing import Any

from icled_host.virtual.chip import Chip
from icled_host.virtual.outside import LOOPBACK, Outside
from icled_host.virtual.stand_in import StandIn, Unmodelled

_AF_INET, _SOCK_STREAM, _SOCK_DGRAM = 2, 1, 2
_GOT_IP, _NO_AP_FOUND = 3, -2
_WAIT_NS = 1e6
_MOST_AT_ONCE = 1000
Address = tuple[str, int]


def _network_module(chip: Chip, outside: Outside, version: tuple[int, ...]) -> StandIn:
    class WLAN:
        PM_NONE, PM_PERFORMANCE, PM_POWERSAVE = 0x10, 0xA11142, 0x11

        def __init__(self, _interface: int = 0) -> None:
            self._settings: dict[str, object] = {"pm": self.PM_PERFORMANCE}

        def active(self, on: Any = None) -> bool:
            if on and not chip.start_wifi(any_block=version >= (1, 25)):
                raise OSError(errno.EPERM, "Wi-Fi found no state machine, room or DMA channel")
            outside.joined |= bool(on)  # so that a script need not name a network
            return chip.wifi_machine is not None

        def config(self, name: str | None = None, **settings: object) -> object:
            self._settings |= settings
            return name and self._settings.get(name)

        def connect(self, *_credentials: str, **_options: Any) -> None:
            outside.joined = self.active() and outside.wifi_works

        def disconnect(self) -> None:
            outside.joined = False

        def isconnected(self) -> bool:
            return outside.is_joined()

        def status(self) -> int:
            return _GOT_IP if outside.is_joined() else _NO_AP_FOUND

        def ifconfig(self) -> tuple[str, ...]:
            return LOOPBACK, "255.0.0.0", LOOPBACK, LOOPBACK

    states = {"STAT_GOT_IP": _GOT_IP, "STAT_NO_AP_FOUND": _NO_AP_FOUND}
    return StandIn("network", _real=None, WLAN=WLAN, STA_IF=0, AP_IF=1, **states)


def _wifi_module(outside: Outside, version: tuple[int, ...]) -> StandIn:
    class Radio:
        ipv4_address = LOOPBACK
        power_management = "MIN"

        def connect(self, *_credentials: str, **_options: Any) -> None:
            if not outside.wifi_works:
                raise ConnectionError("No network with that ssid")
            outside.joined = True

        @property
        def connected(self) -> bool:
            return outside.is_joined()

    outside.joined = True  # CircuitPython joins the network that settings.toml names
    module = StandIn("wifi", _real={"AuthMode", "Network", "Radio"}, radio=Radio())
    if version >= (10,):
        module.PowerManagement = StandIn("wifi.PowerManagement", NONE="NONE", MIN="MIN", MAX="MAX")
    return module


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
            self._heard: set[str] = set()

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
            self._heard.add(address[0])
            return data[:size], address

        def sendto(self, data: bytes, address: Address) -> int:
            if not (self._listener and address[0] == LOOPBACK and LOOPBACK in self._heard):
                raise Unmodelled(f"way to send UDP, but for an answer to {LOOPBACK}")
            return self._listener.sendto(data, address)

        def setsockopt(self, _level: int, _option: int, _value: object) -> None:
            """The computer's socket joins no group, and takes no other option."""

        def waiting(self) -> int:
            """Of what came since the last look, a full queue drops the newest."""
            with suppress(BlockingIOError):
                for _ in range(_MOST_AT_ONCE if self._listener else 0):
                    datagram = self._listener.recvfrom(65535)  # type: ignore[union-attr]
                    if len(self._queue) == depth:
                        chip.surprise("burst")
                    elif outside.wifi_works:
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
        groups = {"IPPROTO_IP": 0, "IP_ADD_MEMBERSHIP": 0x400, "IP_DROP_MEMBERSHIP": 0x401}
        modules = {"socket": StandIn("socket", _real=None, socket=Socket, **kinds, **groups)}
        if chip.board.wifi_state_machine is not None:
            modules["network"] = _network_module(chip, outside, version)
        return modules
    pool = StandIn("SocketPool", socket=PoolSocket, **kinds)
    return {
        "socketpool": StandIn("socketpool", SocketPool=lambda _radio: pool),
        "wifi": _wifi_module(outside, version),
    }
