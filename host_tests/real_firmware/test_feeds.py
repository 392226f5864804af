"""icled.feed on the real runtimes. test_wifi.py has UDP over real lwIP."""

import sys

import pytest

from icled_host.emulated.board import EmulatedBoard, library
from support import ROOT, SMART, WIDE
from support.feeds import ART_POLL, SACN_SYNC, adalight, artnet, awa, colors, ddp, sacn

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
    def sendto(self, data, address):
        self.sent = bytes(data[26:29]), address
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


def test_universes_and_rgbw_on_bytes(board):
    board.soft_reset()  # the units that earlier tests loaded would leave no room
    leds = board.attach(WIDE, 2)
    board.execute(f"import icled\n{SOURCES}\nstrip = icled.Strip(2, 2, part={WIDE!r}, depth=16)")
    for receiver, packets in {
        "SACN(strip, channels=4": [sacn(b"\5\6", 2), SACN_SYNC, b"junk", sacn(b"\1\2\3\4\7")],
        "DDP(strip": [ddp(b"\1\2\3\0\0\1", 0, 0x40, 0x1B), b"junk", ddp(b"\2\4", 6, kind=0x1B)],
        "ArtNet(strip, name='abc'": [ART_POLL, b"junk", artnet(bytes(range(1, 7)))],
    }.items():
        packets = [ddp(b""), *packets] if "DDP" in receiver else packets
        board.execute(
            f"strip.fill(0); strip.show(); source = Source({packets!r})\n"
            f"r = feed.{receiver}, pool=source)\nwhile r.poll() or source.items: pass\nstrip.wait()"
        )
        assert leds.colors == colors(257 * level for level in range(1, 7)), receiver
        assert board.evaluate("(r.frames, r.dropped)") == (1, 1), receiver
    assert board.evaluate("source.sent") == (b"abc", ("10.0.0.5", 6454))
    board.soft_reset()  # and these would leave none for later tests
    board.execute("import icled; icled.Strip")


def booted_under_a_stream(image, script, frame, until):
    """Restarts into a main.py while a sender is at work, and returns the board and its words."""
    board = EmulatedBoard(image.runtime, library(image.runtime) | {"main.py": script}, image.image)
    fan = board.attach("ARGB_GEN2", 4, direction=3)
    board.send(b"\2\4")
    said, deadline = b"", board.nanoseconds + 4e9
    with board.clock.every(5e6, board.clock.pause):
        while until not in said:
            assert board.nanoseconds < deadline, said
            if b"soft reboot" in said:
                board.send(frame)
            said += board.step()
    return board, fan, said


@pytest.mark.runtime("micropython")
def test_the_fans_example_survives_a_sender_that_is_already_streaming(image):
    script, pixels = (ROOT / "examples/adalight_fans.py").read_bytes(), b"\3\r\3" * 4
    board, fan, said = booted_under_a_stream(image, script, awa(pixels), b"4 LEDs")
    board.clock.keep_pio_in_step()
    deadline = board.nanoseconds + 1e9
    while fan.colors != colors(pixels):
        assert board.nanoseconds < deadline, said
        run_for(board, 0.005)


@pytest.mark.runtime("micropython")
def test_it_gives_the_prompt_back_if_its_set_up_raises(image):
    script = (ROOT / "examples/adalight_fans.py").read_bytes().replace(b"Bus(2", b"Bus(23")
    board, _, _ = booted_under_a_stream(image, script, b"", b"reserves GPIO23")
    board.soft_reset()
    assert board.evaluate("6 * 7") == 42


def test_refreshing_takes_under_a_twentieth_of_a_feeds_time(board):
    chains = [board.attach(SMART, 2, fixed_id=number % 4) for number in range(12)]
    board.execute(
        f"{SOURCES}\nr = feed.Adalight(icled.Bus(2, sense=2), Source([]))\n"
        "now = getattr(time, 'ticks_us', None) or (lambda: time.monotonic_ns() // 1000)\n"
        "gc.collect(); start = now(); r._canvas.refresh(); took = now() - start"
    )
    assert all(leds.id for leds in chains)
    assert 1000 < board.evaluate("took") < 0.05 * 1000 * board.evaluate("r._canvas.refresh_ms")
