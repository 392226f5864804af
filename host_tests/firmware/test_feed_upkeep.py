"""Every receiver, beside LEDs whose power comes and goes."""

import pytest

from support import SMART, WIDE, record_edges
from support.feeds import Pool, Uart, adalight, artnet, colors, ddp, sacn
from support.interrupts import cuts

A, B = bytes(range(1, 13)), bytes(range(101, 113))


@pytest.fixture(params=["Adalight", "DDP", "SACN", "ArtNet"])
def feed(request, make_pico, runtime):
    class Feed:
        pico, uart, pool = make_pico(runtime), Uart(), Pool()
        pico.chip.call_ns = 100_000
        frames = 0

        def packets(self, pixels):
            """Two for each frame."""
            self.frames += 1
            if request.param == "SACN":
                return sacn(pixels[:7], 1, self.frames), sacn(pixels[7:], 2, self.frames)
            if request.param == "ArtNet":
                return artnet(pixels[:7], 0, self.frames), artnet(pixels[7:], 1, self.frames)
            return ddp(pixels[:7], flags=0x40), ddp(pixels[7:], 7)

        def open(self, leds, **options):
            source = {"stream": self.uart} if request.param == "Adalight" else {"pool": self.pool}
            source |= {"channels": 7} if request.param in ("SACN", "ArtNet") else {}
            self.receiver = getattr(self.pico.icled.feed, request.param)(leds, **source, **options)

        def run(self, seconds, pixels=None, pause=0.1):
            end = self.pico.seconds + seconds
            while self.pico.seconds < end:
                if pixels:
                    self.uart.data[:] = adalight(pixels)
                    self.pool.queue.clear()
                    self.pool.arrive(*self.packets(pixels))
                self.receiver.poll()
                self.pico.advance(pause)

    return Feed()


def two_fans(pico):
    return [pico.attach(SMART, 2, fixed_id=number) for number in (0, 1)]


@pytest.mark.parametrize("streaming", [False, True])
@pytest.mark.parametrize("as_list", [False, True])
def test_fans_come_back_after_their_power_was_off(feed, as_list, streaming):
    fans, bus = two_fans(feed.pico), feed.pico.icled.Bus(2, sense=2)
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
    bus = feed.pico.icled.Bus(2, sense=2)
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
    leds = (
        pico.icled.Bus(2, sense=2)
        if case in ("a bus asleep", "plain LEDs")
        else pico.icled.Strip(2, sense=2)
    )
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
    feed.open(feed.pico.icled.Bus(2, sense=2))
    feed.pico.wire().stick_high()
    feed.run(1.2)
    feed.pico.wire().stick_high(False)
    feed.run(1.2, A)
    assert fans[0].colors + fans[1].colors == colors(A)


WHITE = b"\xff" * 12


@pytest.mark.parametrize("part", [SMART, "WS2812B", WIDE])
def test_a_still_picture_comes_back_after_a_power_cut(feed, part):
    leds = feed.pico.attach(part, 4)
    feed.open(feed.pico.icled.Strip(2, 4, part=part))
    feed.run(0.1, A)
    before = leds.colors
    leds.power_cycle()
    feed.run(3.05)
    assert (leds.colors, leds.frames, feed.receiver.frames) == (before, 4, 1)


def test_a_still_picture_follows_a_raised_budget_at_once(feed):
    leds, strip = feed.pico.attach(SMART, 4), feed.pico.icled.Strip(2, 4, part=SMART)
    strip.max_milliamps, leds.frames = 20, 0
    feed.open(strip)
    feed.run(0.1, WHITE)
    strip.max_milliamps = 40
    feed.run(0.5)
    assert (38 < leds.milliamps <= 40, leds.frames) == (True, 2)


def test_a_still_picture_goes_on_dithering(feed):
    leds = feed.pico.attach(SMART, 4)
    feed.open(feed.pico.icled.Strip(2, 4, brightness=0.5, dither=True))
    feed.run(0.1, bytes([1] * 12))
    levels = []
    for _ in range(40):
        feed.run(0.001, pause=0.001)
        levels.append(leds.colors[0][0])
    assert 18 <= sum(levels) <= 22


@pytest.mark.parametrize("case", ["asleep", "48-bit asleep", "plain LEDs", "closed", "timed out"])
def test_a_still_picture_is_left_alone_where_sending_would_do_harm(feed, case):
    pico, part = feed.pico, WIDE if "48" in case else SMART
    pico.attach(part, 4)
    leds = pico.icled.Bus(2, sense=2) if case == "plain LEDs" else pico.icled.Strip(2, 4, part=part)
    if case == "plain LEDs":
        leds.discover(dither=True), leds.plain(2)
    feed.open(leds, timeout=0.2 if case == "timed out" else None)
    feed.run(0.1, A)
    feed.run(0.3)
    if "asleep" in case:
        leds.sleep()
    leds.deinit() if case == "closed" else leds.wait()
    edges = record_edges(pico.wire())
    feed.run(3)
    assert edges == []


