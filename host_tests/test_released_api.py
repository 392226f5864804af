"""Every public name and argument of a release. Add to these lists; never take from them."""

import importlib
import inspect
import re

import pytest

import icled_host
from icled_host import cli, pytest_plugin
from support import ROOT, SMART, WIDE

STRIP = {
    "__init__": "pin, n=None, bpp=3, timing=1, *, part='N0M66S78ICSV', order=None, depth=8, "
    "brightness=1.0, gamma=1.0, max_milliamps=None, auto_write=None, sm=None, sense=None, "
    "direction=None, gain_position='after', gain_pad=None, slow=False, pixel_order=None",
    "fill": "color",
    "load": "buffer",
    "rotate": "steps=1",
    "fade": "factor",
    "rainbow": "hue=0.0, turns=1.0",
    "set_gain": "red, green, blue, index=None",
    "set_current": "red, green, blue, index=None",
    "configure": "*, pwm_hz=None, pwm_sync=None, immediate=None",
    "sleep": "keep=0",
    **dict.fromkeys(["show", "write", "wait", "deinit", "probe", "fixed_id", "wake"], ""),
    **dict.fromkeys(["estimate_milliamps", "__len__", "__iter__", "__enter__", "__exit__"], ""),
    **dict.fromkeys(["__getitem__", "__setitem__"], ""),
}
BUS = {
    "__init__": "pin, *, part='N0M66S78ICSV', max_milliamps=None, sm=None, sense=None, "
    "direction=None",
    "strip": "id, n=None",
    "plain": "n, *, part='WS2812B'",
    "clean_id": "id=0",
    **dict.fromkeys(["set_id", "check_id", "select"], "id"),
    **dict.fromkeys(["discover", "show", "wait", "deinit", "estimate_milliamps"], ""),
    **dict.fromkeys(["__enter__", "__exit__"], ""),
}
PICO = {
    "__init__": "runtime='micropython', board='pico', *, exact=False, seed=0, version=None",
    "attach": "part, count, pin=None",
    "wire": "pin=None, *, sense=None, direction=None",
    "load": "name, folder=None",
    "run": "script, seconds=None",
    "advance": "seconds",
    **dict.fromkeys(["settle", "restart"], ""),
}
SETTINGS = {"brightness": 0.5, "gamma": 2, "max_milliamps": 99, "auto_write": True}
VIRTUAL = "--strip X --board X --gain-position each --gain-pad leading --runtime micropython"


def assert_takes(function, released):
    """Every released argument keeps its name, default and place, and any new one is optional."""
    old = inspect.signature(eval(f"lambda {released}: 0")).parameters
    new = inspect.signature(function).parameters
    for name, was in old.items():
        assert (new[name].default, new[name].kind <= was.kind) == (was.default, True), name
        if was.kind != was.KEYWORD_ONLY:
            assert list(new).index(name) == list(old).index(name), name
    if not function.__name__.startswith(("__", "store", "read")):
        added = [p for p in new.values() if p.name not in old and p.kind != p.VAR_KEYWORD]
        assert all(p.default is not p.empty for p in added), function


def test_the_boards_package(make_pico, runtime):
    pico = make_pico(runtime)
    pico.attach(SMART, 2)
    icled = pico.icled
    assert {"Bus", "LineError", "Strip", "UnsupportedError", "hsv"} <= set(icled.__all__)
    assert all(getattr(icled, name) for name in (*icled.__all__, "__version__"))
    assert_takes(icled.hsv, "hue, saturation=1.0, value=1.0, *, depth=8")
    assert_takes(icled.check.run, "pin, n=None, *, part='N0M66S78ICSV', sense=None, direction=None")
    bus = icled.Bus(2)
    for name, released in BUS.items():
        assert_takes(getattr(bus, name), released)
    bus.max_milliamps = 500
    assert (bus.max_milliamps, bus.busy in (True, False)) == (500, True)
    options = {"order": "RGB", **SETTINGS}
    strips = [*bus.discover(**options), bus.strip(0, **options), bus.plain(2, **options)]
    assert (strips[0].probe().count, strips[0].probe().milliamps) == (2, (12, 12))
    for strip, strip_id in zip(
        [*strips, icled.Strip(3, 2, **options)], (1, 0, 0, None), strict=True
    ):
        assert isinstance(strip, icled.Strip)
        for name, released in STRIP.items():
            assert_takes(getattr(strip, name), released)
        for name, value in SETTINGS.items():
            assert getattr(strip, name) == value
            setattr(strip, name, value)
        found = (strip.id, strip.n, strip.bpp, strip.byteorder, strip.buf, type(strip.busy))
        assert found == (strip_id, 2, 3, "RGB", bytearray(6), bool)


def test_the_hosts_package(make_pico):
    pico = make_pico()
    assert isinstance(pico, icled_host.VirtualPico)
    assert pytest_plugin.pico
    for name, released in PICO.items():
        assert_takes(getattr(pico, name), released)
    assert (pico.seconds, pico.violations) == (0, [])
    assert_takes(pico.wire(5).stick_high, "on=True")
    assert_takes(pico.wire(5).pulse_endlessly, "on=True")
    smart = pico.attach(SMART, 1, sense=3, direction=4, fixed_id=1, clock_error=0.1)
    wide = pico.attach(WIDE, 1, 6, gain_position="each", gain_pad="leading")
    shared = {"colors", "milliamps", "asleep", "id", "frames", "connected", "power_cycle", "gains"}
    assert shared <= set(dir(wide))
    assert shared | {"pwm_hz", "fixed_id"} <= set(dir(smart))


@pytest.mark.parametrize(
    "command",
    [
        f"sim X {VIRTUAL} --seconds 1 --png X --gif X --vcd X --timing",
        f"repl --port X --sim {VIRTUAL}",
        "flash --port X --board X --drive X",
        "parts",
    ],
)
def test_the_commands_flags(command):
    assert cli._parser().parse_args(command.split()).command == command.split()[0]


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("flash", "Say flash copy_to_drive compiled_files drive_files source_files"),
        ("bootsel", "MARKER NOT_FOUND is_drive chip_of advice read_image check_fits write_image"),
        ("device", "NO_BOARD Runtime ports find_port connect evaluate ask_runtime"),
        ("startup_script", "read_script SerialFiles DriveFiles install"),
        ("preview.arguments", "read_script"),
    ],
)
def test_the_names_for_flashing(module, names):
    assert set(names.split()) <= set(dir(importlib.import_module(f"icled_host.{module}")))


def test_make_targets():
    text = (ROOT / "Makefile").read_text()
    released = "help demo test test-firmware bench flash repl generate pictures clean"
    assert set(released.split()) <= set(re.findall(r"^([a-z-]+):", text, re.MULTILINE))
    assert all(f"option,{name}," in text for name in ("PORT", "BOARD", "DRIVE"))
