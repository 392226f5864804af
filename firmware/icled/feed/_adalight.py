"""Adalight: frames over a serial port."""

import errno

from micropython import const

import icled

from .._line.turns import runtime, since_ms
from .._loader import MICROPYTHON

if MICROPYTHON:
    from .._micropython.console import ConsolePort, is_console

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._receiver import Canvas
    from .interface import Port, Stream

_ADA = const(0x416461)
# The bytes behind the colours, for each start of a header. HyperHDR's "Awa" ends in a checksum,
# and its "AwA" has a white calibration before that. Neither is read.
_TRAILERS = {_ADA: 0, 0x417761: 3, 0x417741: 7}
_HEADER_BYTES = const(6)
_SURELY_JUNK = const(9)  # bytes: a spare pixel and a header would have ended by then
_CHUNK = const(1024)
_READS_PER_POLL = const(64)
_BYTES_PER_POLL = const(4096)


class _Parser:
    """Finds frames in bytes: "Ada", a count, its checksum, then R, G, B for each LED.

    Each step moves `at` in the same stores that record what it took, so it may be cut short.
    """

    def __init__(self, canvas: Canvas) -> None:
        self.dropped = 0
        self.at = 0  # how far it is in the bytes that take() is given
        self.owed = 0  # bytes, of the frame that has begun
        self.ended = False  # whether that frame only has to go to the canvas
        self._canvas = canvas
        self._pixels = memoryview(bytearray(canvas.channels))
        self._size = self._trailer = 0  # the first includes the second
        self._unsure = False  # whether the frame may be one LED shorter than `_size`
        self._older = self._newer = 0  # the last six bytes, in halves that are small ints
        self._loose = 0  # how many bytes have come since a frame or a pause, up to _SURELY_JUNK
        self._may_go_on = False  # whether the last frame may have had one LED more than we took

    def take(self, data: memoryview, end: int) -> None:
        """Goes no further than the end of a frame."""
        if not (self.owed or self.ended):
            self._seek_header(data, end)
        at, owed = self.at, self.owed
        count = owed if owed < end - at else end - at
        if count:
            pixels, done, last = self._pixels, self._size - owed, self._newer
            room = len(pixels) - done
            kept = count if count < room else room
            if kept > 0:
                pixels[done : done + kept] = data[at : at + kept]
            owed -= count
            at += count
            if owed < 3:
                for index in range(at - (count if count < 3 else 3), at):
                    last = ((last & 0xFFFF) << 8) | data[index]
            self.at, self._newer = at, last
            self.owed, self.ended = owed, not owed
        if self.ended:
            # A sender that counts n, but not our n, has begun its next header already.
            self._finish(3 if self._unsure and self._newer == _ADA else 0)

    def _seek_header(self, data: memoryview, end: int) -> None:
        older, newer, loose = self._older, self._newer, self._loose
        at, owed, junk = self.at, 0, 0
        while at < end and not owed:
            older = ((older & 0xFFFF) << 8) | (newer >> 16)
            newer = ((newer & 0xFFFF) << 8) | data[at]
            at += 1
            if older in _TRAILERS and (((newer >> 16) ^ (newer >> 8) ^ newer) & 0xFF) == 0x55:
                junk |= loose < _SURELY_JUNK and self._is_junk(loose + 1 - _HEADER_BYTES)
                owed = self._begin(older, 3 * (newer >> 8))
                older = newer = loose = 0
            elif loose < _SURELY_JUNK:
                loose += 1
                junk |= loose == _SURELY_JUNK
        self.at, self.owed, self.dropped = at, owed, self.dropped + junk
        self._older, self._newer, self._loose = older, newer, loose

    def _is_junk(self, count: int) -> bool:
        """Three bytes behind a frame are a pixel, from a sender with one LED more than we have."""
        return count > 0 and not (count == 3 and self._may_go_on)

    def _begin(self, start: int, size: int) -> int:
        """Returns how many bytes follow this header."""
        channels = self._canvas.channels
        if len(self._pixels) != channels:  # the LEDs have only now been found
            self._pixels = memoryview(bytearray(channels))
        self._trailer = _TRAILERS[start]
        self._unsure = start == _ADA and size != channels
        self._size = size + self._trailer + (3 if self._unsure or start != _ADA else 0)
        return self._size

    def _finish(self, borrowed: int) -> None:
        newer, spare = _ADA if borrowed else 0, not (self._unsure or self._trailer)
        landed = self._canvas.put(0, self._pixels[: self._size - self._trailer - borrowed])
        self._canvas.complete, self.owed, self.ended = landed, 0, False
        self._older, self._newer, self._loose = 0, newer, borrowed
        self._may_go_on = spare

    def may_be_whole(self) -> bool:
        """Whether the frame that has begun is whole if its sender counts n, but not our n."""
        return self.owed == 3 and self._unsure and self._size > 3

    def starts_a_frame(self, data: memoryview, end: int) -> bool:
        """Whether these bytes begin with a whole header."""
        if end < _HEADER_BYTES or (data[3] ^ data[4] ^ 0x55) != data[5]:
            return False
        return ((data[0] << 16) | (data[1] << 8) | data[2]) in _TRAILERS

    def abandon(self) -> None:
        """Drops the frame that has begun."""
        self.dropped += 1
        self.owed = self._older = self._newer = 0
        self._may_go_on = False

    def pause(self) -> bytes:
        """The sender has fallen silent. Returns the few bytes, if any, that came on their own."""
        if self.may_be_whole():
            self._size, self.owed, self.ended, self._newer = self._size - 3, 0, True, 0
            self._finish(0)
        elif self.owed:
            self.abandon()
        loose = self._loose
        last = self._older.to_bytes(3, "big") + self._newer.to_bytes(3, "big")
        junk = self._is_junk(loose)
        self.dropped += junk and loose < _SURELY_JUNK
        alone = junk and loose <= _HEADER_BYTES
        self._older = self._newer = self._loose = 0
        self._may_go_on = False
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


class SerialInput:
    def __init__(self, stream: Stream | None) -> None:
        self._stream = stream

    def open(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._parser = _Parser(canvas)
        self._chunk = memoryview(bytearray(_CHUNK))
        self._end = 0  # of what has been read into the chunk
        self._heard_at: int | None = None
        self._port = _open(self._stream)

    @property
    def dropped(self) -> int:
        """How many frames were broken, and how many stretches of junk came."""
        return self._parser.dropped

    def receive(self) -> None:
        parser, budget = self._parser, _BYTES_PER_POLL
        self._port.claim()
        for _ in range(_READS_PER_POLL):
            if parser.at == self._end and not parser.ended:
                if budget <= 0 or not self._read():
                    break
                budget -= self._end
            parser.take(self._chunk, self._end)
            if self._canvas.complete:
                break

    def _read(self) -> bool:
        parser, port = self._parser, self._port
        late = self._heard_at is not None and since_ms(self._heard_at) >= port.pause_ms
        count = port.read(self._chunk, parser.owed)
        if count > 0:
            parser.at, self._end = 0, count
            # After a gap in our own polling, only a header shows that the sender began anew.
            broken = late and parser.owed and not parser.may_be_whole()
            if broken and parser.starts_a_frame(self._chunk, count):
                parser.abandon()
            self._heard_at = runtime.ticks_ms()
        elif count < 0:
            parser.abandon()
        elif late:
            self._heard_at = None
            port.obey(parser.pause())
        return count > 0

    def in_mid_frame(self) -> bool:
        return self._parser.owed > 0

    def close(self) -> None:
        self._port.release()
