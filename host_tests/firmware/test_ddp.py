"""icled.feed.DDP, on bytes."""

import errno
import random
import struct
from types import SimpleNamespace

import pytest

from support import SMART, WIDE
from support.feeds import Pool, colors, ddp, send_to

A, B = bytes(range(1, 13)), bytes(range(101, 113))


@pytest.fixture
def rig(make_pico, runtime):
    def make(wide=False, **options):
        pico, pool, part = make_pico(runtime), Pool(), WIDE if wide else SMART
        chains = [pico.attach(part, count, pin) for pin, count in ((2, 1), (3, 3))]
        strips = [
            pico.icled.Strip(pin, count, part=part, depth=16 if wide else 8)
            for pin, count in ((2, 1), (3, 3))
        ]
        receiver = pico.icled.feed.DDP(strips, pool=pool, **options)

        def send(*packets, **address):
            pool.arrive(*packets, **address)
            return [chains[0].colors + chains[1].colors for _ in range(6) if receiver.poll()]

        return SimpleNamespace(pico=pico, pool=pool, receiver=receiver, send=send)

    return make


def habit(kind, first_flags, last_flags, separate_push=False):
    def packets(pixels):
        parts = [ddp(pixels[:7], 0, first_flags, kind), ddp(pixels[7:], 7, last_flags, kind)]
        return parts + [ddp(b"", kind=kind, to=255)] * separate_push

    return packets


HABITS = {
    "Hyperion": habit(0x8B, 0x40, 0x41),
    "HyperHDR and LedFx": habit(0x0B, 0x40, 0x41),
    "OpenRGB": habit(0x01, 0x41, 0x41),
    "xLights": habit(0x00, 0x40, 0x41),
    "xLights with a push of its own": habit(0x00, 0x40, 0x40, True),
    "python-led-ddp": habit(0x0D, 0x40, 0x41),
    "destination 0": lambda pixels: [ddp(pixels, to=0)],
    "no push": habit(0x0B, 0x40, 0x40),
    "timecodes": habit(0x0B, 0x50, 0x51),
}


@pytest.mark.parametrize("sender", HABITS)
def test_each_habit_shows_each_frame_once_and_whole(rig, sender):
    r, packets = rig(), HABITS[sender]
    assert r.send(*packets(A), *packets(B), *packets(A)) == [colors(A), colors(B), colors(A)]
    assert (r.receiver.frames, r.receiver.dropped) == (3, 0)


def test_once_a_sender_has_pushed_its_frames_wait_for_that(rig):
    r = rig()
    r.send(ddp(A))
    assert (r.send(ddp(B, flags=0x40)), r.send(ddp(b""))) == ([], [colors(B)])


@pytest.mark.parametrize("wide", [True, False])
def test_16_bit_data_may_be_split_within_a_channel(rig, wide):
    levels = range(0x1234, 0xF000, 0x1301)[:12]
    data = struct.pack(">12H", *levels)
    shown = rig(wide).send(ddp(data[:9], 0, 0x40, 0x0C), ddp(data[9:], 9, 0x41, 0x0C))
    assert shown == [colors(level if wide else level >> 8 for level in levels)]


def test_a_board_takes_its_share_of_a_larger_show(rig):
    r = rig(offset=3000)
    r.send(ddp(b""))
    assert r.send(ddp(b"xx" + A + b"yy", 2998, 0x40), ddp(B, 9000)) == [colors(A)]


def test_only_the_named_sender_counts(rig):
    r = rig(sender="10.0.0.7")
    assert (r.send(ddp(A)), r.send(ddp(B), sender="10.0.0.7")) == ([], [colors(B)])
    assert r.receiver.dropped == 1


BAD = [b"", ddp(A)[:9], ddp(A)[:-1], ddp(A, 12), ddp(A, 0xFFFFFFFF), ddp(bytes(3000))]
BAD += [ddp(A, flags=flags) for flags in (0x01, 0x81, 0x43, 0x45, 0x49)]
BAD += [ddp(A, kind=0x1C), *(ddp(A, to=to) for to in (2, 246, 250, 251, 254))]


def test_what_is_not_for_these_leds_is_dropped_and_counted(rig):
    r = rig()
    assert (r.send(*BAD), r.receiver.dropped) == ([], len(BAD))


