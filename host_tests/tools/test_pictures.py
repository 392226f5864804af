"""Layouts, dim LEDs, films and the framebuf stand-in."""

import io
import itertools
import re

import pytest
from PIL import Image
from rich.console import Console

from icled_host.render import pictures, terminal
from icled_host.render.layout import Layout
from icled_host.render.scene import chains
from support import ROOT, host_micropython


@pytest.mark.parametrize("flags", list(itertools.product([False, True], repeat=4)))
def test_a_layout_shows_what_the_matrix_of_the_same_options_drew(sim, flags):
    names = ("progressive", "columns", "flip_x", "flip_y")
    source = f"""
import icled
matrix = icled.Matrix(icled.Strip(2, 6), 3, 2, not {flags[0]}, *{flags[1:]})
matrix.load(bytes(level for level in range(6) for _ in range(3)))
matrix.strip.show()
"""
    layout = ",".join(["3x2", *itertools.compress(names, flags)])
    output = sim(source, "--layout", layout)[1]
    assert output.splitlines()[1:] == ["000000 010101 020202", "030303 040404 050505"]


def in_colour(pico, layout):
    console = Console(file=io.StringIO(), force_terminal=True, color_system="truecolor", width=200)
    console.print(terminal.drawing(pico, console, [layout]))
    return console.file.getvalue()


@pytest.mark.parametrize("count", [1, 2, 3, 8, 12, 24, 60])
def test_a_ring_shows_every_led(make_pico, count, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    pico = make_pico()
    pico.attach("WS2812B", count).colors = [(9, 0, 0)] * count
    assert in_colour(pico, Layout("ring")).count("●") == count


@pytest.mark.parametrize("color", [(1, 0, 0), (0, 0, 1), (1, 1, 1), (0, 0, 255)])
def test_a_dim_led_is_brighter_than_one_that_is_off(make_pico, color, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    pico = make_pico()
    pico.attach("WS2812B", 2).colors = [color, (0, 0, 0)]
    lit, off = (
        0.299 * int(r) + 0.587 * int(g) + 0.114 * int(b)
        for r, g, b in re.findall(r"38;2;(\d+);(\d+);(\d+)m", in_colour(pico, Layout()))
    )
    assert lit > off
    image = pictures.picture(chains(pico))
    lit, off, background = (image.getpixel(at) for at in ((18, 38), (34, 38), (1, 1)))
    assert (off, max(lit) > max(background) + 50) == ((0, 0, 0), True)


def test_a_film_is_small_and_has_the_rate_asked_for(sim, tmp_path):
    source = (
        (ROOT / "examples/rainbow.py").read_text().replace("1 / 60", "0.018")
    )  # show() takes 2 ms
    sim(source, "--seconds", "1.3", "--fps", "50", "--gif", "a.gif")
    with Image.open(tmp_path / "a.gif") as gif:
        assert 62 <= gif.n_frames <= 66
        assert (tmp_path / "a.gif").stat().st_size / gif.n_frames < 3500


DRAW = """
def draw(framebuf, kind):
    buffer = bytearray(2 * 16 * 9)
    canvas = framebuf.FrameBuffer(buffer, 11, 9, kind)
    canvas.rect(1, 1, 8, 6, 0x1235)
    canvas.fill_rect(-2, 7, 6, 9, 3)
    canvas.line(0, 0, 8, 8, 1)
    canvas.hline(9, 2, 9, 7)
    canvas.scroll(1, -1)
    stamp = framebuf.FrameBuffer(bytearray(b"\\1\\0\\0\\1"), 2, 2, framebuf.GS8)
    canvas.blit(stamp, 9, 7, 0)
    return bytes(buffer).hex(), canvas.pixel(3, 0), canvas.pixel(11, 0)
result = [draw(framebuf, kind) for kind in range(7)]
"""


@pytest.mark.skipif(not host_micropython.AVAILABLE, reason=host_micropython.MISSING)
def test_framebuf_draws_as_micropythons_does(make_pico):
    real = host_micropython.HostMicroPythonPico()
    names = {"framebuf": make_pico().load("framebuf")}
    exec(DRAW, names)
    code = f"(lambda g: exec({DRAW!r}, g) or g['result'])({{'framebuf': __import__('framebuf')}})"
    try:
        assert names["result"] == real.load("builtins").eval(code)
    finally:
        real.close()


SCREEN = """
import icled, time
icled.Strip(9, 1).show()
time.sleep(0.2)
strips = {strips}
panels = [icled.Matrix(strip, 2, 2, columns=True) for strip in strips]
screen = icled.Matrix(icled.View(panels), 4, 2, serpentine=False, tiles=(2, 1))
screen.load(bytes(level for level in range(8) for level in (0, 0, 32 * level)))
screen.show()
"""
BLUES = ["000000 000020 000040 000060", "000080 0000a0 0000c0 0000e0"]


@pytest.mark.parametrize(
    "strips", ["[icled.Strip(3, 4), icled.Strip(2, 5)]", "icled.Bus(2, direction=3).discover()[1:]"]
)
def test_a_matrix_is_shown_as_its_picture_unless_a_layout_is_given(sim, strips):
    lines = sim(SCREEN.format(strips=strips))[1].splitlines()
    assert lines[2:4] == BLUES
    assert any("outside the matrix" in line for line in lines)
    assert BLUES[0] not in sim(SCREEN.format(strips=strips), "--layout", "row")[1]


def test_a_film_and_a_picture_show_a_matrix_too(sim, tmp_path):
    source = SCREEN.format(strips="[icled.Strip(2, 4), icled.Strip(3, 4)]")
    assert sim(source, "--gif", "a.gif", "--png", "a.png")[0] == 0
    for name in ("a.gif", "a.png"):
        with Image.open(tmp_path / name) as image:
            image.seek(image.n_frames - 1)
            pixels = image.convert("RGB")
        blues = [pixels.getpixel((18 + 16 * x, 54 + 16 * y))[2] for y in (0, 1) for x in range(4)]
        assert blues == sorted(set(blues))


@pytest.mark.parametrize("rotation", [90, 180, 270])
def test_a_turned_screen_is_drawn_as_its_script_sees_it(sim, rotation):
    output = sim(f"""import icled
screen = icled.Matrix(icled.Strip(2, 6, part="WS2812B"), 3, 2, rotation={rotation})
screen[0, 0], screen[1, 0] = 1, 2
screen.show()
""")[1]
    rows = [line.split() for line in output.splitlines()[1:]]
    assert (len(rows), rows[0][:2]) == (2 if rotation == 180 else 3, ["000001", "000002"])
