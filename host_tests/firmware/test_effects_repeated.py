"""Effects that are called again and again: they add up, and keep their 16 bits."""

import random

import pytest

from support import ON_BOARD, WIDE
from support.effects_reference import distance


def opened(pico, count, depth=8, pin=2):
    return pico.icled.Strip(pin, count, part=WIDE, depth=depth)


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize(
    ("start", "end", "amount", "calls"),
    [
        ((0, 0, 0), (255, 100, 20), 0.002, 20),
        ((0, 0, 0), (255, 255, 255), 0.0115, 50),
        ((255, 3, 40), (0, 200, 41), 0.0001, 1500),
        ((9, 250, 0), (200, 0, 7), 0.013, 600),
    ],
)
def test_a_blend_follows_arithmetic(make_pico, runtime, depth, start, end, amount, calls):
    pico = make_pico(runtime)
    strip, unit = opened(pico, 1, depth), 251 if depth == 16 else 1
    strip[0], end = [unit * level for level in start], [unit * level for level in end]
    exact = strip[0]
    for _ in range(calls):
        pico.icled.effects.blend(strip, end, amount)
        exact = [old + (new - old) * amount for old, new in zip(exact, end, strict=True)]
        assert distance(strip[0], exact) <= (3 if depth == 8 else 24)  # a tenth of an 8-bit step
    if (1 - amount) ** calls * 255 * unit < 0.1:
        assert list(strip[0]) == end


@pytest.mark.parametrize("count", [2, 4, 8])
def test_blends_arrive_when_several_take_turns_or_their_views_are_new(make_pico, runtime, count):
    pico = make_pico(runtime)
    icled, strip = pico.icled, opened(pico, count + 1)
    views = [icled.View(strip, [at]) for at in range(count)]
    for call in range(200):
        for view in [*views, icled.View(strip, [count])]:
            icled.effects.blend(view, (40, 9, 2), 0.05)
        if call == 19:
            assert max(distance(color, (25.7, 5.8, 1.3)) for color in strip) <= 3
    assert set(strip) == {(40, 9, 2)}


