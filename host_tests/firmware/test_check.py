"""The first-light check, answered by a stand-in for the user who looks at the models."""

import itertools
import re
from dataclasses import replace

import pytest

from icled_host.leds.datasheets import DATASHEETS, find_datasheet
from support import LAYOUTS, SMART, WIDE, claimed
from support.onlooker import Onlooker, looks

RGBW = "SK6812RGBW"


def run_check(pico, *arguments, protected=True, knows=None, whole=False, **options):
    """Returns the check's verdict, and the most current that it made any strip draw."""
    person = Onlooker(pico, protected, knows or {})
    pico.interpreter.builtins["input"] = person.answer
    check = pico.icled.check
    if not whole:  # black for 8,192 LEDs takes up to 3 s to simulate, so this is the longest strip
        counts = [*filter(None, arguments[1:2]), *(leds.count for leds in pico.strips)]
        check.parts.MAX_LEDS = max([8, *counts])
    verdict = check.run(*arguments, **options)
    assert claimed(pico) == (0, 0, 0)
    return verdict, person.most_milliamps


def attach(pico, part, count, order=None, before="dark", **layout):
    """Connects LEDs. An earlier script may have lit them, and left its strip open or closed."""
    sheet = find_datasheet(part)
    leds = pico.attach(replace(sheet, order=order or sheet.order), count, **layout)
    if before != "dark":
        strip = pico.icled.Strip(2, count, part=part, order=order, **layout)
        strip.fill((255, 200, 100))
        strip.show()
        if before == "closed":
            strip.deinit()
    return leds


def assert_passes(pico, capsys, n=None, **options):
    """The check must pass, be safe, leave the LEDs dark, and print a line that drives them."""
    (leds,) = pico.strips
    verdict, peak = run_check(pico, 2, n, **options)
    output = capsys.readouterr().out
    assert verdict, output
    idle = leds.count * leds.sheet.idle_ma
    assert peak <= idle + (100 if idle < 500 else 400)
    assert set(looks(leds)) == {"dark"}
    pico.wire().violations.clear()  # trying the wrong frames is the point
    with eval(output.split("Use: ")[1], {"icled": pico.icled, "COUNT": leds.count}) as strip:
        assert len(strip) == leds.count
        for color in ("red", "green", "blue", "white"):
            strip[0] = strip[-1] = color
            strip.show()
            seen = looks(leds)
            assert (seen[0], seen[-1], set(seen[1:-1]) - {"dark"}) == (color, color, set())
        strip.fill("white")
        strip.show()
        assert looks(leds)[-1] == "white"
    assert pico.violations == []
    return output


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


@pytest.mark.parametrize(
    ("attached", "named"),
    [(WIDE, SMART), (WIDE, "WS2812B"), (SMART, WIDE), (WIDE, RGBW), (RGBW, WIDE)],
)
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


def orders_of(part):
    return ["".join(order) for order in itertools.permutations(find_datasheet(part).order)]


def variety(*columns):
    """Pairs each item of the first column with the others' in turn, for far fewer than all."""
    return [
        tuple(column[index % len(column)] for column in columns) for index in range(len(columns[0]))
    ]


BEFORE = ["closed", "open", "dark"]


@pytest.mark.parametrize(
    ("part", "count", "before"), variety([s.name for s in DATASHEETS], [30, 1, 4, 2, 3], BEFORE)
)
@pytest.mark.parametrize("protected", [False, True])
def test_every_part_passes_with_no_arguments(make_pico, capsys, part, count, before, protected):
    pico = make_pico("circuitpython" if protected else "micropython")
    leds = attach(pico, part, count, before=before)
    named = {"part": part} if leds.sheet.bits == 48 else {}
    output = assert_passes(pico, capsys, protected=protected, **named)
    if not protected or leds.sheet.pwm_hz:  # silent LEDs are taken for WS2812Bs
        assert f"part={part!r}" in output.splitlines()[-1]
        assert "order=" not in output


@pytest.mark.parametrize(
    ("order", "count", "named"),
    variety(orders_of(RGBW), [5, 1, 2, 3, 1], [RGBW, "WS2814", "WS2812B"]),
)
def test_every_order_of_rgbw_leds_is_found(make_pico, capsys, order, count, named):
    pico = make_pico()
    attach(pico, RGBW, count, order, "closed")
    assert_passes(pico, capsys, count, part=named)


