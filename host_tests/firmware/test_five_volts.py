"""LEDs answer at 5 V, so nothing asks them on a pin that cannot take that."""

from dataclasses import replace

import pytest

from icled_host.boards import find_board
from support import SMART, claimed, record_edges

RP2350B = replace(find_board("rp2350"), chip="RP2350B", pins=tuple(range(48)))
QUESTIONS = {
    "count": lambda icled, pin, **wiring: len(icled.Strip(pin, **wiring)),
    "probe": lambda icled, pin, **wiring: icled.Strip(pin, 1, **wiring).probe().count,
    "bus": lambda icled, pin, **wiring: len(icled.Bus(pin, **wiring).discover()[0]),
}


def test_a_bare_pin_refuses_every_question_before_anything_is_sent(pico):
    leds, icled = pico.attach(SMART, 3), pico.icled
    strip = icled.Strip(2, 3)
    strip.wait()
    edges, before = record_edges(pico.wire()), claimed(pico)
    for ask in (strip.probe, strip.fixed_id, lambda: icled.Bus(2), lambda: icled.Strip(2)):
        with pytest.raises(ValueError, match="5 V.*GPIO2.*direction=.*sense=2") as caught:
            ask()
    assert "their count, as in Strip(2, 30)" in str(caught.value)
    pico.settle()
    assert (edges, claimed(pico)) == ([], before)
    strip.set_gain(1, 2, 3)  # the strip is still open, and may do all that asks nothing
    strip.fill(7)
    strip.sleep(keep=3)
    assert (leds.colors, leds.gains) == ([(0, 0, 7)] * 3, [(1, 2, 3)] * 3)


@pytest.mark.parametrize("name", QUESTIONS)
@pytest.mark.parametrize(
    ("board", "pin", "safe"),
    [("pico", 0, False), ("pico_w", 26, False), ("pico2", 0, True), ("pico2_w", 22, True)]
    + [("pico2", 26, False), ("rp2350", 29, False)]
    + [(RP2350B, 26, True), (RP2350B, 39, True), (RP2350B, 40, False), (RP2350B, 47, False)],
    ids=lambda value: getattr(value, "chip", value),
)
def test_only_an_rp2350s_digital_pins_need_no_word(make_pico, runtime, name, board, pin, safe):
    pico = make_pico(runtime, board)
    pico.attach(SMART, 3, pin)
    if safe:
        assert QUESTIONS[name](pico.icled, pin) == 3
    else:
        with pytest.raises(ValueError, match=f"sense={pin} "):
            QUESTIONS[name](pico.icled, pin)
        assert not pico.wire(pin).answered
    assert QUESTIONS[name](pico.icled, pin, sense=pin) == 3


@pytest.mark.parametrize("name", QUESTIONS)
@pytest.mark.parametrize(
    "wiring", [{"sense": 2}, {"sense": 0}, {"direction": 0}, {"sense": 2, "direction": 3}], ids=str
)
def test_either_pin_allows_a_question(pico, name, wiring):
    pico.attach(SMART, 3, **wiring)
    assert QUESTIONS[name](pico.icled, 2, **wiring) == 3


@pytest.mark.parametrize("wiring", [{"direction": 2}, {"sense": 3, "direction": 3}], ids=str)
def test_the_direction_needs_a_pin_of_its_own(pico, wiring):
    with pytest.raises(ValueError, match="direction must differ"):
        pico.icled.Strip(2, 3, **wiring)
