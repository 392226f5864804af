"""Scripts as people write them, under `icled sim`."""

import re

import pytest

from icled_host import cli
from icled_host.resources import version

MICRO = "import neopixel, time\nnp = neopixel.NeoPixel(machine.Pin(4), 2)\n"
CIRCUIT = "import board, neopixel, time\nnp = neopixel.NeoPixel(board.GP4, 2)\n"
PAINT = "def paint(level):\n    np.fill((0, 0, level))\n    np.write()\n"


def blue(result):
    """The level on which a run ended, if all went well."""
    status, output, errors = result
    assert (status, errors) == (0, "")
    return int(re.search(r"^0000(..)\*2$", output, re.MULTILINE)[1], 16)


@pytest.mark.parametrize("opening", [MICRO, CIRCUIT])
def test_an_unchanged_neopixel_script_gets_its_leds(sim, opening):
    result = sim(opening + PAINT + "paint(7)")
    assert (blue(result), result[1].startswith("GPIO4  WS2812B x 2 ")) == (7, True)


def test_leds_are_attached_in_the_scripts_own_kind(sim):
    status, output, errors = sim("""
import icled, neopixel
class Rgbw(neopixel.NeoPixel):
    ORDER = (0, 1, 2, 3)
np = Rgbw(machine.Pin(4), 1, 4)
np[0] = (1, 2, 3, 4)
np.write()
for strip in (
    icled.Strip(5, 2, part="SK9814"),
    icled.Strip(6, direction=7),
    icled.Bus(8, sense=8).discover()[0],
):
    strip.fill(1)
    strip.show()
""")
    assert (status, errors) == (0, "")
    assert {"01020304", "000000000101*2", "000001*30", "000001*12"} <= set(output.split())


SCRIPTS = {
    "a timer, after the last line": (
        "n = 0\ndef tick(_):\n    global n\n    n += 1\n    paint(n)\n"
        "machine.Timer(period=100, callback=tick)",
        9,
    ),
    "a timer that is stopped": (
        "t = machine.Timer(-1)\nt.init(freq=10, mode=t.ONE_SHOT, callback=lambda _: paint(1))\n"
        "u = machine.Timer(period=500, callback=lambda _: paint(2))\ntime.sleep(0.2)\nu.deinit()",
        1,
    ),
    "a polled button": (
        "b = machine.Pin(15, machine.Pin.IN, machine.Pin.PULL_UP)\nn = 0\n"
        "while True:\n    n += not b.value()\n    paint(n)\n    time.sleep_ms(50)",
        6,
    ),
    "a button on a pin that is an output": (
        "b = machine.Pin(15, machine.Pin.OUT, machine.Pin.PULL_DOWN)\n"
        "while not b.value(): pass\npaint(8)",
        8,
    ),
    "a pin interrupt": (
        "seen = []\nb = machine.Pin(15, machine.Pin.IN, machine.Pin.PULL_DOWN)\n"
        "b.irq(lambda p: seen.append(p.value()) or paint(sum(seen)), b.IRQ_RISING)",
        2,
    ),
    "a knob": (
        "paint(machine.ADC(0).read_u16() + machine.ADC(machine.Pin(27)).read_u16() >> 8)",
        64,
    ),
    "the second core": (
        "import _thread\nlock = _thread.allocate_lock()\ndef other(top):\n"
        "    for n in range(top):\n        with lock: paint(n)\n        time.sleep(0.1)\n"
        "with lock:\n    _thread.start_new_thread(other, (99,))\n    time.sleep(0.5)",
        4,
    ),
    "schedule": ("import micropython\nmicropython.schedule(paint, 3)\ntime.sleep_ms(1)", 3),
    "small things": (
        "import gc, utime, urandom, ustruct\nfrom micropython import const\n"
        "paint(len(utime.gmtime()) + (gc.mem_free() > 0) + hasattr(rp2, 'PIO'))",
        10,
    ),
    "tasks before the loop runs": (
        "import uasyncio as asyncio\nasync def count():\n    for n in range(99):\n"
        "        try:\n            paint(n)\n            await asyncio.sleep_ms(100)\n"
        "        except asyncio.CancelledError:\n            paint(0)\n"
        "asyncio.create_task(count())\nasyncio.get_event_loop().run_forever()",
        9,
    ),
    "run_forever with no task left": (
        "import asyncio\nasync def nap(): await asyncio.sleep(0.1)\n"
        "loop = asyncio.get_event_loop()\nloop.create_task(nap())\nloop.run_forever()\npaint(5)",
        5,
    ),
    "a flag and a timeout": (
        "import asyncio\nflag = asyncio.ThreadSafeFlag()\n"
        "machine.Pin(15, 0, 1).irq(lambda _: flag.set(), 4)\nasync def main():\n"
        "    await flag.wait()\n    try:\n        await asyncio.wait_for_ms(flag.wait(), 100)\n"
        "    except asyncio.TimeoutError:\n        paint(time.ticks_ms() // 10)\n"
        "asyncio.run(main())",
        31,
    ),
    "a long for loop": ("paint(2)\nfor _ in range(10**12): pass", 2),
    "a long comprehension": ("paint(2)\n[0 for _ in range(10**12) if False]", 2),
}
INPUTS = ["--press", "15@0.21", "--press", "GP15@0.51+0.2", "--adc", "26=0.25", "--seconds", "0.95"]


