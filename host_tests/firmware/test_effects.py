"""The effects: each loop against its reference, and the faults that other libraries have had."""

import itertools
import random
import statistics
from array import array

import pytest

from support import ON_BOARD
from support import effects_reference as reference
from support.interrupts import called_back_at, cuts


def check_every_loop(pico, seeds, shapes=reference.SHAPES):
    calls = pico.load("effects_call", ON_BOARD)
    for seed in seeds:
        chance, shape = random.Random(seed), shapes[seed % len(shapes)]
        for name in reference.CALLS:
            reference.check_field(calls.on_field, chance, name, shape)
        for name in reference.LED_CALLS:
            reference.check_leds(calls.on_leds, chance, name, shape, chance.choice([8, 16]))


def test_every_loop_matches_its_reference(pico, sample):
    check_every_loop(pico, [*range(7), *sample(range(7, 300), 10)])


def test_large_pictures_match_too(make_pico, runtime, sample):
    check_every_loop(make_pico(runtime), sample(range(40), 3), reference.LARGE_SHAPES)


def field_of(pico, width, height=1, wrap=False):
    icled = pico.icled
    strip = icled.Strip(2, width * height)
    return icled.effects.Field(icled.Matrix(strip, width, height) if height > 1 else strip, wrap)


def cloud(field, *coordinates, **options):
    field.noise(*coordinates, **options)
    return list(field.buf)


def steps(values):
    return [abs(a - b) for a, b in itertools.pairwise(values)]


@pytest.mark.parametrize(("y", "z"), [(0, 0), (7.5, 0), (-3.5, 100.5), (9, 0.25)])
def test_noise_fills_the_range_with_no_flat_stretch_and_no_grid(pico, y, z):
    values = cloud(field_of(pico, 2560), 0, y, z)
    assert max(len(list(run)) for _, run in itertools.groupby(values)) < 10  # a cloud's width
    tenths = statistics.quantiles(values, n=10)
    assert (tenths[0] < 45, 100 < tenths[4] < 155, tenths[8] > 210) == (True, True, True)
    spreads = [statistics.pstdev(values[at::10]) for at in range(10)]
    slopes = [statistics.mean(steps(values)[at::10]) for at in range(10)]
    assert max(spreads) < 1.15 * min(spreads)
    assert max(slopes) < 1.7 * min(slopes)


