"""The simulator's notes on what is legal but not meant, and its clock and sleep."""

import socket
import time

import pytest

from icled_host import cli
from icled_host.preview.slips import Slips
from support.feeds import ddp, send_to

STRIP = """import icled, sys, time
strip = icled.Strip(2, 90, part="WS2812B", background=True)
strip.fill(9)
strip.show()
"""
ENDED = STRIP + "strip.wait()\n"
DEEP = "import icled\nstrip = icled.Strip(2, 9, part='SK9814', depth=16)\n"
SHOW = "; strip.show()"
BUS = "import icled\nbus = icled.Bus(2, direction=3)\n"
BUTTON = "machine.Pin({}, machine.Pin.IN, machine.Pin.PULL_UP).value()"
ON_CIRCUITPYTHON = ("--runtime", "circuitpython")
STOCK = """import neopixel
pixels = neopixel.NeoPixel(machine.Pin(2), 90)
pixels.fill((1, 2, 3))
pixels.write()
"""
ADAFRUIT = """import board, neopixel
pixels = neopixel.NeoPixel(board.GP2, 9)
pixels.fill((1, 2, 3))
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
        (ENDED + "machine.deepsleep()", (), "no button wakes it"),
        (ENDED + "try: machine.lightsleep(4294967)\nexcept ValueError: pass", (), "71.6 minutes"),
        (ENDED + "machine.reset()", ("--time", "18:30"), "starts the clock afresh"),
        (STRIP + "machine.reset()", (), "machine.reset() came"),
        (STRIP + "sys.exit()", (), "sys.exit() came"),
        (STRIP + "import microcontroller as m; m.reset()", ON_CIRCUITPYTHON, "reset() came"),
        (ENDED + "strip.max_miliamps = 200", (), "line 6: a Strip has no setting max_miliamps"),
        (BUS + "bus.brightness = 0.2", (), "on each of its strips"),
        (ENDED + "icled.View(strip).max_miliamps = 200", (), "did you mean max_milliamps?"),
        (DEEP + "strip.set_gain(8, 12, 8)" + SHOW, (), "line 3: a gain of 12 may overheat"),
        (DEEP + "strip.set_current(12, 9.6, 6.7)" + SHOW, ON_CIRCUITPYTHON, "a gain of 31"),
        (DEEP + "strip[0] = icled.hsv(0.3)", (), "line 3: this colour comes from hsv() with 8"),
        (DEEP + "strip.fill(icled.wheel(9))", ON_CIRCUITPYTHON, "give wheel() depth=16"),
        (DEEP + "strip[:] = [icled.kelvin(2700)] * 9", ON_CIRCUITPYTHON, "from kelvin()"),
        (DEEP + "strip.gradient([icled.effects.Palette('heat')[99], 0])", (), "from a Palette"),
        (DEEP + "e = icled.effects\ne.blend(strip, e.mix(0, 99, 1), 1)", (), "from mix()"),
        (STOCK + "pixels.max_milliamps = 200", (), "no setting max_milliamps"),
        (STOCK + "pixels.brightness = 0.2", (), "no setting brightness"),
        (ADAFRUIT + "pixels.gamma = 2", ON_CIRCUITPYTHON, "no setting gamma"),
        (ENDED + LAMP + "lamp.gama = 2", (), "did you mean gamma?"),
        (ENDED + "for hue in (0, 120, 240.0): icled.hsv(hue)", (), "write 120 / 360"),
        (ENDED + "strip.rainbow(hue=90)", ON_CIRCUITPYTHON, "write 90 / 360"),
        (ENDED + "for _ in 'ab': strip[0:3] = (255, 0, 0)", (), "use fill(color, start=, stop=)"),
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
        (STRIP.replace(", background=True", "") + "machine.deepsleep(300)", ()),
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
        (DEEP + "strip.set_gain(11, 11, 11)" + SHOW, ()),
        ("import icled\nstrip = icled.Strip(2, 9)\nstrip.set_gain(31, 31, 31)" + SHOW, ()),
        (ENDED + "strip.white = icled.kelvin(2700); strip.white = 0xFFCC8F", ()),
        (
            DEEP + "strip.white = icled.kelvin(2700); strip.fill(icled.hsv(0.3, depth=16))" + SHOW,
            (),
        ),
        (DEEP + "e = icled.effects\ne.Field(strip).paint(e.Palette([icled.hsv(0)]))" + SHOW, ()),
        (ADAFRUIT + "pixels.brightness = 0.5; pixels.auto_write = False", ON_CIRCUITPYTHON),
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


def test_no_button_ends_a_sleep_without_a_time_and_an_interrupt_ends_one_with(sim):
    start = "import time\nmachine.Pin(15, machine.Pin.IN, machine.Pin.PULL_UP).irq(lambda _: 0)\n"
    source = start + "machine.lightsleep({})\nprint(time.ticks_ms() // 10)"
    assert sim(source.format(""), "--press", "15@1.5")[:2] == (0, "")
    _, output, errors = sim(source.format(9000), "--press", "15@1.5")
    assert (output, "ended this sleep early" in errors) == ("150\n", True)
    assert sim(source.format(1000), "--press", "15@1.5")[1] == "100\n"


@pytest.mark.parametrize(
    ("restart", "later"), [("deepsleep(500)", "0 0"), ("reset()", "0 0"), ("soft_reset()", "2 2")]
)
def test_all_but_a_soft_reset_start_the_ticks_and_the_clock_afresh(sim, restart, later):
    source = "import time\nprint(time.ticks_ms() // 1000, time.localtime()[5])\ntime.sleep(2)\n"
    assert sim(source + "machine." + restart, "--seconds", "3")[1] == f"0 0\n{later}\n"


def run_named(folder, capsys, name, source, *options):
    (folder / name).write_text(source)
    cli.main(["sim", str(folder / name), *options])
    return capsys.readouterr()


def test_sys_exit_starts_main_py_again(tmp_path, capsys):
    source = "import sys, time\nprint('up')\ntime.sleep(1)\nsys.exit()"
    output, errors = run_named(tmp_path, capsys, "main.py", source, "--seconds", "2.5")
    assert (output, "starts the script again" in errors) == ("up\n" * 3, True)
    assert run_named(tmp_path, capsys, "other.py", source, "--seconds", "2.5").out == "up\n"


@pytest.mark.parametrize(
    ("name", "helper", "runtime"),
    [
        ("code.py", "", "circuitpython"),
        ("lights.py", "import deeper", "circuitpython"),
        ("lights.py", "import machine", "micropython"),
        ("main.py", "", "micropython"),
    ],
)
def test_the_runtime_goes_by_the_name_and_the_modules(tmp_path, capsys, name, helper, runtime):
    (tmp_path / "helper.py").write_text(helper)
    (tmp_path / "deeper.py").write_text("import board")
    source = "import sys, helper\nprint(sys.implementation.name)"
    assert run_named(tmp_path, capsys, name, source).out == runtime + "\n"


@pytest.mark.parametrize("idle", ["time.sleep(7 * 86400)", "machine.deepsleep(3600_000)"])
def test_an_idle_week_takes_seconds(sim, idle):
    start = time.process_time()
    source = ENDED.replace("90,", "9, max_milliamps=99,") + idle
    assert sim(source, "--seconds", str(7 * 86400))[::2] == (0, "")
    assert time.process_time() - start < 30  # generous, for a slow machine


@pytest.mark.parametrize(
    "source",
    [
        "import asyncio\nasyncio.run(asyncio.start_server(print, '127.0.0.1', 0))",
        "import asyncio\nasyncio.run(asyncio.open_connection('127.0.0.1', 9))",
        "import asyncio\nasyncio.run(asyncio.sleep(1))\nimport socket\nsocket.socket()",
        "import socketserver",
        "import urllib.request",
        "import os\nos.system('')",
    ],
)
def test_no_stand_in_opens_a_socket_or_starts_a_program(sim, monkeypatch, source):
    monkeypatch.setattr(socket.socket, "__init__", lambda *_, **__: pytest.fail("a socket"))
    status, _, errors = sim(source, "--board", "pico_w")
    assert status == 1
    assert "asyncio" not in source or "real board" in errors


def test_what_the_check_tries_out_is_not_blamed_on_the_script(sim, monkeypatch):
    monkeypatch.setattr("builtins.input", lambda ask: "30" if "many" in ask else "y")
    source = "from icled import check\nprint(check.run(2, direction=3))"
    _, output, errors = sim(source, "--strip", "WS2812B:30")
    assert ("True" in output, errors) == (True, "")


def test_a_burst_that_overflows_the_socket_is_noted(make_pico, runtime):
    pico = make_pico(runtime, "pico_w")
    slips, receiver = Slips(pico), pico.icled.feed.DDP(pico.icled.Strip(2, 1), port=0)
    for count, noted in (1, False), (5, True):
        send_to(pico, *[ddp(b"abc")] * count)
        receiver.poll()
        assert any("Pico W holds" in note for note in slips.notes().values()) == noted


@pytest.mark.parametrize("budget", ["", "icled.View(strip).max_milliamps = 99"])
def test_a_budgets_black_frame_does_not_hide_a_forgotten_show(sim, budget):
    option = "" if budget else "max_milliamps=99"
    source = f"import icled\nstrip = icled.Strip(2, 9, {option})\n{budget}\nstrip.fill('red')\n"
    assert "no frame reached the LEDs on GPIO2" in sim(source)[2]
    assert sim(source + "strip.show()")[2] == ""
