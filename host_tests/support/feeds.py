"""What senders put on the line."""

import errno
import socket
import struct


def adalight(pixels, counts_n=False):
    high, low = divmod(len(pixels) // 3 - (not counts_n), 256)
    return b"Ada" + bytes([high, low, high ^ low ^ 0x55]) + pixels


def awa(pixels, calibration=b""):
    """The checksum is not a true one, and looks like a header."""
    return (b"AwA" if calibration else b"Awa") + adalight(pixels)[3:] + calibration + b"Ada"


def ddp(data, offset=0, flags=0x41, kind=0x0B, to=1, sequence=1):
    timecode = bytes(4 if flags & 0x10 else 0)
    return struct.pack(">BBBBIH", flags, sequence, kind, to, offset, len(data)) + timecode + data


def sacn(data, universe=1, sequence=0, priority=100, options=0, source=b"A", code=0, sync=63999):
    size = 126 + len(data)
    root = b"\0\x10\0\0ASC-E1.17\0\0\0" + struct.pack(">HI16s", 0x7000 + size - 16, 4, source)
    fields = (b"tests", priority, sync, sequence % 256, options, universe)
    frame = struct.pack(">HI64sBHBBH", 0x7000 + size - 38, 2, *fields)
    levels = struct.pack(">HBBHHHB", 0x7000 + size - 115, 2, 0xA1, 0, 1, len(data) + 1, code)
    return root + frame + levels + data


def artnet(data, universe=0, sequence=0):
    start = b"Art-Net\0" + struct.pack("<HBBBBH", 0x5000, 0, 14, sequence % 256, 0, universe)
    return start + struct.pack(">H", len(data)) + data


ART_POLL = b"Art-Net\0\0\x20\0\x0e\0\0"
ART_SYNC = b"Art-Net\0\0\x52\0\x0e\0\0"
SACN_SYNC = sacn(b"")[:21] + b"\x08" + sacn(b"")[22:43] + b"\1\0\xf9\xff\0\0"


def send_to(pico, *packets):
    """Through the virtual board's own socket, whose queue is as short as a Pico W's."""
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for packet in packets:
            sender.sendto(packet, ("127.0.0.1", pico.outside.udp_ports[-1]))


def colors(pixels):
    return list(zip(*[iter(pixels)] * 3, strict=True))


class Uart:
    def __init__(self):
        self.data = bytearray()

    def any(self):
        return len(self.data)

    def readinto(self, buffer):
        assert 0 < len(buffer) <= len(self.data), "this read would block"
        buffer[:] = self.data[: len(buffer)]
        del self.data[: len(buffer)]
        return len(buffer)


class Pool:
    """A socket pool, and its one socket, which only notes what it should send."""

    AF_INET = SOCK_DGRAM = 2

    def __init__(self):
        self.queue, self.sent, self.closed = [], [], False

    def socket(self, *_):
        return self

    def setblocking(self, blocking):
        assert not blocking

    def bind(self, address):
        self.address = address

    def arrive(self, *packets, sender="10.0.0.5"):
        self.queue += [(packet, (sender, 50000)) for packet in packets]

    def recvfrom(self, size):
        if not self.queue:
            raise OSError(errno.EAGAIN, "EAGAIN")
        data, address = self.queue.pop(0)
        return data[:size], address

    def sendto(self, data, address):
        self.sent.append((bytes(data), address))

    def close(self):
        self.closed = True


class Groups(Pool):
    IPPROTO_IP, IP_ADD_MEMBERSHIP, IP_DROP_MEMBERSHIP = 0, 0x400, 0x401

    def __init__(self, room=6, error=errno.ENOMEM):
        super().__init__()
        self.groups, self.room, self.error = [], room, error

    def setsockopt(self, _level, option, value):
        assert not self.closed
        if option == self.IP_DROP_MEMBERSHIP:
            self.groups.remove(tuple(value))
        elif len(self.groups) < self.room:
            self.groups.append(tuple(value))
        else:
            raise OSError(self.error, "refused")
