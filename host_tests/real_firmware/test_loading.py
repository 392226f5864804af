"""Loading, and the stack that the second core would need. rp2040py has only the first."""

import pytest

from icled_host.dev.bench_loading import COLOUR_WORK, clock_loading, drop_in_ram, strip_loading
from icled_host.emulated.board import BoardError
from support import SMART, WIDE

pytestmark = pytest.mark.firmware

# Core 1 has 4,096 bytes of stack. Depths here include the prompt's own 600, which is more than a
# thread takes to start.
ROOM = 3600
# Python calls raise from 7,936 bytes on core 0, and from 3,328 on core 1.
DEEP = """
import micropython
def deep(action, room):
    return deep(action, room) if micropython.stack_use() < 7936 - room else action()
"""
DROP_IN = "pixels = NeoPixel(Pin(2), 8); pixels.fill((1, 2, 3)); pixels[0]; pixels.write()"


@pytest.fixture
def fresh(board):
    board.soft_reset()
    yield board
    board.execute("import icled; icled.Strip")


def is_within(board, target, limit, loading, **options):
    """It tries twice: a number that happens to look like an address can keep 2 KB of garbage."""
    for shift in (0, 400):
        board.soft_reset()
        board.execute(f"shift = bytearray({shift})")
        found = loading(board, **options)
        assert found.late_modules == 0
        if target.source or found.ram <= limit:
            return True
        print(found)
    return False


# These limits are what 0.4.0 took, on MicroPython 1.28 and on CircuitPython 10.2.1.
@pytest.mark.parametrize(
    ("options", "limits"),
    [
        ({}, (65_952, 62_992)),
        ({"dither": True}, (70_640, 65_952)),
        ({"part": WIDE, "depth": 16}, (68_736, 64_192)),
    ],
    ids=["plain", "dithered", "48-bit"],
)
def test_no_colour_work_loads_code_and_the_ram_is_within_its_limit(fresh, target, options, limits):
    limit = limits[fresh.runtime == "circuitpython"]
    assert is_within(fresh, target, limit, strip_loading, **options)


def test_a_clock_with_text_and_effects_is_within_its_limit(fresh, target):
    limit = (141_776, 144_576)[fresh.runtime == "circuitpython"]
    assert is_within(fresh, target, limit, clock_loading)
    fresh.soft_reset()


def test_the_drop_in_takes_under_30_kb(fresh, target):
    # The board's compiler keeps more names.
    assert drop_in_ram(fresh) < (33_000 if target.source else 30_000)


@pytest.mark.runtime("circuitpython")
def test_without_ulab_the_drop_in_works_and_strip_says_why(fresh):
    leds = fresh.attach("WS2812B", 3)
    fresh.execute("import sys; sys.modules['ulab'] = sys; import board, icled")  # it has no numpy
    with pytest.raises(BoardError, match="ImportError: icled needs a CircuitPython with ulab"):
        fresh.execute("icled.Strip")
    fresh.execute("icled.neopixel.NeoPixel(board.GP2, 3).fill((1, 2, 3))")
    assert leds.colors == [(1, 2, 3)] * 3
    fresh.soft_reset()


@pytest.mark.runtime("micropython")
def test_opening_drawing_and_showing_fit_the_second_cores_stack(fresh):
    fresh.execute(COLOUR_WORK)
    fresh.execute("import icled; from icled import Strip; from icled.neopixel import NeoPixel")
    fresh.execute("from machine import Pin")
    fresh.execute(f"Strip(2, 8, dither=True); Strip(2, 8, part={WIDE!r})")
    depths = {
        code: fresh.stack_depth(code)
        for code in (
            "strip = Strip(2, 8)",
            "colour_work(strip); strip.show(); strip.wait()",
            "strip = Strip(2, 8, gamma=2.5, white=0xFF8040, max_milliamps=50, dither=True)",
            "strip.deinit()",
            f"colour_work(Strip(3, 8, part={WIDE!r}, gain_position='each'))",
            DROP_IN,
            DROP_IN + "; pixels.wait()",
        )
    }
    assert max(depths.values()) < ROOM, depths
    fresh.execute(DEEP + "def thread():\n    " + "\n    ".join(depths))
    fresh.execute("deep(thread, 3328)")


@pytest.mark.runtime("micropython")
@pytest.mark.parametrize(
    "code", ["Strip(2, 8, dither=True)", f"Strip(2, 8, part={WIDE!r})", "Strip(2, 8).dither = True"]
)
def test_the_second_core_has_room_to_load_what_a_strips_options_need(fresh, code):
    fresh.execute(DEEP + f"from icled import Strip\ndef thread(): {code}")
    fresh.execute("deep(thread, 3328)")
    assert fresh.evaluate("'icled._micropython.wide' in __import__('sys').modules")


@pytest.mark.runtime("micropython")
@pytest.mark.parametrize("budget", [None, 300])
def test_views_with_auto_write_fit_the_second_cores_stack(fresh, budget):
    fresh.execute(f"""{DEEP}
from icled import Matrix, Strip, View
view = View([Strip(pin, 60, gamma=2, max_milliamps=200, auto_write=True) for pin in (2, 3)])
view.max_milliamps = {budget}
screen, colors = Matrix(view, 12, 10), bytearray(360)
def thread():
    view.fill("white"); view.fill(9, start=1, stop=50); view[0] = 1; view[:2] = (1, 2)
    view.load(colors)
    view.rainbow(); view.gradient((1, 2)); view.rotate(); view.fade(0.5); view.wait()
    screen.fill("white"); screen[0, 0] = 1; screen.load(colors); screen.fade(0.5)
    screen.load565(colors[:240]); screen.wait()
deep(thread, 3328)
""")
    assert fresh.evaluate("screen[0, 0]") == (0, 0, 0)


