"""Every call of Strip and Bus, cut short by Ctrl-C or a MemoryError at each function entry.

The LEDs must then be within every budget, and stay so through later calls. Repeating the call must
leave them as one whole call does.
"""

import contextlib
from types import SimpleNamespace

import pytest

from support import SMART, WIDE, claimed, shown
from support.interrupts import cut_at, cuts

WHITE = 0xFFFFFF


@pytest.fixture
def pico(make_pico, runtime):
    pico = make_pico(runtime)
    pico.chip.call_ns = 600_000
    return pico


def setting(owner, name, value):
    return lambda r: setattr(getattr(r, owner), name, value)


def awaited(r, coroutine):
    with contextlib.closing(coroutine):
        r.pico.load("asyncio").run(coroutine)


def state(r):
    return repr([(leds.colors, getattr(leds, "setup_words", 0), leds.asleep) for leds in r.chains])


def check_cuts(sample, prepare, call, within_budgets, follow_ups, pins=1):
    """After every other cut the call is repeated, and the two runtimes take turns at that."""
    whole = prepare()
    call(whole)
    expected, first = state(whole), whole.pico.runtime == "micropython"
    for number, r in enumerate(cuts(sample, prepare, call), first):
        within_budgets(r)
        if number % 2:
            call(r)
            assert state(r) == expected
            within_budgets(r)
        else:
            start = number // 2 % len(follow_ups)
            for follow_up in follow_ups[start:] + follow_ups[:start]:
                with contextlib.suppress(ValueError):  # its strip may be closed
                    follow_up(r)
                within_budgets(r)
        machines, _, channels = claimed(r.pico)
        assert machines == pins >= channels  # CircuitPython's channels come and go


def then_shown(call):
    return lambda r: (call(r), r.strip.show())


def lowered_and_shown(r):
    r.strip.auto_write = True
    r.strip.max_milliamps = 9


STRIP_CALLS = {
    "show dimmer": lambda r: (r.strip.fill(1), r.strip.show()),
    "show_async": lambda r: (r.strip.fill(1), awaited(r, r.strip.show_async())),
    "gain up": then_shown(lambda r: r.strip.set_gain(31, 31, 31)),
    "gain down": then_shown(lambda r: [r.strip.set_gain(code, code, code) for code in (31, 0)]),
    "set_current": then_shown(lambda r: r.strip.set_current(11, 11, 11)),
    "budget": lowered_and_shown,
    "sleep": lambda r: r.strip.sleep(1),
    "wake": lambda r: (r.strip.sleep(), r.strip.wake()),
    "refresh": lambda r: r.strip.refresh(),
    "wait": lambda r: (r.strip.show(), r.strip.busy, r.strip.wait()),
    "estimate": then_shown(lambda r: r.strip.estimate_milliamps()),
    "stores": then_shown(lambda r: r.strip.__setitem__(slice(0, 2), [r.strip[3], (1, 2, 3)])),
    "load": then_shown(lambda r: (r.strip.load(bytes(range(12))), list(r.strip))),
    "buf": then_shown(lambda r: setattr(r.strip, "buf", bytes(range(12)))),
    "rainbow": then_shown(lambda r: (r.strip.rainbow(), r.strip.rotate(), r.strip.fade(0.5))),
    "gradient": then_shown(lambda r: r.strip.gradient([WHITE, 5], 0.3)),
}
SMART_CALLS = {
    "gain alone": lambda r: r.strip.set_gain(31, 31, 31),
    "one gain": lambda r: r.strip.set_gain(31, 31, 31, 2),
    "configure": lambda r: r.strip.configure(pwm_hz=2500),
    "probe": lambda r: r.strip.probe(),
    "fixed_id": lambda r: r.strip.fixed_id(),
}


@pytest.mark.parametrize(
    ("part", "name"),
    [(SMART, name) for name in STRIP_CALLS | SMART_CALLS] + [(WIDE, name) for name in STRIP_CALLS],
)
def test_a_strips_calls(pico, sample, part, name):
    leds = pico.attach(part, 4)

    def prepare():
        pico.settle()
        leds.power_cycle()
        strip = pico.icled.Strip(
            2, 4, part=part, max_milliamps=40, sense=None if part == WIDE else 2
        )
        strip.set_gain(0, 0, 0)
        strip.fill(WHITE)
        shown(strip)
        return SimpleNamespace(pico=pico, strip=strip, chains=[leds])

    def within_budget(r):
        assert leds.milliamps <= r.strip.max_milliamps + 1e-6

    follow_ups = [
        lambda r: r.strip.set_gain(31, 31, 31),
        lambda r: (r.strip.fill(WHITE), r.strip.show()),
        lambda r: r.strip.refresh(),
    ]
    check_cuts(sample, prepare, (STRIP_CALLS | SMART_CALLS)[name], within_budget, follow_ups)


OPENINGS = {
    "strip": lambda icled: icled.Strip(2, 3, max_milliamps=50, dither=True),
    "counted": lambda icled: icled.Strip(2, sense=2),
    "wide": lambda icled: icled.Strip(4, 3, part=WIDE),
    "bus": lambda icled: icled.Bus(2, max_milliamps=50, sense=2),
}


