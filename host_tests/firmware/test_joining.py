"""Strips that are plugged into a running bus."""

import contextlib
import random

import pytest

from support import SMART, counted, record_edges, shown
from support.interrupts import called_back_at, cuts
from support.meter import Meter

US = 1000
BLACK = (0, 0, 0)


def state(leds):
    return list(leds.colors), list(leds.setup_words), leds.id


class Fans:
    """A bus with some lit strips, each with its own gains, and others that wait to be plugged."""

    def __init__(self, pico, known=(1, 4, 7), spare=(2, 6), budget=80):
        self.pico, self.budget = pico, budget
        self.known, self.spare = (
            [pico.attach(SMART, 4, fixed_id=number) for number in ids] for ids in (known, spare)
        )
        self.start()

    def start(self):
        self.unplug(*self.spare)
        self.plug(*self.known)
        self.bus = self.pico.icled.Bus(2, max_milliamps=self.budget, sense=2)
        self.strips = self.bus.discover()
        for number, strip in enumerate(self.strips):
            strip.set_gain(number, 0, 0)
            strip.fill((20, 10, number))
        shown(self.bus)
        self.before = self.states()
        return self

    def states(self):
        self.pico.settle()
        return [state(leds) for leds in self.known]

    def unplug(self, *chains, connected=False):
        self.pico.settle()
        for leds in chains:
            leds.power_cycle()
            leds.connected = connected

    def plug(self, *chains):
        self.unplug(*chains, connected=True)

    def drawn(self):
        return counted(*[leds for leds in self.known + self.spare if leds.connected])

    def check_joined(self, new, chains):
        assert self.states() == self.before
        assert self.bus.strips == self.strips + new
        assert sorted(strip.id for strip in new) == sorted(leds.id for leds in chains)
        assert len({strip.id for strip in self.bus.strips}) == len(self.bus.strips)
        assert (self.bus.discover_new(), self.bus.refresh()) == ([], [])


def quick(make_pico, seed=0):
    pico = make_pico(("micropython", "circuitpython")[seed % 2], seed=seed)
    pico.chip.call_ns = 200_000
    return pico


def watch_colors(chains):
    """Returns a set that gathers every picture which these LEDs show from now on."""
    seen = set()
    for leds in chains:

        def watched(colors, show=leds._show):
            seen.add(tuple(colors))
            show(colors)

        leds._show = watched
    return seen


@pytest.mark.parametrize("budget", [None, 80])
def test_new_strips_join_and_the_others_never_blink(pico, budget):
    fans = Fans(pico, budget=budget)
    view, seen = pico.icled.View(fans.bus), watch_colors(fans.known)
    assert fans.bus.discover_new() == []
    fans.plug(*fans.spare)
    new = fans.bus.discover_new(brightness=0.5, order="RGB")
    fans.check_joined(new, fans.spare)
    assert [strip.fixed_id() for strip in new] == [2, 6]
    new[1].fill((8, 4, 2))
    shown(fans.bus)
    shown(view)
    assert [leds.colors for leds in fans.spare] == [[BLACK] * 4, [(2, 4, 1)] * 4]
    assert seen <= {tuple(colors) for colors, _, _ in fans.before}


def test_a_bus_may_start_empty(pico):
    leds = pico.attach(SMART, 3)
    leds.connected = False
    bus = pico.icled.Bus(2, sense=2, max_milliamps=50)
    assert bus.discover_new() == []
    leds.connected = True
    (strip,) = bus.discover_new()
    strip.fill(7)
    shown(bus)
    assert leds.colors == [(0, 0, 7)] * 3


@pytest.mark.parametrize("lost", [1, 3])
def test_a_known_strip_that_lost_power_is_brought_back_and_is_not_new(pico, lost):
    fans = Fans(pico)
    fans.plug(*fans.known[:lost])
    fans.check_joined(fans.bus.discover_new(), [])
    fans.plug(*fans.known[:lost], *fans.spare)
    fans.check_joined(fans.bus.discover_new(), fans.spare)


