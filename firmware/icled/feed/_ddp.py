"""DDP: frames over UDP. It only listens."""

import errno

from micropython import const

import icled

from ._receiver import MICROPYTHON, Receiver, now, since

if MICROPYTHON:
    import select

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from ._receiver import Canvas, Fed
    from .interface import Pool, Socket

_HEADER_BYTES = const(10)
_VERSION_1 = const(0x40)
_VERSION_AND_REQUESTS = const(0xCE)  # storage, reply and query are not for showing
_TIMECODE = const(0x10)
_PUSH = const(0x01)
_DISPLAYS = (0, 1, 255)
# Bytes a channel, by type. Senders mark plain RGB in all five ways.
_CHANNEL_BYTES = {0x00: 1, 0x01: 1, 0x0B: 1, 0x0D: 1, 0x8B: 1, 0x0C: 2}
_PUSHES_FOR_MS = const(3000)  # after that long without one, the sender may be one that has none
_TOO_LONG = const(1473)  # one more than an Ethernet frame has room for
_PACKETS_PER_POLL = const(24)  # a frame of 8,192 LEDs has 18


def _offset(packet: memoryview) -> int:
    return (packet[4] << 24) | (packet[5] << 16) | (packet[6] << 8) | packet[7]


def _is_ours(packet: memoryview) -> bool:
    return (packet[0] & _VERSION_AND_REQUESTS) == _VERSION_1 and packet[3] in _DISPLAYS


class _Parser:
    def __init__(self, canvas: Canvas, offset: int) -> None:
        self.dropped = 0
        self._canvas = canvas
        self._offset = offset
        self._next = 0  # the offset behind the last packet's data
        self.starts: set[int] = set()  # of the data of the frame that has begun
        self._pushed_at: int | None = None

    def continues(self, packet: memoryview, size: int) -> bool:
        """Whether it belongs to the frame so far. Some senders push every packet of a frame."""
        return size > _HEADER_BYTES and _offset(packet) == self._next

    def repeats(self, packet: memoryview, size: int) -> bool:
        """Whether it begins a new frame, though the last had no push."""
        has_data = size > _HEADER_BYTES and _is_ours(packet) and packet[2] in _CHANNEL_BYTES
        return has_data and _offset(packet) in self.starts

    def give_up_on_push(self) -> None:
        """A full queue drops the newest datagram, which is the one with the push."""
        if self.starts and not self._canvas.complete:
            self._canvas.complete = True
            self.dropped += 1

    def forget_old_pushes(self) -> None:
        if self._pushed_at is not None and since(self._pushed_at) > _PUSHES_FOR_MS:
            self._pushed_at = None
            self.give_up_on_push()

    def take(self, packet: memoryview, size: int) -> None:
        if size < _HEADER_BYTES:
            self.dropped += 1
            return
        flags, channel_bytes = packet[0], _CHANNEL_BYTES.get(packet[2], 0)
        start = _HEADER_BYTES + 4 if flags & _TIMECODE else _HEADER_BYTES
        end = start + ((packet[8] << 8) | packet[9])
        if not _is_ours(packet) or end > size or (end > start and not channel_bytes):
            self.dropped += 1
            return
        if end > start:
            offset = _offset(packet)
            if self._canvas.put(offset - self._offset, packet, start, end, channel_bytes):
                self.starts.add(offset)
            elif flags & _PUSH and not self.starts and self._offset <= offset != self._next:
                self.dropped += 1  # a frame has ended past these LEDs, and their part never came
            self._next = offset + end - start
        if flags & _PUSH:
            self._pushed_at = now()
        if self.starts and (flags & _PUSH or self._pushed_at is None):
            self._canvas.complete = True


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
    """Shows the frames that lighting software sends over the network.

    leds: a Strip, View, Matrix or Bus, or a list of strips.
    sender: takes packets from this address only.
    offset: the byte of the whole show at which these LEDs begin.
    timeout: darkens the LEDs after this many seconds without a frame.
    wait: keeps looking for a Bus's strips if none answers yet.
    """

    def __init__(
        self,
        leds: Fed,
        host: str = "0.0.0.0",
        port: int = 4048,
        sender: str | None = None,
        offset: int = 0,
        pool: Pool | None = None,
        *,
        timeout: float | None = None,
        wait: bool = False,
    ) -> None:
        host = _address("host", host)
        _check_whole("port", port, 0, 65535)
        _check_whole("offset", offset, 0, 0xFFFFFFFF)
        self._sender = None if sender is None else _address("sender", sender)
        pool = pool or _own_pool()
        super().__init__(leds, timeout, wait)
        self._parser = _Parser(self._canvas, offset)
        self._refused = 0
        self._size = 0  # of the packet that has been read, but not parsed
        self._socket = pool.socket(pool.AF_INET, pool.SOCK_DGRAM)
        try:
            # MicroPython's sockets have no recvfrom_into(), and readinto() joins datagrams.
            self._buffer = bytearray(_TOO_LONG if hasattr(self._socket, "recvfrom_into") else 0)
            self._packet = memoryview(self._buffer)
            self._socket.setblocking(False)
            self._socket.bind((host, port))
            self._events = _watch(self._socket)
        except BaseException:
            self._socket.close()
            raise

    @property
    def dropped(self) -> int:
        """How many packets were refused, and how many frames lost their push or their colours."""
        return self._parser.dropped + self._refused

    def _receive(self) -> None:
        parser, canvas = self._parser, self._canvas
        parser.forget_old_pushes()
        for _ in range(_PACKETS_PER_POLL):
            if not self._size and not self._read():
                break
            if self._size:
                if canvas.complete and not parser.continues(self._packet, self._size):
                    break
                if parser.repeats(self._packet, self._size):
                    parser.give_up_on_push()
                    break
                parser.take(self._packet, self._size)
                self._size = 0
        if canvas.complete:
            parser.starts.clear()

    def _in_mid_frame(self) -> bool:
        return bool(self._parser.starts)

    def _read(self) -> bool:
        """Returns whether there was a datagram, wanted or not."""
        if self._events:
            for _ in self._events(0):
                break
            else:
                return False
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
