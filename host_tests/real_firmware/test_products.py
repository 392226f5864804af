"""Calibration, and strips that join a bus, on real MicroPython and CircuitPython."""

import random

import numpy as np
import pytest

from icled_host.emulated.board import BoardError
from support import SMART, WIDE, counted

pytestmark = pytest.mark.firmware


@pytest.fixture
def fresh(board):
    """These load much code, which would crowd the heap of later tests."""
    board.soft_reset()
    board.execute("import icled")
    yield board
    board.soft_reset()
    board.execute("import icled")


def light(leds):
    colors = np.array(leds.colors)
    return colors[:, :3] + colors[:, 3:].sum(axis=1, keepdims=True)


@pytest.mark.parametrize(
    ("part", "count", "options"),
    [
        (SMART, 330, {}),
        (SMART, 7, {"gamma": 2.2, "white": (255, 200, 90)}),
        ("WS2814", 7, {"brightness": 0.7}),
        ("SK9814", 7, {"gamma": 2.2}),
        (WIDE, 330, {"depth": 16}),
    ],
    ids=["24-bit", "shaded", "RGBW", "48-bit", "depth 16"],
)
def test_each_led_gives_its_share_and_the_budget_sees_that(fresh, part, count, options):
    leds, chance = fresh.attach(part, count), random.Random(count)
    items = [1, (0, 0, 0.5), 0.83] + [
        tuple(round(chance.random(), 3) for _ in "rgb") for _ in range(4)
    ]
    fresh.execute(f"strip = icled.Strip(2, {count}, part={part!r}, **{options})")
    fresh.execute("strip.gradient(['white', 'gold', 'pink', 'blue']); strip.show()")
    expected = light(leds) * [np.broadcast_to(items[at % 7], 3) for at in range(count)]
    fresh.execute(f"items = {items}; strip.calibration = (items[n % 7] for n in range({count}))")
    fresh.execute("strip.show()")
    assert light(leds) == pytest.approx(expected, abs=4 if leds.sheet.bits == 48 else 0.51)
    read_back = fresh.evaluate("strip.calibration[:7]")  # 1.23 prints 0.091 as 0.09099999
    assert list(read_back) == [pytest.approx(item) for item in items]
    assert fresh.evaluate("strip.estimate_milliamps()") == pytest.approx(leds.milliamps, abs=0.02)
    budget = 0.8 * leds.milliamps
    fresh.execute(f"strip.max_milliamps = {budget}; strip.show()")
    assert 0.98 * budget < leds.milliamps <= budget
    with pytest.raises(BoardError, match=r"ValueError: calibration\[1\] must be a number"):
        fresh.execute("strip.calibration = [1, 2]")


def test_dithering_follows_the_calibration(fresh):
    leds, total = fresh.attach(SMART, 2), 0
    fresh.execute("strip = icled.Strip(2, 2, dither=True); strip.fill((2, 2, 2))")
    fresh.execute("strip.calibration = [0.25, (1, 0.75, 0)]")
    for _ in range(8):
        fresh.execute("strip.show()")
        total += light(leds)
    assert total.tolist() == [[4, 4, 4], [16, 12, 0]]


@pytest.mark.runtime("micropython")
@pytest.mark.parametrize("options", [{}, {"dither": True}, {"part": WIDE}, {"part": "WS2814"}])
def test_a_calibrated_show_needs_no_memory_and_fits_the_second_cores_stack(fresh, options):
    leds = fresh.attach(options.get("part", SMART), 3)
    fresh.execute(f"""
import micropython
strip = icled.Strip(2, 3, gamma=2, max_milliamps=9, **{options})
strip.calibration = [1, 0.5, 0]
strip.fill("red")
def deep():  # Python calls raise from 7,936 bytes on core 0, and from 3,328 on core 1
    if micropython.stack_use() < 7936 - 3328:
        return deep()
    micropython.heap_lock()
    try:
        strip.show()
    finally:
        micropython.heap_unlock()
deep()
""")
    assert leds.colors[0][0] > leds.colors[1][0] > leds.colors[2][0] == 0


def test_fans_join_come_back_and_a_sixteenth_is_refused(fresh):
    fans = [fresh.attach(SMART, 4, fixed_id=number) for number in range(16)]

    def plug(*numbers):
        for number in numbers:
            fans[number].power_cycle()
            fans[number].connected = True
        return fresh.evaluate("[strip.fixed_id() for strip in bus.discover_new(gamma=2)]")

    for leds in fans:
        leds.connected = False
    fresh.execute("bus = icled.Bus(2, sense=2, max_milliamps=200)")
    assert (plug(), plug(9, 2)) == ([], [2, 9])
    fresh.execute("for strip in bus.strips: strip.set_gain(1, 2, 3); strip.fill('white')")
    fresh.execute("bus.show()")
    fresh.wire().ties = [False, True]
    others = [number for number in range(15) if number not in (2, 9)]
    assert (plug(9, *others), plug()) == (others, [])
    assert (fans[9].colors, fans[9].gains) == (fans[2].colors, [(1, 2, 3)] * 4)
    assert 195 < counted(*fans[:15]) <= 200
    before = [(leds.id, leds.frames) for leds in fans]
    with pytest.raises(BoardError, match="LineError: GPIO2 has more than 15 strips"):
        plug(15)
    assert [(leds.id, leds.frames) for leds in fans] == before
