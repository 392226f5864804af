"""Adalight's frames, from bytes: "Ada", a count, its checksum, then R, G, B for each LED."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._canvas import Canvas

_ADA = const(0x416461)
_HEADER_BYTES = const(6)


class AdalightParser:
    def __init__(self, canvas: Canvas) -> None:
        self.dropped = 0
        self.complete = False  # the canvas has a new frame; for the caller to clear
        self.owed = 0  # bytes, of the frame that has begun
        self._canvas = canvas
        self._pixels = memoryview(bytearray(canvas.channels))
        self._channels = canvas.channels
        self._size = 0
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
            if older == _ADA and (newer >> 16 ^ newer >> 8 ^ newer) & 0xFF == 0x55:
                size = 3 * (newer >> 8)
                self._unsure = size != self._channels
                self.owed = self._size = size + 3 if self._unsure else size
                older = newer = loose = 0
                break
            if loose <= _HEADER_BYTES:
                loose += 1
                if loose == _HEADER_BYTES:  # once for each stretch of junk
                    self.dropped += 1
        self._older, self._newer, self._loose = older, newer, loose
        return at

    def _finish(self, borrowed: int) -> None:
        size = self._size - borrowed
        self.complete = self._canvas.put(0, self._pixels, 0, size)
        self._older, self._newer, self._loose = 0, _ADA if borrowed else 0, borrowed
        self._after_frame = True

    def starts_a_frame(self, data: memoryview, end: int) -> bool:
        """Whether these bytes begin with a whole header."""
        if end < _HEADER_BYTES or data[3] ^ data[4] ^ 0x55 != data[5]:
            return False
        return data[0] << 16 | data[1] << 8 | data[2] == _ADA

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
