"""The socket that DDP, sACN and Art-Net read their packets from."""

import errno
import sys

from micropython import const

import icled

from .._loader import MICROPYTHON as MICROPYTHON
from .._protocol.errors import check_int

if MICROPYTHON:
    import select

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from ._receiver import Canvas
    from .interface import Pool, Socket

ANY = "0.0.0.0"

_NOTHING_CAME = (errno.EAGAIN, errno.ETIMEDOUT)
_TOO_LONG = const(1473)  # one more than an Ethernet frame has room for
_PACKETS_PER_POLL = const(24)  # a DDP frame of 8,192 LEDs has 18
# What a Pico W's socket holds. Its driver hands over a whole burst before any Python runs.
_QUEUE = 4 if MICROPYTHON and sys.implementation.version[:2] >= (1, 26) else 1
_NEWER = const("MicroPython 1.26 or later, ")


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
    raise icled.UnsupportedError("UDP needs a board with a network, such as a Pico W, or pool=")


def _watch(socket: Socket) -> Callable[[int], Iterable[object]] | None:
    """MicroPython's recvfrom() allocates its whole buffer even if nothing came. A poll does not."""
    if not MICROPYTHON:
        return None
    poller = select.poll()
    try:
        poller.register(socket, select.POLLIN)  # type: ignore[arg-type]
    except OSError:  # from a pool of the user's own
        return None
    events = poller.ipoll  # type: ignore[attr-defined]
    events(0)  # only its first call allocates
    return events


def _address(name: str, text: object) -> str:
    parts = text.split(".") if isinstance(text, str) else []
    if len(parts) != 4 or not all([part.isdigit() and int(part) < 256 for part in parts]):
        raise ValueError("%s must be an address like '192.168.1.20', not %r" % (name, text))
    return ".".join([str(int(part)) for part in parts])


def packed(address: str) -> bytes:
    return bytes([int(part) for part in address.split(".")])


class UdpInput:
    """An Input that hands each datagram, of `_size` bytes, to its subclass's _take().

    What runs for each packet is kept in short functions. MicroPython puts a call on the heap if it
    needs over 11 words for its locals and its stack, and that takes 0.2 ms.
    """

    _channels: int  # of a frame, in each of its packets
    _offset = 0  # the channel of the sender's at which the LEDs begin

    def __init__(
        self, host: str, port: int, sender: str | None, pool: Pool | None, paced: bool
    ) -> None:
        self._host, self._port = _address("host", host), port
        check_int("port", port, 0, 65535)
        self._sender = None if sender is None else _address("sender", sender)
        self._pool = pool or _own_pool()
        self._paced = paced
        self.dropped = 0
        self._size = 0  # of the packet that has been read, but not taken
        self._in_a_row = 0  # datagrams, since the queue was last empty

    def open(self, canvas: Canvas) -> None:
        self._canvas, pool = canvas, self._pool
        self._socket = pool.socket(pool.AF_INET, pool.SOCK_DGRAM)
        try:
            # MicroPython's sockets have no recvfrom_into(), and readinto() joins datagrams.
            self._buffer = bytearray(_TOO_LONG if hasattr(self._socket, "recvfrom_into") else 0)
            self._packet = memoryview(self._buffer)
            self._socket.setblocking(False)
            self._events = _watch(self._socket)
            # With so many read in a row, more may have been lost. Another pool's queue is unknown.
            self._queue_size = _QUEUE if self._events or self._buffer else 1 << 29
            if not self._paced:
                self._check_size(canvas.channels)
                canvas.check_size = self._check_size
            self._bind()
        except BaseException:
            self.close()
            raise

    def _check_size(self, channels: int) -> None:
        """The LEDs of the packets that the queue has no room for would never light."""
        each, held = self._channels, self._queue_size
        room = held * each
        if self._offset < room:  # further on, only a sender that begins at the offset can work
            room -= self._offset % each
        if channels > room:
            raise ValueError(
                "this runtime holds %d of a frame's packets, which reach only %d of these %d LEDs; "
                "use fewer LEDs on each board, %s%sor Adalight, or pass paced=True if the sender "
                "leaves time between its packets"
                % (held, room // 3, channels // 3, "DDP, " * (each <= 512), _NEWER * (held == 1))
            )

    def _bind(self) -> None:
        self._socket.bind((self._host, self._port))

    if TYPE_CHECKING:  # each subclass has its own, and these would only take RAM

        def _take(self, packet: memoryview) -> bool:
            """Returns False to stop for a complete canvas. The packet stays unless `_size` is 0."""

        def _drained(self) -> None:
            """No packet is waiting."""

    def receive(self) -> None:
        try:
            for _ in range(_PACKETS_PER_POLL):
                if not self._size:
                    if self._events and not self._has_one():
                        break
                    self._read()
                if self._size and not self._take(self._packet):
                    return
                self._size = 0
            else:
                return
        except OSError as error:
            if error.errno not in _NOTHING_CAME:
                raise
        self._in_a_row = 0
        self._drained()

    def _has_one(self) -> bool:
        for _ in self._events(0):  # type: ignore[misc]
            return True
        return False

    def _read(self) -> None:
        if self._buffer:
            size, self._origin = self._socket.recvfrom_into(self._buffer)
        else:
            data, self._origin = self._socket.recvfrom(_TOO_LONG)
            size, self._packet = len(data), memoryview(data)
        self._in_a_row += 1
        if 0 < size < _TOO_LONG and (self._sender is None or self._sender == self._origin[0]):
            self._size = size
        else:
            self.dropped += 1

    def close(self) -> None:
        self._socket.close()
