"""DDP: frames over UDP. It only listens."""

import errno

from micropython import const

import icled

from ._clock import MICROPYTHON
from ._ddp_parser import DDPParser
from ._receiver import Receiver

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._canvas import Leds
    from .interface import Pool

_TOO_LONG = const(1473)  # one more than an Ethernet frame has room for
_PACKETS_PER_POLL = const(24)  # a frame of 8,192 LEDs has 18


def _own_pool() -> Pool:
    try:
        if MICROPYTHON:
            import socket

            return socket  # type: ignore[return-value]
        import socketpool
        import wifi
    except ImportError:
        pass
    else:
        return socketpool.SocketPool(wifi.radio)
    raise icled.UnsupportedError("DDP needs a board with a network, such as a Pico W, or pool=")


def _check_whole(name: str, value: object, lowest: int, highest: int) -> None:
    if not isinstance(value, int):
        raise TypeError("%s must be an int" % name)
    if not lowest <= value <= highest:
        raise ValueError("%s must be %d to %d, not %d" % (name, lowest, highest, value))


def _address(name: str, text: object) -> str:
    parts = text.split(".") if isinstance(text, str) else []
    if len(parts) != 4 or not all([part.isdigit() and int(part) < 256 for part in parts]):
        raise ValueError("%s must be an address like '192.168.1.20', not %r" % (name, text))
    return ".".join([str(int(part)) for part in parts])


class DDP(Receiver):
    def __init__(
        self,
        leds: Leds,
        host: str = "0.0.0.0",
        port: int = 4048,
        sender: str | None = None,
        offset: int = 0,
        pool: Pool | None = None,
        *,
        timeout: float | None = None,
    ) -> None:
        host = _address("host", host)
        _check_whole("port", port, 0, 65535)
        _check_whole("offset", offset, 0, 0xFFFFFFFF)
        self._sender = None if sender is None else _address("sender", sender)
        pool = pool or _own_pool()
        super().__init__(leds, timeout)
        self._parser = DDPParser(self._canvas, offset)
        self._refused = 0
        self._size = 0  # of the packet that has been read, but not parsed
        self._socket = pool.socket(pool.AF_INET, pool.SOCK_DGRAM)
        try:
            # MicroPython's sockets have no recvfrom_into(), and readinto() joins datagrams.
            self._buffer = bytearray(_TOO_LONG if hasattr(self._socket, "recvfrom_into") else 0)
            self._packet = memoryview(self._buffer)
            self._socket.setblocking(False)
            self._socket.bind((host, port))
        except BaseException:
            self._socket.close()
            raise

    @property
    def dropped(self) -> int:
        return self._parser.dropped + self._refused

    def _receive(self) -> bool:
        parser = self._parser
        for _ in range(_PACKETS_PER_POLL):
            if not self._size and not self._read():
                break
            if self._size:
                if parser.complete and not parser.continues(self._packet, self._size):
                    break
                parser.take(self._packet, self._size)
                self._size = 0
        if not parser.complete:
            return False
        parser.shown()
        return True

    def _read(self) -> bool:
        """Returns whether there was a datagram, wanted or not."""
        try:
            if self._buffer:
                size, address = self._socket.recvfrom_into(self._buffer)
            else:
                data, address = self._socket.recvfrom(_TOO_LONG)
                size, self._packet = len(data), memoryview(data)
        except OSError as error:
            if error.errno not in (errno.EAGAIN, errno.ETIMEDOUT):
                raise
            return False
        if 0 < size < _TOO_LONG and (self._sender is None or self._sender == address[0]):
            self._size = size
        else:
            self._refused += 1
        return True

    def _close(self) -> None:
        self._socket.close()
