"""Gradients, the wheel and Matrix, against plain references."""

import itertools
import random
import struct
from array import array

import pytest

from support import SMART, WIDE, shown


def blended(colors, count, offset, wrap):
    stops = [*colors, colors[0]] if wrap or len(colors) == 1 else colors
    result = []
    for index in range(count):
        place = (index - offset * count) % count / (count if wrap else max(1, count - 1))
        if count == 1 and not wrap:
            place = 0
        elif place > 1:  # on the seam
            share = (place - 1) * (count - 1)
            result += [a + (b - a) * share for a, b in zip(stops[-1], stops[0], strict=True)]
            continue
        position = place * (len(stops) - 1)
        below = min(int(position), len(stops) - 2)
        pairs = zip(stops[below], stops[below + 1], strict=True)
        result += [low + (high - low) * (position - below) for low, high in pairs]
    return result


@pytest.mark.parametrize("depth", [8, 16])
def test_gradients_at_random(pico, depth):
    chance = random.Random(depth)
    for count in (1, 2, 16, 512):
        strip = pico.icled.Strip(2, count, part=WIDE, depth=depth, order="BRG")
        for stops, wrap in itertools.product((1, 2, 7, 40), (False, True)):
            colors = [tuple(chance.randrange(1 << depth) for _ in range(3)) for _ in range(stops)]
            offset = chance.choice([0, chance.randrange(-999, 999) / 256])
            strip.gradient(colors, offset, wrap)
            found = [value for color in strip for value in color]
            exact = blended(colors, count, offset, wrap)
            assert found == pytest.approx(exact, abs=0.52 if depth == 8 else 5), (
                count,
                stops,
                wrap,
            )


def test_a_gradients_ends_offset_and_errors(pico):
    strip = pico.icled.Strip(2, 30)
    colors = [0xFF0000, (0, 9, 0), [0, 0, 255]]
    strip.gradient(colors)
    still = list(strip)
    assert (still[0], still[-1]) == ((255, 0, 0), (0, 0, 255))
    strip.gradient(colors, offset=7 / 30)
    for bad, offset, error in [
        ([], 0, ValueError),
        (5, 0, TypeError),
        ([0, (0, 0, 256)], 0, ValueError),
        (colors, float("nan"), ValueError),
    ]:
        with pytest.raises(error):
            strip.gradient(bad, offset)
    assert list(strip) == still[-7:] + still[:-7]


def test_the_wheel(pico):
    wheel = pico.icled.wheel
    corners = [(255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 0, 0)]
    assert [wheel(position) for position in (0, 85, 170, 255)] == corners
    assert (wheel(1), wheel(100), wheel(200)) == ((252, 3, 0), (0, 210, 45), (90, 0, 165))
    assert wheel(256 + 9) == wheel(9.7) == wheel(9 - 256) == wheel(9)
    with pytest.raises(TypeError, match="position"):
        wheel("red")


def test_the_wheel_at_depth_16_has_the_same_colours_and_those_between(pico):
    wheel = pico.icled.wheel
    for position in (0, 1, 85, 100, 200, 255, -3):
        assert wheel(position, depth=16) == tuple(257 * level for level in wheel(position))
    assert wheel(0.01, depth=16) == (65527, 8, 0)
    assert wheel(255.5, depth=16) == wheel(-1e-9, depth=16) == (65535, 0, 0)
    with pytest.raises(ValueError, match="depth"):
        wheel(0, depth=12)


def wiring(width, height, serpentine, columns, flip_x, flip_y):
    """The point of each LED, by walking along the strip."""
    xs, ys = list(range(width))[:: -1 if flip_x else 1], list(range(height))[:: -1 if flip_y else 1]
    lines = [[(x, y) for y in ys] for x in xs] if columns else [[(x, y) for x in xs] for y in ys]
    return [p for n, line in enumerate(lines) for p in line[:: -1 if serpentine and n % 2 else 1]]


