"""View and Matrix on real MicroPython and CircuitPython."""

import random

import pytest

from icled_host.emulated.board import EmulatedBoard
from support import ON_BOARD, SMART, WIDE

pytestmark = pytest.mark.firmware

# Runs that rise, fall and stride, a gap and mirrors; and an order with no runs at all.
RUNS = [*range(11, 3, -1), None, *[(at, 23 - at) for at in range(4)], *range(12, 20)]
SHUFFLED = random.Random(1).sample(range(24), 21)


@pytest.fixture
def emptied(board):
    """The units that earlier tests loaded would leave no room for more."""
    board.soft_reset()
    board.execute("import icled")


@pytest.mark.parametrize("entries", [RUNS, SHUFFLED], ids=["runs", "shuffled"])
@pytest.mark.parametrize(("parts", "depth"), [((SMART, "WS2812B"), 8), ((WIDE, "SK9814"), 16)])
def test_a_view_draws_what_a_strip_draws(board, entries, parts, depth):
    models = [board.attach(part, 12, pin) for pin, part in enumerate(parts, 2)]
    board.execute(f"""
from array import array
strips = [icled.Strip(2 + at, 12, part={parts}[at], depth={depth}) for at in (0, 1)]
view = icled.View(icled.View(strips), {entries})
twin = icled.Strip(4, 21, part={WIDE!r}, depth={depth})
values = array("BH"[{depth} // 16], [3 + (at << {depth} - 6) for at in range(63)])
def both(action):
    action(view); action(twin)
    if None in {entries}:
        twin[8] = 0
    assert list(view) == list(twin), (list(view), list(twin))
def stores(leds):
    leds[0], leds[12:19] = "#0a0B0c", ["red", "cyan"] * 3 + [(1, 2, 3)]
    leds[-1], leds[8], leds[9], leds[2:4] = 0x010203, 5, (4, 5.2, 6), [7, 8]
both(lambda leds: leds.fill((1, 2, 3)))
both(lambda leds: leds.rainbow(0.1))
both(lambda leds: leds.gradient([0xFF0000, 0xFF], 0.3))
both(lambda leds: leds.load(values))
both(lambda leds: leds.rotate(-2))
both(lambda leds: leds.fade(0.9))
both(lambda leds: leds.fill("Orange", start=2, stop=-9))
both(stores)
view.save(values)
view.show()
view.wait()
""")
    colors = board.evaluate("list(twin)")
    assert board.evaluate("list(values)") == [value for color in colors for value in color]
    expected = [(0, 0, 0)] * 24
    for entry, color in zip(entries, colors, strict=True):
        for led in () if entry is None else entry if isinstance(entry, tuple) else (entry,):
            expected[led] = color
    assert models[0].colors + models[1].colors == expected


def test_tiles_on_a_pin_and_a_bus(board):
    models = [board.attach(SMART, 12, 3), board.attach(SMART, 5), board.attach(SMART, 7)]
    board.execute("""
fans = sorted(icled.Bus(2, max_milliamps=900, sense=2).discover(), key=len)
view = icled.View([icled.Strip(3, 12), fans])
screen = icled.Matrix(view, 8, 3, columns=True, tiles=(2, 1))
screen.load565(bytes(byte for place in range(24) for byte in (place, 0xF8)))
screen[7, 0] = (255, 0, 99 << 1)
screen.show()
screen.wait()
""")
    panel = [0, 8, 16, 17, 9, 1, 2, 10, 18, 19, 11, 3]
    blues = [place * 33 >> 2 for place in panel + [place + 4 for place in panel]]
    assert sum((model.colors for model in models), []) == [(255, 0, b) for b in blues[:-1] + [198]]


@pytest.mark.runtime("micropython")
def test_drawing_and_showing_take_no_memory(board):
    leds = board.attach(SMART, 12)
    board.attach(SMART, 12, 3)
    board.execute(f"""
import micropython
view = icled.View([icled.Strip(2, 12), icled.Bus(3, sense=3).discover()], {RUNS})
matrix, colors, words = icled.Matrix(view, 7, 3), bytearray(63), bytearray(42)
def frame():
    micropython.heap_lock()
    try:
        matrix.load565(words); view.fill(0x010203); view.rotate(2); view.save(colors)
        view.load(colors); view.fill(9, start=1, stop=3); view[8] = view[9] = view[0] = 0x040506
        view.fill(9, start=0, stop=0); view._table.lit[0].fill(9, start=0, stop=0)
        view.show(); view.busy; view.wait()
    finally:
        micropython.heap_unlock()
frame()
""")
    assert (leds.colors[0], leds.colors[5], leds.colors[11]) == ((4, 5, 6), (1, 2, 3), (4, 5, 6))


