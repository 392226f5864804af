"""A share of the light for each LED."""

import itertools
import random

import numpy as np
import pytest

from support import SMART, WIDE, counted, shown
from support.interrupts import called_back_at, cuts

RGBW = "SK6812RGBW"
ITEMS = [1, 0.83, (0.9, 1, 0.5), 0, [0.25, 0, 1]]


def shares(items):
    return np.array([np.broadcast_to(item, 3) for item in items])


def light(leds):
    """Each channel's level, with any white put back."""
    colors = np.array(leds.colors)
    return colors[:, :3] + colors[:, 3:].sum(axis=1, keepdims=True)


@pytest.mark.parametrize(
    ("part", "depth"), [(SMART, 8), ("WS2811", 8), (RGBW, 8), ("SK9814", 8), (WIDE, 16)]
)
@pytest.mark.parametrize(
    "shading",
    [{}, {"brightness": 0.6}, {"gamma": 2.2}, {"white": (255, 200, 90)}],
    ids=lambda shading: "".join(shading),
)
def test_each_led_gives_its_share_of_what_it_gave(pico, part, depth, shading):
    leds, chance = pico.attach(part, 5), random.Random(1)
    strip = pico.icled.Strip(2, 5, part=part, depth=depth, **shading)
    full = 2**depth - 1
    strip[:] = colors = [(full,) * 3] + [tuple(chance.sample(range(full), 3)) for _ in range(4)]
    shown(strip)
    before = light(leds)
    strip.calibration = ITEMS
    shown(strip)
    assert light(leds) == pytest.approx(
        before * shares(ITEMS), abs=4 if leds.sheet.bits == 48 else 0.51
    )
    assert light(leds)[3].tolist() == [0, 0, 0]
    assert (light(leds)[0].tolist(), list(strip)) == (before[0].tolist(), colors)
    strip.calibration = None
    shown(strip)
    assert (light(leds).tolist(), strip.calibration) == (before.tolist(), None)


@pytest.mark.parametrize("part", [SMART, WIDE])
@pytest.mark.parametrize("count", [1, 320, 321, 700])
def test_any_length_and_any_shares(make_pico, runtime, part, count):
    pico, chance = make_pico(runtime), random.Random(count)
    leds, depth = pico.attach(part, count), 16 if part == WIDE else 8
    strip = pico.icled.Strip(2, count, part=part, depth=depth, max_milliamps=1e5)
    strip[:] = colors = [tuple(chance.choices(range(2**depth), k=3)) for _ in range(count)]
    items = [[round(chance.random(), 4) for _ in range(3)] for _ in range(count)]
    strip.calibration = iter(items)
    shown(strip)
    assert light(leds) == pytest.approx(colors * shares(items), abs=4 if depth == 16 else 0.51)
    assert strip.calibration == tuple(map(tuple, items))
    assert strip.estimate_milliamps() == pytest.approx(leds.milliamps, abs=0.01)


def test_four_bins_come_out_alike_at_any_gamma_and_brightness(pico):
    bins, leds = [250, 320, 500, 630], pico.attach("N0M66S12IC", 4)
    strip = pico.icled.Strip(2, 4, part="N0M66S12IC")
    strip.calibration = [250 / mcd for mcd in bins]
    strip.fill((200, 200, 200))
    for strip.gamma, strip.brightness in (1, 1), (2.2, 1), (2.2, 0.3), (1, 1):
        shown(strip)
        expected = 250 * (200 / 255) ** strip.gamma * strip.brightness
        assert light(leds)[:, 0] / 65535 * bins == pytest.approx([expected] * 4, abs=0.05)


def test_a_slow_fade_at_depth_16_never_steps_back(make_pico, runtime):
    pico = make_pico(runtime)
    leds, strip = pico.attach(WIDE, 300), pico.icled.Strip(2, 300, part=WIDE, depth=16)
    strip[:] = [(level, level + 500, level + 65236) for level in range(300)]
    for share in 0.003, 0.397, 0.9999:
        strip.calibration = [share] * 300
        shown(strip)
        assert np.diff(light(leds), axis=0).min() >= 0


@pytest.mark.parametrize(("part", "depth"), [(SMART, 8), (SMART, 16), (RGBW, 8)])
@pytest.mark.parametrize("dither_first", [False, True])
def test_dithering_shows_shares_between_two_steps(make_pico, runtime, part, depth, dither_first):
    pico = make_pico(runtime)
    leds = pico.attach(part, 5)
    strip = pico.icled.Strip(2, 5, part=part, depth=depth, dither=dither_first or depth == 16)
    strip.calibration = ITEMS
    strip.dither = True
    strip.fill((3 * 257,) * 3 if depth == 16 else (3, 3, 3))
    total = 0
    for _ in range(32):
        shown(strip)
        total += light(leds)
    assert total / 32 == pytest.approx(3 * shares(ITEMS), abs=0.05)


@pytest.mark.parametrize(
    "options", [{"part": SMART}, {"part": WIDE}, {"part": RGBW}, {"part": SMART, "dither": True}]
)
def test_a_strips_budget_sees_the_result(pico, options):
    leds = pico.attach(options["part"], 20)
    strip = pico.icled.Strip(2, 20, max_milliamps=100, **options)
    strip.fill("white")
    strip.calibration = [0.1] * 20
    shown(strip)
    assert light(leds) == pytest.approx(np.full((20, 3), 0.1 * leds.full_scale), 0.001, 0.51)
    strip.calibration = [1, 0.5] * 10
    shown(strip)
    assert 97 < leds.milliamps <= 100
    assert light(leds)[1] == pytest.approx(light(leds)[0] / 2, abs=2)
    strip.max_milliamps = 60
    strip.wait()
    assert 57 < leds.milliamps <= 60


