"""Wi-Fi beside the strips, and the UDP feeds through real lwIP, on an emulated Pico W."""

import contextlib
import os
import socket

import pytest
from rp2040py.external.cyw43 import nat

from icled_host.emulated.board import BoardError
from support import ROOT
from support.feeds import ART_POLL, artnet, colors, ddp, sacn
from support.pico_w import ADDRESS, SSID, no_host_sockets, pico_w

# One worker takes them all, so that those that share a board boot it once.
pytestmark = [pytest.mark.firmware, pytest.mark.xdist_group("pico_w")]

JOIN = f"""
import network, time
wlan = network.WLAN(network.STA_IF)
wlan.active(True)
wlan.connect({SSID!r}, "password")
began = time.ticks_ms()
while not wlan.isconnected():
    assert time.ticks_diff(time.ticks_ms(), began) < 10000, wlan.status()
    time.sleep_ms(10)
"""
UNIVERSES = [("SACN", sacn, 5568), ("ArtNet", artnet, 6454)]
PINS = range(2, 9)
SEVEN = f"import icled\nstrips = [icled.Strip(pin, 2, part='WS2812B') for pin in {PINS}]"
# It never sleeps, because rp2040py would then drop PIO cycles.
LISTEN = """
import icled, time
from icled import feed
strip = icled.Strip(2, %d, part="WS2812B")
receiver = feed.%s
def drain():
    for _ in range(4):
        receiver.poll()
    strip.wait()
"""


@pytest.fixture(scope="module")
def uf2():
    path = os.environ.get("PICO_W_UF2", "").strip()
    if not path:
        pytest.skip("set PICO_W_UF2 to a MicroPython .uf2 file for the Pico W")
    if not os.path.isfile(path):
        pytest.fail(f"PICO_W_UF2 names {path}, which is not a file", pytrace=False)
    return path


def pattern(count, seed):
    return bytes((seed + index) % 251 for index in range(3 * count))


def datagrams(pixels, size):
    """Only the last has the push."""
    starts = range(0, len(pixels), size)
    return [ddp(pixels[at : at + size], at, 0x40 | (at == starts[-1])) for at in starts]


def test_the_guard_fails_even_if_its_refusal_is_swallowed():
    with (
        pytest.raises(AssertionError, match="socket.__new__"),
        no_host_sockets(),
        contextlib.suppress(OSError),
    ):
        socket.socket().close()


@pytest.mark.parametrize("steps", [(JOIN, SEVEN), (SEVEN, JOIN)], ids=["before", "after"])
def test_wifi_starts_beside_seven_strips(uf2, steps):
    with pico_w(uf2) as (board, _):
        chains = [board.attach("WS2812B", 2, pin) for pin in PINS]
        for step in steps:
            board.execute(step)
        board.execute("for n, s in enumerate(strips): s.fill((n, 100, 200)); s.show(); s.wait()")
        assert [leds.colors for leds in chains] == [[(n, 100, 200)] * 2 for n in range(7)]
        assert board.evaluate("(wlan.isconnected(), wlan.ifconfig()[0])") == (True, ADDRESS)
        assert board.violations == []


