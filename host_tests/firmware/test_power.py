"""One strip's budget, against what the LEDs draw, and LEDs that lose power."""

import pytest

from support import SMART, WIDE, counted, record_edges, shown


def white(pico, count, **options):
    strip = pico.icled.Strip(2, count, **options)
    strip.fill(0xFFFFFF)
    return strip


@pytest.mark.parametrize("wiring", [{}, {"direction": 4}], ids=str)
def test_refresh_gives_back_gains_and_configuration_and_asks_nothing(pico, wiring):
    leds = pico.attach(SMART, 30, **wiring)
    leds.alter_answer = lambda _: pytest.fail("the LEDs were made to answer")
    strip = white(pico, 30, part=SMART, max_milliamps=300, **wiring)
    strip.set_gain(0, 0, 0)
    strip.set_gain(1, 2, 3, index=7)
    strip.configure(pwm_hz=2500, immediate=True)
    shown(strip)
    words = list(leds.setup_words)
    leds.power_cycle()
    strip.refresh()
    shown(strip)
    assert leds.setup_words == words
    assert 295 < counted(leds) <= 300
    assert 0 <= strip.estimate_milliamps() - leds.milliamps < 2


@pytest.mark.parametrize("part", [SMART, "WS2812B", WIDE])
def test_refresh_with_nothing_to_send_is_silent(pico, part):
    pico.attach(part, 3)
    strip = white(pico, 3, part=part)
    for _ in range(2):
        shown(strip)
        edges = record_edges(pico.wire())
        strip.refresh()
        strip.wait()
        assert edges == []
        if part != "WS2812B":
            strip.set_gain(31, 31, 31)
    strip.deinit()
    with pytest.raises(ValueError, match="deinit"):
        strip.refresh()


@pytest.mark.parametrize("classes", [[20] * 12, [12] * 11 + [20], [5] * 12])
@pytest.mark.parametrize("hearing", ["opening", "probe", "fixed_id"])
def test_the_budget_uses_a_higher_class_once_it_is_heard(pico, hearing, classes):
    leds = pico.attach(SMART, 12)
    leds.rated_ma = classes
    strip = white(pico, None if hearing == "opening" else 12, max_milliamps=200, sense=2)
    shown(strip)
    if hearing != "opening":
        getattr(strip, hearing)()
    assert leds.milliamps <= 200
    shown(strip)
    assert leds.milliamps <= strip.estimate_milliamps() <= 200
    assert leds.colors[0][0] == (68 if 20 in classes else 114)


@pytest.mark.parametrize("index", [None, 4])
def test_a_gain_changes_no_level(pico, index):
    leds = pico.attach(SMART, 12)
    strip = white(pico, 12, max_milliamps=100)
    strip.set_gain(0, 0, 0)
    shown(strip)
    before = leds.colors, leds.frames
    strip.set_gain(31, 31, 31, index)
    assert (leds.colors, leds.frames) == before
    assert leds.milliamps <= 100


def test_the_budget_holds_when_the_supply_dips_and_brings_the_gain_back(pico):
    leds = pico.attach(SMART, 60)
    strip = white(pico, 60, part=SMART, max_milliamps=400)
    strip.set_gain(0, 0, 0)
    shown(strip)
    assert 0 <= strip.estimate_milliamps() - leds.milliamps < 5
    leds.power_cycle()
    shown(strip)
    assert 390 < leds.milliamps <= 400


def test_leds_without_a_name_count_as_ws2812bs(pico):
    leds = pico.attach("WS2812B", 30)
    strip = white(pico, 30, max_milliamps=400)
    shown(strip)
    assert 390 < leds.milliamps <= strip.estimate_milliamps() <= 400


@pytest.mark.parametrize("answering", [12, 6])
@pytest.mark.parametrize("owner", ["strip", "view"])
def test_they_count_as_the_default_part_once_all_have_answered(pico, owner, answering):
    leds = pico.attach(SMART, answering)
    strip = white(pico, 12, sense=2)
    limited = strip if owner == "strip" else pico.icled.View(strip)
    limited.max_milliamps = 200
    shown(limited)
    assert leds.colors[0] == (66,) * 3  # (200 - 12 * 1 mA) / (36 * 20 mA)
    strip.probe()
    shown(limited)
    assert leds.colors[0] == (114 if answering == 12 else 66,) * 3  # with 0.5 and 12 mA


@pytest.mark.parametrize("strip_id", [0, 1])
def test_so_do_those_on_a_bus_that_have_not_answered(pico, strip_id):
    strip = pico.icled.Bus(2, sense=2).strip(strip_id, 30)
    strip.fill(0xFFFFFF)
    assert strip.estimate_milliamps() == 30 * (1 + 3 * 20)
