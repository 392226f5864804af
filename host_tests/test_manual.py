"""Every Python block of the manual runs in the simulator, and every link leads somewhere."""

import contextlib
import re
import shutil

import pytest
from PIL import Image

from icled_host.preview.openings import Openings
from support import ROOT, budgets

HOTTEST_SAFE_GAIN = 11  # 4.74 mA
PATHS = [ROOT / "README.md", ROOT / "CHANGELOG.md", *ROOT.glob("docs/*.md")]
PAGES = {path: path.read_text("utf-8") for path in PATHS}
BLOCKS = {
    f"{path.stem}-{number}": block
    for path, text in sorted(PAGES.items())
    for number, block in enumerate(re.findall(r"```python\n(.*?)```", text, re.DOTALL), 1)
}


@pytest.mark.parametrize("name", BLOCKS)
def test_a_block_runs_lights_its_leds_and_gets_no_warning(make_pico, runtime, tmp_path, name):
    block = BLOCKS[name]
    if runtime == "circuitpython" and re.search("import (micropython|framebuf)", block):
        pytest.skip("the page gives this block for MicroPython only")
    page = PAGES[next(path for path in PAGES if path.stem == name.rpartition("-")[0])]
    section = page[: page.index(block)].rpartition("\n## ")[2]
    assert sum(budgets(block)) <= 400 or "supply of its own" in section
    pico = make_pico(runtime)
    openings = Openings(pico)
    (tmp_path / "block.py").write_text(block)
    with pico.chip.every(2e7, openings.check_budgets):
        names = pico.run(tmp_path / "block.py", seconds=1.2)
    assert openings.notes == {}
    if re.search(r"^(    )?\w+\.show\(\)", block, re.MULTILINE):
        assert pico.strips
        assert all(any(map(any, leds.colors)) for leds in pico.strips)
    else:  # a receiver that waits for a sender, or only a function
        assert pico.strips or any(callable(value) for value in names.values())
    wide = [leds for leds in pico.strips if leds.sheet.bits == 48]
    assert all(max(map(max, leds.gains)) <= HOTTEST_SAFE_GAIN for leds in wide)


def test_the_simulator_pages_own_test_passes(pytester):
    blocks = [block for name, block in BLOCKS.items() if name.startswith("simulator")]
    gauge, test = (next(b for b in blocks if word in b) for word in ("def show_level", "def test_"))
    pytester.makepyfile(gauge=gauge, test_gauge=test)
    pytester.runpytest_inprocess().assert_outcomes(passed=1)


def anchors(text):
    titles = re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", text, flags=re.DOTALL), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda path: path.name)
def test_links(page):
    for link in re.findall(r"\]\((?!https:)([^)]+)\)", PAGES[page]):
        file, _, anchor = link.partition("#")
        target = (page.parent / file).resolve() if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(PAGES[target]), link


def test_the_lines_of_pillow_make_a_file_that_the_example_plays(make_pico, runtime, tmp_path):
    frames = [Image.new("RGBA", (32, 32), color) for color in ("red", "blue")]
    for frame in frames:
        frame.paste((0, 255, 0, 0), (0, 0, 32, 16))  # the top half is transparent
    frames[0].save(tmp_path / "animation.gif", save_all=True, append_images=frames[1:], disposal=2)
    with contextlib.chdir(tmp_path):
        exec(re.search(r"```py\n(.*?)```", PAGES[ROOT / "docs/screens.md"], re.DOTALL)[1], {})
    script = shutil.copy(ROOT / "examples/animation.py", tmp_path)
    for seconds, channel in (0.05, 0), (0.15, 2):
        pico = make_pico(runtime)
        leds = pico.attach("WS2812B", 256)
        pico.run(script, seconds=seconds)
        lit = [[at for at in range(3) if color[at]] for color in leds.colors]
        assert lit == [[]] * 128 + [[channel]] * 128