@pytest.mark.parametrize("budget", [None, "bus", "view"])
def test_on_a_bus_and_through_a_view(pico, budget):
    chains = [pico.attach(SMART, 5, fixed_id=number) for number in range(2)]
    bus = pico.icled.Bus(2, sense=2, max_milliamps=100 if budget == "bus" else None)
    first, _ = bus.discover()
    view = pico.icled.View(bus, list(range(9, -1, -1)))
    if budget == "view":
        view.max_milliamps = 100
    first.calibration = ITEMS
    view.fill("white")
    for show in (view, bus, first):
        shown(show)
        assert light(chains[0]) == pytest.approx(light(chains[1]) * shares(ITEMS), abs=2)
        assert 97 < counted(*chains) <= (100 if budget else 400)
    before = chains[0].colors
    chains[0].power_cycle()
    assert (bus.refresh(), chains[0].colors) == ([], before)


def test_the_leds_that_sleep_keeps_lit_are_calibrated(pico):
    leds, strip = pico.attach(SMART, 2), pico.icled.Strip(2, 2)
    strip.fill((100, 100, 100))
    strip.calibration = [0.5, 1]
    strip.sleep(1)
    assert leds.colors == [(50, 50, 50), (0, 0, 0)]


def test_it_reads_back_as_a_copy_and_auto_write_shows_it(pico):
    leds, strip = pico.attach(SMART, 5), pico.icled.Strip(2, 5, auto_write=True)
    strip.fill((100, 100, 100))
    strip.calibration = ITEMS
    assert leds.colors[1] == (83, 83, 83)
    assert strip.calibration == (1, 0.83, (0.9, 1, 0.5), 0, (0.25, 0, 1))


@pytest.mark.parametrize(
    ("items", "error", "reason"),
    [
        ([1, 1], ValueError, r"\[2\] is missing: it needs 3"),
        ([], ValueError, r"\[0\] is missing"),
        ([1] * 4, ValueError, r"\[3\] is one too many"),
        ([1, 1.2, 1], ValueError, r"\[1\] must be a number from 0 to 1, not 1.2"),
        ([1, 1, -0.1], ValueError, r"\[2\] must be"),
        ([float("nan"), 1, 1], ValueError, r"\[0\] must be"),
        ([1, (1, 255, 1), 1], ValueError, r"\[1\] must be a number from 0 to 1, not 255"),
        ([1, 1, (1, 1, 1, 1)], ValueError, r"\[2\] must be one share, or three"),
        ([1, "0.5", 1], TypeError, r"\[1\] must be a number"),
        ([1, None, 1], TypeError, r"\[1\] must be a number"),
        (0.5, TypeError, "a list with an item for each LED"),
        ("111", TypeError, "a list with an item for each LED"),
        ({0: 1, 1: 1, 0.5: 1}, TypeError, "a list with an item for each LED"),
    ],
    ids=str,
)
def test_a_wrong_item_is_named_and_changes_nothing(make_pico, items, error, reason):
    pico = make_pico()
    leds, strip = pico.attach(SMART, 3), pico.icled.Strip(2, 3)
    strip.calibration = [0.5] * 3
    with pytest.raises(error, match="calibration.*" + reason):
        strip.calibration = items
    strip.fill(100)
    shown(strip)
    assert (strip.calibration, leds.colors) == ((0.5,) * 3, [(0, 0, 50)] * 3)


def test_what_else_is_refused(make_pico):
    icled = make_pico().icled
    strip = icled.Strip(2, 4)
    with pytest.raises(ValueError, match="too many"):
        strip.calibration = itertools.repeat(1)
    for leds in (icled.View(strip), icled.Matrix(strip, 2, 2)):
        with pytest.raises(AttributeError, match="on each Strip"):
            leds.calibration = [1] * 4
    strip.deinit()
    with pytest.raises(ValueError, match="deinit"):
        strip.calibration = [1] * 4


def test_its_code_loads_when_it_is_set_and_not_in_show(make_pico, runtime):
    pico = make_pico(runtime)
    strip, modules = pico.icled.Strip(2, 2), pico.interpreter.modules
    assert (strip.calibration, [name for name in modules if "calibration" in name]) == (None, [])
    strip.calibration = [1, 0.5]
    before = set(modules)
    strip.brightness = 0.5
    strip.show()
    assert set(modules) == before


@pytest.mark.parametrize(("old", "new"), [(None, [0.5]), ([0.25], [0.5]), ([0.25], None)])
def test_a_setting_that_is_cut_short_or_interrupted_shows_as_it_reads(make_pico, runtime, old, new):
    pico = make_pico(runtime)
    leds = pico.attach(SMART, 1)

    def prepare():
        strip = pico.icled.Strip(2, 1)
        strip.fill(100)
        strip.calibration = old
        return strip

    def check(strip):
        shown(strip)
        assert leds.colors == [(0, 0, 100 * (strip.calibration or [1])[0])]

    def change(strip):
        strip.calibration = new

    for strip in cuts(list, prepare, change):
        check(strip)
    for step in itertools.count(1):
        strip = prepare()
        if not called_back_at(step, lambda s=strip: change(s), lambda s=strip: check(s)):
            break
        check(strip)
    assert step > 10
