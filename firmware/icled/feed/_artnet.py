"""Art-Net. All that it sends is the answer to a poll."""

from struct import pack

from micropython import const

from .._line.turns import runtime, since_ms
from .._protocol.errors import check_int
from ._udp import ANY, MICROPYTHON, packed
from ._universes import UniverseInput

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .interface import Pool

_START = const(b"Art-Net\0")
_PORT = const(6454)
_LEVELS = const(0x5000)
_POLL = const(0x2000)
_POLL_REPLY = const(0x2100)
_HEADER_BYTES = const(18)
_SHORTEST = const(14)
_LAST_UNIVERSE = const(32767)
# A sender's address can be forged, so these limit what a poll can make the board send to another.
_BETWEEN_ANSWERS_MS = const(1000)
_MOST_REPLIES = const(8)


def _wifi_address() -> str:
    """Returns the board's, in the network that it has joined, or else in its own."""
    try:
        if MICROPYTHON:
            import network

            found = [network.WLAN(kind).ifconfig()[0] for kind in (network.STA_IF, network.AP_IF)]
            return found[found[0] == ANY]
        import wifi

        return str(wifi.radio.ipv4_address or wifi.radio.ipv4_address_ap or ANY)
    except (ImportError, AttributeError):  # it has another kind of network
        return ANY


def _reply(address: bytes, name: bytes, universe: int, number: int) -> bytearray:
    """Describes one output, which is the board's nth."""
    reply = bytearray(239)
    reply[:16] = pack("<8sH4sH", _START, _POLL_REPLY, address, _PORT)
    reply[18], reply[19], reply[190] = universe >> 8, (universe >> 4) & 15, universe & 15
    reply[21] = 0xFF  # the maker is unknown
    reply[23] = 0xD0  # it works normally, and its universes cannot be set from afar
    for at, most in (26, 17), (44, 63):  # the short name and the long one
        size = min(most, len(name))
        while size < len(name) and (name[size] & 0xC0) == 0x80:  # within a character
            size -= 1
        reply[at : at + size] = name[:size]
    reply[173], reply[174] = 1, 0x80  # one port, which is an output
    reply[207:211], reply[211] = address, number
    reply[212] = 0x08  # its universes have 15 bits
    return reply


class ArtNetInput(UniverseInput):
    def __init__(
        self, host: str, port: int, sender: str | None, pool: Pool | None, paced: bool, first: int,
        channels: int, name: str,
    ) -> None:  # fmt: skip
        check_int("universe", first, 0, _LAST_UNIVERSE)
        if not isinstance(name, str):
            raise TypeError("name must be a string")
        self._name = name.encode()
        check_int("the number of bytes in name", len(self._name), 1, 63)
        super().__init__(host, port, sender, pool, paced, first, channels)
        self._answered_at: int | None = None

    def _take(self, packet: memoryview) -> bool:
        if self._size < _SHORTEST or packet[:8] != _START:
            self.dropped += 1
            return True
        opcode = packet[8] | (packet[9] << 8)
        if opcode == _POLL:
            self._answer()
        return opcode != _LEVELS or self._take_levels(packet)

    def _take_levels(self, packet: memoryview) -> bool:
        count = (packet[16] << 8) | packet[17] if self._size > _HEADER_BYTES else 0
        if not 0 < count <= 512 or count > self._size - _HEADER_BYTES:
            self.dropped += 1
            return True
        index = (packet[14] | (packet[15] << 8)) - self._first
        if not 0 <= index < self._count:
            return True
        levels = packet[_HEADER_BYTES : _HEADER_BYTES + count][: self._channels]
        return self._makes_room(index, packet[12]) and self._put(index, packet[12], levels)

    def _answer(self) -> None:
        asker, port = self._origin[:2]
        if self._answered_at is not None and since_ms(self._answered_at) < _BETWEEN_ANSWERS_MS:
            return
        if not 0 < packed(asker)[0] < 224:  # no one computer has such an address
            self.dropped += 1
            return
        self._answered_at = runtime.ticks_ms()
        # Programs listen on Art-Net's own port, whichever they send from.
        target = asker, _PORT if self._port == _PORT else port
        address = packed(_wifi_address() if self._host == ANY else self._host)
        count = min(self._count or 1, _MOST_REPLIES, _LAST_UNIVERSE + 1 - self._first)
        try:
            for index in range(count):
                reply = _reply(address, self._name, self._first + index, index + 1)
                self._socket.sendto(reply, target)
        except OSError:  # the program will ask again
            self.dropped += 1
