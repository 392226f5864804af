"""The effects' loops on real MicroPython and CircuitPython, against their references."""

import random

import pytest

from icled_host.emulated.board import EmulatedBoard
from support import ON_BOARD, WIDE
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


def test_it_takes_and_refuses_what_the_simulator_does(fresh, make_pico):
    fresh.execute("import icled, effects_call")
    expected = make_pico(fresh.runtime).load("effects_call", ON_BOARD).outcomes()
    assert fresh.evaluate("effects_call.outcomes()") == expected


def test_the_guides_screen_has_room_for_every_effect(image):
    board = EmulatedBoard.with_library(image.runtime, (), image.image)
    board.execute("""
import icled
from icled import effects
panels = [icled.Strip(pin, 256, part="WS2812B", gamma=2.2) for pin in (2, 3, 4, 5)]
screen = icled.Matrix(icled.View(panels), 32, 32, tiles=(2, 2))
screen.max_milliamps = 3600
field, mask, heat = effects.Field(screen), effects.Field(screen), effects.Palette("heat")
for scale in (0.1, -0.3, 1):
    mask.wave(0.1, 2, 1)
    field.noise(0.5, 0.5, 0.5, scale)
    field.wave(0.2, along=mask, amount=0.5)
    field.blur(0.5)
    field.paint(heat, amount=mask)
    effects.blend(screen, "blue", 1)
    effects.blur(screen, 0.5)
    screen.show()
""")
    assert board.evaluate("screen[31, 31]") == (0, 0, 255)

    def values():
        """A row at a time, for which there is room."""
        rows = board.execute("for at in range(0, 1024, 32): print(*field.buf[at : at + 32])")
        return list(map(int, rows.split()))

    blurred = reference.blurred(values(), 32, 32, False)
    board.execute("field.blur(1)")  # CircuitPython takes it in tiles
    assert reference.distance(values(), blurred) <= 1


@pytest.mark.parametrize(("shape", "scale"), [((8, 32), -0.1), ((2, 128), 1), ((128, 2), 11.5)])
def test_noise_has_room_in_any_shape(fresh, shape, scale):
    fresh.execute(f"""
import icled
field = icled.effects.Field(icled.Matrix(icled.Strip(2, 256), *{shape}))
field.noise(0.5, 0.5, 0.5, {scale})
""")
    expected = reference.clouds(*shape, False, 0.5, 0.5, 0.5, scale, None)
    assert reference.distance(fresh.evaluate("list(field.buf)"), expected) <= 2


def test_what_effects_keep_follows_the_largest_picture(fresh):
    fresh.execute("import gc, icled, effects_call")
    used = []
    for lengths in ([120], range(3, 121, 3)):
        assert fresh.evaluate(f"effects_call.grow_a_bar(8, {lengths})") == []
        used.append(fresh.evaluate("(gc.collect(), gc.mem_alloc())[1]"))
    assert used[1] - used[0] < 7000  # the views of a few sizes


def test_a_slow_fade_adds_up(fresh):
    fresh.execute(f"""
import icled
narrow, wide = icled.Strip(2, 2), icled.Strip(3, 1, part={WIDE!r}, depth=16)
narrow.fill(0xFF8020); wide.fill(0xFF8020)
view, field = icled.View(icled.Strip(4, 1)), icled.effects.Field(narrow)
view.fill(0xFF8020); field.fill(255)
for _ in range(100):
    for each in (narrow, wide, view, field):
        each.fade(0.998)
""")
    exact = [level * 0.998**100 for level in (255, 128, 32)]
    found = fresh.evaluate("narrow[1] + view[0] + (field[1],)")
    assert found == pytest.approx(exact + exact + exact[:1], abs=3)
    assert fresh.evaluate("wide[0]") == pytest.approx([257 * level for level in exact], abs=24)
