"""LEDs that answer a bare RP2040 pin get one note."""

import io

import pytest

from icled_host import VirtualPico, cli
from icled_host.preview.openings import Openings
from support import SMART


def notes(script, board="pico", attached=False):
    pico = VirtualPico(board=board)
    pico.chip.assume_sense = True
    if attached:
        pico.attach(SMART, 3)
    openings = Openings(pico)
    exec(script, {"icled": pico.icled})
    pico.settle()
    assert pico.violations == []
    return list(openings.notes.values())


@pytest.mark.parametrize("attached", [False, True])
@pytest.mark.parametrize("script", ["icled.Strip(2)", "icled.Strip(2, 3).probe()"])
def test_an_answer_on_a_bare_pin(script, attached):
    [note] = notes(script, attached=attached)
    assert "GPIO2 " in note
    assert "5 V" in note


def test_one_note_names_every_bare_pin():
    [note] = notes("icled.Strip(2); icled.Strip(5, 3).show(); icled.Bus(6).discover()")
    assert "on GPIO2, GPIO6 with" in note


@pytest.mark.parametrize("attached", [False, True])
@pytest.mark.parametrize(
    ("script", "board"),
    [
        ("icled.Strip(2, 3).show()", "pico"),
        ("icled.Strip(2, sense=4)", "pico"),
        ("icled.Strip(2, direction=3)", "pico"),
        ("icled.Strip(2)", "pico2"),
    ],
)
def test_no_note_where_the_pin_is_safe(script, board, attached):
    assert notes(script, board, attached) == []


def test_the_virtual_repl_says_it_once(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO("s = icled.Strip(2)\ns.probe()\n"))
    assert cli.main(["repl", "--sim"]) == 0
    assert "".join(capsys.readouterr()).count("5 V") == 1


def test_it_does_not_hide_that_the_leds_stayed_dark(tmp_path, capsys):
    script = tmp_path / "count.py"
    script.write_text("import icled\nicled.Strip(2)\n")
    assert cli.main(["sim", str(script)]) == 0
    said = "".join(capsys.readouterr())
    assert "5 V" in said
    assert "no frame reached" in said
