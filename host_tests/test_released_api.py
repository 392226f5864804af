"""Every public name and argument of the last release, which released_api.txt lists."""

import importlib
import inspect
from pathlib import Path

import pytest

from support import SMART, WIDE
from support.surface import surface

RELEASED = Path(__file__).with_name("released_api.txt").read_text("utf-8").splitlines()
SETTINGS = {"brightness": 0.5, "gamma": 2, "max_milliamps": 99, "auto_write": True}
SETTINGS |= {"white": (9, 8, 7), "dither": True}


def takes(arguments, released):
    """Every released argument keeps its name, default and place, and any new one is optional."""
    new, old = (
        inspect.signature(eval(f"lambda {text[:-1]}: 0")).parameters
        for text in (arguments, released)
    )
    for place, (name, was) in enumerate(old.items()):
        if name not in new or new[name].kind > was.kind:
            return False
        if was.default not in (was.empty, new[name].default):
            return False
        if was.kind == was.POSITIONAL_OR_KEYWORD and list(new).index(name) != place:
            return False
    added = [each for each in new.values() if each.name not in old]
    return all(each.default is not each.empty or each.kind == each.VAR_KEYWORD for each in added)


def broken(released, present):
    calls = dict(line.partition("(")[::2] for line in present)
    lines = [(line, *line.partition("(")[::2]) for line in released]
    return [
        line
        for line, name, arguments in lines
        if name not in calls or (arguments and not (calls[name] and takes(calls[name], arguments)))
    ]


def test_all_that_was_released_is_still_there():
    assert len(RELEASED) > 400
    assert broken(RELEASED, surface()) == []


@pytest.mark.parametrize(
    "changed", ["g(a, b=1)", "f", "f(a)", "f(a, b=2)", "f(a, *, b=1)", "f(a, c=0, b=1)", "f(a, b)"]
)
def test_a_break_is_recognised(changed):
    assert broken(["f(a, b=1)"], [changed]) == ["f(a, b=1)"]
    assert broken(["f(a, b=1)"], ["f(a=0, b=1, c=2, *, d=3)"]) == []


def test_the_options_that_go_through_a_bus_or_attach(make_pico, runtime):
    pico = make_pico(runtime)
    pico.attach(SMART, 2, fixed_id=1, clock_error=0.1)
    pico.attach(SMART, 1, 5, sense=6, direction=7)
    pico.attach(WIDE, 1, 8, gain_position="each", gain_pad="leading")
    bus, options = pico.icled.Bus(2, sense=2), {"order": "RGB", "depth": 16, **SETTINGS}
    strips = [*bus.discover(**options), bus.strip(0, **options), bus.plain(2, **options)]
    for strip, strip_id in zip(strips, (1, 0, 0), strict=True):
        assert isinstance(strip, pico.icled.Strip)
        assert {name: getattr(strip, name) for name in SETTINGS} == SETTINGS
        assert (strip.id, strip.byteorder, strip.buf) == (strip_id, "RGB", bytearray(12))


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("flash", "Say flash copy_to_drive compiled_files drive_files source_files"),
        ("bootsel", "MARKER NOT_FOUND is_drive chip_of advice read_image check_fits write_image"),
        ("device", "NO_BOARD Runtime ports find_port connect evaluate ask_runtime"),
        ("startup_script", "read_script SerialFiles DriveFiles install"),
        ("preview.arguments", "read_script"),
        ("views", "film pictures terminal waveform"),
        ("views.layout", "Layout"),
    ],
)
def test_modules_that_have_moved(module, names):
    assert set(names.split()) <= set(dir(importlib.import_module(f"icled_host.{module}")))
