"""A setter that is cut short has acted whole, or not at all."""

import pytest

from support import SMART, WIDE, shown
from support.interrupts import cuts

BEFORE = {"brightness": 0.9, "gamma": 1.5, "white": (255, 255, 255), "max_milliamps": None}
BEFORE |= {"dither": False, "auto_write": False}
AFTER = {"brightness": 0.3, "gamma": 2.5, "white": (255, 200, 100), "max_milliamps": 30}
AFTER |= {"dither": True, "auto_write": True}


@pytest.mark.parametrize("part", [SMART, WIDE])
@pytest.mark.parametrize("first", [BEFORE, {}], ids=["shaded", "unshaded"])
@pytest.mark.parametrize("name", AFTER)
def test_a_strip_shows_what_its_settings_read(make_pico, runtime, name, first, part):
    pico = make_pico(runtime)
    pico.chip.call_ns = 200_000
    leds, twins = pico.attach(part, 3), pico.attach(part, 3, 3)

    def prepare():
        strip = pico.icled.Strip(2, 3, part=part, **first)
        strip.fill(0xF0F0F0)
        shown(strip)
        return strip

    for strip in cuts(list, prepare, lambda strip: setattr(strip, name, AFTER[name])):
        twin = pico.icled.Strip(3, 3, part=part, **{key: getattr(strip, key) for key in AFTER})
        for each in (strip, twin):
            each[1] = each[0] = each[2] = 0xE0E0E0
            each.wait() if each.auto_write else shown(each)
        step = 1 if strip.dither else 0
        assert sum(leds.colors, ()) == pytest.approx(sum(twins.colors, ()), abs=step)
