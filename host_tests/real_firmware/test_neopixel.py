"""icled.neopixel against each runtime's own module, by the bytes on the wire."""

from itertools import pairwise

import pytest

from support import record_edges

pytestmark = pytest.mark.firmware

PREPARE = """
import neopixel, neopixel_call, sys
if sys.implementation.name == "micropython":
    from machine import Pin
    pins, now = (Pin(2), Pin(3)), time.ticks_us
else:
    import board
    pins, now = (board.GP2, board.GP3), lambda: time.monotonic_ns() // 1000

def pause(pixels):
    start = now()  # the emulator's PIO loses cycles in time.sleep()
    while now() - start < 1000:
        pass
"""


def frames(edges):
    """Each frame's speed and bits. A bit is a 1 if its high is the longer part of a period."""
    rises = [time for time, level in edges if level]
    highs = [fall - rise for (rise, level), (fall, _) in pairwise(edges) if level]
    starts = [0] + [i + 1 for i, (a, b) in enumerate(pairwise(rises)) if b - a > 50e3]
    found = []
    for start, end in pairwise([*starts, len(rises)]):
        slow = (rises[end - 1] - rises[start]) / (end - 1 - start) > 1800
        found.append((slow, [high > (1150 if slow else 550) for high in highs[start:end]]))
    return found


@pytest.mark.parametrize("seed", range(0, 24, 8))
def test_random_programs_send_the_same_bytes(board, seed):
    board.execute(PREPARE)
    ours, theirs = record_edges(board.wire(2)), record_edges(board.wire(3))
    for number in range(seed, seed + 8):
        outcomes = [
            board.evaluate(f"neopixel_call.run({module}, pins[{side}], {977 * number}, pause)")
            for side, module in enumerate(("icled.neopixel", "neopixel"))
        ]
        assert outcomes[0] == outcomes[1], number
        assert frames(ours) == frames(theirs), number
        ours.clear()
        theirs.clear()


@pytest.mark.runtime("circuitpython")
def test_matrix_rain_makes_components_above_255(board):
    leds = board.attach("WS2812B", 16)
    board.execute("""
import board
from adafruit_led_animation.animation.grid_rain import MatrixRain
from adafruit_led_animation.grid import PixelGrid
pixels = icled.neopixel.NeoPixel(board.GP2, 16, auto_write=False)
rain = MatrixRain(PixelGrid(pixels, 4, 4), 0)
for _ in range(8):
    rain.animate()
pixels.wait()
""")
    assert (leds.frames, leds.colors) == (8, board.evaluate("list(pixels)"))


@pytest.mark.runtime("micropython")
def test_it_takes_its_pin_back(board):
    leds = board.attach("WS2812B", 100)
    board.execute("""
from machine import Pin
pixels = icled.neopixel.NeoPixel(Pin(2), 100)
pixels.wait()
Pin(2, Pin.OUT)
pixels.fill((1, 2, 3))
pixels.write()
pixels.wait()
""")
    assert leds.colors == [(1, 2, 3)] * 100


@pytest.mark.runtime("circuitpython")
def test_its_pin_works_with_neopixel_write(board):
    board.execute("""
import board, digitalio, neopixel_write
pixels = icled.neopixel.NeoPixel(board.GP2, 2)
kind = type(pixels.pin) is digitalio.DigitalInOut
neopixel_write.neopixel_write(pixels.pin, bytes(6))
""")
    leds = board.attach("WS2812B", 2)
    board.execute("pixels.fill(7); pixels.wait()")
    assert (board.evaluate("kind"), leds.colors) == (True, [(0, 0, 7)] * 2)
