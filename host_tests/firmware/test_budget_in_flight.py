"""Every budget holds while frames are on their way, and from the moment that it is set."""

import bisect
import itertools

import pytest

from support import SMART, WIDE, counted, record_edges, shown
from support.interrupts import called_back_at, cuts
from support.meter import Meter

WHITE = 0xFFFFFF
PLAIN = "WS2812B"


def screen(pico, shapes, budget, background=False):
    """Each shape is a part and a count, or a list of counts for a bus."""
    chains, strips = [], []
    for pin, shape in enumerate(shapes, 2):
        if isinstance(shape, list):
            chains += [pico.attach(SMART, n, pin, fixed_id=at) for at, n in enumerate(shape)]
            strips += pico.icled.Bus(pin, sense=pin).discover()
        else:
            chains.append(pico.attach(*shape, pin))
            strips.append(pico.icled.Strip(pin, shape[1], part=shape[0]))
    view = pico.icled.View(strips)
    view.max_milliamps, view.background = budget, background
    return view, strips, chains


def light(strips, *lit):
    for number, strip in enumerate(strips):
        strip.fill(WHITE * (number in lit))


SHAPES = {
    "long and short": ([(PLAIN, 600), (PLAIN, 60)], 3600),
    "equal": ([(PLAIN, 200), (PLAIN, 200)], 2000),
    "48-bit and RGBW": ([(WIDE, 150), ("WS2814", 200), (SMART, 90)], 1000),
    "a bus": ([[60, 60, 60]], 900),
    "two buses and a pin": ([[70, 50], [60, 60], (PLAIN, 40)], 900),
}


@pytest.mark.parametrize("background", [False, True])
@pytest.mark.parametrize("shown_by", ["view", "strips"])
@pytest.mark.parametrize("name", SHAPES)
def test_light_moves_between_any_two_strips_of_a_view(
    make_pico, runtime, name, shown_by, background
):
    pico = make_pico(runtime)
    view, strips, chains = screen(pico, *SHAPES[name], background)
    meter = Meter(pico)
    for old, new in itertools.permutations(range(len(strips)), 2):
        for lit, dark in (old, None), (new, old):
            light(strips, lit)
            for leds in (
                [view] if shown_by == "view" or dark is None else [strips[dark], strips[lit]]
            ):
                leds.show()
        meter.check(view.max_milliamps, chains)
        assert counted(*chains) > 0.85 * view.max_milliamps  # black 48-bit LEDs sleep


@pytest.mark.parametrize("background", [False, True])
def test_light_moves_along_a_bus(make_pico, runtime, background):
    pico = make_pico(runtime)
    chains = [pico.attach(SMART, 30, fixed_id=at) for at in range(15)]
    bus = pico.icled.Bus(2, max_milliamps=900, sense=2, background=background)
    strips, meter = bus.discover(), Meter(pico)
    for lit in [14], [0], [14], range(8, 15), range(7), range(1, 15, 2), range(0, 15, 2), [7]:
        light(strips, *lit)
        bus.show()
    meter.check(900, chains)
    assert chains[7].milliamps > 680


def test_a_strip_is_sent_twice_only_if_the_total_needs_it(make_pico):
    pico = make_pico()
    chains = [pico.attach(SMART, 20, fixed_id=at) for at in range(15)]
    bus = pico.icled.Bus(2, max_milliamps=900, sense=2)
    view = pico.icled.View(bus.discover())
    before = sum(leds.frames for leds in chains)
    for step in range(10):
        view.rainbow(step / 10)
        bus.show()
    for lit in range(15):  # in this direction, each darkens before the next one lights
        light(bus.strips, lit)
        bus.show() if lit else (view.fill(0), bus.show())
    assert sum(leds.frames for leds in chains) - before == 25 * 15


@pytest.mark.parametrize(("counts", "budget"), [((300, 300), 2000), ((600, 60), 50000)])
def test_nothing_waits_between_equal_strips_or_within_the_budget(make_pico, counts, budget):
    pico = make_pico()
    view, strips, _ = screen(pico, [(PLAIN, count) for count in counts], budget, True)
    light(strips, 0)
    shown(view)
    light(strips, 1)
    edges = [record_edges(wire) for wire in pico.wires]
    shown(view)
    assert abs(edges[0][0][0] - edges[1][0][0]) < 1e6


@pytest.mark.parametrize("name", ["long and short", "a bus"])
def test_a_cut_show_and_the_one_after_it(make_pico, sample, name):
    pico = make_pico()
    view, strips, chains = screen(pico, *SHAPES[name], True)
    meter = Meter(pico)
    old, new = (0, 1) if len(strips) == 2 else (2, 0)

    def prepare():
        light(strips, old)
        shown(view)
        light(strips, new)

    for _ in cuts(lambda entries: sample(entries, 12), prepare, lambda _: view.show()):
        view.show()
        meter.check(view.max_milliamps, chains)
        assert counted(chains[new]) > 0.7 * view.max_milliamps


