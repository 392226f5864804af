"""sACN, also called E1.31. It only listens."""

import errno
from struct import unpack_from

from micropython import const

import icled

from ._receiver import now, since
from ._udp import ANY, check_whole, packed
from ._universes import UniverseInput

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .interface import Pool

_START = b"\0\x10\0\0ASC-E1.17\0\0\0"
_DATA, _SYNC_OR_DISCOVERY = b"\0\0\0\4", b"\0\0\0\x08"
_LEVELS = b"\x02\xa1\0\0\0\1"
# The start, the kind, the source's ID, the inner kind, the priority, the sequence number, the
# options, the universe, the layout of the levels, their count plus one, and the start code.
_HEADER = const(">16s2x4s16s2xI64xB2xBBH2x6sHB")
_HEADER_BYTES = const(126)
_PREVIEW = const(0x80)
_ENDED = const(0x40)
_LIFE_MS = const(2500)  # of a silent source
_LATE = const(20)  # sequence numbers; a packet that is further behind comes from a new start
_LAST_UNIVERSE = const(63999)
_MOST_GROUPS = const(5)  # the Wi-Fi chip's filter is then full, and lwIP does not report that


class SacnInput(UniverseInput):
    def __init__(
        self, host: str, port: int, sender: str | None, pool: Pool | None, first: int,
        channels: int, multicast: bool,
    ) -> None:  # fmt: skip
        check_whole("universe", first, 1, _LAST_UNIVERSE)
        super().__init__(host, port, sender, pool, first, channels)
        if multicast and not hasattr(self._pool, "IP_ADD_MEMBERSHIP"):
            raise icled.UnsupportedError(
                "only MicroPython can join a multicast group; send to the board's own address"
            )
        self._multicast = multicast
        self._groups: list[bytes] = []  # that it has joined
        # The source that each universe follows: its ID, priority, sequence number and time.
        self._sources: dict[int, tuple[bytes, int, int, int]] = {}

    def _bind(self) -> None:
        self._socket.bind((ANY if self._multicast else self._host, self._port))
        self._join()

    def _join(self) -> None:
        count, pool = self._count() if self._multicast else 0, self._pool
        if count > _MOST_GROUPS:
            raise ValueError(self._too_many(_MOST_GROUPS))
        for index in range(len(self._groups), count):
            group = b"\xef\xff" + (self._first + index).to_bytes(2, "big") + packed(self._host)
            try:
                self._socket.setsockopt(pool.IPPROTO_IP, pool.IP_ADD_MEMBERSHIP, group)
            except OSError as error:
                if error.errno in (errno.ENOMEM, errno.ENOBUFS):
                    raise ValueError(self._too_many(index)) from None
                raise OSError(error.errno, "join a network before using multicast=True") from None
            self._groups.append(group)

    def _too_many(self, room: int) -> str:
        return (
            "these LEDs need %d multicast groups, but the board can join only %d; leave out "
            "multicast=True, and send to the board's own address" % (self._count(), room)
        )

    def receive(self) -> None:
        if self._multicast and len(self._groups) < self._count():  # a bus's strips were found
            self._join()
        UniverseInput.receive(self)

    def close(self) -> None:
        """lwIP keeps a group when its socket closes."""
        pool, groups = self._pool, self._groups
        try:
            while groups:
                self._socket.setsockopt(pool.IPPROTO_IP, pool.IP_DROP_MEMBERSHIP, groups.pop())
        except OSError:  # the network has gone, and its groups with it
            groups.clear()
        self._socket.close()

    def _take(self, packet: memoryview, size: int) -> bool:
        if size < _HEADER_BYTES:
            is_sync = size > 44 and packet[:16] == _START and packet[18:22] == _SYNC_OR_DISCOVERY
            self.dropped += not is_sync
            return True
        start, kind, source, inner, priority, sequence, options, universe, layout, count, code = (
            unpack_from(_HEADER, packet)
        )
        is_data = kind == _DATA and inner == 2 and layout == _LEVELS and priority <= 200
        if not (start == _START and is_data and 0 < count <= min(513, size + 1 - _HEADER_BYTES)):
            self.dropped += start != _START or kind != _SYNC_OR_DISCOVERY
            return True
        index = universe - self._first
        if code or options & _PREVIEW or not 0 <= index < self._count():
            return True
        followed = self._sources.get(index)
        if followed and since(followed[3]) <= _LIFE_MS:
            if source != followed[0]:
                if priority <= followed[1] or options & _ENDED:
                    return True
            elif options & _ENDED:
                del self._sources[index]
            elif ((followed[2] - sequence) & 255) < _LATE:
                self.dropped += 1
                return True
        if options & _ENDED:
            return True
        if not self._makes_room(index, sequence):
            return False
        self._put(index, sequence, packet, _HEADER_BYTES, count - 1)
        self._sources[index] = source, priority, sequence, now()
        return True
