"""What a new user types first: it works, or the error names the cure."""

import pytest

from icled_host.leds.datasheets import DATASHEETS
from support import WIDE, shown

ORANGE = (255, 96, 0)


@pytest.mark.parametrize("depth", [8, 16])
def test_a_name_or_a_hex_code_goes_wherever_a_colour_does(pico, depth):
    icled, unit = pico.icled, 257 if depth == 16 else 1
    strip = icled.Strip(2, 8, part=WIDE, depth=depth, white="#ff8040")
    strip.fill("Orange")
    strip[0] = "#FF8801"
    strip[1:4] = ["red", 0x00FF00, "BLUE"]
    icled.Matrix(icled.View(strip, [4, (5, 6)]), 2, 1)[1, 0] = "cyan"
    expected = [(255, 136, 1), (255, 0, 0), (0, 255, 0), (0, 0, 255), ORANGE]
    expected += [(0, 255, 255)] * 2 + [ORANGE]
    assert list(strip) == [tuple(unit * level for level in color) for color in expected]
    strip[:] = ["red"] * 8
    icled.effects.blend(strip, "black", 1)
    assert (set(strip), strip.white) == ({(0, 0, 0)}, (255, 128, 64))
    strip.gradient(["black", "white"])
    assert strip[-1] == (255 * unit,) * 3
    assert icled.effects.Palette(["red", "orange"])[255] == icled.effects.mix(0, "orange", 1)


@pytest.mark.parametrize(("start", "stop"), [(2, 5), (0, 1), (-3, None), (4, 99), (5, 2), (-9, -5)])
def test_fill_takes_a_part_as_a_slice_does(pico, start, stop):
    leds = pico.attach(WIDE, 7)
    strip, expected = pico.icled.Strip(2, 7, part=WIDE, depth=16, auto_write=True), [(0, 0, 0)] * 7
    strip.fill((1, 256, 65535), start=start, stop=stop)
    strip.wait()
    expected[start:stop] = [(1, 256, 65535)] * len(expected[start:stop])
    assert (leds.colors, leds.frames) == (expected, 1)


@pytest.mark.parametrize("components", [(40, 0, 20), (255, 0, 0), (9, 1)])
def test_a_fill_without_its_brackets_is_refused(pico, components):
    strip = pico.icled.Strip(2, 30)
    for leds in (strip, pico.icled.View(strip), pico.icled.Matrix(strip, 6, 5)):
        with pytest.raises(TypeError, match="positional"):
            leds.fill(*components)
    assert set(strip) == {(0, 0, 0)}


def test_each_slip_names_its_cure_and_changes_nothing(pico):
    icled = pico.icled
    strip = icled.Strip(2, 8)
    colors = [("tan", "black, blue, cyan"), ("#12345", "#rrggbb"), ("#0x1234", "#rrggbb")]
    colors += [(color, "icled.neopixel") for color in ((1, 2, 3, 4), 0x01020304, "#01020304")]
    slips = [(lambda c=color: strip.fill(c, start=1), cure) for color, cure in colors]
    slips += [(lambda c=color: strip.__setitem__(0, c), cure) for color, cure in colors]
    for color in ((255, 0, 0), 0xFF0000, "red", [(255, 0, 0)]):
        slips += [(lambda c=color: strip.__setitem__(slice(2, 6), c), r"fill\(color, start=")]
    slips += [
        (lambda: strip.__setitem__(slice(3), "red"), "fill"),
        (lambda: strip.gradient("red"), "list of colours"),
        (lambda: strip.fill(1, stop=2.5), "stop must be an integer"),
        (lambda: icled.Strip(2, 8, "WS2812B"), "part='WS2812B'"),
        (lambda: icled.Strip(2, "WS2812B"), "part='WS2812B'"),
        (lambda: icled.Strip(2, 8, 0.5), "brightness=0.5"),
        (lambda: icled.Strip(2, 8, 4), "icled.neopixel"),
        (lambda: icled.Strip(2, 8, pixel_order="GRBW"), "icled.neopixel"),
        (lambda: icled.Strip(2, 8, pixel_order=(1, 0, 2, 3)), "icled.neopixel"),
        (lambda: icled.Strip(2, 8, part="rgbw"), "SK6812RGBW.*WS2814.*icled.neopixel"),
        (lambda: icled.Strip(2, 8, part="1312121320437"), "4 bits of gain"),
        (lambda: icled.Strip(2, 8, part="W\u00fcrth ICLED"), "another chip"),
    ]
    for slip, cure in slips:
        with pytest.raises((TypeError, ValueError), match=cure):
            slip()
    assert set(strip) == {(0, 0, 0)}


def test_things_say_what_they_are(pico):
    icled = pico.icled
    pico.attach("ARGB_GEN2", 12, pin=5)
    strip, bus = icled.Strip(2, 8, part="ws2813"), icled.Bus(5, "ARGB_GEN2", sense=5)
    fan = bus.discover()[0]
    view = icled.View([strip, fan])
    both = "WS2813 on GPIO2; ARGB_GEN2 on GPIO5, ID 1"
    assert [repr(each) for each in (strip, bus, fan.probe(), view, icled.Matrix(view, 5, 4))] == [
        "<Strip of 8 WS2813 on GPIO2>",
        "<Bus of ARGB_GEN2 on GPIO5, 12 LEDs in 1 strip>",
        "<12 LEDs of 12 mA, driven as ARGB_GEN2 on GPIO5>",
        f"<View of 20: {both}>",
        f"<Matrix of 5 x 4: {both}>",
    ]
    assert repr(bus.strip(0)) == "<Strip of 12 ARGB_GEN2 on GPIO5, broadcast>"
    bus.deinit()
    assert all(repr(each).endswith("closed>") for each in (bus, fan, view))


@pytest.mark.parametrize("part", [sheet.name for sheet in DATASHEETS if sheet.bits == 24])
def test_each_part_takes_our_pulses_in_its_own_order_and_within_its_budget(make_pico, part):
    pico = make_pico(exact=True)
    leds = pico.attach(part, 3)
    strip = pico.icled.Strip(2, 3, part=part.lower(), max_milliamps=20)
    strip[0] = (3, 2, 1)
    strip.show()
    shown(strip)
    assert leds.colors[0] == (3, 2, 1)
    strip.fill("white")
    shown(strip)
    assert 19 < leds.milliamps <= 20


def test_an_sk6112_answers_takes_gains_in_its_own_order_and_sleeps(pico):
    leds = pico.attach("SK6112-RG", 3)
    strip = pico.icled.Bus(2, part="SK6112", sense=2).discover(max_milliamps=30)[0]
    assert strip.set_current(12.8, 9.6, 6.4) == pytest.approx((12.8, 9.6, 6.4), abs=0.11)
    strip.fill("red")
    shown(strip)
    assert (leds.gains[0][::2], 29 < leds.milliamps <= 30) == ((31, 0), True)
    strip.sleep()
    assert all(leds.asleep)
