"""The main paths on real MicroPython and CircuitPython, in rp2040py."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from icled_host.emulated.board import BoardError
from support import SMART, WIDE, counted, kernel_reference

pytestmark = pytest.mark.firmware


def milliseconds(board, statement):
    clock = "time.ticks_us()" if board.runtime == "micropython" else "time.monotonic_ns() // 1000"
    code = f"import gc; gc.collect(); start = {clock}\n{statement}\nprint({clock} - start)"
    return int(board.execute(code)) / 1000


def is_1_23(board):
    """docs/installing.md lists the limits of that version."""
    return board.evaluate("__import__('sys').implementation.version[:2]") == (1, 23)


def test_queued_frames(board):
    leds = board.attach(SMART, 30)
    board.execute("""
strip = icled.Strip(2, 30, background=True)
for level in range(1, 5):
    strip.fill((level, 2, 3))
    strip[-1] = 0xA0B0C0
    strip.show()
    busy = strip.busy
    strip.fill(0)
strip.wait()
""")
    assert (leds.frames, leds.colors) == (4, [(4, 2, 3)] * 29 + [(0xA0, 0xB0, 0xC0)])
    assert board.evaluate("(busy, strip.busy)") == (True, False)


@pytest.mark.parametrize(
    ("position", "pad"), [("after", None), ("before", None), ("each", "leading")]
)
def test_48_bit_frames(board, position, pad):
    layout = {"gain_position": position, "gain_pad": pad}
    leds = board.attach(WIDE, 5, **layout)
    board.execute(f"""
strip = icled.Strip(2, 5, part={WIDE!r}, depth=16, **{layout})
strip.fill((1, 0x8001, 65535))
strip.set_current(0.71, 6.47, 12)
strip.show()
strip.wait()
""")
    assert (leds.colors, leds.gains) == ([(1, 0x8001, 65535)] * 5, [(0, 16, 31)] * 5)


def test_the_budget_and_the_whole_strip_operations(board):
    leds = board.attach(SMART, 12)
    board.execute("""
strip = icled.Strip(2, 12, part="N0M66S78ICSV", brightness=0.9, gamma=2.2, max_milliamps=50)
strip.set_gain(31, 10, 0)
strip.load(bytes(range(200, 236)))
strip.rotate(-1)
strip.fade(0.5)
first = strip[0]
strip.rainbow()
strip.show()
strip.wait()
""")
    assert board.evaluate("first") == (101, 102, 102)
    assert 48 < counted(leds) <= 50
    assert 0 <= board.evaluate("strip.estimate_milliamps()") - leds.milliamps < 2


def test_takeover_and_running_out(board):
    leds = board.attach("WS2812B", 3)
    board.execute("""
for level in range(100):
    strip = icled.Strip(2, 3, part="WS2812B")
    strip.fill(level)
    strip.show()
others = [icled.Strip(pin, 1, part="WS2812B") for pin in range(3, 10)]
""")
    assert (leds.frames, leds.colors) == (100, [(0, 0, 99)] * 3)
    with pytest.raises(BoardError, match="RuntimeError: no state machine"):
        board.execute("icled.Strip(10, 1)")
    with pytest.raises(BoardError, match="Raspberry Pi Pico reserves GPIO23"):
        board.execute("icled.Strip(23, 1)")
    board.execute("others[0].deinit(); icled.Strip(10, 1).wait()")


def test_a_soft_reset_in_mid_frame(board, target):
    longest = 6000 if target.source and is_1_23(board) else 8192
    board.soft_reset()  # a frame that outlasts the reset needs a heap in one piece
    board.execute(f"""
