"""What the last release promises, which released_api.txt lists.

That is each name and argument that its user docs show, less the breaks in CHANGELOG.md. The drop-in
also has the names of the module that it replaces. To make the file, read those docs, and keep such
lines and arguments of `support.surface` as they show. A default of `...` promises only that the
argument is optional. A line `word KIND NAME` is added for each name that is passed as text or
through `**options`, since no listing finds those.
"""

import inspect
import re
import subprocess
from pathlib import Path

import pytest

from icled_host import cli
from icled_host.resources import RUNTIMES
from support import ROOT, SMART, WIDE
from support.surface import surface

RELEASE = "3f7ae27"
RELEASED = Path(__file__).with_name("released_api.txt").read_text("utf-8").splitlines()
SETTINGS = {"brightness": 0.5, "gamma": 2, "max_milliamps": 99, "auto_write": True}
SETTINGS |= {"white": (9, 8, 7), "dither": True}


def words(kind):
    found = [line.split()[2] for line in RELEASED if line.startswith(f"word {kind} ")]
    assert found, kind
    return found


def takes(arguments, released):
    """Every released argument keeps its name, default and place, and any new one is optional."""
    new, old = (
        inspect.signature(eval(f"lambda {text[:-1]}: 0")).parameters
        for text in (arguments, released)
    )
    for place, (name, was) in enumerate(old.items()):
        if name not in new or new[name].kind > was.kind:
            return False
        is_optional = was.default is ... and new[name].default is not was.empty
        if was.default not in (was.empty, new[name].default) and not is_optional:
            return False
        if was.kind == was.POSITIONAL_OR_KEYWORD and list(new).index(name) != place:
            return False
    added = [each for each in new.values() if each.name not in old]
    return all(each.default is not each.empty or each.kind == each.VAR_KEYWORD for each in added)


def broken(released, present):
    calls = dict(line.partition("(")[::2] for line in present)
    calls |= {f"{runtime}: {name}": calls[name] for name in calls for runtime in RUNTIMES}
    lines = [(line, *line.partition("(")[::2]) for line in released]
    return [
        line
        for line, name, arguments in lines
        if name not in calls or (arguments and not (calls[name] and takes(calls[name], arguments)))
    ]


def test_all_that_was_released_is_still_there():
    assert broken([line for line in RELEASED if not line.startswith("word ")], surface()) == []


def git(*arguments):
    result = subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True, encoding="utf-8")
    if result.returncode:
        pytest.skip(f"this copy of the project has no history to take {RELEASE} from")
    return result.stdout


def test_the_list_has_each_call_and_option_of_the_released_manuals_tables():
    pages = ("api", "feeds", "hardware", "installing", "simulator")
    texts = [git("show", f"{RELEASE}:docs/{page}.md") for page in pages]
    own = "".join(text.partition("## From other libraries")[0] for text in texts)
    shown = set(re.findall(r"\w+(?=\()|--[a-z-]+", " ".join(re.findall(r"(?m)^\| `[^|]*", own))))
    assert {"fill", "text_width", "SACN", "--pin", "--main", "attach"} <= shown
    assert shown - set(re.findall(r"[\w-]+", " ".join(RELEASED))) == {"len"}


def test_the_list_has_no_name_that_the_released_manual_lacks():
    pages = "README.md", "docs/*.md", "examples/*.py", ":!docs/architecture.md"
    shown = set(re.findall(r"[\w-]+", git("grep", "-h", "", RELEASE, "--", *pages)))
    spelt = [line for line in RELEASED if not re.search(r"neopixel|\.__|^word layout", line)]
    names = {word for line in spelt for word in re.findall(r"[-a-zA-Z_][\w-]*", line)}
    assert names - shown == {"COMMAND", "attach_option", "bus_option"}  # the list's labels