def test_a_missing_strip_keeps_its_id_and_its_strip(make_pico):
    fans = Fans(quick(make_pico))
    fans.unplug(*fans.known[:2])
    fans.plug(*fans.spare)
    new = fans.bus.discover_new()
    shown(fans.bus)
    assert [leds.colors for leds in fans.spare] == [[BLACK] * 4] * 2
    fans.plug(*fans.known[:2])
    assert fans.bus.discover_new() == []
    fans.check_joined(new, fans.spare)


def test_a_strip_with_the_fixed_id_of_one_that_answers_is_new(make_pico):
    fans = Fans(quick(make_pico), spare=(4,))
    fans.plug(*fans.spare)
    fans.check_joined(fans.bus.discover_new(), fans.spare)


@pytest.mark.parametrize("count", [3, 15])
def test_a_closed_strip_is_new_only_once_it_has_been_plugged_again(make_pico, count):
    fans = Fans(quick(make_pico), known=range(count), spare=())
    fans.strips.pop().deinit()
    assert (fans.bus.discover_new(), fans.states()[-1][2]) == ([], fans.before[-1][2])
    leds = fans.known.pop()
    fans.before.pop()
    fans.plug(leds)
    fans.check_joined(fans.bus.discover_new(), [leds])


def test_plugging_and_closing_over_and_over_uses_nothing_up(make_pico, sample):
    fans = Fans(quick(make_pico), known=(1,), spare=(2,))
    for _ in sample(range(1000), 20):
        fans.plug(*fans.spare)
        (strip,) = fans.bus.discover_new()
        estimate = fans.bus.estimate_milliamps()
        fans.unplug(*fans.spare)
        strip.deinit()
        assert fans.bus.estimate_milliamps() == estimate < 20
    fans.check_joined(fans.bus.discover_new(), [])


def test_the_budget_counts_the_new_leds_at_once(pico):
    fans = Fans(pico)
    pico.icled.View(fans.bus).fill("white")
    shown(fans.bus)
    fans.plug(*fans.spare)
    fans.spare[0].rated_ma = [20] * 4
    fans.spare[0].colors = [(255, 255, 255)] * 4  # it has kept its power, and an old picture
    new = fans.bus.discover_new()
    assert 77 < fans.drawn() <= 80
    meter = Meter(pico)
    for strip in new:
        strip.fill("white")
    fans.bus.show()
    meter.check(80, fans.known + fans.spare)
    assert 76 < fans.drawn() <= 80


@pytest.mark.parametrize(("budget", "options"), [(9, {}), (80, {"max_milliamps": 1})])
def test_leds_that_a_budget_cannot_afford_are_refused(make_pico, budget, options):
    fans = Fans(quick(make_pico), budget=budget)
    seen = watch_colors(fans.known)
    fans.plug(*fans.spare)
    with pytest.raises(ValueError, match="idle"):
        fans.bus.discover_new(**options)
    shown(fans.bus)
    assert (fans.states(), fans.bus.strips) == (fans.before, fans.strips)
    assert ([leds.id for leds in fans.spare], len(seen) <= 3) == ([0, 0], True)
    fans.bus.max_milliamps = 80
    assert len(fans.bus.discover_new()) == 2


def test_bad_options_are_refused_every_time_and_nothing_is_sent(make_pico):
    fans = Fans(quick(make_pico))
    edges = record_edges(fans.pico.wire())
    for options in [{"gamma": 0}] * 2 + [{"colour": 1}]:
        with pytest.raises((ValueError, TypeError), match="gamma|colour"):
            fans.bus.discover_new(**options)
    assert edges == []
    fans.bus.deinit()
    with pytest.raises(ValueError, match="deinit"):
        fans.bus.discover_new()