def test_noise_at_whole_coordinates_is_independent(pico):
    field = field_of(pico, 64, 16)
    first = cloud(field, scale=1)
    for offsets in [(1, 0, 0), (2, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (0, 1, -1), (0, 4, 0)]:
        assert abs(statistics.correlation(first, cloud(field, *offsets, scale=1))) < 0.12


@pytest.mark.parametrize("wrap", [False, True])
def test_noise_repeats_every_256_and_has_no_seam_at_zero(pico, wrap):
    field = field_of(pico, 23, 3, wrap)
    start = [3.25, -7.5, 0.75]
    for axis, far in itertools.product(range(3), [256, -512, 256 * 4000]):
        moved = [value + far * (at == axis) for at, value in enumerate(start)]
        assert cloud(field, *moved) == cloud(field, *start)
    assert cloud(field, z=(1 << 40) + 5) == cloud(field, z=5)
    for axis in "xyz":
        before, after = cloud(field, **{axis: -0.002}), cloud(field, **{axis: 0.002})
        assert max(abs(a - b) for a, b in zip(before, after, strict=True)) <= 6


@pytest.mark.parametrize(("count", "scale"), [(12, 0.1), (61, 0.1), (307, 0.05), (2003, 0.2)])
def test_noise_goes_round_a_ring_with_no_seam(pico, count, scale):
    field, joins, others = field_of(pico, count, wrap=True), [], []
    for frame in range(12):
        values = cloud(field, frame * 1.3, frame, scale=scale)
        joins.append(abs(values[0] - values[-1]))
        others += steps(values)
    assert statistics.mean(joins) < 2 * statistics.mean(others) + 1


def test_a_ramp_of_whole_turns_starts_each_at_zero(pico):
    field = field_of(pico, 30)
    field.ramp(turns=3)
    assert list(field.buf) == [256 * at // 10 for at in range(10)] * 3


def test_a_blur_keeps_a_flat_picture_and_stays_in_its_place(pico):
    icled, blur = pico.icled, pico.icled.effects.blur
    strip = icled.Strip(2, 35)
    for options in ({}, {"columns": True}, {"serpentine": False, "flip_x": True}):
        matrix = icled.Matrix(strip, 7, 5, **options)
        matrix.fill((255, 77, 1))
        blur(matrix, 0.3)
        assert set(strip) == {(255, 77, 1)}
        matrix.fill(0)
        matrix[0, 2] = (255, 0, 0)
        for _ in range(3):
            blur(matrix, 0.7)
        reds = [[matrix[x, y][0] for x in range(7)] for y in range(5)]
        assert reds == reds[::-1]
        assert (reds[2][2] > 0, [row[6] for row in reds]) == (True, [0] * 5)


def test_a_palettes_ends_and_its_seam(pico):
    effects = pico.icled.effects
    plain = effects.Palette([0, 0xFF0000, (9, 9, 255)])
    assert (plain[0], plain[255], len(plain)) == ((0, 0, 0), (9, 9, 255), 256)
    assert effects.Palette([0, (65535, 1, 0)], depth=16)[255] == (65535, 1, 0)
    assert (effects.Palette("heat")[0], effects.Palette("Heat")[255]) == ((0, 0, 0), (255,) * 3)
    for palette in (effects.Palette("rainbow"), effects.Palette([0, 0xFFFFFF, 0xFF], True)):
        for channel in zip(*[palette[value % 256] for value in range(257)], strict=True):
            assert max(steps(channel)) <= 7


@pytest.mark.parametrize("amount", [0.5, 0.01, 1e-6])
def test_slow_mixes_arrive(pico, amount):
    effects, color = pico.icled.effects, (65535, 0, 300)
    for _ in range(9):
        color = effects.mix(color, (65526, 9, 300), amount, depth=16)
    assert color == (65526, 9, 300)


def test_dots_share_their_value_and_stop_at_full(pico):
    field, ring = field_of(pico, 3, 2), field_of(pico, 4, wrap=True)
    field.dot(0.25, 0.5, 200)
    assert list(field.buf) == [75, 25, 0, 75, 25, 0]
    for x, y in (0, 1), (2.5, 0), (-1e30, 0), (1, 1e30), (3, 0), (0, -1):
        field.dot(x, y)
    assert list(field.buf) == [75, 25, 127, 255, 25, 0]
    ring.dot(-4.25, value=100)
    ring.dot(-1e-9, value=1)
    assert list(ring.buf) == [76, 0, 0, 25]


@pytest.mark.parametrize("depth", [8, 16])
def test_a_palette_with_stops(pico, depth):
    palette, unit = pico.icled.effects.Palette, 257 if depth == 16 else 1
    stops = {200: "red", 100: "black", 250: "white"}
    plain, ring = palette(stops, depth=depth), palette(stops, True, depth)
    for value, color in (0, 0), (100, 0), (120, (51, 0, 0)), (210, (255, 51, 51)), (255, 255):
        levels = color if isinstance(color, tuple) else (color,) * 3
        assert plain[value] == pytest.approx([unit * level for level in levels], abs=1)
    assert (ring[200], ring[250], ring[100]) == (plain[200], plain[250], plain[100])
    assert ring[47] == pytest.approx([127.5 * unit] * 3, abs=1)
    assert palette({7: "red"}, depth=depth)[0] == (255 * unit, 0, 0)


def test_between_two_entries_of_a_palette(pico):
    palette = pico.icled.effects.Palette
    grey, ring = palette([0, "white"], depth=16), palette({0: 0, 255: "white"}, True)
    assert (grey[12.25], grey[12.0], grey[255.5]) == ((3148,) * 3, grey[12], (65535,) * 3)
    assert ring[255.75] == (64, 64, 64)


def test_mix_and_single_values(pico):
    field, mix = field_of(pico, 3, 2), pico.icled.effects.mix
    assert [mix(0xFF0000, (0, 0, 101), share) for share in (0, 0.5, 1)] == [
        (255, 0, 0),
        (127, 0, 51),
        (0, 0, 101),
    ]
    field[2, 1], field[1], field[-2] = 7, 200.4, 9
    assert (list(field.buf), field[5], field[1, 0]) == ([0, 200, 0, 0, 9, 7], 7, 200)


def test_bad_input_names_the_cause_and_changes_nothing(pico):
    effects = pico.icled.effects
    strip = pico.icled.Strip(3, 6)
    field, other, heat = effects.Field(strip), field_of(pico, 3, 2), effects.Palette("heat")
    field.ramp()
    field.paint(heat)
    before, nan = (bytes(field.buf), list(strip)), float("nan")
    for call, arguments, error, text in [
        (effects.Field, ([0] * 3,), TypeError, "a Strip, a View or a Matrix"),
        (effects.Palette, ("lava",), ValueError, "forest, heat, ocean, rainbow"),
        (effects.Palette, ([],), ValueError, "number of colours"),
        (effects.Palette, (5,), TypeError, "list of colours"),
        (effects.Palette, ([(0, 0, 256)],), ValueError, "0 to 255"),
        (effects.Palette, ([0], False, 12), ValueError, "depth"),
        (effects.Palette, ({},), ValueError, "number of colours"),
        (effects.Palette, ({256: 0},), ValueError, "a stop must be from 0 to 255"),
        (effects.Palette, ({0.5: 0},), TypeError, "a stop must be an integer"),
        (heat.__getitem__, (256,), IndexError, "255"),
        (heat.__getitem__, (256.0,), IndexError, "255"),
        (heat.__getitem__, (nan,), ValueError, "finite"),
        (field.dot, (nan,), ValueError, "x must be a finite"),
        (field.dot, (0, "1"), TypeError, "y must be a number"),
        (field.dot, (0, 0, 256), ValueError, "0 to 255"),
        (field.fill, (other,), ValueError, "value must be a Field of 6 x 1"),
        (field.fill, (9, 1, "sum"), ValueError, "mode must be 'mix' or 'add' or 'max'"),
        (field.blur, (1, None), ValueError, "mode"),
        (field.paint, (heat, 0, 1, "ADD"), ValueError, "mode"),
        (effects.blend, (strip, 0, 1, 1), ValueError, "mode"),
        (effects.blur, (strip, 1, ""), ValueError, "mode"),
        (field.__setitem__, (6, 0), IndexError, "not 6"),
        (field.__setitem__, ((0, 1), 0), IndexError, "outside 6 x 1"),
        (field.__setitem__, ((0.5, 0), 0), TypeError, "two integers"),
        (field.__setitem__, (0, 256), ValueError, "0 to 255"),
        (field.fill, ((1, 2, 3),), TypeError, "value must be a number"),
        (field.fill, (0, 2), ValueError, "amount must be a number from 0 to 1"),
        (field.fill, (0, other), ValueError, "amount must be a Field of 6 x 1, not 3 x 2"),
        (field.wave, (nan,), ValueError, "phase"),
        (field.wave, (0, "1"), TypeError, "turns"),
        (field.ramp, (0, 1, 0, 5), TypeError, "along must be a Field"),
        (field.noise, (0, float("inf")), ValueError, "y must be a finite"),
        (field.noise, (0, 0, 0, 0.1, None, nan), ValueError, "amount"),
        (field.blur, (None,), TypeError, "amount"),
        (field.fade, (-0.1,), ValueError, "factor"),
        (field.fade, (other,), ValueError, "factor must be a Field of"),
        (field.scroll, (0.5,), TypeError, "dx"),
        (field.paint, ("heat",), TypeError, "takes a Palette"),
        (field.paint, (heat, None), TypeError, "shift"),
        (field.paint, (heat, 0, other), ValueError, "amount"),
        (effects.blend, (strip, bytes(17), 1), ValueError, "18 bytes, not 17"),
        (effects.blend, (strip, array("H", [0] * 18), 1), TypeError, "18 bytes, not this array"),
        (effects.blend, (strip, -1, 1), ValueError, "colour"),
        (effects.blur, (strip, 255), ValueError, "amount"),
        (effects.mix, (0, None, 0.5), TypeError, "colour"),
    ]:
        with pytest.raises(error, match=text):
            call(*arguments)
    assert (bytes(field.buf), list(strip)) == before


def test_the_simulator_takes_and_refuses_what_the_real_interpreter_does(pico, make_pico):
    found, expected = (
        [list(row) for row in each.load("effects_call", ON_BOARD).outcomes()]
        for each in (pico, make_pico("micropython"))
    )
    assert (found, found[0][0]) == (expected, "TypeError")  # on a board, True is no number


def test_a_resized_buf_is_refused_and_gets_its_length_back(make_pico, runtime):
    field = field_of(make_pico(runtime), 4)
    for call in (field.wave, lambda: field.fade(0.5), lambda: field[0]):
        field.buf[:] = b"ab"
        with pytest.raises(ValueError, match="resized to 2"):
            call()
        assert field.buf == b"ab\0\0"


def test_a_cut_call_can_be_repeated_and_an_interrupt_spoils_none(make_pico, runtime, sample):
    pico = make_pico(runtime)
    effects, strips = pico.icled.effects, [pico.icled.Strip(pin, 5) for pin in (2, 3)]
    ours, theirs = (effects.Field(strip) for strip in strips)

    def draw(field, z=0.5):
        field.noise(z=z, scale=0.4)
        field.paint(effects.Palette("ocean") if field is theirs else heat)

    heat = effects.Palette("heat")
    draw(ours)
    expected = list(strips[0])
    for _ in cuts(lambda all: sample(all, 15), lambda: draw(ours, 9), lambda _: draw(ours)):
        draw(ours)
        assert list(strips[0]) == expected
    for step in sample(range(1, 150), 8) if runtime == "micropython" else ():  # it has callbacks
        assert called_back_at(step, lambda: draw(ours), lambda: draw(theirs, 3.3))
        assert list(strips[0]) == expected


@pytest.mark.parametrize("shape", [(3, 3), (3, 1), (4, 2), (2, 3), (6, 1)], ids=str)
def test_every_call_refuses_a_field_of_another_shape(pico, shape):
    icled, effects = pico.icled, pico.icled.effects
    strip = icled.Strip(2, 9)
    leds = icled.Matrix(strip, 3, 2)
    field, other = effects.Field(leds), effects.Field(icled.Matrix(strip, *shape))
    other.fill(255)
    for call in (
        lambda: field.fill(9, other),
        lambda: field.wave(along=other),
        lambda: field.ramp(amount=other),
        lambda: field.noise(amount=other),
        lambda: field.blur(other),
        lambda: field.fade(other),
        lambda: field.paint(effects.Palette(["red"]), amount=other),
        lambda: effects.blend(leds, "red", other),
        lambda: effects.blur(leds, other),
    ):
        with pytest.raises(ValueError, match="Field of 3 x 2, not {} x {}".format(*shape)):
            call()
    assert (bytes(field.buf), list(strip)) == (bytes(6), [(0, 0, 0)] * 9)