@pytest.mark.runtime("micropython")
def test_loading_takes_no_more_stack_than_the_loader_looks_for(fresh):
    for name in ("neopixel", "check", "Matrix", "effects", "feed"):
        fresh.soft_reset()  # all of them at once do not fit MicroPython 1.23
        fresh.execute("""
import icled, micropython
depths = []
icled._loader._check_stack = lambda: depths.append(micropython.stack_use())
""")
        deepest = fresh.stack_depth(f"icled.{name}")
        # The loader looks for 1,700, and Python calls stop 512 or more short of the stack's end.
        assert deepest - max(fresh.evaluate("depths")) < 1700 + 512, name


@pytest.mark.runtime("micropython")
def test_a_load_without_room_is_refused_and_harms_nothing(fresh):
    leds = fresh.attach(SMART, 3)
    fresh.execute(DEEP + "import icled; strip = icled.Strip(2, 3, sense=2)")
    for action in ("icled.Bus", "strip.probe()", "__import__('icled.check')"):
        with pytest.raises(BoardError, match=r"RuntimeError: .*_thread\.stack_size"):
            fresh.execute(f"deep(lambda: {action}, 1900)")
    fresh.execute(
        "strip, = icled.Bus(2, sense=2).discover(); strip.fill(7); strip.show(); strip.wait()"
    )
    assert leds.colors == [(0, 0, 7)] * 3


@pytest.mark.runtime("micropython")
def test_a_bus_that_outgrows_the_second_cores_stack_names_the_cure(fresh):
    leds = fresh.attach(SMART, 3)
    fresh.execute(
        DEEP + "from icled import Bus; bus = deep(lambda: Bus(2, sense=2), 3328); bus.wait()"
    )
    with pytest.raises(BoardError, match=r"RuntimeError: .*_thread\.stack_size"):
        fresh.execute("try: deep(bus.discover, 3328)\nfinally: bus.wait()")
    fresh.execute("strip, = bus.discover(); strip.fill(7); deep(bus.show, 3328); bus.wait()")
    assert leds.colors == [(0, 0, 7)] * 3


@pytest.mark.runtime("micropython")
def test_a_hard_interrupt_can_mend_what_a_cut_call_left(fresh):
    leds = fresh.attach(SMART, 3)
    fresh.execute("""
import icled, micropython
def cut(_):
    raise KeyboardInterrupt
def mended(leds, strip):
    strip.set_gain(1, 2, 3)
    strip.fill(0xFFFFFF)
    try:
        strip._line.run(cut, None)
    except KeyboardInterrupt:
        pass
    micropython.heap_lock()
    try:
        leds.show()
    finally:
        micropython.heap_unlock()
    leds.wait()
strip = icled.Strip(2, 3, max_milliamps=30)
mended(strip, strip)
bus = icled.Bus(2, max_milliamps=30, sense=2)
strip, = bus.discover()
everyone = bus.strip(0, max_milliamps=25)
for leds in (bus, strip, everyone):
    everyone.fill(0xFFFFFF)
    mended(leds, strip)
""")
    assert (leds.gains, 10 < leds.milliamps <= 25) == ([(1, 2, 3)] * 3, True)


@pytest.mark.runtime("circuitpython")
@pytest.mark.parametrize("seconds", [0.01, 0.03, 0.1, 0.25])
def test_an_import_that_ctrl_c_cut_short_can_be_repeated(fresh, seconds):
    leds = fresh.attach(SMART, 3)
    fresh.start("import icled; icled.Bus")
    end, said = fresh.nanoseconds + seconds * 1e9, b""
    while fresh.nanoseconds < end:
        said += fresh.step()
    fresh.press_ctrl_c()
    while not said.endswith(b"\x04>"):
        said += fresh.step()
    assert b"KeyboardInterrupt" in said
    fresh.execute(
        "import icled; s, = icled.Bus(2, sense=2).discover(); s.fill(7); s.show(); s.wait()"
    )
    assert leds.colors == [(0, 0, 7)] * 3


@pytest.mark.runtime("micropython")
def test_a_timer_draws_with_no_rehearsal(fresh):
    leds = fresh.attach(SMART, 8)
    fresh.execute(COLOUR_WORK)
    output = fresh.execute("""
import icled, machine, micropython
from array import array
strip, wide = icled.Strip(2, 8), icled.Strip(3, 2, part="SK9814", depth=16)
buffers = array("H", range(6)), memoryview(bytes(24)), memoryview(bytearray(24))
done = []
def tick(_):
    micropython.heap_lock()  # as in a hard interrupt
    try:
        wide.load(buffers[0])
        strip.load(buffers[1])
        strip.load(buffers[2])
        strip.fill(0x010203)
        strip[1] = 5
        strip.rotate()
        strip.show()
    finally:
        micropython.heap_unlock()
        done.append(True)
    colour_work(strip)
machine.Timer(period=1, mode=machine.Timer.ONE_SHOT, callback=tick)
while not done:
    pass
strip.wait()
""")
    assert (output, leds.frames, fresh.evaluate("wide[1]")) == ("", 3, (3, 4, 5))
