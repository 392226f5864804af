"""sACN, also called E1.31. It only listens."""

import errno

from micropython import const

import icled

from .._line.turns import since_ms
from .._protocol.errors import check_int
from ._udp import ANY, packed
from ._universes import UniverseInput

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .interface import Pool

_START = const(b"\0\x10\0\0ASC-E1.17\0\0\0")
_SYNC_OR_DISCOVERY = const(b"\0\0\0\x08")
_PRIORITY = const(108)
_SEQUENCE = const(111)
_OPTIONS = const(112)
_START_CODE = const(125)
_HEADER_BYTES = const(126)
_PREVIEW = const(0x80)
_ENDED = const(0x40)
_LIFE_MS = const(2500)  # of a silent source
_LATE = const(20)  # sequence numbers; a packet that is further behind comes from a new start
_LAST_UNIVERSE = const(63999)
_MOST_GROUPS = const(5)  # the Wi-Fi chip's filter is then full, and lwIP does not report that


def _levels(packet: memoryview, size: int, most: int) -> memoryview | None:
    """Returns at most so many, or None unless it is a whole data packet."""
    count = ((packet[123] << 8) | packet[124]) - 1 if size >= _HEADER_BYTES else -1
    is_data = (
        0 <= count <= 512
        and count <= size - _HEADER_BYTES
        and packet[:16] == _START
        and packet[21] == 4  # "data", in the byte that tells the kinds apart
        and packet[43] == packet[117] == 2  # the two inner layers say so too
        and packet[118] == 0xA1  # a byte for each level
        and packet[_PRIORITY] <= 200
    )
    count = count if count < most else most
    return packet[_HEADER_BYTES : _HEADER_BYTES + count] if is_data else None


def _is_sync_or_discovery(packet: memoryview, size: int) -> bool:
    return size > 48 and packet[:16] == _START and packet[18:22] == _SYNC_OR_DISCOVERY


class _Source:
    def __init__(self, id: bytes) -> None:
        self.id = id
        self.priority = self.sequence = self.heard_at = 0  # of its latest packet


class SacnInput(UniverseInput):
    def __init__(
        self, host: str, port: int, sender: str | None, pool: Pool | None, paced: bool, first: int,
        channels: int, multicast: bool,
    ) -> None:  # fmt: skip
        check_int("universe", first, 1, _LAST_UNIVERSE)
        super().__init__(host, port, sender, pool, paced, first, channels)
        if multicast and not hasattr(self._pool, "IP_ADD_MEMBERSHIP"):
            raise icled.UnsupportedError(
                "only MicroPython can join a multicast group; send to the board's own address"
            )
        self._multicast = multicast
        self._groups: list[bytes] = []  # that it has joined
        self._sources: dict[int, _Source] = {}  # the one that each universe follows

    def _bind(self) -> None:
        self._socket.bind((ANY if self._multicast else self._host, self._port))
        self._count_universes()

    def _count_universes(self) -> None:
        super()._count_universes()
        if self._multicast:
            self._join()

    def _join(self) -> None:
        count, pool = self._count, self._pool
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
            "multicast=True, and send to the board's own address" % (self._count, room)
        )

    def close(self) -> None:
        """lwIP keeps a group when its socket closes."""
        pool, groups = self._pool, self._groups
        try:
            while groups:
                self._socket.setsockopt(pool.IPPROTO_IP, pool.IP_DROP_MEMBERSHIP, groups.pop())
        except OSError:  # the network has gone, and its groups with it
            groups.clear()
        self._socket.close()

    def _take(self, packet: memoryview) -> bool:
        levels = _levels(packet, self._size, self._channels)
        if levels is None:
            self.dropped += not _is_sync_or_discovery(packet, self._size)
            return True
        index = ((packet[113] << 8) | packet[114]) - self._first
        if packet[_START_CODE] or packet[_OPTIONS] & _PREVIEW or not 0 <= index < self._count:
            return True
        source = self._source_of(index, packet)
        if source is None:
            return True
        if not self._makes_room(index, packet[_SEQUENCE]):
            return False
        goes_on = self._put(index, packet[_SEQUENCE], levels)
        source.priority, source.sequence = packet[_PRIORITY], packet[_SEQUENCE]
        source.heard_at, self._sources[index] = self._packet_at, source
        return goes_on

    def _source_of(self, index: int, packet: memoryview) -> _Source | None:
        """Returns None unless these are the latest levels of the source to follow."""
        followed, has_ended = self._sources.get(index), packet[_OPTIONS] & _ENDED
        if followed and since_ms(followed.heard_at) <= _LIFE_MS:
            if packet[22:38] != followed.id:
                if packet[_PRIORITY] <= followed.priority:
                    return None
            elif has_ended:
                del self._sources[index]
            elif ((followed.sequence - packet[_SEQUENCE]) & 255) < _LATE:
                self.dropped += 1
                return None
            else:
                return followed
        return None if has_ended else _Source(bytes(packet[22:38]))