_STRIPS = '[icled.Strip(pin, 512, part="WS2812B", max_milliamps=900) for pin in range(2, 10)]'


@pytest.mark.runtime("micropython")
@pytest.mark.parametrize(
    "making",
    [
        f"screen = icled.Matrix(icled.View({_STRIPS}), 64, 64, tiles=(4, 4))",
        f"strips = {_STRIPS}; screen = icled.Matrix(strips, 64, 64, tiles=(4, 4))",
    ],
    ids=["a View", "strips first"],
)
def test_a_screen_of_64_by_64_fits_beside_a_scripts_own_objects(image, making):
    board = EmulatedBoard.with_library("micropython", image=image.image)
    board.execute("import gc")
    if board.evaluate("gc.mem_free() + gc.mem_alloc()") < 240_000:
        pytest.skip("this image has a smaller heap than MicroPython 1.28 on a Pico")
    last_panels = board.attach("WS2812B", 512, 9)
    board.execute(f"""
import gc, time, machine, framebuf
import icled
own = [bytearray(240) for _ in range(16)]
{making}
picture = bytearray(2 * 64 * 64)
picture[-1] = 0xF8
screen.load565(picture)
screen.show()
spare = bytearray(15_000)
""")
    assert last_panels.colors.index((255, 0, 0)) == 256 + 15 * 16


def test_joining_whole_strips_takes_under_5_bytes_an_led(board):
    board.soft_reset()
    board.execute("""
import gc, icled
def taken(count):
    strips = [icled.Strip(pin, count) for pin in range(2, 6)]
    gc.collect()
    before = gc.mem_free()
    view = icled.View(strips)
    gc.collect()
    return before - gc.mem_free()
taken(1)
""")
    assert board.evaluate("(taken(500) - taken(100)) / 1600") < 5


@pytest.mark.usefixtures("emptied")
def test_a_receiver_takes_a_matrix(board):
    models = [board.attach(SMART, 2, pin) for pin in (2, 3)]
    board.execute("""
import io
screen = icled.Matrix(icled.View([icled.Strip(2, 2), icled.Strip(3, 2)]), 2, 2)
with icled.feed.Adalight(screen, io.BytesIO(b"Ada\\0\\3\\x56" + bytes(range(12)))) as receiver:
    for _ in range(3):
        receiver.poll()
screen.wait()
""")
    assert [red for model in models for red, _, _ in model.colors] == [0, 3, 9, 6]


@pytest.mark.runtime("micropython")
def test_no_drawing_call_spoils_another_that_it_interrupts(image):
    """The host's MicroPython tries every instant, at both depths. This tries some of each pair."""
    board = EmulatedBoard.with_library("micropython", [ON_BOARD / "callback_call.py"], image.image)
    tries, spoilt = board.evaluate(f"__import__('callback_call').spoilt({SMART!r}, 8, 0, 12)")
    assert (tries > 500, spoilt) == (True, [])


@pytest.mark.usefixtures("emptied")
def test_a_shared_budget_over_a_bus_and_both_families(board):
    chains = [board.attach(SMART, 6), board.attach("WS2812B", 6, 3), board.attach(WIDE, 6, 4)]
    board.execute(f"""
strips = icled.Bus(2, sense=2).discover()
strips += [icled.Strip(3, 6, part="WS2812B"), icled.Strip(4, 6, part={WIDE!r})]
view = icled.View(strips)
view.gamma, view.max_milliamps = 2.2, 200
view.fill("white"); view.show(); view.wait()
""")
    assert 195 < sum(leds.milliamps for leds in chains) <= 200
    board.execute("view.max_milliamps = 100; view.wait()")
    assert 95 < sum(leds.milliamps for leds in chains) <= 100
    assert chains[0].colors == chains[1].colors
    if board.runtime == "micropython":  # as in a hard interrupt
        board.execute("""
import micropython
def frame():
    micropython.heap_lock()
    try:
        view.show(); strips[0].show(); strips[1].show(); strips[2].show(); view.wait()
    finally:
        micropython.heap_unlock()
frame()
""")
        assert 95 < sum(leds.milliamps for leds in chains) <= 100
