"""Text, pictures and the fonts."""

import importlib.util
import itertools
import random
import string
import subprocess
import sys
from array import array

import pytest
from PIL import ImageFont

from icled_host.dev import fonts
from support import ON_BOARD, WIDE
from support import draw_reference as reference
from support.interrupts import called_back_at, cuts

ACCENTED = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿœðþ"


def screen_of(pico, width=32, height=8, **options):
    return pico.icled.Matrix(pico.icled.Strip(2, width * height, **options), width, height)


def lit(screen):
    points = itertools.product(range(screen.width), range(screen.height))
    return {point for point in points if any(screen[point])}


def visible(text, x, width=32):
    return {(u + x, v) for u, v in reference.dots(text)[0] if 0 <= u + x < width}


@pytest.mark.parametrize("name", ["text", "picture"])
def test_it_matches_its_reference(pico, sample, name):
    calls = pico.load("draw_call", ON_BOARD)
    for seed in [*range(16), *sample(range(16, 120), 4)]:
        reference.check(calls.on_screen, random.Random(seed), name, (8, 16)[seed % 2])


def test_normal_has_western_europes_letters_and_no_two_alike():
    wanted = string.printable[:95] + ACCENTED + ACCENTED.upper() + "ß°€☃"
    looks = {frozenset(reference.dots(character)[0]) for character in wanted}
    assert len(looks) == len(wanted)
    assert len({reference.dots(character)[1] for character in "i1mr"}) == 3


def test_small_has_a_clocks_signs_and_shows_lower_case_as_capitals():
    wanted = string.digits + string.ascii_uppercase + ":.,-+°% ☃"
    assert len({frozenset(reference.dots(each, "SMALL")[0]) for each in wanted}) == len(wanted)
    letters = string.ascii_lowercase + "äöüé"
    assert reference.dots(letters, "SMALL") == reference.dots(letters.upper(), "SMALL")


