"""The simulator's notes on what is legal but not meant, and its clock and sleep."""

import pytest

STRIP = """import icled, sys, time
strip = icled.Strip(2, 90, part="WS2812B")
strip.fill(9)
strip.show()
"""
ENDED = STRIP + "strip.wait()\n"
BUS = "import icled\nbus = icled.Bus(2, direction=3)\n"
BUTTON = "machine.Pin({}, machine.Pin.IN, machine.Pin.PULL_UP).value()"
ON_CIRCUITPYTHON = ("--runtime", "circuitpython")
STOCK = """import neopixel
pixels = neopixel.NeoPixel(machine.Pin(2), 90)
pixels.fill((1, 2, 3))
pixels.write()
"""
LAMP = """
class Lamp(icled.Strip):
    def dim(self):
        self.brightnes = self.level = 1
lamp = Lamp(3, 1)
lamp.show()
"""


@pytest.mark.parametrize(
    ("source", "options", "said"),
    [
        (STRIP + "machine.deepsleep(300)", (), "deepsleep() came while"),
        (STRIP + "machine.lightsleep(10)", (), "call wait() first"),
        (STRIP + "machine.lightsleep()", (), "lightsleep() came"),
        (STRIP + "machine.reset()", (), "machine.reset() came"),
        (STRIP + "sys.exit()", (), "sys.exit() came"),
        (STRIP + "import microcontroller as m; m.reset()", ON_CIRCUITPYTHON, "reset() came"),
        (ENDED + "strip.max_miliamps = 200", (), "line 6: a Strip has no setting max_miliamps"),
        (ENDED + "icled.View(strip).brightness = 0.2", (), "on each of its strips"),
        (ENDED + LAMP + "lamp.gama = 2", (), "did you mean gamma?"),
        (ENDED + "for hue in (0, 120, 240.0): icled.hsv(hue)", (), "write 120 / 360"),
        (ENDED + "strip.rainbow(hue=90)", ON_CIRCUITPYTHON, "write 90 / 360"),
        (ENDED + "for _ in 'ab': strip[0:3] = (255, 0, 0)", (), "use fill(color, start, stop)"),
        (ENDED + "icled.View(strip).gradient((255, 0, 0))", (), "like [(255, 0, 0), (0, 0, 0)]"),
        (ENDED + "icled.effects.Palette((0, 9, 0))", (), "read as three colours"),
        (BUS + "bus.strip(1, 12).fill(9); bus.show()", (), "first with bus.discover()"),
        (BUS + "bus.discover(); bus.strip(0).fill(9); bus.show()", (), "broadcast's own show()"),
        (BUS, ("--strip", "WS2812B:12"), 'icled.Strip(2, 12, part="WS2812B")'),
        (ENDED + BUTTON.format(2), (), "cannot have a button too"),
        (ENDED, ("--press", "2@0.1"), "cannot have a button too"),
        (ENDED + BUTTON.format(14), ("--press", "15@0.1"), "never reads; it reads GPIO14"),
    ],
)
def test_a_slip_is_said_once_with_its_cure(sim, source, options, said):
    status, _, errors = sim(source, "--seconds", "0.5", *options)
    assert (status, errors.count("note:"), said in errors) == (0, 1, True), errors


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (ENDED + "machine.deepsleep(300)", ()),
        (STRIP + "time.sleep(0.1); sys.exit()", ()),
        (STRIP + "sys.exit()", ON_CIRCUITPYTHON),
        (
            STOCK + "machine.lightsleep(5)",
            (),
        ),
        (ENDED + LAMP + "lamp.dim(); lamp.level = lamp.brightnes = lamp.room = 2", ()),
        (ENDED + "for step in range(30): icled.hsv(step / 10)\nicled.hsv(1)", ()),
        (ENDED + "strip[0:3] = (0xFF0000, 0, 255); strip[0:3] = (0, 0, 0)", ()),
        (BUS + "fan = bus.strip(1, 12); bus.set_id(1); fan.fill(9); bus.show()", ()),
        (BUS + "bus.discover(); b = bus.strip(0); b.fill(9); bus.show(); b.show()", ()),
        (ENDED + BUTTON.format(15), ("--press", "15@0.1")),
    ],
)
def test_what_is_meant_gets_no_note(sim, source, options):
    assert sim(source, "--seconds", "0.5", *options)[::2] == (0, "")


@pytest.mark.parametrize(
    "refused",
    [
        'Strip(2, 8, "WS2812B")',
        'Strip(2, 5, part="SK9814", brightness=9)',
        "Strip(2, 8, direction=3, gamma=-1)",
        'Bus(2, "WS2812B")',
        "Strip(2, 300, max_milliamps=1)",
    ],
)
def test_a_refused_opening_leaves_no_leds_for_the_corrected_one(sim, refused):
    source = f"""import icled
try:
    icled.{refused}
except Exception:
    strip = icled.Strip(2, 8, part="WS2812B")
    strip.fill("red")
    strip.show()
"""
    status, output, errors = sim(source, "--vcd", "line.vcd", "--gif", "line.gif")
    assert (status, "note:" in errors) == (0, False), errors
    assert output.split()[:4] == ["GPIO2", "WS2812B", "x", "8"]
    assert output.splitlines()[1:] == ["ff0000*8"]
    assert sim(source, "--timing")[1].count("Datasheet") == 1


@pytest.mark.parametrize("strips", [[], ["ARGB_GEN2:24", "ARGB_GEN2:8", "ARGB_GEN2:12"]])
def test_fans_are_drawn_in_the_order_of_discover(sim, strips):
    source = (
        BUS.replace("2,", '2, "ARGB_GEN2",')
        + """
for fan, color in zip(bus.discover(), ("red", "green", "blue")):
    fan.fill(color)
bus.show()
"""
    )
    output = sim(source, *(f"--strip={strip}" for strip in strips))[1]
    assert [line[:6] for line in output.splitlines()[1::2]] == ["ff0000", "00ff00", "0000ff"]


def test_the_clock_starts_as_the_boards_does_or_at_a_chosen_time(sim):
    source = "import time\ntime.sleep(2)\nprint(machine.RTC().datetime(), time.localtime()[3:6])"
    assert sim(source)[1] == "(2021, 1, 1, 4, 0, 0, 2, 0) (0, 0, 2)\n"
    assert sim(source, "--time", "7:59:59")[1] == "(2021, 1, 1, 4, 8, 0, 1, 0) (8, 0, 1)\n"
    assert sim(source, "--time", "2026-12-24 18:30")[1].startswith("(2026, 12, 24, 3, 18, 30, 2,")
    setting = "machine.RTC().datetime((2030, 5, 6, 0, 1, 2, 3, 0))\n"
    assert sim(setting + source)[1].startswith("(2030, 5, 6, 0, 1, 2, 5, 0)")
    on_rtc = "import rtc\nprint(rtc.RTC().datetime.tm_hour)"
    assert sim(on_rtc, "--time", "18:30", *ON_CIRCUITPYTHON)[1] == "18\n"
    assert sim(source, "--time", "25:00")[0] == 2


def test_a_sleep_without_a_time_waits_for_a_pin_and_a_deep_one_restarts(sim):
    source = f"import time\n{BUTTON.format(15)}\nmachine.lightsleep()\nprint(time.ticks_ms() // 10)"
    assert sim(source, "--press", "15@1.5")[:2] == (0, "150\n")
    assert sim(source)[:2] == (0, "")
    assert sim("print('up')\nmachine.deepsleep(1000)", "--seconds", "2.5")[1] == "up\n" * 3
