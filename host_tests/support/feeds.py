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
    """A socket pool, and its one socket, which has no way to send."""

    AF_INET = SOCK_DGRAM = 2

    def __init__(self):
        self.queue, self.closed = [], False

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

    def close(self):
        self.closed = True