@pytest.mark.parametrize(("font", "width", "height"), [("NORMAL", 6, 8), ("SMALL", 4, 5)])
def test_every_glyph_is_packed_as_it_is_drawn_and_digits_are_equally_wide(
    make_pico, font, width, height
):
    pico = make_pico("micropython")
    draw, field = pico.icled.draw, pico.icled.effects.Field(screen_of(pico, 6, 8))
    packed = getattr(draw, font)
    for character in "☃" + "".join(glyph.characters for glyph in reference.GLYPHS[font]):
        field.fill(0)
        found = draw.text(field, character, font=packed)
        points = {(at % 6, at // 6) for at, value in enumerate(field.buf) if value}
        assert (points, found) == reference.dots(character, font), character
    assert {draw.text_width(digit, packed) for digit in string.digits} == {width}
    assert packed.height() == height


@pytest.mark.parametrize(
    ("glyphs", "problem"),
    [
        ("unknown a\n# #\n#", "lacks a glyph's part"),
        ("unknown a\n# ######", "up to 5"),
        ("unknown a\n# x", "up to 5"),
        ("unknown\n#\n\na\n#\n#", "one height"),
        ("unknown a a\n# # #", "twice"),
    ],
)
def test_a_slip_in_a_fonts_pictures_is_named(tmp_path, glyphs, problem):
    (tmp_path / "font.txt").write_text("Words.\n\n" + glyphs)
    with pytest.raises(ValueError, match=problem):
        fonts.packed(tmp_path)


def test_a_font_from_the_real_font_to_py_looks_alike_in_every_mapping(make_pico, runtime, tmp_path):
    (tmp_path / "face.ttf").write_bytes(ImageFont.load_default(12).font_bytes)
    pico, pictures = make_pico(runtime), []
    screen = screen_of(pico, 40, 16)
    for number, options in enumerate(([], ["-y"], ["-x", "-r"], ["-y", "-r"])):
        name = f"face{number}"
        tool = [sys.executable, "-m", "font_to_py.font_to_py", *options]
        subprocess.run([*tool, "face.ttf", "14", f"{name}.py"], cwd=tmp_path, check=True)
        spec = importlib.util.spec_from_file_location(name, tmp_path / f"{name}.py")
        font = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(font)
        screen.fill(0)
        width = pico.icled.draw.text(screen, "LW", 1, 1, font=font)
        assert width == font.get_ch("L")[2] + font.get_ch("W")[2]
        pictures.append(lit(screen))
    assert pictures == pictures[:1] * 4
    letter = {(x, y) for x, y in pictures[0] if x <= font.get_ch("L")[2]}
    left, bottom = min(x for x, _ in letter), max(y for _, y in letter)
    assert (len(letter) > 10, all(x <= left + 1 or y >= bottom - 1 for x, y in letter)) == (
        True,
    ) * 2


def test_letters_on_a_field_show_an_effect(pico):
    icled, screen = pico.icled, screen_of(pico)
    mask = icled.effects.Field(screen)
    assert icled.draw.text(mask, "18:35", 3, color=51) == 26
    icled.effects.blend(screen, "red", mask)
    assert (lit(screen), screen[5, 0]) == (visible("18:35", 3), (51, 0, 0))


def test_a_scroll_looks_only_at_the_letters_on_the_screen(make_pico, runtime):
    pico, asked = make_pico(runtime), []
    draw, screen, message = pico.icled.draw, screen_of(pico), "Grüße, world! " * 143

    class Counting:
        hmap = reverse = staticmethod(lambda: False)

        @staticmethod
        def get_ch(character):
            asked.append(character)
            return draw.NORMAL.get_ch(character)

    for x in (32, -5000, -5001, -5002, -3, -8000, -8001):
        asked.clear()
        screen.fill(0)
        draw.text(screen, "and another", 0, 8, font=draw.SMALL)
        assert draw.text(screen, message, x, font=Counting) == reference.dots(message)[1]
        assert lit(screen) == visible(message, x)
        assert x in (32, -5000, -8000) or len(asked) < 14


@pytest.mark.parametrize("far", [10**4, -(10**4), 1 << 31, -(1 << 31), 1 << 70])
def test_far_outside_nothing_is_drawn(pico, far):
    draw, screen = pico.icled.draw, screen_of(pico, 4, 4)
    for x, y in (far, 0), (0, far), (far, far):
        assert draw.text(screen, "WW", x, y) == 12
        draw.picture(screen, b"\xff" * 12, 2, x, y)
    assert (draw.text(screen, ""), draw.picture(screen, b"", 3), lit(screen)) == (0, None, set())


def test_with_auto_write_each_call_sends_one_frame(pico):
    leds = pico.attach("WS2812B", 64)
    draw, screen = pico.icled.draw, screen_of(pico, 8, 8, part="WS2812B", auto_write=True)
    draw.text(screen, "11", color="red")
    draw.picture(screen, b"\0\0\1" * 6, 3)
    draw.picture(screen, b"\0\2\0" * 32, 8, y=4)
    screen.wait()
    assert leds.frames == 3
    assert set(leds.colors) == {(0, 0, 0), (255, 0, 0), (0, 0, 1), (0, 2, 0)}


def test_bad_input_names_the_cause_and_changes_nothing(make_pico, runtime):
    pico = make_pico(runtime)
    icled, screen = pico.icled, screen_of(pico, 8, 8)
    text, picture, field = icled.draw.text, icled.draw.picture, icled.effects.Field(screen)
    deep = icled.Matrix(icled.Strip(3, 4, part=WIDE, depth=16), 2, 2)
    short = pico.load("draw_call", ON_BOARD).Bars(b"\xff", 8, 8, True, False)
    for call, arguments, error, words in [
        (text, (screen.strip, "1"), TypeError, "takes a Matrix or a Field"),
        (text, (screen, 1835), TypeError, r"use str\(\)"),
        (text, (screen, b"1"), TypeError, "must be a string"),
        (text, (screen, "1", 0.5), TypeError, "must be integers"),
        (text, (screen, "1", 0, 0, "mauve"), ValueError, "unknown colour"),
        (text, (screen, "1", 99, 0, (1, 2)), ValueError, "3 components"),
        (text, (screen, "1", 0, 0, 9, "SMALL"), TypeError, "font must be draw.NORMAL"),
        (text, (screen, "1", 0, 0, 9, short), ValueError, "too short a bitmap"),
        (text, (field, "1", 0, 0, "red"), TypeError, "a field's value"),
        (text, (field, "1", 0, 0, 256), ValueError, "0 to 255"),
        (icled.draw.text_width, (None,), TypeError, "must be a string"),
        (picture, (field, b"abc", 1), TypeError, "takes a Matrix"),
        (picture, (screen, [1, 2, 3], 1), TypeError, "takes bytes, not this list"),
        (picture, (screen, array("H", [1] * 3), 1), TypeError, "takes bytes"),
        (picture, (deep, b"abc", 1), TypeError, "array"),
        (picture, (screen, b"abcdefghi", 2), ValueError, "6 values to a row, so it cannot have 9"),
        (picture, (screen, b"abc", 0), ValueError, "width"),
        (picture, (screen, b"abc", 1, None), TypeError, "must be integers"),
        (picture, (screen, b"abc", 1, 0, 0, -1), ValueError, "colour"),
    ]:
        with pytest.raises(error, match=words):
            call(*arguments)
    assert (lit(screen), any(field.buf)) == (set(), False)
    screen.strip.deinit()
    for call in (lambda: text(screen, "1"), lambda: picture(screen, b"abc", 1)):
        with pytest.raises(ValueError, match="closed|deinit"):
            call()


def test_a_cut_call_can_be_repeated_and_a_callbacks_drawing_stays(make_pico, sample):
    pico = make_pico("micropython")
    draw, screen = pico.icled.draw, screen_of(pico)
    message = "Hello, world, and all"

    def ours(_=None):
        draw.text(screen, message, -40)

    def theirs():
        draw.text(screen, message, -3, 7, font=draw.SMALL)
        draw.text(screen, message, -70, 8)
        screen[0, 7] = 9

    ours()
    expected = lit(screen)
    for _ in cuts(lambda all: sample(all, 8), lambda: screen.fill(0), ours):
        ours()
        assert lit(screen) == expected
    theirs()
    expected = lit(screen)
    for step in sample(range(1, 120), 10):
        screen.fill(0)
        assert called_back_at(step, ours, theirs)
        assert lit(screen) == expected


@pytest.mark.parametrize("tiles", [(1, 1), (3, 2)])
def test_rotation_turns_the_whole_picture_clockwise(make_pico, runtime, tiles):
    icled = make_pico(runtime).icled
    strip = icled.Strip(2, 54)
    strip[:] = list(range(54))
    for wiring in itertools.product([False, True], repeat=4):
        plain = icled.Matrix(strip, 9, 6, *wiring, tiles)
        rows = [[plain[x, y] for x in range(9)] for y in range(6)]
        for degrees in (90, 180, 270):
            rows = [list(row) for row in zip(*rows, strict=True)][::-1]  # as the picture sees them
            turned = icled.Matrix(strip, 9, 6, *wiring, tiles, degrees)
            assert [
                [turned[x, y] for x in range(turned.width)] for y in range(turned.height)
            ] == rows
    assert icled.Matrix(strip, 9, 6, rotation=90)[0, 0] == strip[8]  # top left goes to top right


@pytest.mark.parametrize("rotation", [1, 2, 3, 45, -90, "90", None])
def test_rotation_is_in_degrees(make_pico, rotation):
    icled = make_pico().icled
    with pytest.raises(ValueError, match="90, 180 or 270 degrees"):
        icled.Matrix(icled.Strip(2, 4), 2, 2, rotation=rotation)
