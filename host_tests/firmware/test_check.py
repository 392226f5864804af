"""The first-light check, answered by a stand-in for the user who looks at the models."""

import re

import pytest

from support import LAYOUTS, SMART, WIDE, claimed


def run_check(pico, *arguments, protected=True, knows=None, **options):
    """Returns the check's verdict, and the most current that it made any strip draw."""
    peak = 0

    def light(leds):
        return [
            [level * full for level, full in zip(color, leds.channel_milliamps(i), strict=True)]
            for i, color in enumerate(leds.colors)
        ]

    def sees(question, leds):
        first, rest = light(leds)[:3], light(leds)[3:]
        if "last LED" in question:
            *others, last = leds.colors
            return last[0] > 0 == last[1] and all(color[1] > 0 == color[0] for color in others)
        if "reddish" in question:
            return all(red > 3 * max(green, blue) > 0 for red, green, blue in first)
        if "white" in question:
            return all(0 < max(led) < 1.5 * min(led) for led in first)
        visible = 0.01 * leds.full_scale
        pure = all(led[i] > visible and sum(led) < 1.1 * led[i] for i, led in enumerate(first))
        return pure and all(max(led) < visible for led in rest)

    def colors_of(leds):
        first, visible = light(leds)[:3], 0.01 * leds.full_scale
        if not all(max(led) > visible and sum(led) < 1.1 * max(led) for led in first):
            return "n"
        return ", ".join(("red", "green", "blue")[led.index(max(led))] for led in first)

    def answer(question):
        nonlocal peak
        if "5 V" in question:
            return "y" if protected else "n"
        for start, reply in (knows or {"Which part": SMART}).items():
            if question.startswith(start):
                return reply
        assert not question.startswith(("Which part", "How many")), question
        pico.settle()
        peak = max([peak, *(leds.milliamps for leds in pico.strips)])
        if question.startswith("Which colours"):
            return colors_of(pico.strips[0]) if pico.strips else "n"
        return "y" if any(sees(question, leds) for leds in pico.strips) else "n"

    pico.interpreter.builtins["input"] = answer
    verdict = pico.icled.check.run(*arguments, **options)
    assert claimed(pico) == (0, 0, 0)
    return verdict, peak


def test_the_check_loads_only_on_demand(make_pico):
    pico = make_pico()
    pico.icled.Strip(2, 1)
    assert "icled.check" not in pico.interpreter.modules


def test_a_good_strip(make_pico, runtime, capsys):
    pico = make_pico(runtime)
    pico.attach(SMART, 9, fixed_id=0x1A5, direction=4)
    assert run_check(pico, 2, direction=4)[0]
    assert capsys.readouterr().out.splitlines() == [
        "Idle level: low, as it should be.",
        "IDs: 1 taken.",
        "9 LEDs answer, with the fixed ID 0x1a5.",
        "  9 pulses of 19.5 to 20 us (12 mA; the limits are 16 to 24 us): good",
        "This budget is what USB can give. With a supply of their own, you may raise it.",
        "Use: icled.Strip(2, 9, direction=4, max_milliamps=400, part='N0M66S78ICSV')",
    ]


def test_several_strips_are_a_bus(make_pico, capsys):
    pico = make_pico()
    pico.attach("ARGB_GEN2", 8)
    pico.attach("ARGB_GEN2", 12)
    assert run_check(pico, 2, part="ARGB_GEN2")[0]
    output = capsys.readouterr().out
    for text in (
        "IDs: 2 taken",
        "8 LEDs answer",
        "12 LEDs answer",
        "Bus(2, max_milliamps=400, part=",
    ):
        assert text in output


def test_an_unprotected_pin_gets_no_answers(make_pico, capsys):
    pico = make_pico()
    pico.attach(SMART, 5)
    pico.wire().answer = lambda *_: pytest.fail("an LED drove the pin")
    assert run_check(pico, 2, 5, protected=False)[0]
    assert "Use: icled.Strip(2, 5," in capsys.readouterr().out


@pytest.mark.parametrize(
    ("prepare", "verdict", "hint"),
    [
        (lambda pico: None, False, "DIN, not DOUT"),
        (lambda pico: pico.wire().stick_high(), False, "stuck high"),
        (lambda pico: pico.attach("WS2812B", 6), True, "plain WS2812s"),
        (lambda pico: pico.attach(SMART, 4), False, "you expected 6. Look at LED number 5"),
        (lambda pico: pico.attach(SMART, 7), True, "you expected only 6"),
        (lambda pico: pico.attach("WS2812B", 4), False, "first dark LED"),
        (lambda pico: setattr(pico.attach(SMART, 6), "time_scale", 0.765), True, "slow edges"),
    ],
)
def test_each_failure_has_a_hint(make_pico, capsys, prepare, verdict, hint):
    pico = make_pico()
    prepare(pico)
    assert run_check(pico, 2, 6)[0] == verdict
    assert hint in capsys.readouterr().out


@pytest.mark.parametrize(("position", "pad"), LAYOUTS)
def test_the_48_bit_layout_is_found_at_low_brightness(make_pico, runtime, capsys, position, pad):
    pico = make_pico(runtime)
    pico.attach(WIDE, 8, gain_position=position, gain_pad=pad)
    verdict, peak = run_check(pico, 2, 8, part=WIDE)
    assert verdict
    assert peak < 0.15 * 8 * 36
    layout = f"gain_pad={pad!r}, gain_position={position!r}, " * ((position, pad) != LAYOUTS[0])
    assert capsys.readouterr().out.endswith(
        f"Use: icled.Strip(2, 8, {layout}max_milliamps=400, part={WIDE!r})\n"
    )
    pico.wire().violations.clear()  # trying the wrong layouts is the point


