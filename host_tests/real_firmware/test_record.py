"""`icled record`, end to end through mpremote."""

import re
import sys

import pytest

from icled_host.emulated.board import EmulatedBoard
from support import SMART, WIDE

pytestmark = pytest.mark.firmware
# In rp2040py, a state machine at the full clock loses cycles.
RECORD = """import sys
from icled_host import cli
from icled_host.record import command
command.DIVIDER = 3
{setup}
sys.exit(cli.main(sys.argv[1:]))"""
CTRL_C_WHILE_FETCHING = """
import signal
from mpremote.transport_serial import SerialTransport
plain, heard = SerialTransport.exec, bytearray()
def hear(data):
    heard.extend(data)
    if heard.endswith(b"@words"):
        signal.raise_signal(signal.SIGINT)
SerialTransport.exec = lambda transport, code: plain(transport, code, hear)"""
OPEN = f"import icled\nstrip = icled.Strip(2, 3, part={SMART!r}, sense=2)\n"
_boards = {}


@pytest.fixture
def record(image, tmp_path):
    if image not in _boards:
        _boards[image] = EmulatedBoard.with_library(image.runtime, (), image.image)
    board = _boards[image]

    def run(source, *options, setup=""):
        (tmp_path / "script.py").write_text(source)
        pin = board._mcu.gpio[2]  # in rp2040py, a pin does not read back what it drives

        def read_back(state, _):
            if state < 2:
                pin.set_input_value(bool(state))
                board._mcu.gpio[5].set_input_value(bool(state))  # a jumper

        for block in board._mcu.pio:  # unlike the chip, rp2040py keeps what a full recording left
            for machine in block.machines:
                while not machine.rx_fifo.empty:
                    machine.read_fifo()  # which also ends its request to DMA
        stop = pin.add_listener(read_back)
        arguments = [str(tmp_path / "script.py"), "--pin=2", f"--out={tmp_path / 'line.vcd'}"]
        program = RECORD.format(setup=setup)
        command = [sys.executable, "-c", program, "record", *arguments, "--port={port}", *options]
        result = board.serve(command)
        stop()
        return result.returncode, result.stdout

    run.board = board
    yield run
    board.unplug_all()


def test_a_frame_and_a_probe_with_a_second_pin(record, tmp_path):
    leds = record.board.attach(SMART, 3)
    script = "print(strip.probe().count, 'heard')\nstrip.fill(0x123456)\nstrip.show()\n"
    ending = "import sys\nsys.exit()"
    _, said = record(OPEN + script + ending, "--pin=5")
    assert re.search(r"3 heard(.|\n)*feedback.*3(.|\n)*123456", said), said
    record.board.execute("0")  # lets the LEDs catch up
    assert (leds.colors, record.board.violations) == ([(0x12, 0x34, 0x56)] * 3, [])
    time, rises = 0, {"!": [], '"': []}  # the file's codes for the two pins
    for word in (tmp_path / "line.vcd").read_text().partition("$enddefinitions")[2].split():
        time = int(word[1:]) if word[0] == "#" else time
        if word[0] == "1":
            rises[word[1]].append(time)
    first, second = (times[-72:] for times in rises.values())
    assert (len(second), second) == (72, pytest.approx(first, abs=100_000))  # picoseconds
    if record.board.runtime == "micropython":
        record.board.execute("import rp2")
        assert not record.board.evaluate("any(rp2.StateMachine(n).active() for n in range(8))")


def test_a_discovery(record):
    for count in (2, 3):
        record.board.attach(SMART, count)
    _, said = record("import icled\nprint(sorted(map(len, icled.Bus(2, sense=2).discover())))")
    assert re.search(r"\[2, 3\](.|\n)*set.id(.|\n)*Verdict", said, re.IGNORECASE), said


def test_a_48_bit_frame(record):
    record.board.attach(WIDE, 2)
    # rp2040py moves each edge to the end of a CPU instruction, and those of a waiting show() can
    # blur these short pulses.
    opening = f"import icled\nstrip = icled.Strip(2, 2, part={WIDE!r}, depth=16, background=True)\n"
    _, said = record(opening + "strip.fill((0x1234, 0x5678, 0x9ABC))\nstrip.show()")
    assert "123456789abc" in said, said


