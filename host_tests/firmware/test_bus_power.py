"""A bus's budgets, against what the LEDs draw, and strips that lose power."""

import contextlib
import math
import random

import pytest

from support import SMART, WIDE, counted, record_edges, shown
from support.interrupts import cut_at
from support.meter import BRIEF_NS, TOLERANCE, Meter

WHITE = 0xFFFFFF


def fans(pico, counts=(12, 12, 12), budget=200, **options):
    chains = [pico.attach(SMART, count, fixed_id=at) for at, count in enumerate(counts)]
    bus = pico.icled.Bus(2, max_milliamps=budget, sense=2)
    return bus, bus.discover(**options), chains


def drawn(chains):
    return sum(leds.milliamps for leds in chains)


def light(strip):
    strip.fill(WHITE)
    shown(strip)


def state(leds):
    return list(leds.colors), list(leds.setup_words), leds.id


def test_closing_a_lit_strip_and_lighting_another(pico):
    _, strips, chains = fans(pico)
    light(strips[0])
    strips[0].deinit()
    assert chains[0].milliamps > 180
    light(strips[1])
    assert 195 < drawn(chains) <= 200


@pytest.mark.parametrize("gain", [0, 31])
def test_discovering_again_under_a_lit_frame(pico, gain):
    bus, strips, chains = fans(pico)
    strips[0].set_gain(gain, gain, gain)
    light(strips[0])
    strips = bus.discover()
    assert drawn(chains) <= 200
    light(strips[1])
    assert 195 < drawn(chains) <= 200


def test_a_broadcast_shorter_than_a_lit_strip(pico):
    bus, strips, chains = fans(pico)
    light(strips[0])
    tail = chains[0].colors[2:]
    light(bus.strip(0, 2))
    assert (190 < drawn(chains) <= 200, chains[0].colors[2:]) == (True, tail)
    assert len({leds.colors[0] for leds in chains}) == 1


def test_a_broadcast_leaves_out_a_strip_that_was_plugged_in_later(pico):
    bus, _, chains = fans(pico)
    late = pico.attach(SMART, 12)
    everyone = bus.strip(0)
    light(everyone)
    assert (190 < drawn(chains) <= 200, set(late.colors)) == (True, {(0, 0, 0)})
    everyone.sleep(keep=3)
    assert (all(late.asleep), drawn([*chains, late]) <= 200) == (True, True)


@pytest.mark.parametrize("late_budget", [False, True])
def test_a_broadcast_with_a_budget_finds_the_strips_by_itself(pico, late_budget):
    chains = [pico.attach(SMART, 12) for _ in range(3)]
    bus = pico.icled.Bus(2, max_milliamps=None if late_budget else 200, sense=2)
    everyone = bus.strip(0, 12)
    light(everyone)
    bus.max_milliamps = 200
    assert drawn(chains) <= 200
    light(everyone)
    assert 190 < drawn(chains) <= 200


@pytest.mark.parametrize("budget", [None, 1000])
def test_a_broadcast_keeps_to_a_strips_own_budget(pico, budget):
    bus, strips, chains = fans(pico, budget=budget)
    strips[1].max_milliamps = 50
    light(bus.strip(0))
    assert 48 < chains[1].milliamps <= 50


def test_a_higher_class_counts_on_a_bus(pico):
    chains = [pico.attach(SMART, 12) for _ in range(2)]
    chains[1].rated_ma = [20] * 12
    bus = pico.icled.Bus(2, max_milliamps=200, sense=2)
    for strip in bus.discover():
        strip.fill(WHITE)
    shown(bus)
    assert 195 < drawn(chains) <= bus.estimate_milliamps() <= 200


@pytest.mark.parametrize("refusal", ["own budget", "bus's budget", "no power"])
def test_a_refused_discovery_changes_nothing(pico, refusal):
    bus, strips, chains = fans(pico, budget=40)
    strips[0].set_gain(1, 2, 3)
    light(strips[0])
    chains.append(pico.attach(SMART, 50 if refusal == "bus's budget" else 1))
    before = [state(leds) for leds in chains]
    for leds in chains:
        leds.connected = refusal != "no power"
    with pytest.raises(pico.icled.LineError if refusal == "no power" else ValueError):
        bus.discover(max_milliamps=5 if refusal == "own budget" else None)
    bus.wait()
    assert [state(leds) for leds in chains] == before
    assert [strip.id for strip in bus.strips] == [strip.id for strip in strips]
    light(strips[1])