def test_a_flood_does_not_hold_poll(rig):
    r = rig()
    r.pool.arrive(*[b"flood"] * 1000)
    assert (r.receiver.poll(), len(r.pool.queue) > 900) == (False, True)


@pytest.mark.parametrize("wide", [True, False])
def test_random_packets_never_raise_and_leave_it_working(rig, wide):
    r, chance = rig(wide), random.Random(2)
    for _ in range(400):
        data, kind = chance.randbytes(chance.randrange(40)), chance.choice((0x0B, 0x0C, 0x1B))
        packet = bytearray(ddp(data, chance.randrange(30), kind=kind))
        packet[chance.randrange(len(packet))] = chance.randrange(256)
        r.send(bytes(packet[: chance.randrange(120)]))
    assert r.send(ddp(A)) == [colors(level * (257 if wide else 1) for level in A)]
    assert min(r.receiver.frames, r.receiver.dropped) > 50


@pytest.mark.parametrize(
    "options",
    [{"port": 1 << 16}, {"offset": -1}, {"sender": "desktop"}, {"timeout": 0}, {"offset": 1.5}],
)
def test_bad_arguments_are_named(rig, options):
    with pytest.raises((TypeError, ValueError), match=next(iter(options))):
        rig(**options)


def test_deinit_closes_the_socket(rig):
    r = rig()
    r.receiver.deinit()
    assert (r.pool.address, r.pool.closed) == (("0.0.0.0", 4048), True)


@pytest.mark.parametrize("kept", [12, 6], ids=["a push of its own", "a second datagram"])
def test_a_frame_whose_push_was_lost_is_shown_when_the_next_begins(rig, kept):
    r = rig()
    r.send(ddp(bytes(12)))
    first, second = (colors(pixels[:kept].ljust(12, b"\0")) for pixels in (A, B))
    assert r.send(ddp(A[:kept], flags=0x40)) == []
    assert (r.send(ddp(B[:kept], flags=0x40)), r.receiver.dropped) == ([first], 1)
    assert (r.send(ddp(A)), r.receiver.dropped) == ([second, colors(A)], 2)


def test_datagrams_out_of_order_are_no_new_frame(rig):
    r = rig()
    r.send(ddp(b""))
    assert r.send(ddp(A[6:], 6, 0x40), ddp(A[:6], 0, 0x40), ddp(b"")) == [colors(A)]
    assert r.receiver.dropped == 0


def test_a_push_is_forgotten_after_some_seconds(rig):
    r = rig()
    r.send(ddp(A), ddp(B, flags=0x40))
    r.pico.advance(2)
    assert r.send() == []
    r.pico.advance(2)
    assert (r.send(), r.receiver.dropped) == ([colors(B)], 1)
    assert (r.send(ddp(A, flags=0x40)), r.receiver.dropped) == ([colors(A)], 1)


@pytest.mark.parametrize(
    ("runtime", "version", "depth"),
    [("micropython", (1, 25, 0), 1), ("micropython", (1, 26, 0), 4), ("circuitpython", None, 1)],
)
def test_the_simulators_socket_overflows_as_the_boards_does(make_pico, runtime, version, depth):
    pico = make_pico(runtime, "pico_w", version=version)
    leds = pico.attach(SMART, 6)
    receiver = pico.icled.feed.DDP(pico.icled.Strip(2, 6), port=0)
    frame = [ddp(b"\1\2\3", 3 * at, 0x40) for at in range(6)] + [ddp(b"")]
    for burst in ([ddp(b"")], frame, frame):
        send_to(pico, *burst)
        receiver.poll()
    assert (leds.colors.count((1, 2, 3)), receiver.dropped) == (depth, 1)


@pytest.mark.parametrize("first_flags", [0x40, 0x41], ids=["one push", "a push each"])
@pytest.mark.parametrize("offset", [0, 12, 24])
def test_a_sender_with_more_leds_drops_nothing(rig, offset, first_flags):
    r = rig(offset=offset)
    r.send(ddp(b""))
    for pixels in (A, B):
        packets = [ddp(pixels, 0, first_flags), ddp(pixels, 12, first_flags), ddp(pixels, 24)]
        assert sum((r.send(packet) for packet in packets), []) == [colors(pixels)]
    assert r.receiver.dropped == 0


