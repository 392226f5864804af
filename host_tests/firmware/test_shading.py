"""Brightness, gamma, gain and the power budget, against the current that the models draw."""

import pytest

from icled_host.leds.datasheets import DATASHEETS, GAIN_TABLE_MA
from support import LAYOUTS, SMART, WIDE, counted, shown


def test_brightness_and_gamma_change_the_frame_and_not_the_pixels(pico):
    leds = pico.attach(SMART, 1)
    strip = pico.icled.Strip(2, 1, brightness=0.5)
    strip[0] = (255, 128, 10)
    shown(strip)
    assert leds.colors == [(127, 64, 5)]
    strip.brightness, strip.gamma = 1, 2.2
    shown(strip)
    assert leds.colors == [(255, 56, 0)]
    assert (strip[0], strip.brightness, strip.gamma) == ((255, 128, 10), 1, pytest.approx(2.2))


@pytest.mark.parametrize("part", [SMART, WIDE])
def test_white_at_each_255th_of_brightness(pico, part):
    leds = pico.attach(part, 1)
    strip = pico.icled.Strip(2, 1, part=part)
    strip.fill(0xFFFFFF)
    for step in (*range(8), 127, 128, *range(250, 256)):
        strip.brightness = step / 255
        shown(strip)
        assert leds.colors[0][0] >> leds.sheet.bits // 3 - 8 == step


def test_a_fraction_that_misses_its_end_by_rounding_is_that_end(pico):
    strip = pico.icled.Strip(2, 1, brightness=0)
    for step, end in ((0.05, 1), (-0.05, 0), (0.1, 1)):
        for _ in range(round(1 / abs(step))):
            strip.brightness += step
        assert strip.brightness == end
    strip.fill(0xFFFFFF)
    for almost in (1.0000002, 0.9999999):
        strip.fade(almost)
        assert strip[0] == pico.icled.hsv(0, 1 - almost, almost) == (255, 255, 255)


def test_dim_8_bit_fades_stay_smooth_on_48_bit_parts(pico):
    leds = pico.attach(WIDE, 86)
    strip = pico.icled.Strip(2, 86, part=WIDE, brightness=0.1, gamma=2.2)
    values = [min(255, value) for value in range(258)]
    strip.load(bytes(values))
    shown(strip)
    levels = [level for color in leds.colors for level in color]
    assert levels == pytest.approx([6553.5 * (v / 255) ** 2.2 for v in values], abs=3)
    assert len(set(levels)) > 230


def test_16_bit_colours_follow_the_gamma_curve(pico):
    leds = pico.attach(WIDE, 2)
    strip = pico.icled.Strip(2, 2, part=WIDE, depth=16, gamma=2.2)
    values = [0, 1000, 12345, 40000, 65534, 65535]
    strip[:] = [values[:3], values[3:]]
    shown(strip)
    expected = [65535 * (value / 65535) ** 2.2 for value in values]
    assert [*leds.colors[0], *leds.colors[1]] == pytest.approx(expected, abs=2)


@pytest.mark.parametrize("part", [sheet.name for sheet in DATASHEETS[:9]])
def test_the_budget_holds_and_the_estimate_matches(pico, part):
    leds = pico.attach(part, 20)
    strip = pico.icled.Strip(2, 20, part=part)
    strip.fill((200, 100, 40))
    if leds.sheet.pwm_hz or leds.sheet.bits == 48:
        strip.set_gain(30, 3, 17)
    if leds.sheet.pwm_hz:
        strip.set_gain(0, 31, 0, index=5)
    shown(strip)
    assert strip.estimate_milliamps() == pytest.approx(leds.milliamps, abs=0.01)
    strip.max_milliamps = 90
    shown(strip)
    assert 87 < counted(leds) <= 90  # a level more on each channel is 2.8 mA
    assert leds.milliamps - 1e-6 <= strip.estimate_milliamps() <= min(90, leds.milliamps + 3)
    red, green, blue = leds.colors[0]
    assert (green / red, blue / red) == pytest.approx((0.5, 0.2), abs=0.04)
    assert (set(leds.colors), set(strip)) == ({(red, green, blue)}, {(200, 100, 40)})
    strip.max_milliamps = 20 * leds.sheet.idle_ma
    shown(strip)
    assert set(leds.colors) == {(0, 0, 0)}


