"""DDP's packets, from bytes."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._canvas import Canvas

_HEADER_BYTES = const(10)
_VERSION_1 = const(0x40)
_VERSION_AND_REQUESTS = const(0xCE)  # storage, reply and query are not for showing
_TIMECODE = const(0x10)
_PUSH = const(0x01)
_DISPLAYS = (1, 255)
# Bytes a channel, by type. Senders mark plain RGB in all four ways.
_WIDTHS = {0x00: 1, 0x01: 1, 0x0B: 1, 0x8B: 1, 0x0C: 2}


def _offset(packet: memoryview) -> int:
    return packet[4] << 24 | packet[5] << 16 | packet[6] << 8 | packet[7]


class DDPParser:
    def __init__(self, canvas: Canvas, offset: int) -> None:
        self.dropped = 0
        self.complete = False  # the canvas has a frame to show; cleared by shown()
        self._canvas = canvas
        self._offset = offset
        self._next = 0  # the offset behind the last packet's data
        self._changed = False
        self._pushes = False  # whether the sender has ever pushed

    def continues(self, packet: memoryview, size: int) -> bool:
        """Whether it belongs to the frame so far. Some senders push every packet of a frame."""
        return size > _HEADER_BYTES and _offset(packet) == self._next

    def take(self, packet: memoryview, size: int) -> None:
        if size < _HEADER_BYTES:
            self.dropped += 1
            return
        flags, width = packet[0], _WIDTHS.get(packet[2], 0)
        start = _HEADER_BYTES + 4 if flags & _TIMECODE else _HEADER_BYTES
        end = start + (packet[8] << 8 | packet[9])
        ours = flags & _VERSION_AND_REQUESTS == _VERSION_1 and packet[3] in _DISPLAYS
        if not ours or end > size or (end > start and not width):
            self.dropped += 1
            return
        if end > start:
            offset = _offset(packet)
            self._next = offset + end - start
            if self._canvas.put(offset - self._offset, packet, start, end, width):
                self._changed = True
            else:
                self.dropped += 1  # but its push counts: it may end a show of many boards
        if flags & _PUSH:
            self._pushes = True
        if self._changed and (flags & _PUSH or not self._pushes):
            self.complete = True

    def shown(self) -> None:
        self.complete = self._changed = False
