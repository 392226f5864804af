"""Adalight: frames over a serial port."""

from micropython import const

from ._adalight_parser import AdalightParser
from ._clock import MICROPYTHON, now, since
from ._receiver import Receiver
from ._streams import StreamPort, data_port

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._canvas import Leds
    from .interface import Port, Stream

_CHUNK = const(1024)
_READS_PER_POLL = const(64)
_BYTES_PER_POLL = const(4096)


def _open(stream: Stream | None) -> Port:
    if MICROPYTHON:
        from ._console import ConsolePort, is_console

        if stream is None or is_console(stream):
            return ConsolePort()
    return StreamPort(data_port() if stream is None else stream)


class Adalight(Receiver):
    def __init__(
        self, leds: Leds, stream: Stream | None = None, *, timeout: float | None = None
    ) -> None:
        super().__init__(leds, timeout)
        self._parser = AdalightParser(self._canvas)
        self._chunk = memoryview(bytearray(_CHUNK))
        self._at = self._end = 0  # the part of the chunk that is not parsed yet
        self._heard_at: int | None = None
        self._port = _open(stream)

    @property
    def dropped(self) -> int:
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

    def _close(self) -> None:
        self._port.release()
