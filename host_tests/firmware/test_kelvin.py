"""kelvin(), against the CIE's points of the Planckian locus."""

import numpy as np
import pytest

from support import WIDE, shown

LOCUS = {1000: (0.6528, 0.3444), 2000: (0.5267, 0.4133), 2856: (0.4476, 0.4074)}
LOCUS |= {4000: (0.3805, 0.3768), 6500: (0.3135, 0.3237), 10000: (0.2807, 0.2884)}
LOCUS |= {20000: (0.2565, 0.2577)}
TO_XYZ = [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]


def light(temperature):
    x, y = LOCUS[temperature]
    return np.linalg.solve(TO_XYZ, [x, y, 1 - x - y])


@pytest.mark.parametrize("depth", [8, 16])
def test_it_follows_the_locus(pico, depth):
    top = (1 << depth) - 1
    for temperature in LOCUS:
        shares = np.maximum(0, light(temperature) / light(6500))
        expected = pytest.approx(tuple(top * shares / max(shares)), abs=top / 100)
        assert pico.icled.kelvin(temperature, depth=depth) == expected, temperature
    assert pico.icled.kelvin(6500, depth=depth) == (top,) * 3


@pytest.mark.parametrize("gamma", [1, 2.2])
def test_as_a_white_it_gives_the_same_light_at_any_gamma(pico, gamma):
    leds, warm = pico.attach("WS2812B", 1), pico.icled.kelvin(2700)
    strip = pico.icled.Strip(2, 1, part="WS2812B", gamma=gamma, white=warm)
    strip.fill("white")
    shown(strip)
    assert leds.colors == [warm]


def test_bad_input(pico):
    for temperature in (999, 20001, float("nan"), "warm", None):
        with pytest.raises((TypeError, ValueError), match="from 1000 to 20000"):
            pico.icled.kelvin(temperature)
    with pytest.raises(ValueError, match="8 or 16"):
        pico.icled.kelvin(2700, depth=12)


@pytest.mark.parametrize("white", [(255, 100.25, 3.5), (65535, 25764, 900)])
def test_at_depth_16_a_white_counts_finely(pico, white):
    leds, strip = pico.attach(WIDE, 1), pico.icled.Strip(2, 1, part=WIDE, depth=16, white=white)
    strip.fill("white")
    shown(strip)
    assert (strip.white, leds.colors[0]) == (white, pytest.approx((65535, 25764, 900), abs=2))
    with pytest.raises(ValueError, match="0 to 255"):
        strip.white = (300, 200, 100)


@pytest.mark.parametrize("temperature", [1000, 2700, 6500.0, 20000])
def test_a_temperature_as_the_white_is_refused(pico, temperature):
    icled, cure = pico.icled, rf"white=icled.kelvin\({temperature:.0f}\)"
    strip = icled.Strip(2, 3, white=0xFFCC8F)
    for leds in (strip, icled.View(strip)):
        with pytest.raises(ValueError, match=cure):
            leds.white = temperature
    for options in ({}, {"part": "SK9814", "depth": 16}, {"part": "SK6812RGBW"}):
        with pytest.raises(ValueError, match=cure):
            icled.Strip(2, 3, white=temperature, **options)
    assert strip.white == (255, 204, 143)