import icled
first = icled.Strip(3, 1)
strip = icled.Strip(2, {longest}, background=True)
strip.fill(0xFFFFFF)
strip.show()
""")
    board.soft_reset()
    leds = board.attach(SMART, 4)
    board.execute("import icled\nwith icled.Strip(2, 4) as s: s.fill(0x010203); s.show()")
    assert (leds.frames, leds.colors) == (1, [(1, 2, 3)] * 4)


@pytest.mark.parametrize("wiring", [{"sense": 2}, {"sense": 3}, {"direction": 4}], ids=str)
def test_feedback_setup_and_sleep_after_a_restart(board, wiring):
    leds = board.attach(SMART, 9, clock_error=0.2, **wiring)
    leds.asleep, leds.id, leds.setup_words = [True] * 9, 4, [0xDF3F1F] * 9
    board.execute(f"""
strip = icled.Strip(2, **{wiring})
strip.set_gain(1, 2, 3, index=0)
strip.configure(pwm_hz=2500)
found = (strip.fixed_id(), strip.probe().milliamps)
strip.fill(9)
strip.sleep(keep=2)
""")
    assert board.evaluate("found") == (leds.fixed_id, (12,) * 9)
    assert (leds.setup_words[:2], sum(leds.asleep)) == ([0x420103, 0x5F1F1F], 7)
    board.execute("strip.show(); strip.wait()")
    assert leds.colors == [(0, 0, 9)] * 9


def test_probing_300_leds_is_quick(board):
    # Each larger allocation searches the heap, for a time that earlier tests' objects would change.
    board.soft_reset()
    board.execute("import icled, time")
    board.attach(SMART, 300)
    board.execute("strip = icled.Strip(2, 300, sense=2); strip.probe()")  # the first loads code
    assert milliseconds(board, "found = strip.probe()") <= 1.3 * 24.5
    assert board.evaluate("found.milliamps") == (12,) * 300


def test_3000_fast_leds_count_themselves(board):
    board.attach(SMART, 3000, clock_error=-0.2)
    assert board.evaluate("len(icled.Strip(2, sense=2))") == 3000


def test_15_strips_of_30_with_a_tie(board):
    chains = [board.attach(SMART, 30) for _ in range(15)]
    board.wire().ties = [False, True]
    board.soft_reset()  # what earlier tests leave on the heap would add a few milliseconds
    board.execute("import icled, time; bus = icled.Bus(2, sense=2); bus.wait()")
    assert milliseconds(board, "strips = bus.discover()") < 500
    board.execute("for n, strip in enumerate(strips): strip.fill(n)\nbus.show(); bus.wait()")
    chains.sort(key=lambda leds: leds.fixed_id)
    assert [leds.colors for leds in chains] == [[(0, 0, n)] * 30 for n in range(15)]


def test_a_bare_pin_is_asked_nothing(board):
    board.attach(SMART, 3)
    board.execute("strip = icled.Strip(2, 3)")
    for question in ("icled.Strip(2)", "icled.Bus(2)", "strip.probe()", "strip.fixed_id()"):
        with pytest.raises(BoardError, match="ValueError: .*direction=.*sense=2"):
            board.execute(question)
    assert not board.wire().answered


def test_faults_and_recovery(board):
    wire = board.wire()
    board.execute("strip = icled.Strip(2, 3, sense=2); strip.wait()")
    with pytest.raises(BoardError, match="LineError: no LED answered"):
        board.execute("strip.probe()")
    leds = board.attach(SMART, 3)
    wire.stick_high()
    with pytest.raises(BoardError, match="LineError: GPIO2 is stuck high"):
        board.execute("strip.probe()")
    wire.stick_high(False)
    leds.alter_answer = lambda pulses: pulses.append((60e3, 2e3))
    with pytest.raises(BoardError, match="LineError: noise"):
        board.execute("strip.probe()")
    leds.alter_answer = None
    assert board.evaluate("strip.probe().count") == 3


def test_ctrl_c_while_the_leds_answer(board):
    leds = board.attach(SMART, 400)
    leds.alter_answer = lambda _: board.press_ctrl_c()
    output = board.execute("""
strip = icled.Strip(2, 400, sense=2)
try:
    strip.probe()
except KeyboardInterrupt:
    print("interrupted")