@pytest.mark.parametrize(("width", "height", "depth"), [(5, 4, 8), (3, 2, 16), (1, 3, 8)])
def test_every_layout(pico, width, height, depth):
    chance, unit = random.Random(width), 257 if depth == 16 else 1
    strip = pico.icled.Strip(2, width * height + 1, part=WIDE, depth=depth, order="GBR")
    strip[-1] = (1, 2, 3)
    for flags in itertools.product([False, True], repeat=4):
        options = dict(zip(("serpentine", "columns", "flip_x", "flip_y"), flags, strict=True))
        matrix = pico.icled.Matrix(strip, width, height, **options)
        points = wiring(width, height, *flags)
        values = [chance.randrange(1 << depth) for _ in range(3 * width * height)]
        matrix.load(array("H", values) if depth == 16 else bytes(values))
        assert strip[:-1] == [tuple(values[3 * (y * width + x) :][:3]) for x, y in points], flags
        words = [chance.randrange(65536) for _ in points]
        matrix.load565(struct.pack(f"<{len(words)}H", *words))
        for index, (x, y) in enumerate(points):
            word = words[y * width + x]
            exact = [(word >> 11) / 31, (word >> 5 & 63) / 63, (word & 31) / 31]
            assert strip[index] == pytest.approx([255 * unit * v for v in exact], abs=0.8 * unit)
        index = chance.randrange(len(points))
        matrix[points[index]] = (4, 5, 6)
        assert (strip[index], matrix[points[index]], strip[-1]) == ((4, 5, 6), (4, 5, 6), (1, 2, 3))


def test_a_matrix_on_a_bus_strip_refuses_what_does_not_fit(pico):
    leds = pico.attach(SMART, 6)
    strip = pico.icled.Bus(2, sense=2).discover(auto_write=True)[0]
    matrix = pico.icled.Matrix(strip, 3, 2)
    matrix.load565(b"\0\xf8" * 3 + b"\xe0\7\x1f\0\xff\xff")
    for attempt, error, text in [
        (lambda: pico.icled.Matrix(strip, 7, 1), ValueError, "7 x 1 does not fit 6"),
        (lambda: pico.icled.Matrix(strip, 0, 1), ValueError, "width"),
        (lambda: pico.icled.Matrix([0] * 6, 3, 2), TypeError, "takes a Strip"),
        (lambda: matrix.__setitem__((3, 0), 0), IndexError, r"\(3, 0\) is outside 3 x 2"),
        (lambda: matrix.__setitem__((0, -1), 0), IndexError, "outside"),
        (lambda: matrix.__setitem__((0.5, 1), 0), TypeError, "two integers"),
        (lambda: matrix[1], TypeError, "two integers"),
        (lambda: matrix.load(bytes(17)), ValueError, "18 bytes, not 17"),
        (lambda: matrix.load([0] * 18), TypeError, "18 bytes"),
        (lambda: matrix.load565(bytes(18)), ValueError, "12 bytes, not 18"),
        (lambda: matrix.load565("text"), TypeError, "12 bytes"),
    ]:
        with pytest.raises(error, match=text):
            attempt()
    shown(strip)
    assert leds.colors == [(255, 0, 0)] * 3 + [(255, 255, 255), (0, 0, 255), (0, 255, 0)]
    assert leds.frames == 2


@pytest.mark.parametrize(("part", "depth"), [(SMART, 8), (WIDE, 16)])
def test_a_moving_gradient_blends_its_seam_as_any_other_step(pico, part, depth):
    strip = pico.icled.Strip(2, 4, part=part, depth=depth)
    found = []
    for offset in (0, 0.001, 0.125, 0.25, -0.0625):
        strip.gradient([0, (240, 0, 0)], offset)
        found.append([red for red, _, _ in strip])
    assert found == [
        [0, 80, 160, 240],
        [1, 80, 160, 240],
        [120, 40, 120, 200],
        [240, 0, 80, 160],
        [20, 100, 180, 180],
    ]