def test_the_socket_is_freed_when_binding_fails(make_pico, runtime):
    pico, pool = make_pico(runtime), Pool()

    def refuse(_):
        raise OSError(errno.EADDRINUSE)

    pool.bind = refuse
    with pytest.raises(OSError, match=str(errno.EADDRINUSE)):
        pico.icled.feed.DDP(pico.icled.Strip(2, 1), pool=pool)
    assert pool.closed


def test_a_lost_packet_of_other_leds_is_not_counted(rig):
    r = rig()
    r.send(ddp(b""))
    assert (r.send(ddp(A, 0, 0x40), ddp(B, 24)), r.receiver.dropped) == ([colors(A)], 0)


def frame_of(count, push_each=False):
    pixels = b"\1\2\3" * count
    starts = range(0, len(pixels), 1440)
    return [
        ddp(pixels[at : at + 1440], at, 0x40 | (push_each or at == starts[-1])) for at in starts
    ]


@pytest.mark.parametrize("push_each", [False, True])
@pytest.mark.parametrize(("sent", "lost"), [(2100, True), (3000, True), (400, False)])
def test_a_burst_that_the_queue_cuts_short_is_counted(make_pico, runtime, push_each, sent, lost):
    pico, notes = make_pico(runtime, "pico_w"), []
    pico.chip.on_surprise.append(notes.append)
    receiver = pico.icled.feed.DDP(pico.icled.Strip(2, 2100, part="WS2812B"), port=0, paced=True)
    for _ in range(3):
        send_to(pico, *frame_of(sent, push_each))
        receiver.poll(), receiver.poll()
    pico.advance(0.2)
    receiver.poll()
    assert (receiver.frames, receiver.dropped, set(notes)) == (
        3,
        3 * lost,
        {"burst"} if lost else set(),
    )


@pytest.mark.parametrize(
    ("packets", "dropped"),
    [(frame_of(2100)[:4], 3), (frame_of(2100), 0), (frame_of(960), 0), (frame_of(2100)[:1], 3)]
    + [([*frame_of(2100)[:2], ddp(b"")], 0)],
    ids=["cut", "whole", "fewer LEDs", "one packet", "fewer LEDs and a push of its own"],
)
def test_only_a_cut_frame_counts_when_its_packets_come_singly(make_pico, runtime, packets, dropped):
    pico, pool = make_pico(runtime), Pool()
    receiver = pico.icled.feed.DDP(pico.icled.Strip(2, 2100, part="WS2812B"), pool=pool)
    for packet in packets * 3:
        pool.arrive(packet)
        receiver.poll()
    pico.advance(0.2)
    receiver.poll()
    assert receiver.dropped == dropped


RGBW = bytes([1, 2, 3, 0, 0, 0, 0, 200, 155, 80, 0, 100, 255, 200, 9, 90])
FOLDED = [(1, 2, 3), (200, 200, 200), (255, 180, 100), (255, 255, 99)]


@pytest.mark.parametrize("offset", [0, 7])
def test_rgbw_adds_its_white_wherever_the_packets_are_split(rig, offset):
    r, show = rig(offset=offset), bytes(offset) + RGBW
    for at in range(1, len(show)):
        r.send(ddp(bytes(12), offset))
        packets = ddp(show[:at], 0, 0x40, 0x1B), ddp(show[at:], at, 0x41, 0x1B)
        assert r.send(*packets) == [FOLDED], at
    assert r.receiver.dropped == 0


def test_an_rgbw_strip_shows_the_senders_white_again(make_pico, runtime):
    pico, pool = make_pico(runtime), Pool()
    leds, strip = pico.attach("SK6812RGBW", 3), pico.icled.Strip(2, 3, part="SK6812RGBW")
    pool.arrive(ddp(RGBW[4:], kind=0x1B))
    assert pico.icled.feed.DDP(strip, pool=pool).poll()
    assert leds.colors == [(0, 0, 0, 200), (155, 80, 0, 100), (156, 156, 0, 99)]


def test_a_board_far_into_a_show_ignores_its_start(rig):
    r = rig(offset=0xFFFFFF00)
    assert r.send(ddp(A, flags=0x40), ddp(B, 0xFFFFFF00)) == [colors(B)]
