"""Adalight: frames over a serial port."""

import errno

from micropython import const

import icled

from ._receiver import MICROPYTHON, Receiver, now, since

if MICROPYTHON:
    from ._console import ConsolePort, is_console

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._receiver import Canvas, Leds
    from .interface import Port, Stream

_ADA = const(0x416461)
# The bytes behind the colours, for each start of a header. HyperHDR's "Awa" ends in a checksum,
# and its "AwA" has a white calibration before that. Neither is read.
_TRAILERS = {_ADA: 0, 0x417761: 3, 0x417741: 7}
_HEADER_BYTES = const(6)
_CHUNK = const(1024)
_READS_PER_POLL = const(64)
_BYTES_PER_POLL = const(4096)


class _Parser:
    """Finds frames in bytes: "Ada", a count, its checksum, then R, G, B for each LED."""

    def __init__(self, canvas: Canvas) -> None:
        self.dropped = 0
        self.complete = False  # the canvas has a new frame; for the caller to clear
        self.owed = 0  # bytes, of the frame that has begun
        self._canvas = canvas
        self._pixels = memoryview(bytearray(canvas.channels))
        self._channels = canvas.channels
        self._size = self._trailer = 0  # the first includes the second
        self._unsure = False  # whether the frame may be one LED shorter than `_size`
        self._older = self._newer = 0  # the last six bytes, in halves that are small ints
        self._loose = 0  # how many bytes have come since a frame or a pause
        self._after_frame = False

    def take(self, data: memoryview, at: int, end: int) -> int:
        """Returns how far it got, which is no further than the end of a frame."""
        if not self.owed:
            at = self._seek_header(data, at, end)
        owed = self.owed
        count = owed if owed < end - at else end - at
        if not count:
            return at
        pixels, done = self._pixels, self._size - owed
        room = self._channels - done
        kept = count if count < room else room
        if kept > 0:
            pixels[done : done + kept] = data[at : at + kept]
        self.owed = owed = owed - count
        at += count
        if owed < 3:
            last = self._newer
            for index in range(at - (count if count < 3 else 3), at):
                last = (last & 0xFFFF) << 8 | data[index]
            self._newer = last
            if not owed:
                # A sender that counts n, but not our n, has begun its next header already.
                self._finish(3 if self._unsure and last == _ADA else 0)
        return at

    def _seek_header(self, data: memoryview, at: int, end: int) -> int:
        older, newer, loose = self._older, self._newer, self._loose
        while at < end:
            older = (older & 0xFFFF) << 8 | newer >> 16
            newer = (newer & 0xFFFF) << 8 | data[at]
            at += 1
            if older in _TRAILERS and (newer >> 16 ^ newer >> 8 ^ newer) & 0xFF == 0x55:
                if self._channels != self._canvas.channels:  # the LEDs have only now been found
                    self._channels = self._canvas.channels
                    self._pixels = memoryview(bytearray(self._channels))
                size, self._trailer = 3 * (newer >> 8), _TRAILERS[older]
                self._unsure = older == _ADA and size != self._channels
                if self._unsure or older != _ADA:
                    size += 3
                self.owed = self._size = size + self._trailer
                older = newer = loose = 0
                break
            if loose <= _HEADER_BYTES:
                loose += 1
                if loose == _HEADER_BYTES:  # once for each stretch of junk
                    self.dropped += 1
        self._older, self._newer, self._loose = older, newer, loose
        return at

    def _finish(self, borrowed: int) -> None:
        size = self._size - self._trailer - borrowed
        self.complete = self._canvas.put(0, self._pixels, 0, size)
        self._older, self._newer, self._loose = 0, _ADA if borrowed else 0, borrowed
        self._after_frame = True

    def starts_a_frame(self, data: memoryview, end: int) -> bool:
        """Whether these bytes begin with a whole header."""
        if end < _HEADER_BYTES or data[3] ^ data[4] ^ 0x55 != data[5]:
            return False
        return data[0] << 16 | data[1] << 8 | data[2] in _TRAILERS

    def abandon(self) -> None:
        """Drops the frame that has begun."""
        self.dropped += 1
        self.owed = self._older = self._newer = 0
        self._after_frame = False

    def pause(self) -> bytes:
        """The sender has fallen silent. Returns the few bytes, if any, that came on their own."""
        if self.owed == 3 and self._unsure and self._size > 3:  # it counts n, but not our n
            self.owed, self._size = 0, self._size - 3
            self._finish(0)
        elif self.owed:
            self.abandon()
        loose = self._loose
        last = self._older.to_bytes(3, "big") + self._newer.to_bytes(3, "big")
        if 0 < loose < _HEADER_BYTES:
            self.dropped += 1
        # Three bytes behind a frame are a pixel, from a sender with one LED more than we have.
        alone = 0 < loose <= _HEADER_BYTES and not (loose == 3 and self._after_frame)
        self._older = self._newer = self._loose = 0
        self._after_frame = False
        return last[-loose:] if alone else b""