strip.fill(5)
strip.show()
strip.wait()
""")
    assert (output, leds.colors) == ("interrupted\n", [(0, 0, 5)] * 400)


TIMER = """
import machine, micropython
refused = bytearray(2)
def tick(_):
    if hard:
        micropython.heap_lock()
    try:
        if strip.busy:
            try:
                strip.wait()
            except RuntimeError as error:
                refused["interrupted" in error.args[0]] = 1
        strip.fill(9)
        sender.show()
    finally:
        if hard:
            micropython.heap_unlock()
try:
    timer = machine.Timer(freq=370, callback=tick, hard=hard)
except TypeError:  # an older Timer is always soft; the locked heap stands in
    timer = machine.Timer(freq=370, callback=tick)
try:
    for _ in range(12):
        sender.show()
    count = strip.probe().count
    icled.Strip(3, 1, part="C31212VGBCH04").deinit()
finally:
    timer.deinit()
strip.wait()
"""


@pytest.mark.runtime("micropython")
@pytest.mark.parametrize("hard", [False, True], ids=["soft", "hard"])
@pytest.mark.parametrize(
    "opening",
    [
        "sender = strip = icled.Strip(2, 20, sense=2)",
        "sender = icled.Bus(2, sense=2); strip = sender.discover()[0]",
    ],
    ids=["strip", "bus"],
)
@pytest.mark.parametrize("background", [False, True], ids=["waiting", "background"])
def test_a_timer_shows_while_the_main_code_does(board, opening, hard, background):
    leds = board.attach(SMART, 20)
    board.execute(f"{opening}\nhard = {hard}; sender.background = {background}")
    output = board.execute(TIMER)
    assert (output, board.evaluate("(count, list(refused))")) == ("", (20, [0, 1]))
    assert (leds.colors, leds.frames > 12) == ([(0, 0, 9)] * 20, True)


def test_fill_and_brightness_reach_every_led(board):
    leds = board.attach(SMART, 41)
    board.execute("""
strip = icled.Strip(2, 41, brightness=0)
for _ in range(20):
    strip.brightness += 0.05
full = strip.brightness
strip.brightness = 1 / 255
strip.fill(0xFFFFFF)
strip.buf[:] = strip.buf[:-1]
try:
    strip.show()
except ValueError:
    strip.show()
strip.wait()
""")
    assert (board.evaluate("full"), leds.colors) == (1, [(1, 1, 1)] * 40 + [(1, 1, 0)])


@pytest.mark.parametrize("depth", [8, 16])
def test_indexes_slices_and_hues(board, depth):
    board.execute(f"""
strip = icled.Strip(2, 90, part={WIDE!r}, depth={depth}, order="BRG")
unit = {257 if depth == 16 else 1}
model = [(i, 2 * i, 255 - i) for i in range(90)]
wanted = [tuple(unit * v for v in color) for color in model]
results = []
for colors in (
    wanted,
    [list(color) for color in wanted],
    [r << 16 | g << 8 | b for r, g, b in model],
    [(r - 0.25, g + 0.25, b) for r, g, b in wanted],
    [wanted[i] if i % 2 else r << 16 | g << 8 | b for i, (r, g, b) in enumerate(model)],
):
    strip.fill(0)
    strip[:] = colors
    results.append(list(strip) == wanted)
    strip[::-2] = colors[:45]
    results.append(strip[::-2] == wanted[:45] and strip[2:9:2] == wanted[2:9:2])
    strip[-90] = colors[7]
    results.append(strip[0] == strip[-90] == wanted[7])
before = list(strip)
for bad in (2**32, -1, 1.5, (2**32, 0, 0), (-1, 0, 0), (1, 2, 3, 4), "rod", {{1, 2, 3}}):
    for colors in (wanted, list(range(90)), [0, wanted[9]] * 45):
        for key, value in ((icled._protocol.frames.ALL, colors[:-1] + [bad]), (3, bad), (2**32, 0)):
            try:
                strip[key] = value
                results.append(False)
            except (TypeError, ValueError, IndexError):
                pass
