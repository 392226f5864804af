import random

import pytest

from support import SMART, WIDE, counted, shown

BLACK = (0, 0, 0)


def three_strips(pico, **model):
    chains = [
        pico.attach(SMART, count, fixed_id=fixed_id, **model)
        for count, fixed_id in ((4, 1), (3, 5), (5, 22))
    ]
    bus = pico.icled.Bus(2, sense=2)
    return bus, bus.discover(), chains


def state(leds):
    return list(leds.colors), list(leds.setup_words), leds.id, leds.frames


def test_discovery_orders_by_fixed_id_across_power_cycles(pico):
    bus, strips, chains = three_strips(pico)
    orders = set()
    for _ in range(4):
        assert [len(strip) for strip in strips] == [4, 3, 5]
        assert [strip.id for strip in strips] == [leds.id for leds in chains]
        orders.add(tuple(leds.id for leds in chains))
        bus.wait()
        for leds in chains:
            leds.power_cycle()
        old, strips = strips, bus.discover()
    assert len(orders) > 1
    with pytest.raises(ValueError, match="discover"):
        old[0].show()


@pytest.mark.parametrize("count", range(1, 16))
def test_discovery_in_seeded_trials_with_ties(make_pico, sample, count):
    for seed in sample(range(100), 25):
        chance = random.Random(seed)
        pico = make_pico(("micropython", "circuitpython")[seed % 2], seed=seed)
        pico.chip.call_ns = 400_000
        chains = [
            pico.attach(SMART, 1, clock_error=chance.uniform(-0.2, 0.2)) for _ in range(count)
        ]
        if seed % 3 == 0 and count > 1:
            pico.wire().ties = [False] * chance.randrange(count - 1) + [True]
        strips = pico.icled.Bus(2, sense=2).discover()
        assert sorted(strip.id for strip in strips) == sorted(leds.id for leds in chains), seed
        assert (len(strips), pico.wire().ties) == (count, []), seed


def test_two_strips_that_tie_three_times_running_are_told_apart(pico):
    pico.attach(SMART, 2)
    pico.attach(SMART, 3)
    pico.wire().ties = [True] * 3
    assert sorted(map(len, pico.icled.Bus(2, sense=2).discover())) == [2, 3]


def test_15_strips_of_30_take_under_half_a_second(make_pico, runtime):
    pico = make_pico(runtime)
    chains = [pico.attach(SMART, 30) for _ in range(15)]
    strips = pico.icled.Bus(2, sense=2).discover()
    assert pico.seconds < 0.5
    assert [s.id for s in strips] == [c.id for c in sorted(chains, key=lambda c: c.fixed_id)]


def test_a_16th_strip_is_reported(make_pico):
    pico = make_pico()
    for _ in range(16):
        pico.attach(SMART, 1)
    with pytest.raises(pico.icled.LineError, match="more than 15 strips"):
        pico.icled.Bus(2, sense=2).discover()


def test_raw_commands_with_late_answers(pico):
    leds = pico.attach(SMART, 2)
    pico.wire().answer_delays = (159e3, 160e3)
    bus = pico.icled.Bus(2, sense=2)
    assert [bus.check_id(7), bus.set_id(7), bus.set_id(8), bus.check_id(7)] == [0, 1, 0, 1]
    bus.select(7)
    bus.wait()
    assert (leds.selected, len(bus.strip(7)), bus.busy) == (True, 2, False)
    bus.clean_id(6)
    assert bus.check_id(7)
    bus.clean_id(7)
    assert not bus.check_id(7)
    for command, lowest in ((bus.set_id, 1), (bus.check_id, 1), (bus.clean_id, 0), (bus.select, 0)):
        for bad in (lowest - 1, 16):
            with pytest.raises(ValueError, match=f"{lowest} to 15"):
                command(bad)


@pytest.mark.parametrize("keeps_selection", [True, False])
def test_every_strip_feature_touches_only_its_strip(pico, keeps_selection):
    bus, strips, chains = three_strips(pico, keeps_selection=keeps_selection)
    for number, strip in enumerate(strips):
        strip.fill(number + 1)
    shown(bus)
    assert [leds.colors for leds in chains] == [[(0, 0, 1)] * 4, [(0, 0, 2)] * 3, [(0, 0, 3)] * 5]
    others = [state(chains[0]), state(chains[2])]
    strip, leds = strips[1], chains[1]
    strips[0].fill(99)
    strip.brightness = 0.5
    strip.rainbow()
    strip.set_gain(1, 2, 3, index=0)
    strip.configure(pwm_hz=1250)
    assert (strip.probe().count, strip.fixed_id()) == (3, 5)
    strip.sleep(keep=1)
    assert leds.asleep == [False, True, True]
    shown(strip)
    assert leds.colors == [(127, 0, 0), (0, 127, 0), (0, 0, 127)]
    assert (leds.gains[:2], leds.pwm_hz) == ([(1, 2, 3), (31, 31, 31)], [1250] * 3)
    strip.deinit()
    assert [state(chains[0]), state(chains[2])] == others
    shown(bus)
    assert (chains[0].colors[0], leds.colors[0]) == ((0, 0, 99), (127, 0, 0))


