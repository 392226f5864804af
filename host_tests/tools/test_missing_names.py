"""What `icled sim` does about names and libraries that it lacks."""

import importlib.util
from pathlib import Path

import pytest

from icled_host.emulated.script import _adafruit_libraries
from icled_host.virtual import interpreter

LIGHT = "import board, neopixel\nneopixel.NeoPixel(board.GP4, 2).fill(7)\n"


def lit(result):
    status, output, errors = result
    assert (status, errors) == (0, "")
    return "000007*2" in output


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("import tiem", "did you mean time?"),
        ("import neopixle", "did you mean neopixel?"),
        ("from machine import Pni", "did you mean Pin?"),
        ("machine.Pin(2).toogle()", "did you mean toggle?"),
        ("import time\ntime.slep(1)", "did you mean sleep?"),
        ("import adafruit_led_animation.animation.comit", "did you mean comet?"),
        ("import ssd1306", "put it beside the script"),
        ("from adafruit_fancyled import x", "pip install adafruit-circuitpython-fancyled"),
        ("import board, simpleio", "pip install adafruit-circuitpython-simpleio"),
        ("import board\nboard.D6", "--board feather_rp2040 has it"),
        ("from board import NEOPIXEL", "--board feather_rp2040 has it"),
        ("import board\nboard.D18", "like board.GP18"),
        ("import network", "--board pico_w has it"),
        ("import urequests\nurequests.get('')", "a real board with Wi-Fi"),
        ("import socket\nsocket.socket()", "a real board with Wi-Fi"),
        ("import board, time\ntime.sleep_ms(1)", "--runtime micropython"),
        ("import machine, pwmio", "--runtime circuitpython"),
        ("from plasma import plasma2040", "From other libraries"),
    ],
)
def test_advice_suits_the_name(sim, source, text):
    status, _, errors = sim(source)
    assert (status, errors.count("\n")) == (1, 1), errors
    assert text in errors
    assert "--firmware" not in errors


def test_a_script_for_pi_pico_neopixel_hears_of_the_table(sim):
    assert "From other libraries" in sim("from neopixel import Neopixel")[2]


@pytest.mark.parametrize(
    "source",
    [
        "from machine import Pin, PWM, reset\nimport dht, uctypes, ntptime\n"
        "from time import ticks_cpu\nfrom asyncio import Loop\nimport neopixel\n"
        "np = neopixel.NeoPixel(Pin(4), 2)\nnp.fill((0, 0, 7))\nnp.write()",
        "import pwmio, displayio, usb_hid, ulab.numpy, alarm.pin\nfrom audiocore import WaveFile\n"
        "from adafruit_bus_device.i2c_device import I2CDevice\nfrom digitalio import DriveMode\n"
        "class Menu(displayio.Group): pass\n" + LIGHT,
    ],
)
def test_what_is_imported_and_never_used_does_no_harm(sim, source):
    assert lit(sim(source))


@pytest.mark.parametrize("name", ["neopixel.py", "neopixel.mpy"])
def test_a_circuitpy_folder_runs(sim, tmp_path, name):
    files = {
        f"lib/{name}": Path(importlib.util.find_spec("neopixel").origin).read_text(),
        "lib/adafruit_led_animation/__init__.py": "",
        "lib/adafruit_led_animation/color.mpy": "C",
        "boot_out.txt": "Adafruit CircuitPython 9.2.8",
        "settings.toml": "LEVEL = 7",
        "lights.py": "import os\nfrom adafruit_led_animation.color import RED\n"
        + LIGHT.replace("7", "os.getenv('LEVEL')"),
    }
    write(tmp_path, files)
    assert lit(sim("import lights"))


def test_a_compiled_library_names_its_source(sim, tmp_path):
    write(tmp_path, {"lib/adafruit_hid/keycode.mpy": "C", "lib/mine.mpy": "C"})
    assert "pip install adafruit-circuitpython-hid" in sim("import adafruit_hid.keycode")[2]
    assert "put mine.py beside it" in sim("import mine")[2]


def test_no_installed_library_brings_blinka_in(sim, tmp_path_factory, monkeypatch):
    site = tmp_path_factory.mktemp("site")
    for owner, module, source, needs in [
        ("Adafruit_Blinka", "pwmio", "raise SystemExit('the host module ran')", "pyserial"),
        ("adafruit_circuitpython_typing", "circuitpython_typing", "import pwmio", "pyserial"),
        ("buzzers", "buzzer", "import pwmio", "Adafruit-Blinka"),
    ]:
        info = f"{owner}-1.dist-info"
        facts = f"Name: {owner}\nVersion: 1\nRequires-Dist: {needs}"
        files = {f"{info}/METADATA": facts, f"{info}/top_level.txt": module}
        write(site, files | {f"{module}.py": source})
    monkeypatch.syspath_prepend(site)
    owners = interpreter.metadata.packages_distributions()
    monkeypatch.setattr(interpreter, "_distributions", lambda: owners)
    typed = "try:\n    import circuitpython_typing\nexcept ImportError:\n    pass\n"
    assert lit(sim("import buzzer\n" + typed + LIGHT))


@pytest.mark.parametrize(("board", "generic"), [("pico", "rp2040"), ("pico2", "rp2350")])
def test_a_clone_has_its_button_and_led_on_the_picos_reserved_pins(sim, board, generic):
    source = (
        "import neopixel\nbutton = machine.Pin(24, 0, 1)\nwhile button.value(): pass\n"
        "np = neopixel.NeoPixel(machine.Pin(23), 2)\nnp.fill((0, 0, 7))\nnp.write()"
    )
    assert f"--board {generic}" in sim(source, "--press", "24@0.01", "--board", board)[2]
    assert lit(sim(source, "--press", "24@0.01", "--board", generic))


def test_real_firmware_gets_the_libraries_that_a_library_imports(tmp_path, monkeypatch):
    sources = {
        "adafruit_outer.py": "import adafruit_inner, adafruit_blinka",
        "adafruit_inner.py": "",
    }
    write(tmp_path, sources | {"adafruit_blinka.py": ""})
    monkeypatch.syspath_prepend(tmp_path)
    assert set(_adafruit_libraries(b"import adafruit_outer")) == {f"lib/{name}" for name in sources}
