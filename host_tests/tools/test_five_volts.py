"""LEDs that answer a bare RP2040 pin get one note."""

import pytest

from icled_host import VirtualPico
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
