"""Shading a whole View. test_bus_power.py and test_cut_calls.py try its budget at random."""

import itertools

import pytest

from support import SMART, WIDE, shown
from support.interrupts import called_back_at, cuts

PARTS = ("WS2812B", "WS2812B", SMART)


def panels(pico, parts=PARTS, budget=200, count=10):
    chains = [pico.attach(part, count, pin) for pin, part in enumerate(parts, 2)]
    strips = [pico.icled.Strip(pin, count, part=part) for pin, part in enumerate(parts, 2)]
    view = pico.icled.View(strips)
    view.max_milliamps = budget
    return view, strips, chains


def drawn(chains):
    return sum(leds.milliamps for leds in chains)


def test_one_background_has_one_level_on_every_panel(pico):
    view, strips, chains = panels(pico, (*PARTS, WIDE))
    screen = pico.icled.Matrix(view, 10, 4)
    screen.fill("blue")
    strips[0].fill("white", start=1)
    estimate = screen.estimate_milliamps()
    shown(screen)
    blues = [leds.colors[0][2] * 255 // leds.full_scale for leds in chains]
    assert max(blues) - min(blues) <= 1
    assert len(set(blues[:3])) == 1
    assert 195 < drawn(chains) <= estimate <= 200 == screen.max_milliamps


def test_one_strip_gets_what_the_others_leave(pico):
    _, (first, second, _), chains = panels(pico)
    first.fill((0, 0, 128))
    shown(first)
    second.fill("white")
    estimate = second.estimate_milliamps()
    shown(second)
    assert (chains[0].colors[0], 197 < drawn(chains) <= 200) == ((0, 0, 128), True)
    assert chains[1].milliamps == pytest.approx(estimate, abs=3)
    first.fill(0)
    shown(first)
    shown(second)
    assert (chains[1].milliamps > 180, drawn(chains) <= 200) == (True, True)


def test_a_buss_show_dims_its_strips_alike_and_a_higher_gain_only_if_it_must(pico):
    chains = [pico.attach(SMART, count) for count in (6, 12)]
    bus = pico.icled.Bus(2, sense=2)
    strips = bus.discover()
    view = pico.icled.View(bus)
    view.max_milliamps = 100
    strips[0].set_gain(0, 0, 0)
    view.fill(0x101010)
    shown(bus)
    strips[0].set_gain(31, 31, 31)
    assert {leds.colors[0] for leds in chains} == {(16, 16, 16)}
    view.fill("white")
    shown(bus)
    assert (len({leds.colors[0] for leds in chains}), 97 < drawn(chains) <= 100) == (1, True)


@pytest.mark.parametrize("before", [None, 1000])
def test_lowering_it_dims_what_is_shown_at_once_and_alike(pico, before):
    view, _, chains = panels(pico, (*PARTS, WIDE), before)
    view.fill((200, 0, 0))
    shown(view)
    view.fill("blue")  # drawn, but not shown
    view.max_milliamps = 200
    view.wait()
    assert len({leds.colors[0] for leds in chains[:3]}) == 1
    assert [leds.colors[0][1:] for leds in chains] == [(0, 0)] * 4
    assert 195 < drawn(chains) <= 200


def test_the_budget_belongs_to_the_strips(pico):
    _, strips, chains = panels(pico)
    View, stranger = pico.icled.View, pico.icled.Strip(9, 1)
    again = View(strips[::-1], [0, 10, 20])
    for leds in (View(strips[:2]), View([*strips, stranger])):
        assert leds.max_milliamps is None
        with pytest.raises(ValueError, match="share a budget of 200 mA"):
            leds.max_milliamps = 500
    for bad, error in ((10, ValueError), ("1", TypeError), (float("nan"), ValueError)):
        with pytest.raises(error, match="25 mA idle"):
            again.max_milliamps = bad
    assert again.max_milliamps == 200
    strips[0].max_milliamps = 30
    View(strips).fill("white")
    shown(again)
    assert (chains[0].milliamps <= 30, 190 < drawn(chains) <= 200) == (True, True)
    again.max_milliamps = None
    shown(again)
    assert (again.max_milliamps, chains[1].colors[0]) == (None, (255, 255, 255))


def test_a_closed_strip_still_counts_and_the_rest_can_end_the_budget(pico):
    _, (first, *rest), chains = panels(pico)
    first.fill("red")
    shown(first)
    first.deinit()
    view = pico.icled.View(rest)
    view.fill("white")
    shown(view)
    assert (view.max_milliamps, drawn(chains) <= 200) == (200, True)
    view.max_milliamps = None
    assert view.max_milliamps is None


def test_two_budgets_and_a_free_strip_in_one_view(make_pico, runtime):
    pico = make_pico(runtime)
    view, strips, chains = panels(pico, ["WS2812B"] * 5, None)
    pico.icled.View(strips[0:3:2]).max_milliamps = 100
    pico.icled.View(strips[1:4:2]).max_milliamps = 300
    view.fill("white")
    for _ in range(50):
        shown(view)
    found = [leds.milliamps for leds in chains]
    assert found == pytest.approx([50, 150, 50, 150, 610], abs=2.5)


def test_a_stuck_pin_keeps_its_share_and_no_other_dark(make_pico, runtime):
    pico = make_pico(runtime)
    view, strips, chains = panels(pico)
    strips[0].fill((128, 0, 0))
    shown(view)
    strips[0]._line.port.start = strips[0]._line.start = lambda _: False
    strips[0].fill(0)
    strips[1].fill("white")
    with pytest.raises(pico.icled.LineError):
        view.show()
    assert (chains[1].milliamps > 70, drawn(chains) <= 200) == (True, True)


@pytest.mark.parametrize(
    ("main", "timer"), [*itertools.product(["view", "pin", "fan", "lower"], repeat=2)]
)
def test_it_holds_when_a_timer_comes_at_any_line(make_pico, sample, main, timer):
    pico = make_pico()
    pico.chip.call_ns = 200_000
    chains = [pico.attach(SMART, 2, pin) for pin in (2, 3, 4)]
    strips = [
        pico.icled.Strip(2, 2),
        pico.icled.Strip(3, 2),
        *pico.icled.Bus(4, sense=4).discover(),
    ]
    view = pico.icled.View(strips)

    def call(name, pin):
        if name == "lower":
            return lambda: setattr(view, "max_milliamps", 20)
        return {"view": view, "pin": strips[pin], "fan": strips[2]}[name].show

    for line in sample(range(1, 420), 25):
        view.max_milliamps = 40
        view.fill(0x202020)
        shown(view)
        view.fill("white")
        called_back_at(line, call(main, 0), call(timer, 1))
        view.wait()
        assert 10 < drawn(chains) <= view.max_milliamps, line


@pytest.mark.parametrize(
    ("name", "value"), [("brightness", 0.5), ("gamma", 2), ("white", (9, 8, 7)), ("dither", True)]
)
def test_a_setting_reaches_all_strips_or_none(make_pico, runtime, sample, name, value):
    icled = make_pico(runtime).icled
    strips = [icled.Strip(pin, 2) for pin in (2, 3, 4)]
    screen, before = icled.Matrix(icled.View(strips), 2, 2), getattr(strips[0], name)

    def prepare():
        setattr(screen, name, before)

    for _ in cuts(sample, prepare, lambda _: setattr(screen, name, value)):
        assert getattr(strips[0], name) == getattr(strips[1], name) == getattr(screen, name)
    setattr(screen, name, value)
    with pytest.raises((TypeError, ValueError)):
        setattr(screen, name, "much")
    assert [getattr(strip, name) for strip in strips] == [value, value, before]


def test_a_setting_that_one_strip_refuses_changes_none(pico):
    icled = pico.icled
    options = {"depth": 16, "dither": True}
    strips = [icled.Strip(2, 1, part=WIDE, **options), icled.Strip(3, 1, **options)]
    with pytest.raises(icled.UnsupportedError):
        icled.View(strips).dither = False
    assert [strip.dither for strip in strips] == [True, True]


def test_a_strip_with_a_budget_of_its_own_loads_no_code_for_groups(make_pico, runtime):
    pico = make_pico(runtime)
    strip = pico.icled.Strip(2, 9, max_milliamps=200)
    strip.fill("white")
    shown(strip)
    strip.max_milliamps = 100
    assert strip.estimate_milliamps() == pytest.approx(100, abs=0.1)
    assert "icled._power.groups" not in pico.interpreter.modules


def test_a_view_without_a_budget_loads_none_of_its_code(make_pico, runtime):
    pico = make_pico(runtime)
    view, _, _ = panels(pico, budget=None)
    view.brightness = 0.5
    shown(view)
    assert (view.max_milliamps, "icled._power.groups" in pico.interpreter.modules) == (None, False)