def test_a_broadcast_and_plain_leds_go_on(make_pico):
    pico = quick(make_pico)
    dumb, fans = pico.attach("WS2812B", 2), Fans(pico, budget=200)
    everyone, plain = fans.bus.strip(0), fans.bus.plain(2)
    plain.fill(5)
    shown(plain)
    assert (fans.bus.discover_new(), dumb.colors) == ([], [(0, 0, 5)] * 2)
    fans.plug(*fans.spare)
    shown(plain)
    new = fans.bus.discover_new()
    assert (fans.bus.strips, dumb.colors) == ([*fans.strips, *new, plain], [(0, 0, 5)] * 2)
    assert (fans.states(), fans.spare[0].colors) == (fans.before, [BLACK] * 4)
    everyone.fill(3)
    shown(everyone)
    assert {color for leds in fans.known + fans.spare for color in leds.colors} == {(0, 0, 3)}


@pytest.mark.parametrize("known", [14, 15])
def test_a_sixteenth_strip_is_refused_and_harms_no_other(make_pico, known):
    fans = Fans(quick(make_pico, known), range(known), range(known, 16), budget=400)
    seen, error = watch_colors(fans.known), fans.pico.icled.LineError
    assert fans.bus.discover_new() == []
    fans.plug(*fans.spare)
    if known == 14:
        assert len(fans.bus.discover_new()) == 1
    for _ in range(2):
        with pytest.raises(error, match="more than 15 strips"):
            fans.bus.discover_new()
        shown(fans.bus)
        assert (fans.states(), fans.bus.refresh()) == (fans.before, [])
    (extra,) = [leds for leds in fans.spare if not leds.id]
    assert (extra.frames, seen <= {tuple(colors) for colors, _, _ in fans.before}) == (0, True)

    fans.plug(fans.known[3])  # it has to race the sixteenth for its ID
    with pytest.raises(error, match="more than 15 strips"):
        fans.bus.discover_new()
    assert fans.states() == fans.before

    fans.unplug(fans.known[3])
    with pytest.raises(error, match=r"deinit\(\) one that is gone"):
        fans.bus.discover_new()
    fans.strips[3].deinit()
    assert [strip.id for strip in fans.bus.discover_new()] == [extra.id] == [fans.strips[3].id]