@pytest.mark.parametrize("name", SCRIPTS)
def test_what_micropython_scripts_use(sim, name):
    source, level = SCRIPTS[name]
    inputs = INPUTS if "Pin(15" in source else INPUTS[4:]  # an unread press would get a note
    assert blue(sim(MICRO + PAINT + source, *inputs)) == level


def test_what_circuitpython_scripts_use(sim):
    source = """
import analogio, digitalio, keypad
keys = keypad.Keys((board.GP14, board.GP15), value_when_pressed=False)
knob, level = analogio.AnalogIn(board.A0), 0
with digitalio.DigitalInOut(board.LED) as led:
    led.direction = digitalio.Direction.OUTPUT
    while True:
        event = keys.events.get()
        if event == keypad.Event(1, True):
            level += knob.value >> 10
            led.value = True
            paint(level)
"""
    assert blue(sim(CIRCUIT + PAINT + source, *INPUTS)) == 32


def test_every_run_is_the_same(sim):
    source = (
        MICRO + PAINT + "import random, os\npaint(random.randrange(99) + os.urandom(1)[0] // 2)"
    )
    assert sim(source) == sim(source)


def test_the_scripts_folder_is_the_boards_root(sim, tmp_path, tmp_path_factory, monkeypatch):
    outside = tmp_path_factory.mktemp("outside")
    (outside / "secret.txt").write_text("9")
    (tmp_path / "link").symlink_to(outside)
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/x.py").write_text("y = 2")
    (tmp_path / "data.txt").write_text("40")
    monkeypatch.chdir(outside)
    source = f"""
import os, sys
from lib.x import y
sys.path.append("/lib")
for folder in (".", "/link", "../{outside.name}", "{outside}"):
    try:
        y += int(open(folder + "/secret.txt").read())
    except OSError:
        pass
with open("/../../saved.txt", "w") as file:
    file.write(",".join(os.listdir("/lib")))
paint(int(open("/data.txt").read()) + y + os.stat("data.txt")[6])
"""
    assert blue(sim(MICRO + PAINT + source)) == 44
    assert (tmp_path / "saved.txt").read_text() == "x.py"


@pytest.mark.parametrize(
    "source",
    [
        "machine.Timer(freq=50, callback=lambda _: 1 / 0)",
        "import _thread\n_thread.start_new_thread(lambda: 1 / 0, ())",
        "import asyncio\nasync def bad(): 1 / 0\nasyncio.create_task(bad())\n"
        "asyncio.run(asyncio.sleep(9))",
    ],
)
def test_an_error_beside_the_main_code_is_shown_once_and_fails_the_run(sim, source):
    status, _, errors = sim(MICRO + source, "--seconds", "0.2")
    assert (status, errors.count("ZeroDivisionError"), "my lights.py" in errors) == (1, 1, True)


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("import board, busio\nbusio.I2C(board.GP1, board.GP0)", "busio.I2C"),
        ("from machine import I2C\nI2C(0)", "machine.I2C"),
        ("from machine import *\nbootloader()", "machine.bootloader"),
        ("from machine import WDT_RESET\nWDT_RESET == 3", "machine.WDT_RESET"),
        ("class Servo(machine.PWM): pass\nServo(2)", "machine.PWM"),
        ("from supervisor import runtime\nruntime.autoreload = False", "supervisor.runtime"),
        ("machine.PWM(2)", "machine.PWM"),
        ("machine.Pin.ALT", "Pin.ALT"),
        ("@rp2.asm_pio(pull_thresh=24)\ndef own(): pass", "own PIO program"),
    ],
)
def test_a_gap_gets_one_line(sim, source, name):
    status, _, errors = sim(source)
    assert status == 1
    assert re.fullmatch(f"my lights.py, line .: .*{name}; --firmware IMAGE.uf2 .*\n", errors)


