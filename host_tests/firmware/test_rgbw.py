"""Strips with a white channel."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from icled_host.leds.chains import make_leds
from icled_host.leds.datasheets import find_datasheet
from support import SMART, feeds, shown

RGBW = "SK6812RGBW"


@pytest.mark.parametrize("part", [RGBW, "WS2814"])
def test_what_the_colours_have_in_common_goes_to_white(pico, part):
    leds, strip = pico.attach(part, 3), pico.icled.Strip(2, 3, part=part)
    strip[:] = colors = [(255, 180, 100), (9, 9, 9), (0, 5, 7)]
    shown(strip)
    assert leds.colors == [(155, 80, 0, 100), (0, 0, 0, 9), (0, 5, 7, 0)]
    assert (list(strip), strip.byteorder) == (colors, leds.sheet.order)
    assert strip.estimate_milliamps() == pytest.approx(leds.milliamps, abs=0.01)


def test_any_order_of_the_four_letters(make_pico, runtime):
    pico = make_pico(runtime)
    leds = make_leds(RGBW, 1, 0)
    pico.connect(leds, pico.wire(2))
    for order in map("".join, itertools.permutations("RGBW")):
        leds.sheet = replace(find_datasheet(RGBW), order=order)
        strip = pico.icled.Strip(2, 1, part=RGBW, order=order.lower(), white=(255, 255, 128))
        strip.fill((40, 30, 20))
        shown(strip)
        assert (leds.colors, strip.byteorder) == ([(30, 20, 0, 10)], order)


@pytest.mark.parametrize("dither", [False, True])
@pytest.mark.parametrize("color", [(255, 255, 255), (255, 255, 0), (250, 200, 120)], ids=str)
def test_the_budget_is_measured_after_the_white_is_taken_out(pico, color, dither):
    leds = pico.attach(RGBW, 20)
    strip = pico.icled.Strip(2, 20, part=RGBW, gamma=2.2, max_milliamps=220, dither=dither)
    strip.fill(color)
    for _ in range(8):
        shown(strip)
        assert 214 < leds.milliamps <= 220


def test_dithering_is_right_on_average_at_depth_16(make_pico, runtime):
    pico = make_pico(runtime)
    leds, strip = pico.attach(RGBW, 2), pico.icled.Strip(2, 2, part=RGBW, depth=16, dither=True)
    strip.fill((900, 400, 400))
    light = np.zeros(3)
    for _ in range(64):
        shown(strip)
        light += np.add(leds.colors[0][:3], leds.colors[0][3])
    assert light / 64 * 257 == pytest.approx([900, 400, 400], abs=9)


def test_views_effects_and_feeds_mix_it_with_other_parts(make_pico, runtime):
    pico = make_pico(runtime)
    icled, chains = pico.icled, [pico.attach("WS2814", 1), pico.attach(SMART, 1, 3)]
    screen = icled.Matrix(icled.View([icled.Strip(2, 1, part="WS2814"), icled.Strip(3, 1)]), 2, 1)
    icled.effects.blend(screen, (6, 4, 2), 1)
    shown(screen)
    assert [leds.colors for leds in chains] == [[(4, 2, 0, 2)], [(6, 4, 2)]]
    pool = feeds.Pool()
    pool.arrive(feeds.ddp(bytes(range(1, 7))))
    assert icled.feed.DDP(screen, pool=pool).poll()
    screen.wait()
    assert [leds.colors for leds in chains] == [[(0, 1, 2, 1)], [(4, 5, 6)]]


def test_what_is_refused_says_why(pico):
    icled = pico.icled
    strip, bus = icled.Strip(2, 2, 4, part=RGBW, pixel_order=(1, 0, 2, 3)), icled.Bus(3, sense=3)
    for call, error, reason in [
        (lambda: strip.fill((1, 2, 3, 4)), ValueError, "icled.neopixel"),
        (lambda: icled.Strip(2, 2, part=RGBW, order="GRB"), ValueError, "R, G, B and W"),
        (lambda: icled.Strip(2, 2, order="GRBW"), ValueError, "SK6812RGBW"),
        (lambda: icled.Strip(2, 2, part=RGBW, depth=16), icled.UnsupportedError, "dither"),
        (lambda: icled.Strip(2, part=RGBW), icled.UnsupportedError, "no feedback"),
        (lambda: icled.Bus(2, part=RGBW), icled.UnsupportedError, "no strip IDs"),
        (lambda: bus.plain(2, part="WS2814"), icled.UnsupportedError, "32 bits"),
        (lambda: strip.set_gain(1, 2, 3), icled.UnsupportedError, "no setup"),
        (lambda: strip.set_current(9, 9, 9), icled.UnsupportedError, "no setup"),
        (strip.sleep, icled.UnsupportedError, "no sleep"),
    ]:
        with pytest.raises(error, match=reason):
            call()
    assert strip.byteorder == "GRBW"