def test_nothing_is_sent_in_mid_frame(feed):
    pico = feed.pico
    pico.attach(SMART, 4)
    strip = pico.icled.Strip(2, 4, dither=True)
    strip.set_gain(1, 2, 3)
    feed.open(strip)
    feed.run(0.1, A)
    pico.advance(1)
    edges = record_edges(pico.wire())
    feed.uart.data += adalight(B)[:10]
    feed.pool.arrive(feed.packets(B)[0])
    feed.run(0.08, pause=0.005)
    assert edges == []


@pytest.mark.parametrize(("count", "refreshes"), [(100, 6), (4000, 2)])
def test_many_leds_are_refreshed_less_often(feed, count, refreshes):
    strip, calls = feed.pico.icled.Strip(2, count), []
    strip._refresh_if_harmless = calls.append
    feed.open(strip)
    feed.run(6.8)
    assert len(calls) == refreshes


@pytest.mark.parametrize("on_bus", [False, True])
def test_a_cut_poll_changes_no_setting_and_the_next_shows_the_frame(feed, sample, on_bus):
    pico, chains = feed.pico, two_fans(feed.pico) if on_bus else [feed.pico.attach(SMART, 4)]
    leds = pico.icled.Bus(2, sense=2) if on_bus else pico.icled.Strip(2, 4, auto_write=True)
    strips = leds.discover(auto_write=True) if on_bus else [leds]
    strips[0].set_gain(1, 2, 3)

    def prepare():
        feed.open(leds)
        feed.run(0.1, A)
        pico.advance(1)  # so that it refreshes too
        feed.uart.data += adalight(B)
        feed.pool.arrive(*feed.packets(B))

    for _ in cuts(lambda all: sample(all, 40), prepare, lambda _: feed.receiver.poll()):
        feed.run(0.2)
        assert sum((each.colors for each in chains), []) == colors(B)
        assert all(strip.auto_write for strip in strips)


def test_a_cut_opening_keeps_no_socket_and_a_cut_deinit_can_be_repeated(feed):
    strip = feed.pico.icled.Strip(2, 4)
    opened = []
    feed.pool.socket = lambda *_: opened.append(Pool()) or opened[-1]
    feed.open(strip)
    for _ in cuts(list, opened.clear, lambda _: feed.open(strip)):
        assert all(socket.closed for socket in opened)
    for _ in cuts(list, lambda: feed.open(strip), lambda _: feed.receiver.deinit()):
        feed.receiver.deinit()
        assert all(socket.closed for socket in opened)


def test_many_strips_are_refreshed_less_often(feed):
    bus, calls = feed.pico.icled.Bus(2, sense=2), []
    strips = [bus.strip(id, 1) for id in range(1, 16)]
    strips[0]._refresh_if_harmless = calls.append
    feed.open(bus)
    feed.run(1.15, pause=0.02)
    assert calls == []
    feed.run(0.2, pause=0.02)
    assert len(calls) == 1


def test_dithering_holds_up_no_sender_that_is_still_sending(feed):
    leds = feed.pico.attach(SMART, 4)
    feed.open(feed.pico.icled.Strip(2, 4, dither=True))
    for _ in range(3):
        feed.run(0.001, A, 0.001)
        feed.run(0.05, pause=0.005)
    assert leds.frames == feed.receiver.frames == 3


@pytest.mark.parametrize("as_matrix", [False, True])
def test_one_sender_lights_a_screen_on_two_pins(feed, as_matrix):
    icled = feed.pico.icled
    chains = [feed.pico.attach(SMART, 2, pin=pin) for pin in (2, 3)]
    strips = [icled.Strip(pin, 2, auto_write=True) for pin in (2, 3)]
    strips[1].set_gain(1, 2, 3)
    view = icled.View(strips, None if as_matrix else [0, 1, 3, 2])
    feed.open(icled.Matrix(view, 2, 2) if as_matrix else view)
    feed.run(0.001, A, 0.01)
    assert [chain.frames for chain in chains] == [1, 1]
    chains[1].power_cycle()
    feed.run(1.3)
    assert chains[0].colors + chains[1].colors[::-1] == colors(A)
    assert chains[1].gains == [(1, 2, 3)] * 2


def test_a_script_loads_only_its_own_protocol(feed, request):
    feed.open(feed.pico.icled.Strip(2, 4))
    loaded = {name.partition("feed._")[2] for name in feed.pico.interpreter.modules}
    wanted = request.node.callspec.params["feed"].lower()
    assert loaded & {"adalight", "ddp", "sacn", "artnet"} == {wanted}
    assert ("udp" in loaded) == (wanted != "adalight")
