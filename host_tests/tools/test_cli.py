import gc
import io
import os
import re
import shutil
import subprocess
import sys
import tracemalloc
import zipfile

import pytest
from PIL import Image
from rich.console import Console

from icled_host import cli
from icled_host.render import film, terminal
from support import ROOT, SMART, shown

STRIP = ["--strip", f"{SMART}:3"]
LIGHT = "import icled\ns = icled.Strip(2, 3)\ns[:] = [0xFF0000, 0x00FF00, 0x123456]\ns.show()\n"
BLINK = """import icled, time
s = icled.Strip(2, 3)
n = 0
while True:
    n += 1
    s.fill(n * 50 % 256)
    s.show()
    time.sleep(0.2)
"""


def test_piped_output_is_plain(sim):
    caption = "GPIO2  N0M66S78ICSV x 3  32.8 mA"
    assert sim(LIGHT, *STRIP) == (0, f"{caption}\nff0000 00ff00 123456\n", "")


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_colour_unless_no_color_is_set(make_pico, monkeypatch, no_color):
    monkeypatch.setenv("NO_COLOR", no_color)
    pico = make_pico()
    pico.attach(SMART, 2)
    strip = pico.icled.Strip(2, 2)
    strip[0] = 0xFF0000
    shown(strip)
    strip.sleep(keep=1)
    console = Console(file=io.StringIO(), force_terminal=True, color_system="truecolor")
    console.print(terminal.drawing(pico, console))
    text = console.file.getvalue()
    assert "1 asleep" in text
    assert ("ff0000 asleep" in text, "38;2;255;0;0m●" in text) == (bool(no_color), not no_color)


def test_a_script_saved_on_windows(sim):
    source = b"\xef\xbb\xbf" + ("import board\n" + LIGHT).replace("(2,", "(board.GP2,").encode()
    assert sim(source.replace(b"\n", b"\r\n"), *STRIP) == sim(LIGHT, *STRIP)


