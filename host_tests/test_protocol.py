"""The protocol room on plain CPython, against bytes worked out from the datasheets.

A 24-bit segment is a header of level (1 bit), hold (11) and bit count (20), the bits padded to
whole words with at least one to spare, and a listening window. pio/ gives the overheads: a high
lasts its hold + 2 us, and a low its hold + 4 us before bits, or + 5 us without.
"""

import importlib
import subprocess
import sys
from types import SimpleNamespace

import pytest

from icled_host.resources import FIRMWARE, LIBRARY

NAMES = [path.stem for path in LIBRARY.glob("_protocol/*.py")]
RESET = "11d00000 00000000 00000000"  # low for 285 + 5 us
HIGH_20, HIGH_40, HIGH_50 = (f"{hold}00000 00000000" for hold in ("812", "826", "830"))


@pytest.fixture
def room(monkeypatch):
    monkeypatch.syspath_prepend(FIRMWARE)
    yield SimpleNamespace(**{n: importlib.import_module(f"icled._protocol.{n}") for n in NAMES})
    for name in [name for name in sys.modules if name.partition(".")[0] == "icled"]:
        del sys.modules[name]


def test_it_imports_with_no_runtime_and_no_other_room():
    code = "".join(f"import icled._protocol.{name}\n" for name in NAMES)
    code += "import sys; print({n.split('.')[1] for n in sys.modules if n.startswith('icled.')})"
    result = subprocess.run([sys.executable, "-SBc", code], cwd=FIRMWARE, capture_output=True)
    assert result.stdout.strip() == b"{'_protocol'}", result.stderr


def built(frame, levels):
    buffer = bytearray(frame.size)
    frame.lay_out(buffer)[:] = bytes.fromhex(levels)
    frame.finish(buffer)
    return buffer


def test_a_24_bit_frame(room):
    frame = built(room.frames.Frame24(12000, 6), "112233 445566")
    assert frame == bytes.fromhex(f"00000030 11223344 55660000 00000000 {RESET}")


def test_a_payload_of_whole_words_gets_a_word_of_padding(room):
    frame = built(room.frames.Frame24(12000, 12), "ff" * 12)
    assert frame == bytes.fromhex(f"00000060 {'ff' * 12} 00000000 00000000 {RESET}")


def test_a_48_bit_frame_ends_in_15_gain_bits(room):
    frame = room.frame48.Frame48(1, "after", None, None)
    # 63 bits; the rated code 8 is 01000 01000 01000; then 44 + 1 steps of 2 us.
    assert built(frame, "0001 8000 ffff") == bytes.fromhex("0000003f 00018000 ffff4210 0000002c")
    frame.set_gain(bytes((31, 0, 11)))  # 11111 00000 01011
    assert built(frame, "00" * 6)[10:12] == b"\xf8\x16"
    assert list(frame.rated) == [12000, 710, 4740]


def test_id_commands(room):
    frames = room.frames
    assert frames.command(frames.SELECT | 5) == bytes.fromhex(
        f"{HIGH_40} 00000000 00600008 45000000 00000000"
    )
    assert frames.command(frames.CHECK_ID | 15, True)[-8:] == bytes.fromhex("3f000000 00000190")
    assert (frames.SET_ID, frames.CLEAN_ID) == (0x10, 0x20)


def test_feedback_setup_and_sleep(room):
    commands = room.commands
    low_10 = "00500000 00000000 00000000"
    feedback = bytes.fromhex(f"{HIGH_20} 00000000 {low_10} {HIGH_50} 00000190 {RESET}")
    assert feedback == commands.FEEDBACK
    assert commands.setup(commands.DEFAULT_WORD) == bytes.fromhex(
        f"{HIGH_20} 00000000 11e00018 df1f1f00 00000000 {RESET}"
    )
    assert commands.sleep(bytes(3)) == bytes.fromhex(f"02400020 0000005a 00000000 00000000 {RESET}")


def test_setup_fields_and_currents(room):
    commands, part = room.commands, room.parts.find("N0M66S78ICSV")
    assert commands.options(part, 2500, True, True) == (b"\xc0\x80\x40", b"\x40\x80\x40")
    assert commands.options(part, None, None, False) == (b"\0\x80\0", b"\0\0\0")
    assert commands.in_wire_order((1, 2, 3), b"\1\0\2") == b"\2\1\3"
    steps = commands.currents(part)  # 12 * (15.5 + code / 2) / 31
    assert commands.nearest(steps, (6, 9.1, 12))[0] == [0, 16, 31]
    wide = room.frame48.Frame48(1, "after", None, None).currents()
    assert commands.nearest(wide, (3.6, 6.3, 6.4)) == ([8, 15, 16], (3.63, 6.24, 6.47))


def pulse(gap_us, width_us):
    """PIO counts down from 400 in steps of 0.5 us, and records the count at both edges."""
    rise = 401 - 2 * gap_us
    return rise << 16 | (rise - 2 * width_us) & 0xFFFF


def test_pulse_widths(room):
    pulses = room.pulses
    kinds = pulses.kinds(2, [pulse(10, 10), pulse(70, 20), pulse(60, 40)])
    assert [pulses.MILLIAMPS[kind] for kind in kinds] == [5, 12, 20]
    assert (
        pulses.fixed_id(2, pulses.kinds(2, [pulse(10, 32), pulse(48, 8), pulse(72, 40)])) == 0b101
    )
    assert (pulses.acknowledged(2, [pulse(60, 77)]), pulses.acknowledged(2, [])) == (True, False)
    with pytest.raises(room.errors.LineError, match="pulse 2 came 40 us after"):
        pulses.kinds(2, [pulse(10, 20), pulse(20, 20)])