@pytest.mark.parametrize(
    "changed", ["g(a, b=1)", "f", "f(a)", "f(a, b=2)", "f(a, *, b=1)", "f(a, c=0, b=1)", "f(a, b)"]
)
def test_a_break_is_recognised(changed):
    assert broken(["f(a, b=1)"], [changed]) == ["f(a, b=1)"]
    assert broken(["f(a, b=1)"], ["f(a=0, b=1, c=2, *, d=3)"]) == []


def test_a_default_that_is_not_promised_may_change_but_not_go():
    assert broken(["f(a=...)"], ["f(a=2)"]) == []
    assert broken(["f(a=...)"], ["f(a)"]) == ["f(a=...)"]


def test_a_name_for_one_runtime_may_be_on_both_but_not_only_on_the_other():
    assert broken(["micropython: f"], ["f"]) == []
    assert broken(["micropython: f", "f"], ["circuitpython: f"]) == ["micropython: f", "f"]


def test_each_part_lights_its_model(make_pico, runtime):
    for part in words("part"):
        pico = make_pico(runtime)
        leds, strip = pico.attach(part, 1), pico.icled.Strip(2, 1, part=part)
        strip.fill((255, 0, 0))
        strip.show()
        assert [bool(level) for level in leds.colors[0][:3]] == [True, False, False], part
    assert [make_pico().attach(part, 2).count for part in words("model")] == [2] * 3


def test_each_colour_palette_and_mode_is_one_of_its_own(make_pico, runtime):
    icled = make_pico(runtime).icled
    strip, effects = icled.Strip(2, 1), icled.effects

    def blended(color, mode="mix"):
        strip[0] = (90, 90, 90)
        effects.blend(strip, color, 1, mode)
        return strip[0]

    assert len({blended(name) for name in words("color")}) == len(words("color"))
    assert len({blended((9, 99, 0), mode) for mode in words("mode")}) == len(words("mode"))
    assert len({effects.Palette(name)[99] for name in words("palette")}) == len(words("palette"))


def test_each_place_of_the_gain_reaches_leds_that_expect_it(make_pico, runtime):
    layouts = [{kind: name} for kind in ("gain_position", "gain_pad") for name in words(kind)]
    for layout in layouts:
        pico = make_pico(runtime)
        leds = pico.attach(WIDE, 2, **layout)
        strip = pico.icled.Strip(2, 2, part=WIDE, depth=16, **layout)
        strip.fill((1, 2, 3))
        strip.show()
        assert leds.colors == [(1, 2, 3)] * 2, layout


@pytest.mark.parametrize("kind", ["board", "layout"])
def test_the_simulator_takes_each_board_and_layout(tmp_path, capsys, kind):
    script = tmp_path / "script.py"
    script.write_text("import icled; s = icled.Strip(2, 4); s.fill(0x010203); s.show()")
    for name in words(kind):
        assert cli.main(["sim", str(script), f"--{kind}", name]) == 0, name
        assert "010203" in capsys.readouterr().out


def test_the_options_that_go_through_a_bus_or_attach(make_pico, runtime):
    pico = make_pico(runtime)
    model, pins = {"fixed_id": 1, "clock_error": 0.1}, {"sense": 6, "direction": 7}
    pico.attach(SMART, 2, **model)
    pico.attach(SMART, 1, 5, **pins)
    bus, options = pico.icled.Bus(2, sense=2), {"order": "RGB", "depth": 16, **SETTINGS}
    assert ({*model, *pins}, {*options}) == ({*words("attach_option")}, {*words("bus_option")})
    strips = [*bus.discover(**options), bus.strip(0, **options), bus.plain(2, **options)]
    for strip, strip_id in zip(strips, (1, 0, 0), strict=True):
        assert isinstance(strip, pico.icled.Strip)
        assert {name: getattr(strip, name) for name in SETTINGS} == SETTINGS
        assert (strip.id, strip.byteorder, strip.buf) == (strip_id, "RGB", bytearray(12))
