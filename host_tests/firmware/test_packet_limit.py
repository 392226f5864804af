"""A receiver opens only for LEDs that the packets in a Pico W's queue can reach."""

import pytest

from support import SMART
from support.feeds import Pool, artnet, ddp, send_to

RUNTIMES = [
    ("micropython", (1, 26, 0), 4),
    ("micropython", (1, 25, 0), 1),
    ("circuitpython", (10, 2, 1), 1),
]


@pytest.mark.parametrize(("runtime", "version", "held"), RUNTIMES)
@pytest.mark.parametrize(
    ("protocol", "options", "each", "skipped"),
    [
        ("DDP", {}, 1440, 0),
        ("DDP", {"offset": 900}, 1440, 900),
        ("DDP", {"offset": 1440}, 1440, 0),
        ("DDP", {"offset": 30000}, 1440, 0),
        ("SACN", {"universe": 900}, 510, 0),
        ("SACN", {"channels": 512}, 512, 0),
        ("ArtNet", {}, 510, 0),
        ("ArtNet", {"channels": 30}, 30, 0),
    ],
    ids=str,
)
def test_one_led_too_many_is_refused(
    make_pico, runtime, version, held, protocol, options, each, skipped
):
    pico = make_pico(runtime, "pico_w", version=version)
    icled, most = pico.icled, (held * each - skipped) // 3
    kind, strip = getattr(icled.feed, protocol), icled.Strip(2, most + 1)
    kind(icled.View(strip, range(most)), port=0, **options).deinit()
    with pytest.raises(ValueError, match=f"only {most} of these {most + 1} .*paced=True") as caught:
        kind(strip, port=0, **options)
    cures = [word in str(caught.value) for word in ("DDP", "1.26", "Adalight")]
    assert cures == [protocol != "DDP", held == 1, True]
    kind(strip, port=0, paced=True, **options).deinit()


def test_the_most_leds_all_light(make_pico, runtime):
    pico = make_pico(runtime, "pico_w")
    held, icled = 4 if runtime == "micropython" else 1, pico.icled
    leds = pico.attach("WS2812B", 480 * held - 100)
    strip = icled.Strip(2, leds.count, part="WS2812B")
    with icled.feed.DDP(strip, port=0, offset=300) as receiver:
        flags = [0x40] * (held - 1) + [0x41]
        send_to(pico, *[ddp(b"\1\2\3" * 480, 1440 * n, flags[n]) for n in range(held)])
        assert receiver.poll()
    assert set(leds.colors) == {(1, 2, 3)}


def test_a_paced_sender_reaches_more(make_pico, runtime):
    pico = make_pico(runtime, "pico_w")
    leds = pico.attach("WS2812B", 1020)
    with pico.icled.feed.ArtNet(pico.icled.Strip(2, 1020), port=0, paced=True) as receiver:
        for universe in range(6):
            send_to(pico, artnet(b"\1\2\3" * 170, universe))
            receiver.poll()
    assert (set(leds.colors), receiver.dropped) == ({(1, 2, 3)}, 0)


def test_a_pool_with_an_unknown_queue_has_no_limit(pico):
    pool = Pool()
    with pico.icled.feed.SACN(pico.icled.Strip(2, 1024), pool=pool):
        assert pool.address == ("0.0.0.0", 5568)


@pytest.mark.parametrize("paced", [False, True])
def test_a_bus_is_refused_once_its_strips_are_found(make_pico, runtime, paced):
    pico = make_pico(runtime, "pico_w")
    pico.wire()
    bus = pico.icled.Bus(2, sense=2)
    receiver = pico.icled.feed.ArtNet(bus, channels=3, port=0, wait=True, paced=paced)
    pico.attach(SMART, 5)
    pico.advance(1.1)
    for _ in range(2):
        if paced:
            assert not receiver.poll()
        else:
            with pytest.raises(ValueError, match="of these 5 LEDs"):
                receiver.poll()
    assert len(bus.strips) == 1