results.append(list(strip) == before)
""")
    assert board.evaluate("results") == [True] * 16
    hues = "[icled.hsv(h / 8, 0.5, 0.8) for h in (0, 1, 3, -1)], icled.hsv(0.5, depth=16)"
    assert board.evaluate(f"({hues})") == (
        [(204, 102, 102), (204, pytest.approx(178.5, abs=0.5), 102)]
        + [(102, 204, pytest.approx(127.5, abs=0.5)), (204, 102, pytest.approx(178.5, abs=0.5))],
        (0, 65535, 65535),
    )


@pytest.mark.runtime("micropython")
def test_drawing_and_showing_allocate_nothing(board):
    board.execute(f"""
import micropython
from array import array
for strip, data in (
    (icled.Strip(2, 20, gamma=2.2, max_milliamps=30), bytes(60)),
    (icled.Strip(4, 20, gamma=2.2, dither=True, max_milliamps=22), bytes(range(20, 80))),
    (icled.Strip(3, 20, part={WIDE!r}, depth=16), array("H", [1] * 60)),
):
    def frame():
        strip.load(data)
        strip.fill(7, start=2, stop=-9)
        strip[-1] = 0xFFFFFF
        strip.rotate(-3)
        strip.show()
    try:
        micropython.heap_lock()
        frame()
    finally:
        micropython.heap_unlock()
    strip.wait()
""")
    assert board.evaluate("strip[16]") == (65535,) * 3


def test_dither_white_gradients_and_a_matrix(board):
    leds = board.attach(SMART, 6)
    board.execute("""
strip = icled.Strip(2, 6, depth=16, dither=True, white=(255, 128, 255))
strip.gradient([(0, 0, 65535), (640, 1285, 65535)], offset=1 / 6)
drawn = list(strip)
""")
    assert board.evaluate("drawn") == [(128 * i, 257 * i, 65535) for i in (5, 0, 1, 2, 3, 4)]
    total = [0] * 3
    for _ in range(16):
        board.execute("strip.show(); strip.wait()")
        total = [so_far + level for so_far, level in zip(total, leds.colors[0], strict=True)]
    assert total == pytest.approx([16 * 640 / 257, 16 * 5 * 128 / 255, 16 * 255], abs=1)
    board.execute("""
strip = icled.Strip(2, 6)
matrix = icled.Matrix(strip, 3, 2, flip_y=True)
matrix.load(bytes(range(18)))
matrix[0, 0] = icled.wheel(85)
strip.show()
strip.wait()
""")
    assert [green for _, green, _ in leds.colors] == [10, 13, 16, 7, 4, 255]


@pytest.mark.runtime("micropython")
def test_a_framebuf_and_asyncio(board):
    board.soft_reset()  # a task's allocations search the heap, which earlier tests have filled
    leds = board.attach(SMART, 300)
    board.execute("""
import icled, time
import asyncio, framebuf, gc
strip = icled.Strip(2, 300, background=True)
canvas = framebuf.FrameBuffer(bytearray(600), 30, 10, framebuf.RGB565)
canvas.pixel(0, 1, 0xF800)
icled.Matrix(strip, 30, 10).load565(canvas)

async def draw():
    while True:
        await strip.show_async()

async def main():
    await strip.show_async()
    tasks = [asyncio.create_task(draw()) for _ in range(2)]
    longest = 0
    gc.collect()  # or earlier tests' garbage decides whether a collection falls in here
    for _ in range(60):
        start = time.ticks_us()
        await asyncio.sleep(0)
        longest = max(longest, time.ticks_diff(time.ticks_us(), start))
    for task in tasks:
        task.cancel()
    await asyncio.sleep(0)
    strip.wait()
    start = time.ticks_us()
    await asyncio.sleep(0)  # a turn with no other task is no stall
    return longest - time.ticks_diff(time.ticks_us(), start)
longest = asyncio.run(main())
""")
    assert (leds.colors.index((255, 0, 0)), leds.frames > 3) == (59, True)
    assert board.evaluate("longest") < 2000


def test_4000_leds_can_be_drawn_and_shown(board):
    board.soft_reset()
    board.execute("""
