"""Puts frames together from universes, which is how sACN and Art-Net divide them.

No packet says that it ends a frame, so a frame is whole once every universe that the sender has
been sending has come. Sets of universes are bit masks, with the LEDs' first universe in bit 0.
"""

from micropython import const

from .._line.turns import runtime, since_ms
from .._protocol.errors import check_int
from ._udp import UdpInput

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .interface import Pool

_GAP_MS = const(8)  # of silence: more than within a burst, and less than between frames
_PAUSE_MS = const(100)  # after which no more of a frame will come
_MIXED = const(-1)  # in place of a sequence number


class UniverseInput(UdpInput):
    def __init__(
        self, host: str, port: int, sender: str | None, pool: Pool | None, paced: bool, first: int,
        channels: int,
    ) -> None:  # fmt: skip
        check_int("channels", channels, 1, 512)
        super().__init__(host, port, sender, pool, paced)
        self._first, self._channels = first, channels
        self._awaited = -1  # all, until a frame has ended without some
        self._come = self._before = 0  # in this frame, and in the one before
        self._packet_at = runtime.ticks_ms()
        self._follows_a_gap = True  # whether the line has been silent since then
        self._began_after_a_gap = True
        self._sequence = _MIXED  # that all of this frame's packets have
        self._numbers_frames = False  # whether the last whole frame had just one
        self._may_be_cut = False

    def _count_universes(self) -> None:
        self._count = -(-self._canvas.channels // self._channels)
        self._needed = (1 << self._count) - 1

    def _bind(self) -> None:
        self._socket.bind((self._host, self._port))
        self._count_universes()

    def in_mid_frame(self) -> bool:
        return self._come != 0

    def _drained(self) -> None:
        if self._canvas.channels and not self._count:  # a bus's strips have been found
            self._count_universes()
        silence = since_ms(self._packet_at)
        if silence >= _GAP_MS:
            self._follows_a_gap = True
            if self._come and silence >= _PAUSE_MS:
                self._end_early()

    def _end_early(self) -> None:
        """A universe that two frames have lacked is no longer waited for."""
        come, before = self._come, self._before
        lost = self._may_be_cut or bool(before & ~come)
        self._awaited, self._before, self._come = come | before, come, 0
        self._canvas.complete = True
        self.dropped += lost

    def _makes_room(self, index: int, sequence: int) -> bool:
        """Returns whether a universe can go on the canvas, and else ends the frame that is there.

        If a frame's first packet is lost, the next frame's would fill its place, and from then on
        each picture would be torn. The sequence number shows that, or else the silence does.
        """
        if not self._come:
            return True
        if self._numbers_frames and sequence != self._sequence:
            self._numbers_frames = False  # in case the sender has changed its habit
        elif not (self._come & (1 << index)) and (
            self._began_after_a_gap or not self._follows_a_gap
        ):
            return True
        self._end_early()
        return False

    def _put(self, index: int, sequence: int, levels: memoryview) -> bool:
        """Takes the packet's universe, and returns whether the frame goes on."""
        self._canvas.put(index * self._channels, levels)
        come = self._come
        if not come:
            self._sequence, self._began_after_a_gap = sequence, self._follows_a_gap
        elif sequence != self._sequence:
            self._sequence = _MIXED
        self._packet_at, self._follows_a_gap = runtime.ticks_ms(), False
        come |= 1 << index
        missing = self._needed & ~come
        self._may_be_cut = missing != 0 and self._in_a_row >= self._queue_size
        if missing & self._awaited:
            self._come, self._size = come, 0
            return True
        self._numbers_frames = self._sequence != _MIXED
        self._awaited = self._before = come
        self._come = self._size = self._in_a_row = 0
        self._canvas.complete = True
        self.dropped += self._may_be_cut
        return False
