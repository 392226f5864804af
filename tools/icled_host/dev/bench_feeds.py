"""The measurements of icled.feed. This module runs on the emulated board."""

import errno

from bench_on_board import microseconds, rate

import icled
from icled import feed

COUNT = 300
FRAMES = 10


class _Pool:
    """Stands in for the network stack, whose time is not measured."""

    AF_INET = SOCK_DGRAM = 2
    packet = b"\x41\x01\x0b\x01\0\0\0\0" + (3 * COUNT).to_bytes(2, "big") + b"\x01\x02\x03" * COUNT
    waiting = False

    def socket(self, *_: object) -> "_Pool":
        return self

    setblocking = bind = close = socket

    def recvfrom(self, size: int) -> tuple[bytes, tuple[str, int]]:
        if not self.waiting:
            raise OSError(errno.EAGAIN)
        self.waiting = False
        return bytes(memoryview(self.packet)[:size]), ("10.0.0.5", 50000)


def ddp_microseconds() -> float:
    pool = _Pool()
    with icled.Strip(2, COUNT) as strip:
        receiver = feed.DDP(strip, pool=pool)  # type: ignore[arg-type]

        def arrive() -> None:
            strip.wait()
            pool.waiting = True

        time = microseconds(receiver.poll, arrive)
    assert receiver.frames == 4
    return time


def adalight_rate() -> float:
    """Asks the host for frames, and takes exactly FRAMES of them."""
    with icled.Strip(2, COUNT) as strip, feed.Adalight(strip) as receiver:

        def next_frame() -> None:
            while not receiver.poll():
                pass

        print("ready")
        return rate(next_frame, None, FRAMES - 2)
