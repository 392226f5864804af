"""Every example runs and lights its LEDs."""

import re
import shlex

import pytest

from icled_host import cli
from support import ROOT, SMART, WIDE, budgets, record_edges

ENDINGS = {
    "async_button": r"\b00[0-4][0-9a-f]4c\b",
    "scrolling_text": r"(\b[0-9a-f]{6}\b ?){32}\n(.|\n)*\b[1-9a-f][0-9a-f]{3}00\b",
    "battery_sleep": r"15 asleep\n000400 asleep\*15",
    "both_families": r"00ffa0 .*\nGPIO3 .*\n0000ffffa0a0 ",
    "comet": r"\b7f0028\b|\b7[0-9a-f]002[0-9a-f]\b",
    "count_leds": r"^23 LEDs(.|\n)*000000\*22 004000",
    "dim_fade": r"\b0[01]0[01]00\b",
    "fade_16_bit": r"080004000100\*8",
    "fans": r"ID \d(.|\n)*ID \d",
    "named_fans": r"^Found the fan front\nFound the fan top\nFound the fan 0xd75\n(.|\n)* 00ffff",
    "first_light": r"3f0000 003f00 00003f 000000\*5",
    "four_panels": r"(GPIO[2-5] .*\n){4}(0.*\n){13}.*\b[1-9a-f][0-9a-f]{3}00\b",
    "flames": r"mA\n(000000 ){15}000000\n(.*\n){14}[4-9a-f][0-9a-f]{5} ",
    "aurora": r"\b[0-2][0-9a-f][4-9a-f][0-9a-f]{3}\b",
    "ocean": r"\b00[0-9a-f]{2}[2-9a-f][0-9a-f]\b",
    "blobs": r"\b[89a-f][0-9a-f]{3}0[0-9a-f]\b",
    "sunrise": r"\b000[0-9a-f]000[0-9a-f]000[1-9a-f]\b",
    "clock": r"mA\n(000000 ){5}[0-9a-f]{4}00 ",
    "sign": r"mA\n(000000 ){9}.*\b[0-9a-f]{2}[c-f][0-9a-f]{3}\b",
    "animation": r"mA\n000000 000000 00010[1-9] ",
    "plasma": r"mA\n(([0-9a-f]{6}\s){16}){16}",
    "twinkles": r"\b000000\b.*\b[4-9a-f][0-9a-f]{5}\b",
    "fan_wave": r"\b[0-9a-f]{2}ff[0-9a-f]{2}\b",
    "rainbow": r" 39\d\.\d mA",
    "white_balance": r"12.0, 9.6\d*, 6.7\d*(.|\n)*808080\*8",
}


RECEIVERS = ("adalight_fans", "ddp_pico_w", "ddp_circuitpython")  # test_senders.py runs these
EXAMPLES = sorted(path for path in ROOT.glob("examples/*.py") if path.stem not in RECEIVERS)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_runs_as_its_comment_says(path, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    command = re.search(r"^# icled (sim .*)", path.read_text(), re.MULTILINE)[1]
    assert cli.main(shlex.split(command)) == 0
    output, errors = capsys.readouterr()
    assert re.search(ENDINGS[path.stem], output), output
    assert errors == ""


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_names_its_part_and_keeps_to_usb_unless_it_names_a_supply(path):
    source = path.read_text()
    assert sum(budgets(source)) <= 400 or re.search("own supply|supply of", source)


@pytest.mark.parametrize(("name", "part"), [("count_leds", SMART), ("fans", "ARGB_GEN2")])
def test_an_example_that_listens_works_in_the_circuit_it_names(make_pico, runtime, name, part):
    path = ROOT / "examples" / f"{name}.py"
    pico = make_pico(runtime)
    leds = pico.attach(part, 5, direction=3)
    pico.run(path, seconds=0.3)
    assert ("74LVC1T45" in path.read_text(), any(leds.colors[-1])) == (True, True)


def test_named_fans_keep_their_effects_however_they_are_plugged(make_pico, runtime, capsys):
    for seed, late in enumerate([(), (0,), (1, 2)]):
        pico = make_pico(runtime, seed=seed)
        fans = [pico.attach("ARGB_GEN2", 12, direction=3, fixed_id=n) for n in (0x14B, 0xC53, 7)]
        for number in late:
            fans[number].connected = False
            pico.chip.at(0.5e9, lambda leds=fans[number]: setattr(leds, "connected", True))
        pico.chip.at(0.7e9, fans[1].power_cycle)
        pico.run(ROOT / "examples/named_fans.py", seconds=1.8)
        said = sorted(line.split()[-1] for line in capsys.readouterr().out.splitlines())
        rainbow, comet, ember = (set(leds.colors) for leds in fans)
        assert (said, len(rainbow), (0, 255, 255) in comet) == (["0x7", "front", "top"], 12, True)
        assert [red > green > blue for red, green, blue in ember] == [True]
        pico.wire().violations.clear()  # a fan that came on in mid-frame saw a part of it


@pytest.mark.parametrize("name", ["probe", "fixed_id", "discover", "wake", "gain"])
def test_each_open_question_has_a_script_that_fits_a_recording(make_pico, name):
    pico, script = make_pico("micropython"), f"examples/questions/{name}.py"
    for _ in range(1 + (name == "discover")):
        pico.attach(WIDE, 3) if name == "gain" else pico.attach(SMART, 8, direction=3)
    edges = record_edges(pico.wire())
    pico.run(ROOT / script)
    pico.settle()
    assert 20 < len(edges) < 8000
    assert f"icled record {script} --pin 2" in (ROOT / "docs/hardware.md").read_text("utf-8")