class Sequence:
    """Random calls on a bus, all of whose strips have been discovered."""

    step_count = 60

    def __init__(self, pico, seed):
        self.chance = chance = random.Random(seed)
        self.pico = pico
        self.chains = [pico.attach(SMART, chance.randint(3, 7), fixed_id=at) for at in range(3)]
        self.chains[0].rated_ma = [chance.choice([12, 20])] * self.chains[0].count
        self.plain = pico.attach("WS2812B", 3) if seed % 4 == 0 else None
        self.bus = pico.icled.Bus(2, max_milliamps=self.budget(), sense=2)
        if self.plain:
            self.bus.plain(3)
        self.bus.discover()
        self.everyone = self.bus.strip(0)
        self.meter = Meter(pico)

    def budget(self):
        return self.chance.choice([None, 40, 60, 150])

    def options(self):
        own = self.chance.choice([None, None, 3, 15, 50])
        return {"max_milliamps": own, "dither": self.chance.random() < 0.3, "gamma": 1.5}

    def draw(self, strip):
        level = self.chance.choice([255, 255, 40, 0])
        strip[:] = [[self.chance.randint(level // 2, level) for _ in "rgb"] for _ in range(strip.n)]

    def power_cycle(self):
        self.pico.settle()
        for leds in self.chance.sample(self.chains, self.chance.randint(1, 3)):
            leds.power_cycle()

    def limits(self):
        """Plain LEDs flicker, so beside them only what is at rest can be held to a budget."""
        return [] if self.plain else [(self.bus.max_milliamps, self.chains)]

    def run(self):
        for _ in range(self.step_count):
            if not self.plain and self.chance.random() < 0.15:
                self.power_cycle()
            self.meter.clear()
            self.before = self.limits()
            self.step()
            self.check()

    def check_in_flight(self):
        for (before, chains), (after, _) in zip(self.before, self.limits(), strict=True):
            if before and after:
                assert self.meter.longest_over(TOLERANCE * max(before, after), chains) <= BRIEF_NS
            if after:
                self.pico.settle()
                assert counted(*chains) <= after + 1e-6

    def step(self):
        bus, chance = self.bus, self.chance
        strip = chance.choice([*bus.strips, self.everyone])
        gains = [chance.choice([0, 31, chance.randrange(32)]) for _ in "rgb"]
        calls = [
            lambda: (self.draw(strip), strip.show()),
            lambda: (self.draw(self.everyone), self.everyone.show()),
            lambda: ([self.draw(other) for other in bus.strips], bus.show()),
        ] * 3 + [
            lambda: strip.set_gain(*gains, index=chance.choice([None, None, 0])),
            lambda: strip.set_gain(0, 0, 0),
            lambda: strip.sleep(chance.randint(0, strip.n)),
            lambda: strip is self.everyone or strip.deinit(),
            lambda: setattr(strip, "max_milliamps", self.options()["max_milliamps"]),
            lambda: setattr(bus, "max_milliamps", self.budget()),
            lambda: bus.discover(**self.options()),
            lambda: bus.strip(chance.randint(1, 4), chance.choice([None, 2, 9]), **self.options()),
            lambda: setattr(self, "everyone", bus.strip(0, chance.randint(1, 9), **self.options())),
            strip.fixed_id,
            bus.refresh,
        ]
        if self.plain:  # strips without an ID would show its frame, which no budget can count
            calls.append(lambda: bus.plain(chance.randint(1, 3), **self.options()))
        else:
            calls += [
                lambda: (self.power_cycle(), self.meter.clear(), bus.refresh()),
                lambda: bus.clean_id(chance.randint(0, 3)),
                lambda: bus.set_id(chance.randint(1, 4)),
            ]
        icled = self.pico.icled
        with contextlib.suppress(ValueError, icled.UnsupportedError, icled.LineError):
            chance.choice(calls)()

    def check(self):
        bus = self.bus
        bus.wait()
        self.check_in_flight()
        if bus.max_milliamps:
            assert drawn(self.chains + [self.plain] * bool(self.plain)) <= bus.max_milliamps + 1e-6
        for strip in bus.strips:
            owners = [leds for leds in self.chains if leds.id == strip.id] if strip.id else []
            if strip.max_milliamps and len(owners) == 1 and owners[0].count <= strip.n:
                assert counted(owners[0]) <= strip.max_milliamps + 1e-6

    def check_no_light_is_lost(self):
        """Whatever came before, the whole budget is there to be used."""
        self.bus.max_milliamps = 80
        for strip in (*self.bus.discover(), *([self.bus.plain(3)] if self.plain else ())):
            strip.fill(WHITE)
        shown(self.bus)
        assert 70 < counted(*self.pico.strips) <= 80


class SharedSequence(Sequence):
    """Random calls on a bus and on three pins of all kinds, under one shared budget."""

    step_count = 40

    def __init__(self, pico, seed):
        self.chance, self.pico, self.plain = random.Random(seed), pico, None
        self.bus, self.strips, self.chains = fans(pico, (30, 24), self.budget())
        self.everyone = self.bus.strip(0)
        wide = {"part": WIDE, "gain_position": ("after", "each")[seed % 2]}
        for pin, options in enumerate([{"part": SMART}, wide, {"part": "WS2814"}], 3):
            count = self.chance.choice([4, 70])
            self.chains.append(pico.attach(count=count, pin=pin, **options))
            self.strips.append(pico.icled.Strip(pin, count, **options))
        self.view = pico.icled.View(self.strips)
        self.view.max_milliamps, self.view.background = 600, bool(seed & 2)
        self.meter = Meter(pico)
        self.shares = {}  # what each strip was last shown, which a loss of power does not free

    def budget(self):
        return self.chance.choice([None, 100, 300, 900])

    def draw(self, strip):
        level = self.chance.choice([255, 255, 40, 0, 0])
        strip.fill([self.chance.randint(level // 2, level) for _ in "rgb"])

    def limits(self):
        pairs = zip(self.strips, self.chains, strict=True)
        own = [(strip.max_milliamps, [leds]) for strip, leds in pairs]
        return [
            *own,
            (self.bus.max_milliamps, self.chains[:2]),
            (self.view.max_milliamps, self.chains),
        ]

    def step(self):
        chance, view, icled = self.chance, self.view, self.pico.icled
        strip = chance.choice([*self.strips, self.everyone])
        some = chance.sample(self.strips, 3)
        batches = {
            strip: [strip],
            view: self.strips,
            icled.View(some): some,
            self.bus: self.strips[:2],
        }
        shown = chance.choice([*batches, view, self.everyone, *[None] * 5])
        others = [
            lambda: strip.set_gain(*[chance.choice([0, 31])] * 3),
            lambda: strip.set_gain(*[chance.choice([0, 31])] * 3),
            lambda: strip.sleep(chance.randint(0, strip.n)),
            lambda: setattr(view, "max_milliamps", chance.choice([250, 400, 600, 3000])),
            lambda: setattr(self.bus, "max_milliamps", self.budget()),
            lambda: setattr(strip, "max_milliamps", chance.choice([None, 90, 300])),
            lambda: setattr(view, "dither", chance.random() < 0.5),
            lambda: strip.refresh(),
            lambda: self.bus.refresh(),
            lambda: [each.show() for each in chance.sample(self.strips, 5)],
        ]
        for each in (*self.strips, self.everyone):
            self.draw(each)
        cut = chance.choice([0, 0, chance.randint(1, 250)])
        self.batch = () if cut or shown is self.everyone else batches.get(shown, ())
        with contextlib.suppress(ValueError, icled.UnsupportedError):
            cut_at(cut, chance.choice(others) if shown is None else shown.show)
        if not self.batch:
            self.shares = {}

    def wanted(self, strip, leds):
        """What the colours take above the dark LEDs, within the strip's own budget."""
        color = strip[0]
        if leds.part == "WS2814":
            color = (sum(color) - 2 * min(color),)
        full = leds.channel_milliamps(0)[0] if leds.part == WIDE else leds.sheet.channel_ma
        most = (strip.max_milliamps or math.inf) - leds.count * leds.sheet.idle_ma
        return min(most, leds.count * full * sum(color) / 255)

    def check(self):
        """A show() also gives each strip its part of what the budgets leave, to within rounding."""
        self.check_in_flight()
        strips = dict(zip(self.chains, self.strips, strict=True))
        wanted = {leds: self.wanted(strip, leds) for leds, strip in strips.items()}
        batch = [leds for leds, strip in strips.items() if strip in self.batch]
        factors = dict.fromkeys(batch, 1)
        for budget, chains in self.limits()[-2:]:
            left = (budget or math.inf) - sum(leds.count * leds.sheet.idle_ma for leds in chains)
            left -= sum(self.shares.get(leds, 1e5) for leds in chains if leds not in batch)
            load = sum(wanted[leds] for leds in chains if leds in batch)
            for leds in set(chains) & set(batch):
                factors[leds] = min(factors[leds], max(0, left) / load if load else 1)
        for leds in batch:
            rounding = 2 * 3 * leds.count * leds.sheet.channel_ma / 255
            light = counted(leds) - leds.count * leds.sheet.idle_ma * (not all(leds.asleep))
            if leds.id or leds not in self.chains[:2]:  # a strip that lost its ID stays dark
                assert light >= wanted[leds] * factors[leds] - rounding
                self.shares[leds] = light + rounding
            else:
                self.shares[leds] = wanted[leds] + rounding


@pytest.mark.parametrize("kind", [Sequence, SharedSequence])
@pytest.mark.parametrize("first", range(60, 110, 10))
def test_after_any_calls_the_leds_draw_no_more_than_any_budget(make_pico, sample, kind, first):
    seeds = range(first, first + 10)
    for seed in seeds if kind is Sequence else sample(seeds, 3):
        pico = make_pico(("micropython", "circuitpython")[seed % 3 == 1], seed=seed)
        if kind is Sequence:
            pico.chip.call_ns = 400_000
        sequence = kind(pico, seed)
        sequence.run()
        if kind is Sequence:
            sequence.check_no_light_is_lost()


@pytest.mark.parametrize(("count", "lose"), [(3, 1), (3, 3), (6, 4), (15, 15)])
@pytest.mark.parametrize("seed", range(3))
def test_refresh_gives_each_strip_its_own_id_and_settings_back(make_pico, count, lose, seed):
    pico = make_pico(("micropython", "circuitpython")[seed % 2], seed=seed)
    pico.chip.call_ns = 400_000
    bus, strips, chains = fans(pico, [4] * count, None)
    for number, strip in enumerate(strips):
        strip.set_gain(number, 2, 3)
        strip.configure(pwm_hz=2500)
        strip.fill(number + 1)
    shown(bus)
    before = [state(leds) for leds in chains]
    for leds in random.Random(seed).sample(chains, lose):
        leds.power_cycle()
        leds.time_scale = 1 if seed else 0.8 + chains.index(leds) / 40
    pico.wire().ties = [False, True] * seed
    assert bus.refresh() == []
    assert ([state(leds) for leds in chains], bus.strips) == (before, strips)


def test_refresh_returns_what_is_missing_and_leaves_strangers_without_an_id(pico):
    bus, strips, chains = fans(pico, (5, 5, 6))
    strips[1].set_gain(0, 0, 0)
    bus.wait()
    ids = [leds.id for leds in chains]
    for leds in chains[:2]:
        leds.power_cycle()
    chains[1].connected = False
    stranger = pico.attach(SMART, 4, fixed_id=1)
    with pytest.raises(pico.icled.LineError, match=r"ID \d on GPIO2.*refresh\(\)"):
        strips[0].probe()
    assert [strip.id for strip in bus.refresh()] == [ids[1]]
    bus.wait()
    assert ([leds.id for leds in chains], stranger.id) == ([ids[0], 0, ids[2]], 0)
    chains[1].connected = True
    assert bus.refresh() == []
    light(strips[1])
    assert (chains[1].gains[0], 90 < chains[1].milliamps < 200) == ((0, 0, 0), True)


@pytest.mark.parametrize("opens_first", [False, True])
def test_refresh_knows_strips_whose_ids_were_set_by_hand(pico, opens_first):
    chains = [pico.attach(SMART, 6, fixed_id=at) for at in range(2)]
    bus = pico.icled.Bus(2, sense=2)
    for id in (7, 3):
        if opens_first:
            bus.strip(id, 6)
        assert bus.set_id(id)
        if not opens_first:
            bus.strip(id, 6)
    bus.wait()
    ids = [leds.id for leds in chains]
    for _ in range(3):
        for leds in chains:
            leds.power_cycle()
        assert bus.refresh() == []
        bus.wait()
        assert [leds.id for leds in chains] == ids


def test_with_nothing_lost_refresh_is_one_check_a_strip(pico):
    bus, strips, chains = fans(pico)
    strips[0].set_gain(1, 2, 3)
    light(strips[0])
    before = [(state(leds), leds.frames) for leds in chains]
    edges = record_edges(pico.wire())
    bus.check_id(1)
    one_check = len(edges)
    assert bus.refresh() == []
    bus.wait()
    assert len(edges) == 4 * one_check
    assert [(state(leds), leds.frames) for leds in chains] == before


def test_discovery_closes_gaps_in_the_ids(pico):
    bus, _, chains = fans(pico)
    next(leds for leds in chains if leds.id == 1).connected = False
    assert sorted(strip.id for strip in bus.discover()) == [1, 2]
    assert sorted(leds.id for leds in chains if leds.connected) == [1, 2]


@pytest.mark.parametrize("owner", ["bus", "strip"])
def test_lowering_a_budget_in_mid_frame_does_not_tear_it(pico, owner):
    bus, strips, chains = fans(pico, (60, 60), 5000)
    frames, latch = [], chains[1].latch
    for strip in strips:
        strip.fill(WHITE)
    shown(bus)
    chains[1].latch = lambda bits: (latch(bits), frames.append(set(chains[1]._colors)))[0]
    bus.show()
    pico.advance(0.002)
    (bus if owner == "bus" else strips[1]).max_milliamps = 500
    bus.wait()
    assert [len(frame) for frame in frames] == [1, 1]
    assert frames[0] == {(255, 255, 255)} != frames[1]


def test_two_strips_swap_back_though_one_always_wins_the_race(pico):
    bus, _, chains = fans(pico, (3, 3), None)
    ids = [leds.id for leds in chains]
    for leds in chains:
        leds.power_cycle()
        leds.time_scale = 0.8 if leds is chains[ids.index(2)] else 1.2
    pico.wire().answer_delays = (40e3, 41e3)
    assert (bus.refresh(), [leds.id for leds in chains]) == ([], ids)


def test_a_restored_strip_no_longer_counts_as_shared(pico):
    bus, (strip,), (leds,) = fans(pico, (3,))
    twin = pico.attach(SMART, 3, fixed_id=0)
    pico.wire().answer_delays = (40e3, 41e3)
    assert bus.set_id(strip.id)
    light(strip)
    assert leds.colors == twin.colors == [(0, 0, 0)] * 3
    twin.connected = False
    leds.power_cycle()
    assert bus.refresh() == []
    light(strip)
    assert leds.colors == [(255, 255, 255)] * 3


@pytest.mark.parametrize("discovers", [False, True])
def test_a_higher_gain_keeps_to_a_broadcasts_own_budget(pico, discovers):
    leds = pico.attach(SMART, 16)
    bus = pico.icled.Bus(2, SMART, sense=2)
    everyone = bus.strip(0, 16, max_milliamps=90)
    everyone.set_gain(2, 2, 2)
    light(everyone)
    if discovers:  # which puts the gains back to 31
        bus.discover()
        assert leds.milliamps <= 90
        light(everyone)
    everyone.set_gain(30, 30, 30)
    assert 85 < leds.milliamps <= 90


def test_a_lit_strip_that_lost_its_id_is_darkened_before_its_gain_goes_up(pico):
    bus, (strip,), (leds,) = fans(pico, (6,), None, max_milliamps=40)
    strip.set_gain(0, 0, 0)
    light(strip)
    bus.clean_id()
    seen = []
    leds.alter_answer = lambda _: seen.append(leds.milliamps)
    assert bus.refresh() == []
    assert max(seen) <= 40


def test_a_strips_own_frame_is_not_held_to_the_broadcasts_budget(pico):
    bus, (strip,), (leds,) = fans(pico, (6,), None)
    everyone = bus.strip(0, max_milliamps=20)
    for own in (bus, strip):
        light(everyone)
        strip.fill(WHITE)
        shown(own)
        strip.set_gain(31, 31, 31)
        assert leds.colors == [(255, 255, 255)] * 6


def test_a_strip_that_is_opened_later_keeps_the_gains_of_a_broadcast(pico):
    leds = pico.attach(SMART, 6)
    bus = pico.icled.Bus(2, sense=2)
    bus.discover()[0].deinit()
    bus.strip(0, 6).set_gain(0, 0, 0)
    light(bus.strip(1, max_milliamps=40))
    assert (leds.gains, 38 < counted(leds) <= 40) == ([(0, 0, 0)] * 6, True)


@pytest.mark.parametrize("count", range(2, 7))
def test_stray_light_goes_out_to_the_last_led(pico, count):
    leds = pico.attach(SMART, count)
    bus = pico.icled.Bus(2, sense=2)
    bus.strip(0, count - 1)
    light(bus.strip(0, count))
    bus.strip(0, 1).deinit()
    bus.max_milliamps = 100
    assert leds.colors == [(0, 0, 0)] * count


def test_a_dithered_broadcast_is_dimmed_from_its_own_colours(pico):
    bus, _, (leds,) = fans(pico, (6,), None, max_milliamps=40)
    light(bus.strip(0, dither=True))
    assert 38 < leds.milliamps <= 40


def test_an_awaited_broadcast_beside_plain_leds_keeps_to_a_strips_own_budget(make_pico, runtime):
    pico = make_pico(runtime)
    bus, _, (leds,) = fans(pico, (6,), None, max_milliamps=40)
    bus.plain(2)
    everyone = bus.strip(0)
    everyone.fill(WHITE)
    pico.load("asyncio").run(everyone.show_async())
    assert 38 < leds.milliamps <= 40
