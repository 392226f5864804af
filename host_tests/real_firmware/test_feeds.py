"""icled.feed on the real runtimes. No Wi-Fi is emulated, so DDP gets its packets as bytes."""

import sys

import pytest

from icled_host.emulated.board import EmulatedBoard, library
from support import SMART, WIDE
from support.feeds import adalight, colors, ddp

pytestmark = pytest.mark.firmware

EVERY_BYTE = bytes(range(256)) + b"\r\3\r\1\4\3\r\3"
MAIN = b"""
import icled
from icled import feed
strip = icled.Strip(2, 88, part="WS2812B")
receiver = feed.Adalight(strip)
print("listening")
receiver.run()
"""
SOURCES = """
import errno, gc
from icled import feed
class Source:
    AF_INET = SOCK_DGRAM = 2
    def __init__(self, items):
        self.items = items
    def socket(self, *_):
        return self
    setblocking = bind = close = socket
    def recvfrom(self, size):
        if not self.items:
            raise OSError(errno.EAGAIN)
        return self.items.pop(0)[:size], ("10.0.0.5", 1)
    def readinto(self, buffer):
        data = self.items.pop(0) if self.items else b""
        buffer[: len(data)] = data
        return len(data)
"""


def run_for(board, seconds):
    end = board.nanoseconds + seconds * 1e9
    with board.clock.every(1e6, board.clock.pause):
        while board.nanoseconds < end:
            board.step()


@pytest.mark.runtime("micropython")
@pytest.mark.parametrize("last_words", [b"", adalight(EVERY_BYTE)[:40]], ids=["idle", "mid-frame"])
def test_every_byte_arrives_over_usb_and_mpremote_gets_the_prompt(target, last_words):
    files = library(target.runtime, target.source) | {"main.py": MAIN}
    board = EmulatedBoard(target.runtime, files, target.image)
    leds = board.attach("WS2812B", 88)
    board.send(b"\2\4")  # the friendly REPL, whose soft reset runs main.py
    said, deadline = b"", board.nanoseconds + 8e9
    while b"listening" not in said:
        assert board.nanoseconds < deadline, said
        said += board.step()
    board.clock.keep_pio_in_step()
    for pixels, counts_n in (EVERY_BYTE, False), (EVERY_BYTE[::-1], True):
        frames = leds.frames
        board.send(adalight(pixels, counts_n))
        while leds.frames == frames and board.nanoseconds < deadline:
            run_for(board, 0.01)
        assert leds.colors == colors(pixels)
    board.send(last_words)
    run_for(board, 0.15)
    mpremote = [sys.executable, "-m", "mpremote", "connect", "{port}", "resume", "eval"]
    result = board.serve([*mpremote, "receiver.frames, 6 * 7"], from_prompt=False)
    assert (result.returncode, result.stdout.strip(), board.violations) == (0, "2 42", [])


def test_both_parsers_on_bytes(board):
    plain, wide = board.attach(SMART, 2), board.attach(WIDE, 1, 3)
    packets = [b"junk", ddp(b"\1\2\3\4", 9, 0x40), ddp(b"\5\6\7\10\11", 13), ddp(b"x", 1 << 31)]
    board.execute(
        f"{SOURCES}\nstrips = [icled.Strip(2, 2), icled.Strip(3, 1, part={WIDE!r}, depth=16)]\n"
        f"source = Source({packets!r})\nr = feed.DDP(strips, offset=9, pool=source)\n"
        "def drain():\n while r.poll() or source.items: pass\n for s in strips: s.wait()\ndrain()"
    )
    assert (plain.colors, wide.colors) == ([(1, 2, 3), (4, 5, 6)], [(7 * 257, 8 * 257, 9 * 257)])
    assert board.evaluate("(r.frames, r.dropped)") == (1, 2)
    board.execute(f"source.items = [{ddp(b'abcdef', 21, kind=0x0C)!r}]\ndrain()")
    assert wide.colors == [(0x6162, 0x6364, 0x6566)]
    frame = adalight(bytes(range(9)))
    items = [b"noise" + frame[:8], frame[8:]]
    board.execute(f"r = feed.Adalight(strips, source)\nsource.items = {items!r}\ndrain()")
    assert plain.colors == [(0, 1, 2), (3, 4, 5)]
    board.execute(
        "def used_after(rounds):\n"
        f" for _ in range(rounds):\n  source.items = {items!r}\n  drain()\n"
        " gc.collect()\n return gc.mem_alloc()"
    )
    assert board.evaluate("used_after(2) - used_after(20)") >= -64
