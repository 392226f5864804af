"""The LEDs have their frame before a sleep, a reset or an exit stops the clock."""

import pytest

from icled_host.emulated.board import EmulatedBoard
from support import SMART

pytestmark = pytest.mark.firmware

# GPIO15 rises just before the stop. rp2040py lets PIO run on through some of them, so what counts
# is what the LEDs have at that moment.
STARTS = {
    "micropython": """
import icled, machine, sys
from icled import neopixel
pin, mark = machine.Pin(2), machine.Pin(15, machine.Pin.OUT, value=0).on
""",
    "circuitpython": """
import alarm, board, digitalio, icled, microcontroller, sys, time
from icled import neopixel
pin, marker = board.GP2, digitalio.DigitalInOut(board.GP15)
marker.switch_to_output()
def mark():
    marker.value = True
""",
}
OPENINGS = {
    "Strip": "leds = shown = icled.Strip(2, 60{})",
    "Bus": "shown = icled.Bus(2, sense=2{}); leds, = shown.discover()",
    "View": "leds = shown = icled.View([icled.Strip(pin, 60{}) for pin in (3, 2)])",
    "drop-in": "leds = shown = neopixel.NeoPixel(pin, 60{})",
}
SOON = "alarm.time.TimeAlarm(monotonic_time=time.monotonic() + 0.1)"
STOPS = {
    "micropython": [
        "machine.lightsleep(100)",
        "machine.deepsleep(100)",
        "machine.reset()",
        "sys.exit()",
    ],
    "circuitpython": [
        f"alarm.light_sleep_until_alarms({SOON})",
        "microcontroller.reset()",
        "sys.exit()",
    ],
}
COLORS = [(1, 2, 3)] * 60


def at_the_stop_and_after(image, kind, stop, options=""):
    board = EmulatedBoard.with_library(image.runtime, image=image.image)
    leds, seen = board.attach(SMART, 60), []
    board.execute(STARTS[image.runtime] + OPENINGS[kind].format(options))
    board.execute("leds.auto_write = False")

    def marked(high):
        if high:
            board.wire().advance(board.nanoseconds)
            seen.append((board.nanoseconds, list(leds.colors)))

    board.listen(15, marked)
    send = "write" if kind == "drop-in" else "show"
    board.start(f"leds.fill((1, 2, 3)); shown.{send}(); mark(); {stop}")
    said, deadline = b"", board.nanoseconds + 1e9
    while not seen or board.nanoseconds < seen[0][0] + 5e6:
        said += board.step()
        assert seen or board.nanoseconds < deadline, said
    assert b"Error" not in said
    return seen[0][1], leds.colors


@pytest.mark.parametrize("kind", OPENINGS)
def test_the_last_frame_arrives(image, kind):
    for stop in STOPS[image.runtime]:
        assert at_the_stop_and_after(image, kind, stop) == (COLORS, COLORS), stop


@pytest.mark.parametrize("kind", OPENINGS)
def test_in_the_background_it_is_still_on_its_way(image, kind):
    assert at_the_stop_and_after(image, kind, "pass", ", background=True")[0] == [(0, 0, 0)] * 60