def test_blinkas_modules_stay_out(sim, tmp_path_factory, monkeypatch):
    site = tmp_path_factory.mktemp("site")
    (site / "rotaryio.py").write_text("raise SystemExit('the host module ran')")
    monkeypatch.syspath_prepend(site)
    owners = {"rotaryio": ["Adafruit-Blinka"]}
    monkeypatch.setattr("icled_host.virtual.interpreter._distributions", lambda: owners)
    assert "has no rotaryio.Inc" in sim("import board, rotaryio\nrotaryio.IncrementalEncoder()")[2]


@pytest.mark.parametrize(
    ("strip", "text"),
    [
        ("N0M66S78ICSV:30@3", "the script drives GPIO2, but --strip has LEDs on GPIO3"),
        ("N0M66S78ICSV:40", "the script drives 30 LEDs on GPIO2, but --strip has 40"),
        ("WS2812B:30", 'but --strip has WS2812B: pass part="WS2812B"'),
        ("WS2812B:30", "drew 83. mA, over the script's budget of 500"),
        ("SK9814:30", "sends 24-bit frames on GPIO2, for N0M66S78ICSV, but --strip has SK9814"),
    ],
)
def test_a_mismatch_gets_one_line(sim, strip, text):
    source = "import icled\ns = icled.Strip(2, 30, part='N0M66S78ICSV', max_milliamps=500)\n"
    source += "s.fill(0xFFFFFF)\ns.show()"
    errors = sim(source, "--strip", strip)[2]
    assert len(re.findall(f"^note: .*{text}.*$", errors, re.MULTILINE)) == 1
    assert len(errors.splitlines()) <= 5


def test_lowering_the_budget_is_no_breach(sim):
    source = "import icled, time\ns = icled.Strip(2, 30, max_milliamps=500)\ns.fill(0xFFFFFF)\n"
    assert sim(source + "s.show()\ns.max_milliamps = 99\ntime.sleep(1)\ns.show()")[2] == ""


def test_an_endless_script_in_a_pipe_is_stopped_and_a_long_one_is_not(sim):
    status, output, errors = sim(MICRO + PAINT + "paint(1)\nwhile True: time.sleep(9)")
    assert (status, "000001*2" in output, errors.count("\n")) == (2, True, 1)
    assert re.search("never ends.*--seconds", errors)
    finite = "while True:\n    time.sleep(50)\n    if time.time() > 200: break\npaint(3)"
    assert blue(sim(MICRO + PAINT + finite)) == 3


def test_version(capsys):
    with pytest.raises(SystemExit):
        cli.main(["--version"])
    assert capsys.readouterr().out == f"icled {version()}\n"


def test_the_fixture_presses_turns_and_sees_the_frame_at_once(make_pico):
    pico = make_pico()
    leds = pico.attach("WS2812B", 50)
    machine, strip = pico.load("machine"), pico.icled.Strip(2, 50, part="WS2812B")
    pico.press(15)
    pico.adc(28, 1)
    strip.fill(machine.Pin(15, 0).value() + machine.ADC(2).read_u16())
    strip.show()
    assert leds.colors == [(1, 0, 0)] * 50


def test_a_package_may_load_its_modules_lazily_as_micropythons_asyncio_does(sim, tmp_path):
    (tmp_path / "lazy").mkdir()
    (tmp_path / "lazy" / "levels.py").write_text("LEVEL = 9")
    (tmp_path / "lazy" / "__init__.py").write_text(
        "def __getattr__(name):\n"
        "    return getattr(__import__('levels', None, None, True, 1), name)"
    )
    assert blue(sim(MICRO + PAINT + "from lazy import LEVEL\npaint(LEVEL)")) == 9
