"""icled.feed.SACN and ArtNet, on bytes."""

import itertools
import random
from types import SimpleNamespace

import pytest

from support import SMART, WIDE
from support.feeds import ART_SYNC, SACN_SYNC, Pool, artnet, colors, sacn, send_to

PACKETS = {"SACN": sacn, "ArtNet": artnet}


def picture(number):
    return bytes((number + 20 * at) % 256 for at in range(12))


@pytest.fixture(params=PACKETS)
def protocol(request):
    return request.param


@pytest.fixture
def rig(make_pico, runtime, protocol):
    """Four LEDs on the universes 5, 6 and 7, so that two of them straddle."""

    def make(wide=False, **options):
        pico, pool, part = make_pico(runtime), Pool(), WIDE if wide else SMART
        leds = pico.attach(part, 4)
        strip = pico.icled.Strip(2, 4, part=part, depth=16 if wide else 8)
        options = {"universe": 5, "channels": 4, "pool": pool} | options
        receiver = getattr(pico.icled.feed, protocol)(strip, **options)

        def frame(number, parts=(0, 1, 2), sequence=lambda number, _: number):
            pixels = picture(number)
            return [
                PACKETS[protocol](pixels[4 * at :][:4] + b"pad", 5 + at, sequence(number, at))
                for at in parts
            ]

        def send(*packets, **address):
            pool.arrive(*packets, **address)
            return [leds.colors for _ in range(len(packets) + 1) if receiver.poll()]

        return SimpleNamespace(pico=pico, pool=pool, receiver=receiver, frame=frame, send=send)

    return make


def whole(*numbers):
    return [colors(picture(number)) for number in numbers]


def of_each_packet(number, at):
    return 3 * number + at


@pytest.mark.parametrize("sequence", [lambda number, _: number, of_each_packet])
@pytest.mark.parametrize("spacing", [0, 0.02])
def test_a_frame_is_shown_once_with_its_last_universe_in_any_order(rig, sequence, spacing):
    r = rig()
    for number, order in enumerate(itertools.permutations(range(3)), 253):
        shown = []
        for packet in r.frame(number, order, sequence):
            r.pico.advance(spacing)
            shown.append(r.send() + r.send(packet))
        assert shown == [[], [], whole(number)]
    assert r.receiver.dropped == 0


def test_frames_that_queue_up_stay_apart_and_syncs_change_nothing(rig, protocol):
    r, sync = rig(), SACN_SYNC if protocol == "SACN" else ART_SYNC
    assert r.send(*r.frame(1), sync, *r.frame(2), *r.frame(3), sync) == whole(1, 2, 3)
    assert (r.receiver.dropped, r.pool.sent) == (0, [])


def test_universes_of_other_leds_are_left_alone(rig):
    r = rig()
    for number in (1, 2):
        assert r.send(*r.frame(number, range(-2, 5))) == whole(number)
    assert r.receiver.dropped == 0


def test_a_sender_with_fewer_universes_waits_only_once_and_may_grow(rig):
    r = rig()
    first, second, third = (colors(picture(number)[:8] + bytes(4)) for number in (1, 2, 3))
    assert r.send(*r.frame(1, (0, 1))) == []
    assert r.send(*r.frame(2, (0, 1))) == [first, second]
    assert (r.send(*r.frame(3, (1, 0))), r.receiver.dropped) == ([third], 0)
    r.send(*r.frame(4), *r.frame(5))
    assert r.send(*r.frame(6), *r.frame(7)) == whole(6, 7)


def test_a_still_picture_that_lacks_a_universe_is_shown_after_a_pause(rig):
    r = rig()
    assert r.send(*r.frame(1, [0])) == []
    r.pico.advance(0.11)
    assert r.send() == [colors(picture(1)[:4] + bytes(8))]


@pytest.mark.parametrize("lost", range(3))
def test_after_a_lost_packet_the_next_frame_is_whole(rig, lost):
    r = rig()
    r.send(*r.frame(1))
    shown = r.send(*r.frame(2, [at for at in range(3) if at != lost]), *r.frame(3), *r.frame(4))
    assert (len(shown), shown[1:], r.receiver.dropped) == (3, whole(3, 4), 1)