@pytest.mark.parametrize("name", OPENINGS)
def test_a_cut_opening_keeps_no_hardware_and_a_cut_deinit_can_be_repeated(pico, sample, name):
    pico.attach(SMART, 3)
    icled, opening = pico.icled, OPENINGS[name]
    opening(icled).deinit()
    opened = []
    entries = cut_at(0, lambda: opened.append(opening(icled)))
    opened.pop().deinit()
    for entry in sample(range(1, entries + 1), 30):
        cut_at(entry, lambda: opened.append(opening(icled)))
        while opened:
            opened.pop().deinit()
        assert claimed(pico) == (0, 0, 0), entry
    for leds in cuts(list, lambda: opening(icled), lambda leds: leds.deinit()):
        leds.deinit()
        assert claimed(pico) == (0, 0, 0)


def power_cycled(r):
    if not r.cycled:
        r.bus.wait()
        r.cycled = [leds.power_cycle() for leds in r.chains[:2]]
    assert r.bus.refresh() == []


def show_all(strips):
    for strip in strips:
        strip.fill(WHITE)
        strip.show()


def given_again(r):
    r.bus.clean_id(r.a.id)
    assert r.bus.set_id(r.a.id)
    r.a.show()


def broadcast(r, **options):
    r.everyone = r.bus.strip(0, 1, **options)
    show_all([r.everyone])


BUS_CALLS = {
    "a strip darker": lambda r: (r.a.fill(0), r.a.show()),
    "a strip, awaited": lambda r: (r.a.fill(0), awaited(r, r.a.show_async())),
    "bus.show": lambda r: (r.a.fill(0), r.bus.show()),
    "bus.show_async": lambda r: (r.a.fill(0), awaited(r, r.bus.show_async())),
    "gain up": lambda r: r.a.set_gain(31, 31, 31),
    "configure": lambda r: r.a.configure(pwm_hz=2500),
    "fixed_id": lambda r: r.a.fixed_id(),
    "sleep": lambda r: r.a.sleep(1),
    "own budget": setting("a", "max_milliamps", 5),
    "bus's budget": setting("bus", "max_milliamps", 20),
    "deinit": lambda r: (r.a.deinit(), r.bus.show()),
    "refresh": power_cycled,
    "discover": lambda r: show_all(r.bus.discover(max_milliamps=12)),
    "strip": lambda r: show_all([r.bus.strip(r.a.id, max_milliamps=5)]),
    "plain": lambda r: show_all([r.bus.plain(2, max_milliamps=5)]),
    "set_id": lambda r: given_again(r),
    "check_id": lambda r: (r.bus.select(1), r.bus.check_id(1), r.bus.estimate_milliamps()),
    "broadcast": broadcast,
    "broadcast gain": lambda r: r.bus.strip(0).set_gain(31, 31, 31),
    "broadcast sleep": lambda r: r.bus.strip(0).sleep(1),
}
NEED_NO_PLAIN = ("sleep", "set_id", "broadcast sleep")


@pytest.mark.parametrize(
    ("name", "beside"),
    [(name, "nothing") for name in BUS_CALLS if name != "plain"]
    + [(name, "plain LEDs") for name in BUS_CALLS if name not in NEED_NO_PLAIN]
    + [(name, "no bus budget") for name in ("gain up", "own budget", "refresh", "strip")],
)
def test_a_buss_calls(pico, sample, name, beside):
    chains = [pico.attach(SMART, 2, fixed_id=at) for at in range(2)]
    chains += [pico.attach("WS2812B", 2)] if beside == "plain LEDs" else []
    shared = beside != "no bus budget"

    def prepare():
        pico.settle()
        for leds in chains:
            leds.power_cycle()
        bus = pico.icled.Bus(2, max_milliamps=60 if shared else None, sense=2)
        if len(chains) > 2:
            bus.plain(2)
        a, c = bus.discover(max_milliamps=None if shared else 30)
        for strip in bus.strips:
            strip.fill(WHITE)
            if strip.id:
                strip.set_gain(0, 0, 0)
        shown(bus)
        return SimpleNamespace(pico=pico, bus=bus, a=a, c=c, chains=chains, cycled=False)

    def within_budgets(r):
        # A strip without an ID shows the plain LEDs' frame, which no budget can count.
        counted = [leds for leds in chains if leds.id or leds.part != SMART or len(chains) == 2]
        if shared:
            assert sum(leds.milliamps for leds in counted) <= r.bus.max_milliamps + 1e-6
        for strip in r.bus.strips:
            for leds in chains if strip.max_milliamps else ():
                if leds.id == strip.id and (strip.id or leds.part != SMART):
                    assert leds.milliamps <= strip.max_milliamps + 1e-6

    follow_ups = [
        lambda r: show_all([r.c]),
        lambda r: r.a.set_gain(31, 31, 31),
        lambda r: r.bus.show(),
        power_cycled if name == "refresh" else lambda r: r.bus.refresh(),
    ]
    check_cuts(sample, prepare, BUS_CALLS[name], within_budgets, follow_ups)