@pytest.mark.parametrize(("order", "count"), variety(orders_of(SMART), [1, 2, 4, 2, 1, 3]))
@pytest.mark.parametrize(("part", "named"), [(SMART, SMART), ("WS2812B", RGBW)])
def test_every_order_of_rgb_leds_is_found(make_pico, capsys, order, count, part, named):
    pico = make_pico()
    attach(pico, part, count, order, "open")
    assert_passes(pico, capsys, part=named)


@pytest.mark.parametrize(
    ("layout", "count", "order"), variety(LAYOUTS, [9, 2, 1], orders_of(WIDE)[::-1])
)
def test_a_layout_and_an_order_are_found_together(make_pico, capsys, layout, count, order):
    pico = make_pico()
    attach(pico, WIDE, count, order, "closed", gain_position=layout[0], gain_pad=layout[1])
    assert_passes(pico, capsys, part=WIDE)


@pytest.mark.parametrize(
    ("part", "layout"),
    [("WS2812B", {}), (RGBW, {}), (WIDE, {"gain_position": "each", "gain_pad": "leading"})],
)
def test_a_lit_strip_of_unknown_length_passes(make_pico, capsys, part, layout):
    pico = make_pico()
    attach(pico, part, 40, before="closed", **layout)
    named = {"part": part} if layout else {}
    assert "COUNT" in assert_passes(pico, capsys, knows={"How many": ""}, **named)


@pytest.mark.parametrize(("part", "count"), [("WS2812B", 1500), (RGBW, 8192)])
def test_a_long_strip_passes(make_pico, capsys, part, count):
    pico = make_pico()
    attach(pico, part, count, before="closed")
    assert_passes(pico, capsys, part=part, whole=True)


def test_with_little_ram_a_shorter_strip_is_darkened(make_pico, capsys):
    def scarce(size):
        if size > 5000:
            raise MemoryError
        return bytearray(size)

    pico = make_pico()
    attach(pico, "WS2812B", 1000, before="closed")
    pico.icled.check.bytearray = scarce
    assert_passes(pico, capsys, part="WS2812B", whole=True)


@pytest.mark.parametrize("options", [{}, {"protected": False}, {"part": "WS2812B"}])
def test_leds_that_were_left_lit_with_an_id_pass(make_pico, capsys, options):
    pico = make_pico()
    pico.attach(SMART, 6)
    (strip,) = pico.icled.Bus(2, sense=2).discover()
    strip.fill("white")
    strip.show()
    assert_passes(pico, capsys, **options)


def test_a_lit_bus_passes_and_each_strip_gets_its_order(make_pico, capsys):
    pico = make_pico()
    chains = [attach(pico, SMART, 1, "BRG"), attach(pico, SMART, 7)]
    with pico.icled.Bus(2, sense=2) as bus:
        for strip in bus.discover():
            strip.fill("white")
        bus.show()
    assert run_check(pico, 2)[0]
    advice = re.findall("Pass order=.*", capsys.readouterr().out)
    assert advice == [f"Pass order='BRG' to bus.strip({chains[0].id})."]


@pytest.mark.parametrize(
    ("part", "count", "n", "order"),
    [
        ("WS2812B", 1499, 1500, None),
        ("WS2812B", 1, 2, None),
        ("WS2812B", 2, 3, None),
        ("WS2812B", 2, 3, "RGB"),
        ("WS2812B", 2, 30, "BRG"),
        ("WS2812B", 9, 8, None),
        (RGBW, 3, 4, "RGBW"),
        (RGBW, 2, 3, "WRGB"),
        (WIDE, 2, 3, "GRB"),
    ],
)
def test_a_wrong_count_or_a_break_is_found(make_pico, capsys, part, count, n, order):
    pico = make_pico()
    attach(pico, part, count, order, "closed")
    assert not run_check(pico, 2, n, part)[0]
    assert "first dark LED" in capsys.readouterr().out
    pico.wire().violations.clear()


@pytest.mark.parametrize(
    ("part", "count", "channel"),
    [("WS2812B", 1, 2), ("WS2812B", 2, 2), (SMART, 5, 0), (RGBW, 1, 3), (RGBW, 5, 1), (WIDE, 1, 1)],
)
def test_a_dead_colour_is_found(make_pico, capsys, part, count, channel):
    pico = make_pico()
    leds = attach(pico, part, count)
    currents = leds.channel_milliamps
    leds.channel_milliamps = lambda at: [ma * (i != channel) for i, ma in enumerate(currents(at))]
    assert not run_check(pico, 2, count, part)[0]
    assert "Use:" not in capsys.readouterr().out
    pico.wire().violations.clear()
