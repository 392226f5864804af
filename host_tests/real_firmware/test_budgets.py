"""Power budgets on real MicroPython and CircuitPython, at rest and while frames travel."""

import pytest

from support import SMART, WIDE, counted
from support.meter import Meter

pytestmark = pytest.mark.firmware

# On MicroPython the frames are sent as a hard interrupt would send them, without memory.
MOVE = """
import micropython
lock = getattr(micropython, "heap_lock", int) if hasattr(time, "ticks_us") else int
unlock = getattr(micropython, "heap_unlock", int) if hasattr(time, "ticks_us") else int
def move(shown, *order):
    for lit in order:
        for strip in strips:
            strip.fill(0xFFFFFF * (strip is strips[lit]))
        lock()
        try:
            shown.show()
        finally:
            unlock()
    shown.wait()
"""


@pytest.fixture
def fresh(board):
    """These load much code, which would crowd the heap of later tests."""
    board.soft_reset()
    board.execute("import icled, time" + MOVE)
    yield board
    board.soft_reset()
    board.execute("import icled")


@pytest.mark.parametrize("part", ["WS2812B", WIDE, "SK6812RGBW"])
def test_a_strip_keeps_to_a_lowered_budget_and_to_one_without_a_part(fresh, part):
    leds = fresh.attach(part, 30)
    named = "" if part == "WS2812B" else f", part={part!r}"
    fresh.execute(f"strip = icled.Strip(2, 30{named}); strip.fill('white'); strip.show()")
    fresh.execute("strip.max_milliamps = 200")
    assert 190 < leds.milliamps <= 200
    frames = leds.frames
    fresh.execute("strip.max_milliamps = 300; strip.max_milliamps = 250")
    assert leds.frames == frames + (part == WIDE)
    fresh.execute("strip.show()")
    assert 240 < leds.milliamps <= fresh.evaluate("strip.estimate_milliamps()") <= 250.01


def test_light_moves_from_a_long_strip_to_short_ones(fresh):
    chains = [
        fresh.attach("WS2812B", 300),
        fresh.attach("WS2812B", 30, 3),
        fresh.attach(WIDE, 90, 4),
    ]
    fresh.execute(f"""
strips = [icled.Strip(2, 300), icled.Strip(3, 30), icled.Strip(4, 90, part={WIDE!r})]
view = icled.View(strips)
view.max_milliamps, view.background = 1200, True
""")
    meter = Meter(fresh, lambda: None)
    fresh.execute("move(view, 0, 1, 0, 2, 1)")
    meter.check(1200, chains)
    assert chains[1].milliamps > 750


def test_light_moves_along_a_bus(fresh):
    chains = [fresh.attach(SMART, 40, fixed_id=at) for at in range(3)]
    fresh.execute("bus = icled.Bus(2, max_milliamps=900, sense=2); strips = bus.discover()")
    meter = Meter(fresh, lambda: None)
    fresh.execute("move(bus, 2, 0, 2, 1)")
    meter.check(900, chains)
    fresh.execute("strips = [bus.strip(0)]; move(strips[0], 0)")
    meter.check(900, chains)
    assert 880 < counted(*chains) <= 900
    fresh.execute(
        "view = icled.View(bus); view.fill('white'); view.max_milliamps = 300; bus.show()"
    )
    assert 280 < counted(*chains) <= fresh.evaluate("bus.estimate_milliamps()") <= 300.01
