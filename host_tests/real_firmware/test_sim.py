"""`icled sim --firmware`"""

import pytest

from icled_host import cli
from icled_host.emulated.board import image_spec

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


def file_of(image):
    """Without a named image, this is the official one that rp2040py has downloaded."""
    return str(image_spec(image.runtime, image.image).image)


def test_a_script_with_inputs_files_and_a_sleep(image, tmp_path, capsys):
    (tmp_path / "main.py").write_text(SCRIPTS[image.runtime])
    (tmp_path / "data.txt").write_text("3")
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/helper.py").write_text("RED = 0xA5")
    options = ["--strip", "WS2812B:40", "--press", "15@1.5", "--adc", "26=0.51", "--seconds", "3"]
    pictures = ["--gif", str(tmp_path / "a.gif"), "--vcd", str(tmp_path / "a.vcd")]
    arguments = [
        "sim",
        str(tmp_path / "main.py"),
        "--firmware",
        file_of(image),
        *options,
        *pictures,
    ]
    assert cli.main(arguments) == 1
    output, errors = capsys.readouterr()
    assert (output.split("\n")[0], output.split()[-1]) == ("slept", "a50803*40")
    assert errors.splitlines()[-1].startswith("ZeroDivisionError")
    assert '"main.py", line 1' in errors


UNNAMED = {
    "micropython": """
import icled, rp2, time
from neopixel import NeoPixel
from machine import PWM, Pin, bitstream
PWM(Pin(9), freq=5000, duty_u16=300)
@rp2.asm_pio(sideset_init=rp2.PIO.OUT_LOW, autopull=True, pull_thresh=24)
def bits():
    label("next")
    out(x, 1).side(0)[2]
    jmp(not_x, "zero").side(1)[1]
    jmp("next").side(1)[4]
    label("zero")
    nop().side(0)[4]
own = rp2.StateMachine(7, bits, freq=8_000_000, sideset_base=Pin(3))
own.active(1)
from array import array
for count in (2, 3):
    own.put(array("I", [0x020103] * count), 8)
    time.sleep_ms(3)  # 1 may end at once, at the next tick
bitstream(Pin(4, Pin.OUT), 0, (400, 850, 800, 450), bytes((5, 4, 6, 7)) * 2)
strip = icled.Strip(5, 5)
strip.fill(0xFF00FF)
strip.show()
""",
    "circuitpython": """
import board, digitalio, icled, neopixel, neopixel_write
pin = digitalio.DigitalInOut(board.GP4)
pin.switch_to_output()
neopixel_write.neopixel_write(pin, bytes((5, 4, 6, 7)) * 2)
neopixel.NeoPixel(board.GP3, 3).fill((1, 2, 3))
icled.Strip(board.GP5, 5).fill(0xFF00FF)
""",
}


def test_leds_are_found_without_strip(image, tmp_path, capsys):
    (tmp_path / "main.py").write_text(UNNAMED[image.runtime])
    files = ["--vcd", str(tmp_path / "a.vcd"), "--gif", str(tmp_path / "a.gif")]
    status = cli.main(["sim", str(tmp_path / "main.py"), "--firmware", file_of(image), *files])
    output, errors = capsys.readouterr()
    assert (status, errors, output.count("GPIO")) == (0, "", 3)
    assert {"010203*3", "04050607*2", "ff00ff*5"} <= set(output.split())