def test_a_timer_lights_a_short_strip_while_a_long_one_darkens(make_pico):
    pico = make_pico()
    view, strips, chains = screen(pico, [(PLAIN, 100), (PLAIN, 10)], 600, True)
    meter = Meter(pico)

    def is_called(line):
        light(strips, 0)
        shown(view)
        light(strips, 1)
        called = called_back_at(line, strips[0].show, strips[1].show)
        meter.check(600, chains)
        return called

    last = bisect.bisect(range(1, 5000), False, key=lambda line: not is_called(line))
    lit = {chains[1].milliamps > 400 for line in range(last - 100, last + 20) if is_called(line)}
    assert lit == {False, True}


def test_a_timer_and_the_main_code_never_both_take_what_is_left(make_pico):
    pico = make_pico()
    pico.chip.call_ns = 200_000
    view, strips, chains = screen(pico, [(PLAIN, 1), (PLAIN, 1)], 50)
    for line in itertools.count(1):
        light(strips)
        view.show()
        light(strips, 0, 1)
        if not called_back_at(line, strips[0].show, strips[1].show):
            break
        assert 49 < counted(*chains) <= 50, line
    assert line > 100


def test_a_show_that_is_cut_between_two_pins_ends_within_the_budget(make_pico):
    """So little light moves that no strip is sent ahead."""
    pico = make_pico()
    view, strips, chains = screen(pico, [(PLAIN, 2), (PLAIN, 2)], 100)

    def prepare():
        view.fill((200, 200, 200))
        view.show()
        strips[0].fill((220, 220, 220))
        strips[1].fill((180, 180, 180))

    for _ in cuts(list, prepare, lambda _: view.show()):
        pico.settle()
        assert 95 < counted(*chains) <= 100


@pytest.mark.parametrize("before", [None, 5000])
@pytest.mark.parametrize(
    "options",
    [{"part": PLAIN}, {"part": SMART, "dither": True}, {"part": WIDE}, {"part": "SK6812RGBW"}],
    ids=str,
)
def test_lowering_a_strips_budget_dims_it_at_once(pico, options, before):
    leds = pico.attach(options["part"], 30)
    strip = pico.icled.Strip(2, 30, max_milliamps=before, **options)
    strip.fill((255, 128, 0))
    strip.show()
    strip.fill("blue")  # drawn, but not shown
    strip.max_milliamps = 100
    red, green, blue = leds.colors[0][:3]
    assert (95 < leds.milliamps <= 100, green / red, blue) == (
        True,
        pytest.approx(0.5, abs=0.04),
        0,
    )
    frames = leds.frames
    strip.max_milliamps = 200
    strip.max_milliamps = 150
    assert leds.frames == frames + (options["part"] == WIDE)  # whose gain may be out of date


def test_lowering_it_counts_the_gain_that_48_bit_leds_still_have(pico):
    leds = pico.attach(WIDE, 30)
    strip = pico.icled.Strip(2, 30, part=WIDE, max_milliamps=2000)
    strip.set_gain(31, 31, 31)
    strip.fill(WHITE)
    strip.show()
    strip.set_gain(0, 0, 0)
    strip.max_milliamps = 200
    assert 80 < leds.milliamps <= 200


def test_a_timer_may_lower_a_strips_budget_during_its_show(make_pico, sample):
    pico = make_pico()
    leds, strip = pico.attach(PLAIN, 30), pico.icled.Strip(2, 30, part=PLAIN)
    strip.fill(WHITE)
    for line in sample(range(1, 60), 30):
        strip.max_milliamps = None
        if called_back_at(line, strip.show, lambda: setattr(strip, "max_milliamps", 400)):
            assert 390 < leds.milliamps <= 400, line


@pytest.mark.parametrize("way", ["opening", "setting", "view"])
def test_a_new_budget_puts_out_what_an_earlier_program_lit(make_pico, runtime, way):
    pico = make_pico(runtime)
    leds = pico.attach(PLAIN, 30)
    with pico.icled.Strip(2, 30, part=PLAIN) as strip:
        strip.fill(WHITE)
        strip.show()
    pico.restart()
    strip = pico.icled.Strip(2, 30, part=PLAIN, max_milliamps=400 if way == "opening" else None)
    assert leds.milliamps == (30 if way == "opening" else 1830)
    (pico.icled.View(strip) if way == "view" else strip).max_milliamps = 400
    assert leds.milliamps == 30


@pytest.mark.parametrize(
    ("asked", "gain"), [*itertools.product(["bus", "view", "strip"], [0, 31]), ("broadcast", 31)]
)
def test_every_estimate_counts_a_views_budget_and_the_gains(pico, asked, gain):
    chains = [pico.attach(SMART, 6, fixed_id=at) for at in range(2)]
    bus = pico.icled.Bus(2, sense=2)
    strips = bus.discover()
    view = pico.icled.View(strips)
    view.max_milliamps = 100
    leds = {"bus": bus, "view": view, "strip": strips[0], "broadcast": bus.strip(0)}[asked]
    for strip in strips:
        strip.set_gain(gain, gain, gain)
    (view if asked == "bus" else leds).fill(WHITE)
    estimate = leds.estimate_milliamps()
    leds.show()
    drawn = sum(each.milliamps for each in chains[: 2 if asked in ("bus", "view") else 1])
    assert drawn - 1e-6 <= estimate < drawn + 2
    assert 98 < counted(*chains) <= 100