import icled
strip = icled.Strip(2, 4000, part="N0M66S78ICSV", brightness=0.5)
strip.fill(0x808080)
strip.fade(0.5)
strip.rotate(1500)
strip.show()
found = strip[3999], strip.estimate_milliamps()
strip.deinit()
""")
    assert board.evaluate("found") == (
        (64, 64, 64),
        pytest.approx(2000 + 4000 * 36 * 32 / 255, abs=0.1),
    )


@pytest.mark.parametrize("name", kernel_reference.KERNELS)
@settings(max_examples=12, phases=[Phase.generate])  # shrinking would take hours here
@given(data=st.data())
def test_kernels_match_the_reference(board, name, data):
    def call(*arguments):
        # A curve's literal takes most of CircuitPython's stack, so the call comes after it.
        board.execute(f"import kernel_call; from array import array; arguments = {arguments}")
        return board.evaluate("kernel_call.call(*arguments)")

    kernel_reference.check(call, name, data)
    if board.runtime == "micropython":  # here, unlike on the host, viper's integers wrap at 32 bits
        kernel_reference.check_bounds(call, name, data)


def test_the_first_light_check(board):
    board.attach(SMART, 5)
    output = board.execute("from icled import check\ncheck.input = lambda _: 'y'\ncheck.run(2)")
    assert output.endswith(f"Use: icled.Strip(2, 5, max_milliamps=400, part={SMART!r}, sense=2)\n")


@pytest.mark.runtime("circuitpython")
def test_an_adafruit_animation(board):
    leds = board.attach(SMART, 6)
    board.execute("""
import board
from adafruit_led_animation.animation.blink import Blink
from adafruit_led_animation.helper import PixelSubset
strip = icled.Strip(board.GP2, 6)
Blink(PixelSubset(strip, 1, 3), 0, (1, 2, 3)).animate()
strip.wait()
""")
    assert leds.colors == [(0, 0, 0)] + [(1, 2, 3)] * 2 + [(0, 0, 0)] * 3


def test_a_bus_keeps_its_budget_and_brings_back_strips_that_lost_power(board):
    chains = [board.attach(SMART, 6, fixed_id=number) for number in range(3)]
    board.execute("""
bus = icled.Bus(2, max_milliamps=100, sense=2)
strips = bus.discover()
strips[0].set_gain(0, 0, 0)
strips[1].fill(0xFFFFFF)
strips[1].show()
everyone = bus.strip(0, 2)
strips[1].deinit()
everyone.fill(0xFFFFFF)
everyone.show()
bus.wait()
""")
    before = [(leds.id, leds.gains, leds.colors) for leds in chains]
    assert 95 < counted(*chains) <= 100
    for leds in chains:
        leds.power_cycle()
    assert board.evaluate("(bus.refresh(), bus.wait())") == ([], None)
    assert [(leds.id, leds.gains, leds.colors) for leds in chains] == before


def test_a_dithered_grey_stays_grey_after_red(board):
    leds = board.attach(SMART, 12)
    board.execute("""
strip = icled.Strip(2, 12, dither=True, gamma=2.2, brightness=0.3)
for color in [(200, 0, 0)] * 7 + [(25, 25, 25)] * 2:
    strip.fill(color)
    strip.show()
strip.wait()
""")
    assert set(leds.colors) == {(0, 0, 0), (1, 1, 1)}


@pytest.mark.parametrize("dither", [False, True])
def test_rgbw_with_a_warm_white_and_a_budget(board, dither):
    leds = board.attach("WS2814", 70)
    board.execute(f"""
strip = icled.Strip(2, 70, part="WS2814", white=icled.kelvin(4000), dither={dither})
strip.fill("white"); strip.show(); strip.wait()
""")
    assert leds.colors[69] == pytest.approx((158, 78, 0, 97), abs=2)
    board.execute("strip.max_milliamps = 400; strip.show(); strip.wait()")
    assert 385 < leds.milliamps <= 400