def test_small_amounts_add_up_in_the_mode_add(pico):
    strip = opened(pico, 1)
    for _ in range(100):
        pico.icled.effects.blend(strip, (255, 100, 20), 0.002, "add")
    assert distance(strip[0], (51, 20, 4)) <= 2


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize(("shape", "amount"), [((60, 1), 0.02), ((60, 1), 1), ((9, 9), 0.02)])
def test_a_blur_keeps_its_light(make_pico, runtime, depth, shape, amount):
    pico = make_pico(runtime)
    icled, middle = pico.icled, (shape[0] // 2, shape[1] // 2)
    strip = opened(pico, shape[0] * shape[1], depth)
    leds = icled.Matrix(strip, *shape)
    field = icled.effects.Field(leds)
    leds[middle], field[middle] = (255, 0, 0), 255
    for _ in range(100):
        icled.effects.blur(leds, amount)
        field.blur(amount)
        assert (sum(red for red, _, _ in strip), sum(field.buf)) == pytest.approx([255] * 2, 0.25)
    assert (leds[middle][0] < 128, field[middle] < 128) == (True, True)


def faders(pico, depth):
    """Each way to fade one LED, with a function that reads it. All start at (255, 128, 32)."""
    icled, strip = pico.icled, opened(pico, 4, depth)
    strip.fill(0xFF8020)
    view, matrix = icled.View(strip, [0]), icled.Matrix(icled.View(strip, [1]), 1, 1)
    whole, field = opened(pico, 1, depth, 3), icled.effects.Field(icled.View(strip, range(3)))
    whole[0], field[0], field[1], field[2] = 0xFF8020, 255, 128, 32
    ways = {
        "strip": (whole.fade, lambda: whole[0]),
        "view": (view.fade, lambda: strip[0]),
        "matrix": (matrix.fade, lambda: strip[1]),
        "new views": (lambda factor: icled.View(strip, [2]).fade(factor), lambda: strip[2]),
    }
    return ways | {"field": (field.fade, lambda: tuple(field))} if depth == 8 else ways


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize(("factor", "calls"), [(0.998, 100), (0.951, 400), (0.99995, 1000)])
def test_a_slow_fade_follows_arithmetic_and_reaches_black(make_pico, runtime, depth, factor, calls):
    for name, (fade, read) in faders(make_pico(runtime), depth).items():
        exact = before = read()
        for _ in range(calls):
            fade(factor)
            exact, now = [level * factor for level in exact], read()
            assert distance(now, exact) <= (24 if depth == 16 else 3 if factor > 0.99 else 4), name
            assert all(new <= old for new, old in zip(now, before, strict=True)), name
            before = now
        assert max(exact) > 0.001 or now == (0, 0, 0), name


@pytest.mark.parametrize(("factor", "faded"), [(0.95, (217, 108, 26)), (1, (255, 128, 32))])
def test_a_quicker_fade_rounds_down_and_one_of_1_changes_nothing(pico, factor, faded):
    for name, (fade, read) in faders(pico, 8).items():
        for _ in range(3):
            fade(factor)
        assert tuple(read()) == faded, name


@pytest.mark.parametrize("depth", [8, 16])
def test_the_runtimes_agree_after_many_calls(make_pico, depth):
    def run(runtime):
        pico, chance = make_pico(runtime), random.Random(depth)
        effects, strip = pico.icled.effects, opened(pico, 12, depth)
        leds, heat = pico.icled.Matrix(strip, 4, 3), effects.Palette("heat")
        field, mask = effects.Field(leds), effects.Field(leds)
        field.buf[:], mask.buf[:] = chance.randbytes(12), bytes(range(0, 24, 2))
        for _ in range(400):
            amount = chance.choice([mask, 0.0115, 0.003, 0.3 * chance.random()])
            mode = chance.choice(["mix", "mix", "mix", "add", "max"])
            call, *arguments = chance.choice(
                [
                    (effects.blend, leds, chance.randrange(1 << 24)),
                    (effects.blur, leds),
                    (field.paint, heat, 0),
                    (field.fill, chance.randrange(256)),
                    (field.blur,),
                ]
            )
            call(*arguments, amount, mode)
            field.fade(0.997)
            yield [*field.buf, *(level for color in strip for level in color)]

    assert max(map(distance, run("micropython"), run("circuitpython"))) <= 2


def test_what_paint_draws_afresh_does_not_flicker(pico):
    effects, strip = pico.icled.effects, opened(pico, 5)
    field, ocean, seen = effects.Field(strip), effects.Palette("ocean"), set()
    for _ in range(8):
        strip.fill(3)
        field.ramp()
        field.wave(amount=0.37, mode="add")
        field.paint(ocean, amount=0.013)
        field.paint(ocean, 0.3, 0.021, "add")
        seen.add(tuple(strip))
    assert len(seen) == 1


@pytest.mark.parametrize("way", ["amount", "shift", "mix", "blend"])
def test_a_sunrise_over_the_darkest_hundredth_has_a_level_for_each_frame(make_pico, runtime, way):
    pico = make_pico(runtime)
    effects, strip, levels = pico.icled.effects, opened(pico, 1, 16), []
    field, white, grey = effects.Field(strip), *map(effects.Palette, (["white"], [0, "white"]))
    for frame in range(600):
        share = frame / 60000
        strip.fill(effects.mix(0, "white", share, 16) if way == "mix" else 0)
        if way == "blend":
            effects.blend(strip, "white", share)
        elif way != "mix":
            field.paint(*(white, 0, share) if way == "amount" else (grey, share))
        levels.append(strip[0][0])
    assert (levels == sorted(levels), levels[-1]) == (True, pytest.approx(655, abs=3))
    assert len(set(levels)) >= (480 if way == "blend" else 595)  # a blend's rounding moves


@pytest.mark.parametrize("depth", [8, 16])
def test_pictures_of_many_sizes_come_out_right(pico, depth):
    calls = pico.load("effects_call", ON_BOARD)
    assert calls.grow_a_bar(depth, [*range(1, 12), *range(12, 0, -1), 3, 9]) == []