def test_a_script_imports_its_neighbours(sim, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/helper.py").write_text(LIGHT)
    assert "123456" in sim("import helper", *STRIP)[1]


@pytest.mark.parametrize(
    "loop",
    [
        "while True: pass",
        "while 1:\n try: time.sleep(9)\n except: pass",
        "import asyncio\nasync def m():\n while 1: await asyncio.sleep_ms(5)\nasyncio.run(m())",
    ],
)
def test_seconds_ends_an_endless_loop(sim, loop):
    status, output, errors = sim(f"{LIGHT}import time\n{loop}", *STRIP, "--seconds", "0.05")
    assert (status, "123456" in output, errors) == (0, True, "")


def test_time_is_virtual(sim):
    assert "0000fa*3" in sim(BLINK, *STRIP, "--seconds", "0.9")[1]


def test_repeating_strip_makes_a_bus(sim):
    source = (
        "import icled\nb = icled.Bus(5, sense=5)\nfor s in b.discover(): s.fill(len(s))\nb.show()"
    )
    output = sim(source, "--strip", "argb_gen2:2@5", "--strip", "ARGB_GEN2:3@5")[1]
    assert re.fullmatch(r"GPIO5.* ID \d.*\n000002\*2\nGPIO5.* ID \d.*\n000003\*3\n", output)


def test_scripts_for_other_wirings_and_gain_layouts(sim):
    assert sim(LIGHT.replace("2, 3", "2, sense=4, direction=3"), *STRIP) == sim(LIGHT, *STRIP)
    wide = LIGHT.replace("2, 3", "2, 3, part='N0M66S12IC', gain_position='before'")
    status, output, _ = sim(wide, "--strip", "N0M66S12IC:3", "--gain-position", "before")
    assert (status, output.endswith("121234345656\n")) == (0, True)


def test_violations_are_listed_and_fail_the_run(sim):
    status, _, errors = sim(LIGHT, "--strip", "C31212VGBCH04:3")
    assert status == 1
    assert "protocol violation at" in errors
    assert "T1H of 9" in errors


@pytest.mark.parametrize(
    ("source", "ending"),
    [
        (LIGHT + "s[7] = 0", "IndexError: index must be from -3 to 2, not 7"),
        (LIGHT + "s[7 = 0", "SyntaxError"),
    ],
)
def test_a_scripts_error_shows_its_own_traceback(sim, source, ending):
    status, _, errors = sim(source, *STRIP)
    assert status == 1
    assert re.findall(r'File ".*/(.*)", line (\d+)', errors) == [("my lights.py", "5")]
    assert errors.splitlines()[-1].startswith(ending)


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["--press", "15"], "not '15'"),
        (["--press", "15@1+0"], "lasts over 0 s"),
        ([*STRIP, "--press", "2@1"], "has LEDs on it"),
        (["--adc", "5=0.5"], "no analogue pin"),
        (["--adc", "26=2"], "from 0 to 1"),
        (["--layout", "16by16"], "WIDTHxHEIGHT"),
        (["--fps", "60"], "0.01 to 50"),
        (["--png", "a.jpg"], "cannot write a.jpg"),
        (["--gif", "a.png"], "cannot write a.png"),
        ([*STRIP, "--firmware", "my lights.py"], "not a UF2 image"),
        (["--strip", "30"], "not '30'"),
        (["--strip", "WS2812B:x"], "not 'WS2812B:x'"),
        (["--strip", "WS2812B:0"], "1 to 8192"),
        (["--strip", "WS2812B:3@99"], "has no GPIO99"),
        (["--strip", "WS2812B:3@25", "--board", "pico_w"], "reserves GPIO25 for Wi-Fi"),
        (["--strip", "APA102:3"], "unknown part 'APA102'; the parts are N0M66S78ICSV"),
        ([*STRIP, "--strip", "C31212VGBCH04:3"], "both 24-bit and 48-bit"),
        ([*STRIP, "--board", "uno"], "the boards are"),
        ([*STRIP, "--seconds", "nan"], "above 0"),
        ([*STRIP, "--png", "a.png", "--gif", "missing/a.gif"], "cannot write missing/a.gif"),
        ([*STRIP, "--vcd", "."], "cannot write ."),
        ([*STRIP, "--png", "my lights.py"], "it is the script"),
    ],
)
def test_bad_input_gets_one_line_before_the_run(sim, tmp_path, arguments, text):
    status, output, errors = sim("print('ran')", *arguments)
    assert (status, output, len(errors.splitlines()), text in errors) == (2, "", 1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["my lights.py"]


def test_an_unreadable_script(sim, capsys):
    assert "save it as UTF-8" in sim(LIGHT.encode("utf-16"), *STRIP)[2]
    assert cli.main(["sim", "nothing.py", *STRIP]) == 2
    assert capsys.readouterr().err == "icled: cannot read nothing.py: No such file or directory\n"


def test_pictures(sim):
    assert sim(BLINK, *STRIP, "--seconds", "1", "--png", "a b.png", "--gif", "a b.gif")[0] == 0
    first_led = (20, 40)
    with Image.open("a b.png") as png:
        assert png.getpixel(first_led) == (0, 0, 253)
    blues, duration = [], 0
    with Image.open("a b.gif") as gif:
        for index in range(gif.n_frames):
            gif.seek(index)
            blues.append(gif.convert("RGB").getpixel(first_led)[2])
            duration += gif.info["duration"]
    assert blues == pytest.approx([255 * (n * 50 / 255) ** (1 / 2.2) for n in range(1, 6)], abs=3)
    assert duration == pytest.approx(1000, abs=40)


def test_a_vcd_runs_through_the_final_reset(sim, tmp_path):
    sim(LIGHT, *STRIP, "--strip", "WS2812B:1@3", "--vcd", "line.vcd")
    text = (tmp_path / "line.vcd").read_text()
    assert re.findall(r"\$var wire 1 \S+ (\w+)", text) == ["gpio2", "gpio3"]
    *_, last_edge, end = map(int, re.findall(r"^#(\d+)", text, re.MULTILINE))
    assert end - last_edge > 280_000


@pytest.mark.skipif(
    not shutil.which("sigrok-cli") and not os.environ.get("CI"),
    reason="sigrok-cli is not installed",
)
def test_sigrok_decodes_the_vcd(sim):
    sim(LIGHT, *STRIP, "--vcd", "line.vcd")
    command = ["sigrok-cli", "-i", "line.vcd", "-P", "rgb_led_ws281x", "-A", "rgb_led_ws281x=rgb"]
    decoded = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert re.findall(r"#(\w{6})", decoded) == ["ff0000", "00ff00", "123456"]


def test_a_long_run_does_not_grow(make_pico, tmp_path):
    pico, sizes = make_pico(), []
    pico.attach(SMART, 3)
    (tmp_path / "blink.py").write_text(BLINK)

    def measure():
        gc.collect()
        sizes.append(tracemalloc.get_traced_memory()[0])

    tracemalloc.start()
    with film.filming(pico, tmp_path / "long.gif"), pico.chip.every(10e9, measure):
        pico.run(tmp_path / "blink.py", seconds=31)
    tracemalloc.stop()
    assert sizes[2] < sizes[0] + 30_000  # 100 frames more; one picture is 28 KB


def test_the_virtual_repl_redraws_after_each_line(monkeypatch, capsys):
    lines = "s = icled.Strip(2, 3)\nfor i in range(3):\n  s[i] = i + 1\n\ns.show()\ns[9]\nlen(s)\n"
    monkeypatch.setattr(sys, "stdin", io.StringIO(lines))
    assert cli.main(["repl", "--sim", *STRIP]) == 0
    output, errors = capsys.readouterr()
    assert (
        re.findall(r"^0000.*", output, re.MULTILINE)
        == ["000000*3"] * 2 + ["000001 000002 000003"] * 3
    )
    assert ">>> 3\n" in output
    assert "IndexError" in errors


def test_parts(capsys):
    assert cli.main(["parts"]) == 0
    assert re.search(
        r"N0M59S12ICSV +24 +5 +1.25/2.5/5/10 +feedback, setup", capsys.readouterr().out
    )


def test_the_wheel_works_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path)
    (tmp_path / "light.py").write_text(LIGHT + "print(icled.__file__)")
    command = [sys.executable, "-m", "icled_host", "sim", "light.py", *STRIP]
    output = subprocess.run(
        command, cwd=tmp_path, check=True, capture_output=True, text=True
    ).stdout
    assert output.startswith(str(tmp_path.resolve()))
    assert "ff0000 00ff00 123456" in output