@pytest.mark.parametrize(("attached", "named"), [(WIDE, SMART), (WIDE, "WS2812B"), (SMART, WIDE)])
def test_leds_of_the_other_family_get_a_hint(make_pico, capsys, attached, named):
    pico = make_pico()
    pico.attach(attached, 6)
    assert not run_check(pico, 2, 6, part=named)[0]
    assert re.search(f"pass part= one of .*{attached}", capsys.readouterr().out)
    pico.wire().violations.clear()


@pytest.mark.parametrize(
    ("options", "knows", "advice"),
    [
        ({}, {"How many": "30"}, "2, 30, part='WS2812B'"),
        ({"direction": 4}, {"How many": " 30 "}, "2, 30, direction=4, part='WS2812B'"),
        ({"direction": 4, "sense": 5}, {"How many": "30"}, "2, 30, direction=4, part='WS2812B'"),
        ({"part": "ARGB_GEN2"}, {"How many": "30"}, "2, 30, part='WS2812B'"),
        ({"protected": False}, {"How many": "30", "Which": "neopixel"}, "2, 30, part='WS2812B'"),
        ({"protected": False}, {"How many": "", "Which": "n"}, "2, COUNT, part='WS2812B'"),
    ],
)
def test_30_ws2812bs_get_only_advice_that_is_established(make_pico, capsys, options, knows, advice):
    pico = make_pico()
    wiring = {name: options[name] for name in ("direction", "sense") if name in options}
    leds = pico.attach("WS2812B", 30, **wiring)
    assert run_check(pico, 2, knows=knows, **options)[0]
    advice = advice.replace("part=", "max_milliamps=400, part=")
    assert capsys.readouterr().out.endswith(f"Use: icled.Strip({advice})\n")
    strip = eval(f"icled.Strip({advice})", {"icled": pico.icled, "COUNT": 30})
    strip.fill(0xFFFFFF)
    strip.show()
    assert 390 < leds.milliamps <= 400


@pytest.mark.parametrize(
    ("part", "reply", "advised"),
    [("ARGB_GEN2", "argb gen2", "ARGB_GEN2"), (SMART, "", "N0M59S10IC")]
    + [("N0M59S12ICSV", None, "N0M59S12ICSV")],
)
def test_answering_leds_are_named(make_pico, capsys, part, reply, advised):
    pico = make_pico()
    pico.attach(part, 7)
    assert run_check(pico, 2, knows={"Nothing": ""} if reply is None else {"Which": reply})[0]
    assert capsys.readouterr().out.endswith(
        f"Strip(2, 7, max_milliamps=400, part={advised!r}, sense=2)\n"
    )


def test_the_count_of_48_bit_leds_is_asked_for(make_pico, capsys):
    pico = make_pico()
    pico.attach(WIDE, 8)
    assert run_check(pico, 2, part=WIDE, knows={"How many": "8"})[0]
    assert capsys.readouterr().out.endswith(f"Strip(2, 8, max_milliamps=400, part={WIDE!r})\n")


def test_a_strip_too_long_for_usb_gets_a_budget_that_it_can_keep(make_pico, capsys):
    pico = make_pico()
    pico.attach("WS2812B", 500)
    assert run_check(pico, 2, 500, "WS2812B")[0]
    assert "of their own.\nUse: icled.Strip(2, 500, max_milliamps=900," in capsys.readouterr().out


@pytest.mark.parametrize(
    ("attached", "named", "order"),
    [("SK6112-RG", SMART, "RGB"), ("SK6112-RG", "WS2812B", "RGB"), ("SK9814", "N0M66S12IC", "GRB")],
)
def test_the_order_is_worked_out_from_what_is_seen(
    make_pico, runtime, capsys, attached, named, order
):
    pico = make_pico(runtime)
    pico.attach(attached, 5)
    assert run_check(pico, 2, 5, named, knows={"Nothing": ""})[0]
    output = capsys.readouterr().out
    assert (f"order={order!r}" in output.splitlines()[-1], "instead" in output) == (True, False)


@pytest.mark.parametrize(
    ("reply", "order"),
    [("gbr", "BGR"), ("Blue, red", "RBG"), ("r r b", None), ("green pink blue", None), ("", None)],
)
def test_any_order_can_be_typed(make_pico, capsys, reply, order):
    pico = make_pico()
    knows = {"Does the strip": "n", "Which colours": reply}
    assert run_check(pico, 2, 3, "WS2812B", knows=knows)[0] == bool(order)
    assert not order or f"order={order!r}" in capsys.readouterr().out


def test_a_break_in_48_bit_leds_is_found(make_pico, capsys):
    pico = make_pico()
    pico.attach(WIDE, 5)
    assert not run_check(pico, 2, 8, WIDE)[0]
    assert "first dark LED" in capsys.readouterr().out
    pico.wire().violations.clear()  # the frame is for more LEDs than there are


def test_garbled_answers_are_a_fault_with_their_widths(make_pico, runtime, capsys):
    pico = make_pico(runtime)
    pico.attach(SMART, 6).time_scale = 0.6
    assert not run_check(pico, 2, 6, SMART, knows={"Nothing": ""})[0]
    output = capsys.readouterr().out
    assert re.search(r"only the colours work.*icled record", output)
    with pytest.raises(pico.icled.LineError, match=r"were (1[12][.5]*, ){5}.* 10, 20 or 40"):
        pico.icled.Strip(2, sense=2)
