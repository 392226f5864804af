"""`icled sim --firmware`"""

import pytest

from icled_host import cli

pytestmark = pytest.mark.firmware

SCRIPTS = {
    "micropython": """
import neopixel, time
from lib.helper import RED
button, knob = machine.Pin(15, machine.Pin.IN, machine.Pin.PULL_UP), machine.ADC(26)
machine.PWM(machine.Pin(9)).freq(500)
pixels = neopixel.NeoPixel(machine.Pin(2), 40)
while button.value():
    time.sleep(0.02)
pixels.fill((RED, knob.read_u16() >> 12, int(open("/data.txt").read())))
pixels.write()
time.sleep(0.1)
print("slept")
1 / 0
""",
    "circuitpython": """
import analogio, board, digitalio, neopixel, pwmio, time
from lib.helper import RED
button, knob = digitalio.DigitalInOut(board.GP15), analogio.AnalogIn(board.A0)
button.pull = digitalio.Pull.UP
pixels = neopixel.NeoPixel(board.GP2, 40)
while button.value:
    time.sleep(0.02)
pixels.fill((RED, knob.value >> 12, int(open("/data.txt").read())))
time.sleep(0.1)
print("slept")
1 / 0
""",
}


def test_a_script_with_inputs_files_and_a_sleep(image, tmp_path, capsys):
    (tmp_path / "main.py").write_text(SCRIPTS[image.runtime])
    (tmp_path / "data.txt").write_text("3")
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/helper.py").write_text("RED = 0xA5")
    options = ["--strip", "WS2812B:40", "--press", "15@1.5", "--adc", "26=0.51", "--seconds", "3"]
    pictures = ["--gif", str(tmp_path / "a.gif"), "--vcd", str(tmp_path / "a.vcd")]
    arguments = ["sim", str(tmp_path / "main.py"), "--firmware", image.image, *options, *pictures]
    assert cli.main(arguments) == 1
    output, errors = capsys.readouterr()
    assert (output.split("\n")[0], output.split()[-1]) == ("slept", "a50803*40")
    assert errors.splitlines()[-1].startswith("ZeroDivisionError")
    assert '"main.py", line 1' in errors
