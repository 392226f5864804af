"""What loads when, and on whose stack."""

import pytest

from icled_host.dev.bench_loading import COLOUR_WORK
from icled_host.flash.import_check import unit_names
from support import LAYOUTS, SMART, WIDE, claimed, shown
from support.interrupts import cuts

NAMES = ["Strip", "Bus", "View", "Matrix", "hsv", "wheel", "check", "effects", "feed", "neopixel"]


def loaded(pico):
    return {name for name in pico.interpreter.modules if name.startswith("icled.")}


def units(pico):
    return set(pico.load("icled._loader")._loaded) & {
        "16-bit",
        "48-bit",
        "weaving",
        "dithering",
        "RGBW",
    }


@pytest.mark.parametrize(
    ("options", "needed"),
    [
        ({}, ""),
        ({"part": "ws2812", "pixel_order": (1, 0, 2), "gamma": 2, "max_milliamps": 99}, ""),
        ({"part": "WS2814"}, "RGBW"),
        ({"dither": True}, "16-bit dithering"),
        ({"dither": True, "depth": 16}, "16-bit dithering"),
        ({"part": WIDE, "dither": True}, "16-bit 48-bit"),
        ({"part": WIDE, "depth": 16}, "16-bit 48-bit"),
    ]
    + [
        ({"part": WIDE, "gain_position": where, "gain_pad": pad}, "16-bit 48-bit weaving")
        for where, pad in LAYOUTS[4:6]
    ],
    ids=str,
)
def test_a_strip_loads_what_it_needs_as_it_opens_and_no_more(make_pico, runtime, options, needed):
    pico = make_pico(runtime)
    names = {"icled": pico.icled}
    exec(COLOUR_WORK, names)
    strip = pico.icled.Strip(2, 8, **options)
    before = loaded(pico)
    names["colour_work"](strip)
    pico.load("asyncio").run(strip.show_async())
    assert (loaded(pico), units(pico)) == (before, set(needed.split()))


def test_setting_dither_loads_it_so_that_show_does_not(make_pico, runtime):
    pico = make_pico(runtime)
    strip = pico.icled.Strip(2, 8, max_milliamps=20)
    strip.dither = False
    assert units(pico) == set()
    strip.dither = True
    before = loaded(pico)
    strip.fill("white")
    strip.show()
    assert (loaded(pico), units(pico)) == (before, {"16-bit", "dithering"})


@pytest.mark.parametrize(
    ("runtime", "version"),
    [("micropython", (1, 23, 0)), ("micropython", (1, 28, 0)), ("circuitpython", (10, 2, 1))],
)
def test_the_drop_in_loads_nothing_of_strip(make_pico, runtime, version):
    pico = make_pico(runtime, version=version)
    pin = pico.load("machine").Pin(2) if runtime == "micropython" else pico.load("board").GP2
    pico.icled.neopixel.NeoPixel(pin, 3).write()
    assert not [name for name in loaded(pico) if "strip" in name or "colour" in name]


@pytest.mark.parametrize("name", NAMES)
def test_only_the_loader_reads_a_file(make_pico, runtime, name):
    """A module that imported another from a file would nest, on a stack that nobody checked."""
    pico = make_pico(runtime)
    loader, find, nested = pico.load("icled._loader"), pico.interpreter._find, []
    asked = []
    alone = loader.alone
    loader.alone = lambda action, module: (asked.append(module), alone(action, module))

    def watched(module):
        if module.startswith("icled.") and not f"{asked[-1]}.".startswith(f"{module}."):
            nested.append(module)
        return find(module)

    pico.interpreter._find = watched
    assert getattr(pico.icled, name)
    assert nested == []


def test_any_unit_may_load_first_as_icled_flash_takes_them_in_no_order(make_pico, runtime):
    pico = make_pico(runtime)
    for unit in unit_names(pico.load("icled._loader").UNITS):
        pico.restart()
        assert pico.load("icled._loader").load_unit(unit)