@pytest.mark.runtime("circuitpython")
def test_a_script_can_have_the_pin_through_digitalio(record):
    _, said = record(
        "import board, digitalio, neopixel_write\n"
        "pin = digitalio.DigitalInOut(board.GP2)\n"
        "pin.switch_to_output()\n"
        "neopixel_write.neopixel_write(pin, b'\\x34\\x12\\x56' * 3)"
    )
    assert "123456*3" in said, said


def test_an_answer_that_the_driver_refuses_is_saved_with_the_traceback(record):
    record.board.attach(SMART, 3).time_scale = 0.6
    status, said = record(OPEN + "strip.probe()")
    assert re.search(r'"script.py", \w+ 3(.|\n)*LineError: .*widths were(.|\n)*Saved', said), said
    assert (status, "Verdict" in said) == (1, True)


@pytest.mark.parametrize(("code", "failed"), [(0, False), (3, True)])
def test_only_an_exit_code_other_than_0_is_a_failure(record, code, failed):
    status, said = record(OPEN + f"strip.show()\nimport sys\nsys.exit({code})")
    assert ("ended with sys.exit" in said) == failed, said
    assert status == 1 or not failed  # the emulator's blurred edges can give a 1 too
    assert "frame of 3" in said


def test_an_endless_script_is_stopped_and_a_full_recording_kept(record):
    record.board.attach(SMART, 3)
    _, said = record(OPEN + "strip.fill(0x010203)\nwhile True: strip.show()", "--seconds=45")
    assert re.search(r"full after 819\d edges(.|\n)*010203", said), said


def test_a_frame_that_fills_the_recording_is_listed(record):
    opening = "import icled\nstrip = icled.Strip(2, 200, part='WS2812B', background=True)\n"
    _, said = record(opening + "strip.fill(0x123456)\nstrip.show()")
    assert re.search(r"fewer LEDs(.|\n)*170 RGB LEDs: 123456", said), said
    assert "for longer" not in said


def test_a_ctrl_c_during_the_fetch_releases_the_board(record, monkeypatch):
    board, busy = record.board, []
    tidy = board._stop_code_py

    def look_first():
        """The emulated board resets itself after a command, which would hide what that left."""
        busy.extend(board._mcu.read_uint32(0x50000010 + 64 * dma) >> 24 & 1 for dma in range(12))
        tidy()

    monkeypatch.setattr(board, "_stop_code_py", look_first)
    status, said = record(OPEN + "for _ in range(20): strip.show()", setup=CTRL_C_WHILE_FETCHING)
    assert (status, said, busy) == (130, "", [0] * 12)


# A module keeps it all, so that none of it is freed when the script ends.
USE_UP_THE_RAM = """
icled.kept = None
for words in (2048, 256, 32, 8):
    try:
        while True:
            icled.kept = (icled.kept,) * words
    except MemoryError:
        pass
while True:
    icled.kept = (icled.kept,)
"""


def test_a_script_that_uses_up_the_ram_keeps_its_recording(record):
    _, said = record(OPEN + "strip.fill(0x123456)\nstrip.show()" + USE_UP_THE_RAM)
    assert re.search(r"MemoryError(.|\n)*Saved(.|\n)*123456", said), said


@pytest.mark.runtime("micropython")
@pytest.mark.parametrize(
    ("boot", "lack"),
    [
        ("kept = [bytearray(8000) for _ in range(25)]", "too little free RAM"),
        (
            "import rp2\n@rp2.asm_pio()\ndef idle(): pull()\n"
            "for number in range(8): rp2.StateMachine(number, idle).active(1)",
            "no state machine",
        ),
    ],
)
def test_what_the_board_lacks_gets_one_line(record, boot, lack):
    record.board.execute(f"with open('boot.py', 'w') as file: file.write({boot!r})")
    try:
        status, said = record("pass")
        assert record.board.evaluate("sorted(__import__('os').listdir())") == ["boot.py", "lib"]
    finally:
        record.board.execute("import os; os.remove('boot.py')")
        record.board.soft_reset()
    assert (status, len(said.splitlines()), lack in said) == (2, 1, True), said
