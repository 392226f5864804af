"""The models, fed with edges made here, must report what the datasheets forbid."""

import pytest

from icled_host.leds.chains import make_leds
from icled_host.leds.wire import Wire
from support import SMART, WIDE

RELEASE = None


def bits(text, short=0.3, long=0.9):
    return [
        step
        for bit in text
        for step in ((True, long if bit == "1" else short), (False, short if bit == "1" else long))
    ]


def play(part, steps, prepare=None):
    """Takes (level, microseconds) steps."""
    wire, leds = Wire(2), make_leds(part, 1, 0)
    wire.attach(leds)
    if prepare:
        prepare(leds)
    time = 1e6
    for level, microseconds in steps:
        wire.drive(time, 2, level)
        time += 1000 * microseconds
    wire.advance(time + 1e6)
    return leds, [violation.message for violation in wire.violations]


PIXEL = "000000010000001000000011"
RESET = [(False, 300)]
TH50 = [(True, 20), (False, 10), (True, 50)]
SET_ID = [(True, 40), (False, 10), *bits("00010001")]


def test_good_frames():
    leds, violations = play(SMART, bits(PIXEL))
    assert (leds.colors, violations) == ([(2, 1, 3)], [])
    leds, violations = play(WIDE, bits(PIXEL * 2 + "000010001000011", 0.24, 0.48))
    assert (leds.colors, leds.gains, violations) == ([(0x0102, 0x0301, 0x0203)], [(1, 2, 3)], [])


@pytest.mark.parametrize(
    ("part", "steps", "text"),
    [
        (SMART, bits(PIXEL, short=0.14), "T0H of 140 ns"),
        (SMART, bits(PIXEL, long=1.06), "T0L of 1060 ns"),
        (WIDE, bits("1" * 63, 0.24, 0.53), "T1H of 530 ns"),
        (WIDE, bits("1" * 64, 0.24, 0.48), "does not fit the gain layout"),
        (SMART, bits(PIXEL + "0"), "25 bits is not whole LEDs"),
        (SMART, [*bits(PIXEL), (False, 240), *bits(PIXEL)], "short of a 250 us reset"),
        ("WS2812B", [*bits(PIXEL), (False, 270), *bits(PIXEL)], "short of a 280 us reset"),
        (SMART, [(True, 28), (False, 1)], "28.0 us means nothing"),
        (
            SMART,
            [(True, 20), (False, 13), (True, 50), (False, 1), (RELEASE, 1)],
            "13.0 us is wrong",
        ),
        (SMART, [(True, 20), *RESET, *bits("001" + "0" * 21)], "reserved bit"),
        (SMART, [*TH50, (RELEASE, 1)], "released while high"),
        (SMART, [*TH50, (False, 6), (RELEASE, 1)], "drove the line at once"),
        (SMART, [*TH50, (False, 1), (RELEASE, 100), (False, 1)], "drove the line at once"),
        (SMART, [*SET_ID, (False, 8.5), (RELEASE, 1)], "not released within 8 us"),
        (SMART, [(True, 40), (False, 10), *bits("01010000")], "no command 50"),
    ],
)
def test_violations(part, steps, text):
    assert text in play(part, steps)[1][0]


@pytest.mark.parametrize(
    ("steps", "text"),
    [([*bits("1"), (False, 900), *bits(PIXEL)], "within 1 ms"), (bits(PIXEL), "short wake pulse")],
)
def test_sleeping_leds_miss_what_comes_too_soon(steps, text):
    leds, violations = play(SMART, steps, lambda leds: setattr(leds, "asleep", [True]))
    assert (leds.frames, text in violations[0]) == (0, True)