def test_traffic_for_one_strip_waits_for_a_sleeping_one_to_wake(pico):
    _, strips, chains = three_strips(pico)
    strips[0].sleep()
    strips[1].fill(9)
    shown(strips[1])
    assert (chains[0].colors, chains[1].colors) == ([BLACK] * 4, [(0, 0, 9)] * 3)


def test_broadcast(pico):
    bus, strips, chains = three_strips(pico)
    strips[0].set_gain(1, 2, 3)
    everyone = bus.strip(0)
    everyone.fill(7)
    everyone.configure(pwm_hz=2500)
    shown(everyone)
    assert {color for leds in chains for color in leds.colors} == {(0, 0, 7)}
    assert {hz for leds in chains for hz in leds.pwm_hz} == {2500}
    assert [leds.gains[0] for leds in chains[:2]] == [(1, 2, 3), (31, 31, 31)]
    everyone.sleep()
    assert all(all(leds.asleep) for leds in chains)
    with pytest.raises(pico.icled.UnsupportedError, match="answer at once"):
        everyone.probe()


@pytest.mark.parametrize("keeps_selection", [True, False])
def test_plain_leds_end_every_operation_with_their_own_colours(pico, keeps_selection):
    dumb = pico.attach("WS2812B", 4)
    bus, strips, chains = three_strips(pico, keeps_selection=keeps_selection)
    plain = bus.plain(4)
    plain.fill(0x010203)
    strips[2].fill(0x0000FF)
    shown(plain)
    assert [leds.frames for leds in chains] == [0, 0, 0]
    plain.fill(0x040506)
    for operation in (strips[2].show, strips[0].fixed_id, strips[1].configure, bus.discover):
        operation()
        bus.wait()
        assert dumb.colors == [(1, 2, 3)] * 4
    assert chains[2].colors == [(0, 0, 255)] * 5
    dumb.power_cycle()  # real ones would show the answers as colours
    bus.strip(1).probe()
    bus.wait()
    assert dumb.colors == [(1, 2, 3)] * 4
    shown(bus)
    assert dumb.colors == [(4, 5, 6)] * 4
    with pytest.raises(pico.icled.UnsupportedError, match="plain strip has no feedback"):
        plain.probe()


def test_one_budget_for_all_strips(pico):
    bus, strips, chains = three_strips(pico)

    def drawn():
        bus.wait()
        return counted(*chains)

    bus.max_milliamps = 100
    strips[0].set_gain(0, 0, 0)
    for strip in strips:
        strip.fill(0xFFFFFF)
    bus.show()
    assert 97 < drawn() <= 100
    assert 0 <= bus.estimate_milliamps() - sum(leds.milliamps for leds in chains) < 2
    assert len({color for leds in chains for color in leds.colors}) == 1
    strips[0].fill(0)
    for strip in (strips[0], strips[1], strips[2], strips[1]):
        strip.show()
        assert drawn() <= 100
    assert drawn() > 95
    everyone = bus.strip(0)
    everyone.fill(0xFFFFFF)
    everyone.show()
    assert 60 < drawn() <= 100
    with pytest.raises(ValueError, match="6 mA idle"):
        bus.max_milliamps = 5


def test_a_new_bus_after_a_restart(pico):
    bus, _, chains = three_strips(pico)
    bus.strip(0).sleep()
    chains[1].setup_words = [0xDF3F1F] * 3
    pico.restart()
    with pico.icled.Bus(2, sense=2) as bus:
        strips = bus.discover(brightness=0.5)
        assert strips[1].probe().milliamps == (12, 12, 12)
        for strip in strips:
            strip.fill(2 * len(strip))
        bus.show()
    assert [leds.colors[-1] for leds in chains] == [(0, 0, 4), (0, 0, 3), (0, 0, 5)]
    for use in (bus.show, bus.discover, strips[0].show, lambda: bus.check_id(1)):
        with pytest.raises(ValueError, match="deinit"):
            use()


def test_bad_bus_arguments_keep_the_strips(pico):
    bus, strips, chains = three_strips(pico)
    with pytest.raises(pico.icled.UnsupportedError, match="N0M59S12ICSV has no strip IDs"):
        pico.icled.Bus(2, part="N0M59S12ICSV", sense=2)
    with pytest.raises(pico.icled.UnsupportedError, match="cannot share"):
        bus.plain(3, part=WIDE)
    with pytest.raises(ValueError, match="gamma"):
        bus.discover(gamma=0)
    with pytest.raises(ValueError, match="1 to 8192"):
        bus.strip(strips[0].id, 0)
    shown(strips[0])
    assert chains[0].frames == 1