@pytest.mark.parametrize("ties", range(1, 8))
def test_strips_that_tie_are_told_apart(make_pico, ties):
    fans = Fans(quick(make_pico, 10 + ties))
    fans.plug(*fans.known[: ties % 2], *fans.spare)
    fans.pico.wire().ties = [False] * (ties // 2) + [True] * 3
    fans.check_joined(fans.bus.discover_new(), fans.spare)


def test_a_misread_known_strip_does_not_pass_for_new(make_pico):
    for wrong in range(8):
        fans = Fans(quick(make_pico))
        leds, readings = fans.known[0], []

        def misread(pulses, leds=leds, readings=readings, wrong=wrong):
            if leds.setup_words[0] & 0x2000:
                readings.append(0)
                if len(readings) <= wrong:  # each time as another number
                    pulses[len(readings) % 3] = pulses[len(readings) % 3][0], 40 * US

        leds.alter_answer = misread
        fans.plug(leds)
        fans.check_joined(fans.bus.discover_new(), [])


def test_a_new_strip_whose_answers_are_garbled_keeps_no_other_out(make_pico):
    fans = Fans(quick(make_pico))
    fans.spare[0].alter_answer = lambda pulses: pulses.pop(1)
    fans.plug(*fans.spare)
    fans.check_joined(fans.bus.discover_new(), fans.spare[1:])
    assert fans.spare[0].id == 0


def strike(fans, fault, at, chance):
    chip, everyone = fans.pico.chip, fans.known + fans.spare
    # A strip that loses only its data wire keeps a lent ID, which another may then get as well.
    chains = everyone if chance.random() < 0.5 or "wire" in fault else [chance.choice(everyone)]

    def connect(on):
        for leds in chains:
            leds.connected = on

    if fault == "noise":
        for _ in range(60):
            width = chance.choice([2, 10, 30, 77]) * US
            fans.pico.wire().glitch(at + chance.uniform(0, 20e6), width)
    if fault in ("bounce", "outage"):
        chip.at(at, lambda: [leds.power_cycle() for leds in chains])
    if fault in ("outage", "loose data wire"):
        chip.at(at, lambda: connect(False))
        # LEDs cannot be asked what they have missed, so a short gap in the data goes unnoticed.
        lasts = 400e6 if "wire" in fault else chance.choice([2e6, 30e6, 400e6])
        chip.at(at + lasts, lambda: connect(True))


@pytest.mark.parametrize("fault", ["noise", "bounce", "outage", "loose data wire"])
def test_a_passing_fault_raises_nothing_and_a_calm_call_mends_all(make_pico, sample, fault):
    for seed in sample(range(300), 4):
        chance, fans = random.Random(seed), Fans(quick(make_pico, seed))
        fans.plug(*fans.known[: seed % 4], *fans.spare)
        strike(fans, fault, fans.pico.chip.now + chance.uniform(0, 150e6), chance)
        new = fans.bus.discover_new()
        assert fans.drawn() <= 80, seed
        fans.pico.advance(0.6)
        fans.pico.wire().violations.clear()  # LEDs that came on in mid-frame saw a part of it
        new += fans.bus.discover_new()
        assert (fans.states(), len(new)) == (fans.before, 2), seed
        fans.check_joined(new, fans.spare)


@pytest.mark.parametrize("missing", [0, 1])
def test_a_plug_whose_data_contact_opens_is_found_once_it_holds(make_pico, sample, missing):
    for instant in sample(range(0, 90, 2), 5):
        fans = Fans(quick(make_pico, instant), spare=(2,))
        fans.unplug(*fans.known[:missing])
        assert len(fans.bus.refresh()) == missing
        fans.plug(*fans.spare)
        (leds,), chip = fans.spare, fans.pico.chip
        chip.at(chip.now + instant * 1e6, lambda leds=leds: setattr(leds, "connected", False))
        new = fans.bus.discover_new()
        fans.pico.advance(0.1)
        new += fans.bus.discover_new()
        leds.connected = True
        new += fans.bus.discover_new()
        assert [strip.id for strip in new] == [leds.id] == [4], instant


@pytest.mark.parametrize("fault", ["stick_high", "pulse_endlessly"])
def test_only_a_lasting_fault_raises(make_pico, fault):
    fans = Fans(quick(make_pico))
    fans.plug(*fans.spare)
    switch = getattr(fans.pico.wire(), fault)
    switch()
    with pytest.raises(fans.pico.icled.LineError):
        fans.bus.discover_new()
    fans.pico.chip.at(fans.pico.chip.now + 20e6, lambda: switch(False))
    fans.check_joined(fans.bus.discover_new(), fans.spare)


@pytest.mark.parametrize("budget", [None, 80])
def test_a_call_that_is_cut_short_can_be_repeated(make_pico, sample, budget):
    fans, new = Fans(quick(make_pico, bool(budget)), budget=budget), []

    def prepare():
        fans.start().bus.discover_new()
        fans.plug(fans.known[0], *fans.spare)
        new.clear()

    def often(entries):  # the last ones open the Strips
        return sample(entries[:-150], 6) + sample(entries[-150:], 10)

    for _ in cuts(often, prepare, lambda _: new.extend(fans.bus.discover_new())):
        fans.bus.show()
        assert fans.drawn() <= 80
        fans.check_joined(new + fans.bus.discover_new(), fans.spare)


def test_a_timer_may_show_meanwhile(make_pico, sample):
    fans = Fans(quick(make_pico))
    for step in sample(range(1, 9000, 37), 5):
        fans.start().plug(*fans.spare)
        new, refused = [], []

        def tick(refused=refused):
            fans.bus.show()
            with contextlib.suppress(RuntimeError):
                refused += fans.bus.discover_new()

        called_back_at(step, lambda new=new: new.extend(fans.bus.discover_new()), tick)
        fans.check_joined(new + refused, fans.spare)