def _data_port() -> Stream:
    import usb_cdc

    if usb_cdc.data is None:
        raise icled.UnsupportedError(
            "there is no USB data port. Put this line in boot.py, and press reset: "
            "import usb_cdc; usb_cdc.enable(console=True, data=True)"
        )
    return usb_cdc.data


class _StreamPort:
    """Reads a UART, CircuitPython's USB data port or another stream, without waiting."""

    pause_ms = 250

    def __init__(self, stream: Stream) -> None:
        if not hasattr(stream, "readinto"):
            raise TypeError("stream must have readinto(), as a UART has")
        self._stream = stream
        self._any = getattr(stream, "any", None)

    def read(self, chunk: memoryview, _owed: int) -> int:
        waiting = self._any() if self._any else getattr(self._stream, "in_waiting", len(chunk))
        if not waiting:
            return 0
        try:
            return self._stream.readinto(chunk[:waiting]) or 0
        except OSError as error:
            if error.errno != errno.EAGAIN:
                raise
        return 0

    def claim(self) -> None:
        pass

    def obey(self, keys: bytes) -> None:
        """No REPL shares this port, so they are junk."""

    def release(self) -> None:
        """The stream is its owner's to close."""


def _open(stream: Stream | None) -> Port:
    if MICROPYTHON and (stream is None or is_console(stream)):
        return ConsolePort()
    return _StreamPort(_data_port() if stream is None else stream)


class Adalight(Receiver):
    """Shows the frames that lighting software sends over USB, or over another serial stream.

    leds: a Strip, a list of Strips, or a Bus.
    timeout: darkens the LEDs after this many seconds without a frame.
    wait: keeps looking for a Bus's strips if none answers yet.
    """

    def __init__(
        self,
        leds: Leds,
        stream: Stream | None = None,
        *,
        timeout: float | None = None,
        wait: bool = False,
    ) -> None:
        super().__init__(leds, timeout, wait)
        self._parser = _Parser(self._canvas)
        self._chunk = memoryview(bytearray(_CHUNK))
        self._at = self._end = 0  # the part of the chunk that is not parsed yet
        self._heard_at: int | None = None
        self._port = _open(stream)

    @property
    def dropped(self) -> int:
        """How many frames were broken, and how many stretches of junk came."""
        return self._parser.dropped

    def _receive(self) -> bool:
        parser, budget = self._parser, _BYTES_PER_POLL
        parser.complete = False
        self._port.claim()
        for _ in range(_READS_PER_POLL):
            if self._at == self._end:
                if budget <= 0 or not self._read():
                    break
                budget -= self._end
            self._at = parser.take(self._chunk, self._at, self._end)
            if parser.complete:
                break
        return parser.complete

    def _read(self) -> bool:
        parser, port = self._parser, self._port
        late = self._heard_at is not None and since(self._heard_at) >= port.pause_ms
        count = port.read(self._chunk, parser.owed)
        if count > 0:
            # After a gap in our own polling, only a header shows that the sender began anew.
            if late and parser.owed and parser.starts_a_frame(self._chunk, count):
                parser.abandon()
            self._at, self._end, self._heard_at = 0, count, now()
        elif count < 0:
            parser.abandon()
        elif late:
            self._heard_at = None
            port.obey(parser.pause())
        return count > 0

    def _in_mid_frame(self) -> bool:
        return self._parser.owed > 0

    def _close(self) -> None:
        self._port.release()
