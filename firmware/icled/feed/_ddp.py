"""DDP: frames over UDP. It only listens."""

from micropython import const

from .._line.turns import runtime, since_ms
from .._protocol.errors import check_int
from ._udp import UdpInput

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from .interface import Pool

_HEADER_BYTES = const(10)
_VERSION_1 = const(0x40)
_VERSION_AND_REQUESTS = const(0xCE)  # storage, reply and query are not for showing
_TIMECODE = const(0x10)
_PUSH = const(0x01)
_DISPLAYS = (0, 1, 255)
# Bytes an LED, by type. Senders mark plain RGB in all five ways.
_LED_BYTES = {0x00: 3, 0x01: 3, 0x0B: 3, 0x0D: 3, 0x8B: 3, 0x1B: 4, 0x0C: 6}
_PUSHES_FOR_MS = const(3000)  # after that long without one, the sender may be one that has none
_FULL = const(1440)  # bytes of data in each packet of a frame but the last
_PAUSE_MS = const(100)  # after which no more of a frame will come


def _offset(packet: memoryview) -> int:
    return (packet[4] << 24) | (packet[5] << 16) | (packet[6] << 8) | packet[7]


def _is_ours(packet: memoryview) -> bool:
    return (packet[0] & _VERSION_AND_REQUESTS) == _VERSION_1 and packet[3] in _DISPLAYS


class DdpInput(UdpInput):
    _channels = _FULL

    def __init__(
        self,
        host: str,
        port: int,
        sender: str | None,
        pool: Pool | None,
        paced: bool,
        offset: int,
        fold_white: Callable[[bytearray, bytes], object],
    ) -> None:
        check_int("offset", offset, 0, 0xFFFFFFFF)
        super().__init__(host, port, sender, pool, paced)
        self._offset, self._fold_white = offset, fold_white
        self._rest = b""  # of an RGBW colour that the last packet ended in
        self._next = 0  # the offset behind the last packet's data
        self._starts: set[int] = set()  # of the data of the frame that has begun
        self._pushed_at: int | None = None
        self._cut_at: int | None = None  # when a packet came that looks as if more should follow

    def receive(self) -> None:
        if self._pushed_at is not None and since_ms(self._pushed_at) > _PUSHES_FOR_MS:
            self._pushed_at = None
            self._give_up_on_push()
        UdpInput.receive(self)
        if self._canvas.complete:
            self._starts.clear()

    def in_mid_frame(self) -> bool:
        return bool(self._starts)

    def _drained(self) -> None:
        if self._cut_at is not None and since_ms(self._cut_at) > _PAUSE_MS:
            self._cut_at, self.dropped = None, self.dropped + 1

    def _watch_for_a_cut(self, offset: int, length: int, pushes: int, has_more_leds: bool) -> None:
        """Counts a frame that ends early, where no push is awaited whose loss would tell.

        Its sender may just have fewer LEDs, so that takes two of these three signs.
        """
        if self._cut_at is not None and offset != self._next:
            self.dropped += 1
        signs = (not pushes) + (length >= _FULL) + (self._in_a_row >= self._queue_size)
        is_cut = has_more_leds and signs >= 2 and (pushes or self._pushed_at is None)
        self._cut_at = runtime.ticks_ms() if is_cut else None

    def _give_up_on_push(self) -> None:
        """A full queue drops the newest datagram, which is the one with the push."""
        if self._starts and not self._canvas.complete:
            self._canvas.complete = True
            self.dropped += 1

    def _put_rgbw(self, offset: int, data: bytes) -> bool:
        """Returns whether any of it had an LED."""
        position = offset - self._offset
        begun = position % 4
        if begun and offset == self._next and len(self._rest) == begun:
            data, position = self._rest + data, position - begun
        elif begun:
            data, position = data[4 - begun :], position + 4 - begun
        count = len(data) // 4
        colors = bytearray(3 * count)
        if count:  # ulab has no empty arrays
            self._fold_white(colors, data[: 4 * count])
        has_leds = self._canvas.put(position // 4 * 3, memoryview(colors))
        self._rest = data[4 * count :]
        return has_leds

    def _take(self, packet: memoryview) -> bool:
        canvas, size = self._canvas, self._size
        offset = _offset(packet) if size > _HEADER_BYTES else -1
        if canvas.complete and offset != self._next:  # some senders push every packet of a frame
            return False
        if size < _HEADER_BYTES:
            self.dropped += 1
            return True
        flags, led_bytes = packet[0], _LED_BYTES.get(packet[2], 0)
        start = _HEADER_BYTES + 4 if flags & _TIMECODE else _HEADER_BYTES
        end = start + ((packet[8] << 8) | packet[9])
        if not _is_ours(packet) or end > size or (end > start and not led_bytes):
            self.dropped += 1
            return True
        if end > start:
            if offset in self._starts:  # a new frame, though the last had no push
                self._give_up_on_push()
                return False
            if led_bytes == 4:
                has_leds = self._put_rgbw(offset, bytes(packet[start:end]))
            else:
                has_leds = canvas.put(offset - self._offset, packet[start:end], led_bytes // 3)
            if has_leds:
                self._starts.add(offset)
            elif flags & _PUSH and not self._starts and self._offset <= offset != self._next:
                self.dropped += 1  # a frame has ended past these LEDs, and their part never came
            behind = offset + end - start
            has_more_leds = behind - self._offset < canvas.channels // 3 * led_bytes
            self._watch_for_a_cut(offset, end - start, flags & _PUSH, has_more_leds)
            self._next = behind
        elif flags & _PUSH:
            self._cut_at = None
        if flags & _PUSH:
            self._pushed_at = runtime.ticks_ms()
        if self._starts and (flags & _PUSH or self._pushed_at is None):
            canvas.complete = True
        return True