@pytest.mark.parametrize("opened", [False, True])
@pytest.mark.parametrize("change", ["gain", "budget"])
def test_a_broadcasts_own_budget(pico, sample, change, opened):
    chains = [pico.attach(SMART, 3, fixed_id=at) for at in range(2)]
    chains[1].rated_ma = [20 if opened else 12] * 3

    def prepare():
        pico.settle()
        for leds in chains:
            leds.power_cycle()
        bus = pico.icled.Bus(2, sense=2)
        if opened:
            bus.discover()
        everyone = bus.strip(0, 3, max_milliamps=30)
        everyone.set_gain(2, 2, 2)
        show_all([everyone])
        return SimpleNamespace(pico=pico, bus=bus, everyone=everyone, chains=chains)

    def within_budget(r):
        assert max(leds.milliamps for leds in chains) <= r.everyone.max_milliamps + 1e-6

    calls = {
        "gain": lambda r: r.everyone.set_gain(30, 30, 30),
        "budget": setting("everyone", "max_milliamps", 10),
    }
    follow_ups = [lambda r: show_all([r.everyone]), calls["gain"], lambda r: r.bus.discover()]
    check_cuts(sample, prepare, calls[change], within_budget, follow_ups)


def moved(r, lit):
    r.view.fill(0)
    for number in lit:
        r.strips[number].fill(WHITE)
    r.view.show()


SHARED_CALLS = {
    "to the pins": lambda r: moved(r, (2, 3)),
    "to one fan": lambda r: moved(r, (1,)),
    "a strip darker": lambda r: (r.strips[2].fill(0), r.strips[2].show()),
    "bus.show": lambda r: (r.strips[0].fill(0), r.bus.show()),
    "broadcast": lambda r: show_all([r.bus.strip(0)]),
    "fan's gain": lambda r: r.strips[0].set_gain(31, 31, 31),
    "pin's gain": lambda r: r.strips[2].set_gain(31, 31, 31),
    "wide gain": lambda r: (r.strips[3].set_gain(31, 31, 31), r.view.show()),
    "lowered": lambda r: (setattr(r.view, "max_milliamps", 20), r.view.show()),
    "sleep": lambda r: r.strips[2].sleep(1),
}


@pytest.mark.parametrize("name", SHARED_CALLS)
def test_a_shared_budgets_calls(pico, sample, name):
    chains = [pico.attach(SMART, 2, fixed_id=at) for at in range(2)]
    chains += [pico.attach(SMART, 2, 3), pico.attach(WIDE, 2, 4)]

    def prepare():
        pico.settle()
        for leds in chains:
            leds.power_cycle()
        bus = pico.icled.Bus(2, sense=2)
        strips = [*bus.discover(), pico.icled.Strip(3, 2), pico.icled.Strip(4, 2, part=WIDE)]
        view = pico.icled.View(strips)
        view.max_milliamps = 40
        for strip in strips:
            strip.set_gain(0, 0, 0)
        view.fill(WHITE)
        shown(view)
        return SimpleNamespace(pico=pico, bus=bus, strips=strips, view=view, chains=chains)

    def within_budget(r):
        pico.settle()
        assert sum(leds.milliamps for leds in chains) <= r.view.max_milliamps + 1e-6

    follow_ups = [lambda r, n=n: show_all([r.strips[n]]) for n in (3, 1, 2)]
    follow_ups += [lambda r: r.strips[2].set_gain(31, 31, 31), lambda r: r.view.show()]
    check_cuts(sample, prepare, SHARED_CALLS[name], within_budget, follow_ups, pins=3)


def test_a_show_after_a_cut_one_does_not_tear_the_frame_on_the_wire(make_pico, runtime):
    pico = make_pico(runtime)
    leds, strip = pico.attach(SMART, 200), pico.icled.Strip(2, 200, background=True)
    frames, latch = [], leds.latch
    leds.latch = lambda bits: (latch(bits), frames.append(set(leds._colors)))[0]

    def press():
        raise KeyboardInterrupt

    strip.fill(1)
    strip.show()
    pico.chip.at(pico.chip.now + 2e6, press)
    with pytest.raises(KeyboardInterrupt):
        strip.show()
    strip.fill(3)
    shown(strip)
    assert frames == [{(0, 0, 1)}, {(0, 0, 3)}]


def test_a_budget_that_comes_long_after_a_cut_show_counts_what_the_leds_show(pico):
    leds = pico.attach(SMART, 4)

    def prepare():
        bus = pico.icled.Bus(2, sense=2)
        (strip,) = bus.discover(max_milliamps=500)
        strip.max_milliamps = None
        show_all([strip])
        strip.fill(0)
        return bus

    for bus in cuts(list, prepare, lambda bus: bus.show()):
        bus.check_id(1)
        bus.strips[0].max_milliamps = 30
        assert leds.milliamps <= 30