def test_a_budget_that_is_not_exceeded_changes_nothing(pico):
    leds = pico.attach(SMART, 2)
    strip = pico.icled.Strip(2, 2, part=SMART, max_milliamps=73)
    strip.fill(0xFFFFFF)
    shown(strip)
    assert leds.colors == [(255, 255, 255)] * 2


def test_bad_settings_are_refused_with_their_range(pico):
    strip = pico.icled.Strip(2, 10, part=SMART, brightness=0.5, gamma=2, max_milliamps=100)
    for name, values, text in [
        ("brightness", (-0.1, 1.01, float("nan")), "from 0 to 1"),
        ("gamma", (0, -1, float("nan"), float("inf")), "from 0.01 to 100"),
        ("max_milliamps", (4.9, 0, float("nan")), "5 mA idle.* from 5 to"),
    ]:
        for value in values:
            with pytest.raises(ValueError, match=text):
                setattr(strip, name, value)
        with pytest.raises(TypeError, match=text):
            setattr(strip, name, "1")
    assert (strip.brightness, strip.gamma, strip.max_milliamps) == (0.5, 2, 100)


@pytest.mark.parametrize(("position", "pad"), LAYOUTS[:-1])
def test_48_bit_gain_rides_on_every_frame(pico, position, pad):
    layout = {"gain_position": position, "gain_pad": pad}
    leds = pico.attach(WIDE, 3, **layout)
    strip = pico.icled.Strip(2, 3, part=WIDE, depth=16, **layout)
    strip.set_gain(31, 20, 1)
    for level in (1, 0x8001, 0xFFFF):
        leds.power_cycle()
        strip.fill((level, 2, level))
        shown(strip)
        assert (leds.gains, leds.colors) == ([(31, 20, 1)] * 3, [(level, 2, level)] * 3)


def test_48_bit_currents_come_from_the_table(pico):
    leds = pico.attach(WIDE, 1)
    strip = pico.icled.Strip(2, 1, part=WIDE)
    for code, milliamps in enumerate(GAIN_TABLE_MA):
        assert strip.set_current(milliamps, 6.3, 6.4) == pytest.approx((milliamps, 6.24, 6.47))
        shown(strip)
        assert leds.gains == [(code, 15, 16)]
    with pytest.raises(ValueError, match="0.71 to 12"):
        strip.set_current(0.5, 1, 1)
    with pytest.raises(pico.icled.UnsupportedError, match="single LEDs"):
        strip.set_gain(1, 1, 1, index=0)
    with pytest.raises(pico.icled.UnsupportedError, match="no gain is sent"):
        pico.icled.Strip(3, 1, part=WIDE, gain_position="none").set_gain(1, 1, 1)


def test_the_sk9814_takes_green_first_for_gains_too(pico):
    leds = pico.attach("SK9814", 1)
    strip = pico.icled.Strip(2, 1, part="SK9814")
    strip.set_gain(1, 2, 3)
    shown(strip)
    assert (strip.byteorder, leds.gains) == ("GRB", [(1, 2, 3)])


def test_strips_that_were_shaded_alike_can_part_ways(pico):
    leds = [pico.attach("WS2812B", 1, pin=pin) for pin in (2, 3, 4)]
    strips = [pico.icled.Strip(pin, 1, part="WS2812B", gamma=2) for pin in (2, 3, 4)]
    pico.icled.View(strips)  # on CircuitPython, this makes them share a table
    for changed, expected in (None, [64, 64, 64]), (1, [64, 32, 64]), (0, [32, 32, 64]):
        if changed is not None:
            strips[changed].brightness = 0.5
        for strip in strips:
            strip.fill((128, 0, 0))
            shown(strip)
        assert [each.colors[0][0] for each in leds] == expected
