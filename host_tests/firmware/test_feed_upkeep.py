"""Both receivers, beside LEDs whose power comes and goes."""

import pytest

from support import SMART, record_edges
from support.feeds import Pool, Uart, adalight, colors, ddp

A, B = bytes(range(1, 13)), bytes(range(101, 113))


@pytest.fixture(params=["Adalight", "DDP"])
def feed(request, make_pico, runtime):
    class Feed:
        pico, uart, pool = make_pico(runtime), Uart(), Pool()
        pico.chip.call_ns = 100_000

        def open(self, leds, **options):
            source = {"stream": self.uart} if request.param == "Adalight" else {"pool": self.pool}
            self.receiver = getattr(self.pico.icled.feed, request.param)(leds, **source, **options)

        def run(self, seconds, pixels=None, pause=0.1):
            end = self.pico.seconds + seconds
            while self.pico.seconds < end:
                if pixels:
                    self.uart.data[:] = adalight(pixels)
                    self.pool.queue.clear()
                    self.pool.arrive(ddp(pixels))
                self.receiver.poll()
                self.pico.advance(pause)

    return Feed()


def two_fans(pico):
    return [pico.attach(SMART, 2, fixed_id=number) for number in (0, 1)]


@pytest.mark.parametrize("streaming", [False, True])
@pytest.mark.parametrize("as_list", [False, True])
def test_fans_come_back_after_their_power_was_off(feed, as_list, streaming):
    fans, bus = two_fans(feed.pico), feed.pico.icled.Bus(2)
    feed.open(bus.discover() if as_list else bus)
    feed.run(0.2, A)
    for fan in fans:
        fan.power_cycle()
        fan.connected = False
    feed.run(2.5, A)
    for fan in fans:
        fan.connected = True
    feed.run(1.3, B if streaming else None)
    assert fans[0].colors + fans[1].colors == colors(B if streaming else A)


def test_a_strip_gets_its_gains_back(feed):
    leds, strip = feed.pico.attach(SMART, 4), feed.pico.icled.Strip(2, 4)
    feed.open(strip)
    strip.set_gain(1, 2, 3)
    feed.run(0.2, A)
    leds.power_cycle()
    feed.run(1.1, A)
    assert (leds.gains, leds.colors) == ([(1, 2, 3)] * 4, colors(A))


def test_with_wait_a_bus_may_have_no_power_at_the_start(feed):
    bus = feed.pico.icled.Bus(2)
    with pytest.raises(feed.pico.icled.LineError):
        feed.open(bus)
    feed.open(bus, wait=True)
    feed.run(1.5, A)
    assert (feed.receiver.frames, bus.strips) == (0, [])
    fans = two_fans(feed.pico)
    feed.run(1.5, A)
    assert fans[0].colors + fans[1].colors == colors(A)


@pytest.mark.parametrize("case", ["a strip asleep", "a bus asleep", "plain LEDs", "no gains"])
def test_nothing_flickers_or_wakes(feed, case):
    pico = feed.pico
    pico.attach(SMART, 4)
    leds = pico.icled.Bus(2) if case in ("a bus asleep", "plain LEDs") else pico.icled.Strip(2)
    strip = leds.discover()[0] if hasattr(leds, "discover") else leds
    if case == "plain LEDs":
        leds.plain(2)
    elif case != "no gains":
        strip.set_gain(1, 2, 3)
        strip.sleep()
    feed.open(leds)
    leds.wait()
    edges = record_edges(pico.wire())
    feed.run(3)
    assert edges == []


def test_noise_on_the_line_does_not_end_a_feed(feed):
    fans = two_fans(feed.pico)
    feed.open(feed.pico.icled.Bus(2))
    feed.pico.wire().stick_high()
    feed.run(1.2)
    feed.pico.wire().stick_high(False)
    feed.run(1.2, A)
    assert fans[0].colors + fans[1].colors == colors(A)
