"""A loss of power, or noise, at a random instant of a bus's refresh() or discover()."""

import contextlib
import random

import pytest

from support import SMART, shown

US = 1000
BUDGET = 150


def state(leds):
    return list(leds.colors), list(leds.setup_words), leds.id


class Fans:
    """Four strips of one length, each with its own colour and gains, that have just lost power."""

    def __init__(self, make_pico, seed):
        self.chance = random.Random(seed)
        self.pico = pico = make_pico(("micropython", "circuitpython")[seed % 2], seed=seed)
        pico.chip.call_ns = 200_000
        self.chains = [pico.attach(SMART, 3, fixed_id=number) for number in (1, 2, 4, 7)]
        self.bus = pico.icled.Bus(2, max_milliamps=BUDGET, sense=2)
        self.strips = self.bus.discover()
        for number, strip in enumerate(self.strips):
            strip.set_gain(number, 0, 0)
            strip.fill((255, 255, 60 * number))
        shown(self.bus)
        self.before = self.states()
        self.lose_power()

    def states(self):
        self.bus.wait()
        return [state(leds) for leds in self.chains]

    def lose_power(self, chains=None):
        for leds in chains or self.chains:
            leds.power_cycle()

    def connect(self, on):
        for leds in self.chains:
            leds.connected = on

    def bounce(self, at):
        self.pico.chip.at(at, self.lose_power)

    def one_plug_bounces(self, at):
        self.pico.chip.at(at, lambda: self.lose_power([self.chance.choice(self.chains)]))

    def outage(self, at):
        self.pico.chip.at(at, lambda: (self.lose_power(), self.connect(False)))
        self.pico.chip.at(at + self.chance.uniform(1e6, 40e6), lambda: self.connect(True))

    def loose_data_wire(self, at):
        self.pico.chip.at(at, lambda: self.connect(False))
        self.pico.chip.at(at + 400e6, lambda: self.connect(True))

    def noise(self, at):
        for _ in range(60):
            width = self.chance.choice([2, 10, 30, 77]) * US
            self.pico.wire().glitch(at + self.chance.uniform(0, 20e6), width)

    def strike(self, fault, call):
        """Returns what the call does, with the fault somewhere within its usual time."""
        start = self.pico.chip.now
        self.bus.refresh()
        took = self.pico.chip.now - start
        self.lose_power()
        getattr(self, fault)(self.pico.chip.now + self.chance.uniform(0, took))
        return call()

    def calm_down(self):
        self.pico.advance(0.5)
        self.pico.wire().violations.clear()  # LEDs that came on in mid-frame saw a part of it


FAULTS = ["bounce", "one_plug_bounces", "outage", "loose_data_wire", "noise"]


@pytest.mark.parametrize("fault", FAULTS)
def test_refresh_never_raises_nor_swaps_and_a_calm_one_mends_all(make_pico, sample, fault):
    for seed in sample(range(120), 6):
        fans = Fans(make_pico, seed)
        missing = fans.strike(fault, fans.bus.refresh)
        found = fans.states()
        for strip, now, before in zip(fans.strips, found, fans.before, strict=True):
            # Without an ID it is missing, or lost power after its last check.
            assert now == before or strip in missing or not now[2] or fault == "noise", seed
        assert sum(leds.milliamps for leds in fans.chains) <= BUDGET, seed
        fans.calm_down()
        assert (fans.bus.refresh(), fans.states()) == ([], fans.before), seed


def test_refresh_tries_again_by_itself_after_a_bounce(make_pico):
    for seed in range(4):
        fans = Fans(make_pico, seed)
        fans.bounce(fans.pico.chip.now + (30 + 25 * seed) * 1e6)
        assert (fans.bus.refresh(), fans.states()) == ([], fans.before), seed
        assert fans.pico.chip.alarms == []


@pytest.mark.parametrize("fault", FAULTS)
def test_a_discovery_that_a_fault_upsets_can_be_repeated(make_pico, sample, fault):
    for seed in sample(range(40), 2):
        fans = Fans(make_pico, seed)
        with contextlib.suppress(fans.pico.icled.LineError):
            fans.strike(fault, fans.bus.discover)
        assert sum(leds.milliamps for leds in fans.chains) <= BUDGET, seed
        fans.calm_down()
        strips = fans.bus.discover()
        assert [strip.id for strip in strips] == [leds.id for leds in fans.chains], seed


@pytest.mark.parametrize("fault", ["stick_high", "pulse_endlessly"])
def test_only_a_lasting_fault_raises(make_pico, fault):
    fans = Fans(make_pico, 0)
    switch = getattr(fans.pico.wire(), fault)
    switch()
    with pytest.raises(fans.pico.icled.LineError):
        fans.bus.refresh()
    fans.pico.chip.at(fans.pico.chip.now + 20e6, lambda: switch(False))
    assert (fans.bus.refresh(), fans.states()) == ([], fans.before)


def test_a_strip_whose_answers_are_garbled_keeps_no_other_dark(make_pico):
    fans = Fans(make_pico, 0)
    fans.chains[1].alter_answer = lambda pulses: pulses.pop(1)
    assert fans.bus.refresh() == [fans.strips[1]]
    found = fans.states()
    assert (found[::2], found[3], found[1][2]) == (fans.before[::2], fans.before[3], 0)


@pytest.mark.parametrize("lost", [1, 15])
def test_a_sixteenth_strip_keeps_none_of_the_others_dark(make_pico, lost):
    pico = make_pico()
    pico.chip.call_ns = 400_000
    *chains, extra = [pico.attach(SMART, 4, fixed_id=number) for number in range(16)]
    extra.connected = False
    bus = pico.icled.Bus(2, sense=2)
    for strip in bus.discover():
        strip.fill(strip.id)
    shown(bus)
    before = [state(leds) for leds in chains]
    for leds in chains[:lost]:
        leds.power_cycle()
    extra.connected = True
    assert not all(bus.refresh() for _ in range(4))  # it takes part in the races, and wins some
    assert ([state(leds) for leds in chains], extra.id, extra.frames) == (before, 0, 0)


def test_one_misread_fixed_id_is_not_believed(make_pico):
    fans = Fans(make_pico, 0)
    fans.chains[3].connected = False
    leds = fans.chains[2]

    def misread(pulses):
        if leds.setup_words[0] & 0x2000:
            pulses[:] = [(start, 40 * US) for start, _ in pulses]  # the missing strip's 7
            leds.alter_answer = None

    leds.alter_answer = misread
    assert fans.bus.refresh() == [fans.strips[3]]
    assert fans.states()[:3] == fans.before[:3]


def test_a_refused_discovery_believes_no_id_that_a_bounce_has_moved(make_pico, sample):
    for instant in sample(range(0, 60, 2), 8):
        fans = Fans(make_pico, instant)
        fans.bus.refresh()
        fans.bounce(fans.pico.chip.now + instant * 1e6)
        with pytest.raises(ValueError, match="idle"):
            fans.bus.discover(max_milliamps=1)
        fans.calm_down()
        assert (fans.bus.refresh(), fans.states()) == ([], fans.before), instant