@pytest.mark.parametrize("sequence", [lambda number, _: number, of_each_packet])
def test_whatever_is_lost_a_steady_sender_soon_has_whole_frames_again(rig, sequence):
    r, chance, clean = rig(), random.Random(3), 0
    for number in range(300):
        parts = [at for at in range(3) if chance.random() > 0.1 and number + at]
        clean = clean + 1 if len(parts) == 3 else 0
        r.pico.advance(0.02)
        r.send()
        shown = r.send(*r.frame(number, parts, sequence))
        assert clean < 3 or shown[-1:] == whole(number), number
        assert clean < 4 or len(shown) == 1, number
    assert r.receiver.frames > 280


def test_only_the_named_sender_counts(rig):
    r = rig(sender="10.0.0.7")
    assert (r.send(*r.frame(1)), r.send(*r.frame(2), sender="10.0.0.7")) == ([], whole(2))
    assert r.receiver.dropped == 3


def test_every_shortened_packet_is_dropped_and_counted(rig):
    r = rig(channels=12)
    (packet,) = r.frame(1, [0])
    bad = [packet[:size] for size in range(len(packet))] + [packet + bytes(3000), b"x" + packet]
    assert (r.send(*bad), r.receiver.dropped) == ([], len(bad))


@pytest.mark.parametrize("wide", [True, False])
def test_random_packets_never_raise_and_leave_it_working(rig, wide):
    r, chance = rig(wide), random.Random(2)
    for number in range(700):
        packet = bytearray(r.frame(number, [number % 3])[0] + chance.randbytes(number % 7 * 99))
        for _ in range(chance.randrange(4)):
            packet[chance.randrange(min(130, len(packet)))] = chance.choice(
                [0, 32, 255, number % 256]
            )
        r.send(bytes(packet[: chance.randrange(900)]) if number % 9 else chance.randbytes(number))
    r.pico.advance(3)
    r.send()
    expected = colors(level * (257 if wide else 1) for level in picture(2))
    assert r.send(*r.frame(1), *r.frame(2), *r.frame(3))[-2] == expected
    assert min(r.receiver.frames, r.receiver.dropped) > 50


@pytest.mark.parametrize(
    "options",
    [{"universe": -1}, {"universe": 64000}, {"universe": "1"}, {"channels": 0}, {"channels": 513}]
    + [{"host": "board"}, {"port": -1}, {"timeout": 0}],
)
def test_bad_arguments_are_named(rig, options):
    with pytest.raises((TypeError, ValueError), match=next(iter(options))):
        rig(**options)


def test_a_burst_that_the_queue_cuts_short_is_counted(make_pico, runtime, protocol):
    pico = make_pico(runtime, "pico_w")
    leds, strip = pico.attach(SMART, 6), pico.icled.Strip(2, 6)
    receiver = getattr(pico.icled.feed, protocol)(strip, 1, channels=3, port=0, paced=True)
    for number in range(3):
        send_to(pico, *[PACKETS[protocol](b"\1\2\3", 1 + at, number) for at in range(6)])
        receiver.poll(), receiver.poll()
    held = 4 if runtime == "micropython" else 1
    assert (leds.colors.count((1, 2, 3)), receiver.frames, receiver.dropped) == (held, 3, 3)


def test_a_thousand_frames_of_many_universes(make_pico, runtime, protocol):
    pico, pool = make_pico(runtime), Pool()
    strip = pico.icled.Strip(2, 11, part="WS2812B")
    receiver = getattr(pico.icled.feed, protocol)(strip, 1, channels=1, pool=pool)
    for number in range(1000):
        pool.arrive(*[PACKETS[protocol](bytes([number % 256]), 1 + at, number) for at in range(33)])
        assert (receiver.poll(), receiver.poll()) == (False, True)
    assert (set(strip.buf), receiver.dropped) == ({999 % 256}, 0)