def fill_the_stack(pico):
    def stack_use():
        raise RuntimeError("maximum recursion depth exceeded")

    loader = pico.load("icled._loader")
    usual, loader.stack_use = loader.stack_use, stack_use
    return lambda: setattr(loader, "stack_use", usual)


@pytest.mark.parametrize(
    "reach",
    [lambda pico, n=n: getattr(pico.icled, n) for n in NAMES]
    + [lambda pico, n=n: pico.load(f"icled.{n}") for n in NAMES[-3:]],
    ids=NAMES + [f"import {name}" for name in NAMES[-3:]],
)
def test_without_room_nothing_loads_and_a_later_try_works(make_pico, reach):
    pico = make_pico()
    make_room = fill_the_stack(pico)
    before = loaded(pico)
    with pytest.raises(RuntimeError, match=r"_thread\.stack_size"):
        reach(pico)
    assert loaded(pico) == before
    make_room()
    assert reach(pico)


def test_without_room_what_would_load_code_is_refused_and_the_strip_lives(make_pico):
    pico = make_pico()
    leds = pico.attach(SMART, 2)
    strip = pico.icled.Strip(2, 2)
    fill_the_stack(pico)
    before = claimed(pico)
    for attempt in (
        strip.probe,
        lambda: strip.set_gain(1, 2, 3),
        lambda: setattr(strip, "dither", True),
        lambda: pico.icled.Strip(2, sense=2),
        lambda: pico.icled.Strip(2, 2, dither=True),
        lambda: pico.icled.Strip(2, 2, part=WIDE),
    ):
        with pytest.raises(RuntimeError, match=r"_thread\.stack_size"):
            attempt()
    strip.fill(pico.icled.wheel(85))
    shown(strip)
    assert (leds.colors, claimed(pico)) == ([(0, 255, 0)] * 2, before)


def test_a_call_that_outgrows_the_stack_names_the_cure(make_pico):
    pico = make_pico()
    leds = pico.attach(SMART, 2)
    bus = pico.icled.Bus(2, sense=2)

    def overflow():
        raise RuntimeError("maximum recursion depth exceeded")

    pico.chip.at(pico.chip.now + 5e6, overflow)
    with pytest.raises(RuntimeError, match=r"_thread\.stack_size"):
        bus.discover()
    assert [strip.id for strip in bus.discover()] == [leds.id]


@pytest.mark.parametrize("name", ["Bus", "feed", "neopixel"])
def test_an_import_that_was_cut_short_can_be_repeated(make_pico, runtime, sample, name):
    def load(pico):
        return getattr(pico.icled, name)

    for pico in cuts(lambda all: sample(all, 15), lambda: make_pico(runtime), load):
        leds = pico.attach(SMART, 2)
        assert all(getattr(pico.icled, other) for other in NAMES)
        (strip,) = pico.icled.Bus(2, sense=2).discover()
        strip.fill(7)
        shown(strip)
        assert leds.colors == [(0, 0, 7)] * 2


def test_a_missing_file_says_to_copy_the_library_again(make_pico, runtime, monkeypatch):
    pico = make_pico(runtime)
    find = pico.interpreter._find
    monkeypatch.setattr(pico.interpreter, "_find", lambda n: None if "table" in n else find(n))
    with pytest.raises(ImportError, match=r"_view.table.*incomplete, or mixed.*copy it again"):
        pico.icled.View  # noqa: B018


@pytest.mark.parametrize("name", ["Strip", "Matrix", "effects", "wheel"])
def test_without_ulab_only_the_drop_in_works_and_the_rest_says_why(make_pico, name):
    pico = make_pico("circuitpython")
    pico.interpreter.modules["ulab"] = None
    leds = pico.attach("WS2812B", 2)
    for _ in range(2):
        with pytest.raises(ImportError, match="^icled needs a CircuitPython with ulab, [^;]*$"):
            getattr(pico.icled, name)
    pico.icled.neopixel.NeoPixel(pico.load("board").GP2, 2).fill((1, 2, 3))
    assert leds.colors == [(1, 2, 3)] * 2