class TestFeeds:
    @pytest.fixture(scope="class")
    @staticmethod
    def joined(uf2):
        with pico_w(uf2) as (board, network):
            board.execute(JOIN)
            yield board, network

    @pytest.fixture
    def listen(self, joined):
        board, network = joined

        def listen(count, receiver="DDP(strip)"):
            leds = board.attach("WS2812B", count)
            board.execute(LISTEN % (count, receiver))
            return board, network, leds

        yield listen
        violations = board.violations
        board.unplug_all()
        board.execute("receiver.deinit(); strip.deinit()")
        assert violations == []

    def test_a_frame_of_several_datagrams(self, listen):
        board, network, leds = listen(500, "DDP(strip, paced=True)")
        pixels = pattern(500, 1)
        for datagram in datagrams(pixels, 1440):  # singly, since some versions queue only one
            network.send(datagram)
            board.execute("drain()")
        assert leds.colors == colors(pixels)

    def test_leds_that_no_burst_reaches_are_refused_and_the_port_is_free_again(self, listen):
        board, _, _ = listen(1024, "DDP(strip, paced=True)")
        for protocol in ("SACN", "ArtNet") * 2:
            with pytest.raises(BoardError, match=r"only (680|170) of these 1024 .*paced=True"):
                board.execute(f"feed.{protocol}(strip)")
        board.execute("feed.SACN(strip, paced=True).deinit()")

    def test_an_overflowing_burst_recovers(self, listen):
        board, network, leds = listen(8)
        burst, later = pattern(8, 1), pattern(8, 100)
        network.send(ddp(bytes(24)))  # until it has seen a push, it shows every datagram
        board.execute("drain()")
        network.send(*datagrams(burst, 3))
        board.execute("time.sleep_ms(20)\ndrain()")
        assert board.evaluate("(receiver.frames, receiver.dropped)") == (1, 0)

        first, second = datagrams(later, 12)
        network.send(first)
        board.execute("drain()")
        assert board.evaluate("(receiver.frames, receiver.dropped)") == (2, 1)
        # The socket queues one datagram up to MicroPython 1.25, and four since.
        assert leds.colors in [colors(burst[: 3 * n].ljust(24, b"\0")) for n in (1, 4)]

        network.send(second)
        board.execute("drain()")
        assert board.evaluate("(receiver.frames, receiver.dropped)") == (3, 1)
        assert leds.colors == colors(later)

    def test_a_frame_of_five_datagrams_loses_its_last_and_says_so(self, listen):
        board, network, leds = listen(2100, "DDP(strip, paced=True)")
        pixels = pattern(2100, 1)
        network.send(*datagrams(pixels, 1440))
        board.execute("time.sleep_ms(30)\ndrain()\ntime.sleep_ms(110)\ndrain()")
        assert board.evaluate("(receiver.frames, receiver.dropped)") == (1, 1)
        assert leds.colors in [colors(pixels[: 1440 * n].ljust(6300, b"\0")) for n in (1, 4)]

    def test_sacn_by_multicast_until_it_leaves_its_groups(self, listen):
        board, network, leds = listen(5, "SACN(strip, 254, channels=3, multicast=True, paced=True)")
        for universe in range(258, 253, -1):
            packet = sacn(bytes([universe - 250] * 3), universe)
            network.send(packet, port=5568, to=b"\xef\xff" + universe.to_bytes(2))
            board.execute("drain()")
        assert leds.colors == [(level,) * 3 for level in range(4, 9)]
        board.execute("receiver.deinit()")
        with pytest.raises(BoardError, match="need 8 multicast groups"):
            board.execute("feed.SACN(strip, channels=2, multicast=True, paced=True)")
        board.execute("receiver = feed.SACN(strip, 9, channels=3, multicast=True, paced=True)")
        with pytest.raises(BoardError, match="the board can join only [01];"):
            board.execute("feed.SACN(strip, 20, channels=3, multicast=True, port=1, paced=True)")

    def test_artnet_answers_a_broadcast_poll_and_takes_a_frame(self, listen):
        board, network, leds = listen(3, "ArtNet(strip, channels=5, name='stage left', paced=True)")
        network.datagrams()
        network.send(ART_POLL, port=6454, to=b"\xff" * 4)
        board.execute("time.sleep_ms(5)\ndrain()\ntime.sleep_ms(20)")
        answers = {(to, port, data[10:14], data[26:37]) for to, port, data in network.datagrams()}
        assert answers == {(nat.GATEWAY_IP, 6454, nat.GUEST_IP, b"stage left\0")}
        pixels = pattern(3, 1)
        for packet in ART_POLL, artnet(pixels[5:], 1), artnet(pixels[:5]):
            network.send(packet, port=6454)
            board.execute("drain()")
        assert (leds.colors, network.datagrams()) == (colors(pixels), [])

    @pytest.mark.parametrize(("protocol", "packet", "port"), UNIVERSES)
    def test_a_burst_of_six_universes_loses_its_last_and_says_so(
        self, listen, protocol, packet, port
    ):
        board, network, leds = listen(6, f"{protocol}(strip, 1, channels=3, paced=True)")
        network.send(*[packet(b"\1\2\3", 1 + at) for at in range(6)], port=port)
        board.execute("time.sleep_ms(20)\ndrain()\ntime.sleep_ms(110)\ndrain()")
        assert board.evaluate("(receiver.frames, receiver.dropped)") == (1, 1)
        assert leds.colors.count((1, 2, 3)) in (1, 4)

    @pytest.mark.parametrize(("protocol", "packet", "port"), [("DDP", ddp, 4048), *UNIVERSES])
    def test_an_idle_poll_allocates_nothing(self, listen, protocol, packet, port):
        board, network, leds = listen(1, f"{protocol}(strip)")
        board.execute(
            "import gc\n"
            "receiver.poll()\n"  # MicroPython's first ipoll() makes the tuple that it reuses
            "def allocated():\n"
            " gc.collect()\n before = gc.mem_alloc()\n"
            " receiver._refreshed_at -= 5000\n"  # so a refresh is due; waiting takes too long
            " for _ in range(20): receiver.poll()\n"
            " return gc.mem_alloc() - before"
        )
        assert board.evaluate("allocated()") == 0
        network.send(packet(b"\1\2\3"), port=port)
        board.execute("drain()")
        assert (leds.colors, board.evaluate("allocated()")) == ([(1, 2, 3)], 0)


def test_the_example_joins_and_shows_a_frame(uf2):
    code = (ROOT / "examples/ddp_pico_w.py").read_text().replace("your network", SSID)
    pixels = bytes(range(60)) + bytes(120)  # dim enough for its power budget
    with pico_w(uf2) as (board, network):
        leds = board.attach("WS2812B", 60)
        board.start(code)
        said, deadline = b"", board.nanoseconds + 10e9
        with board.clock.every(5e6, board.clock.pause):
            while ADDRESS.encode() not in said:
                assert board.nanoseconds < deadline, said
                assert b"Traceback" not in said, said + board.step()
                said += board.step()
            deadline = board.nanoseconds + 0.3e9
            # Again and again, like a real sender: the example prints before it listens.
            with board.clock.every(25e6, lambda: network.send(ddp(pixels))):
                while not any(map(any, leds.colors)):  # its budget has sent a black frame first
                    assert board.nanoseconds < deadline, said
                    said += board.step()
        assert (leds.colors, board.violations) == (colors(pixels), [])
