"""The effects' loops on real MicroPython and CircuitPython, against their references."""

import random

import pytest

from support import SMART
from support import effects_reference as reference

pytestmark = pytest.mark.firmware


def check_every_loop(board, seeds):
    def remote(name):
        return lambda *arguments: board.evaluate(f"effects_call.{name}(*{arguments!r})")

    board.execute("import effects_call")
    for seed in seeds:
        chance, shape = random.Random(seed), reference.SHAPES[seed % len(reference.SHAPES)]
        for name in reference.CALLS:
            reference.check_field(remote("on_field"), chance, name, shape)
        for name in reference.LED_CALLS:
            reference.check_leds(remote("on_leds"), chance, name, shape, (8, 16)[seed % 2])


@pytest.fixture
def fresh(board):
    """The other tests' modules would leave too little RAM."""
    board.soft_reset()
    yield board
    board.execute("for line in list(icled._line.turns._lines.values()): line.close()")
    board.soft_reset()
    board.execute("import icled; icled.Strip")


def test_every_loop_matches_its_reference(fresh):
    fresh.execute("import icled")
    check_every_loop(fresh, range(len(reference.SHAPES)))


@pytest.mark.runtime("circuitpython")
def test_all_works_without_ulab(fresh):
    leds = fresh.attach(SMART, 3)
    fresh.execute("""
import sys
sys.modules["ulab"] = sys  # which has no numpy
import icled
strip = icled.Strip(2, 3, brightness=0.5, gamma=2, max_milliamps=99)
strip.gradient([0, 0xFFFF00])
strip.show()
strip.wait()
""")
    assert leds.colors == [(0, 0, 0), (32, 32, 0), (127, 127, 0)]
    assert fresh.evaluate("'icled._circuitpython.arrays' in sys.modules")
    check_every_loop(fresh, [1])


@pytest.mark.runtime("micropython")
def test_a_frame_takes_only_a_few_floats(fresh):
    fresh.execute("""
import gc, icled
from icled import effects
panel = icled.Matrix(icled.Strip(2, 35), 7, 5)
field, ring, heat = effects.Field(panel), effects.Field(panel, True), effects.Palette("heat")
picture = bytearray(105)
def frame():
    ring.noise(0.5, 1, 2); ring.scroll(1, 1); ring.blur(1); ring[3] = 9
    field.wave(0.25, 2, along=ring); field.fade(ring); field.fill(3, ring)
    field.paint(heat, amount=ring)
    effects.blend(panel, 0x102030, ring); effects.blend(panel, picture, 0.5); effects.blur(panel, 1)
def taken():
    frame()
    gc.collect()
    before = gc.mem_alloc()
    frame()
    return gc.mem_alloc() - before
""")
    assert fresh.evaluate("taken()") <= 12 * 16


@pytest.mark.runtime("micropython")
def test_calls_without_floats_take_no_memory(fresh):
    fresh.execute("""
import icled, micropython
field = icled.effects.Field(icled.Strip(2, 3))
def frame():
    micropython.heap_lock()
    try:
        field.fill(7); field[0] = 9; field.scroll(1)
    finally:
        micropython.heap_unlock()
frame()
""")
    assert fresh.evaluate("list(field.buf)") == [0, 9, 7]
