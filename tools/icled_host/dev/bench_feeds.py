"""The measurements of icled.feed. This module runs on the emulated board."""

import errno

from bench_on_board import microseconds, rate

import icled
from icled import feed

COUNT = 300
FRAMES = 10
_UNIVERSE = b"\1\2\3" * 170


class _Pool:
    """Stands in for the network stack, whose time is not measured."""

    AF_INET = SOCK_DGRAM = 2

    def __init__(self) -> None:
        self.waiting: list[bytes] = []

    def socket(self, *_: object) -> "_Pool":
        return self

    setblocking = bind = close = socket

    def recvfrom(self, size: int) -> tuple[bytes, tuple[str, int]]:
        if not self.waiting:
            raise OSError(errno.EAGAIN)
        return bytes(memoryview(self.waiting.pop(0))[:size]), ("10.0.0.5", 50000)


def _ddp(_: int) -> list[bytes]:
    return [b"\x41\x01\x0b\x01\0\0\0\0" + (3 * COUNT).to_bytes(2, "big") + b"\1\2\3" * COUNT]


def _sacn(sequence: int) -> list[bytes]:
    start = b"\0\x10\0\0ASC-E1.17\0\0\0\x72\x6c\0\0\0\4" + bytes(16) + b"\x72\x56\0\0\0\2"
    levels = b"\x72\x09\x02\xa1\0\0\0\1\1\xff\0" + _UNIVERSE
    return [start + bytes(64) + bytes([100, 0, 0, sequence, 0, 0, n]) + levels for n in (1, 2, 3)]


def _artnet(sequence: int) -> list[bytes]:
    start = b"Art-Net\0\0\x50\0\x0e"
    return [start + bytes([sequence, 0, n, 0, 1, 0xFE]) + _UNIVERSE for n in range(3)]


def frame_microseconds(protocol: str, count: int) -> float:
    pool, packets = _Pool(), {"DDP": _ddp, "SACN": _sacn, "ArtNet": _artnet}[protocol]
    with icled.Strip(2, count) as strip:
        receiver = getattr(feed, protocol)(strip, pool=pool)

        def arrive() -> None:
            strip.wait()
            pool.waiting = packets(1 + receiver.frames)

        time = microseconds(receiver.poll, arrive)
    assert (receiver.frames, receiver.dropped) == (4, 0)
    return time


def adalight_rate() -> float:
    """Asks the host for frames, and takes exactly FRAMES of them."""
    with icled.Strip(2, COUNT) as strip, feed.Adalight(strip) as receiver:

        def next_frame() -> None:
            while not receiver.poll():
                pass

        print("ready")
        return rate(next_frame, None, FRAMES - 2)
