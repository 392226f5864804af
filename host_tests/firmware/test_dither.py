"""Dithering and white, against exact levels worked out in floats."""

import pytest

from support import SMART, WIDE, shown

FRAMES = 64


def film(sender, leds, count=FRAMES):
    frames = []
    for _ in range(count):
        shown(sender)
        frames.append((list(leds.colors), leds.milliamps))
    return frames


def means(frames):
    channels = zip(*[[v for color in colors for v in color] for colors, _ in frames], strict=True)
    return [sum(channel) / len(frames) for channel in channels]


@pytest.fixture
def quick(make_pico, runtime):
    pico = make_pico(runtime)
    pico.chip.call_ns = 200_000
    return pico


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("on_bus", [False, True])
def test_the_mean_is_the_exact_level(quick, on_bus, depth):
    leds = quick.attach(SMART, 4)
    options = {"gamma": 2.2, "brightness": 0.2, "dither": True, "depth": depth}
    bus = on_bus and quick.icled.Bus(2, sense=2)
    strip = bus.discover(**options)[0] if on_bus else quick.icled.Strip(2, 4, **options)
    top = (1 << depth) - 1
    values = [round(top * v / 255) for v in (0, 10, 20, 30, 42, 60, 90, 128, 200, 254, 255, 0)]
    strip[:] = [values[at : at + 3] for at in range(0, 12, 3)]
    strip.estimate_milliamps()
    found = means(film(bus or strip, leds))
    assert found == pytest.approx([51 * (v / top) ** 2.2 for v in values], abs=1 / 32)
    assert found[0] == found[-1] == 0


def test_full_stays_full_and_like_leds_do_not_blink_in_step(pico):
    leds = pico.attach("WS2812B", 16)
    strip = pico.icled.Strip(2, 16, part="WS2812B", depth=16, dither=True)
    strip.fill((65535, 128, 0))
    for colors, _ in film(strip, leds, 4):
        assert {(red, blue) for red, _, blue in colors} == {(255, 0)}
        assert 6 <= sum(green for _, green, _ in colors) <= 10


@pytest.mark.parametrize("kind", ["strip", "unlike gains", "bus", "bus strip"])
@pytest.mark.parametrize("limit", [11, 12.5, 13.05, 30])
def test_no_frame_exceeds_the_budget(quick, kind, limit):
    leds = quick.attach(SMART, 20)
    options = {"gamma": 2.2, "dither": True}
    if "bus" in kind:
        bus = quick.icled.Bus(2, max_milliamps=limit, sense=2)
        strip = bus.discover(**options)[0]
    else:
        strip = quick.icled.Strip(2, 20, part=SMART, max_milliamps=limit, **options)
    if kind == "unlike gains":
        strip.set_gain(0, 9, 31, index=3)
    strip.fill((21, 21, 21))  # 1.05 steps, or 12.96 mA in all
    drawn = [milliamps for _, milliamps in film(bus if kind == "bus" else strip, leds, 12)]
    assert max(drawn) <= limit + 1e-9
    assert sum(drawn) / len(drawn) == pytest.approx(min(limit, 12.96), abs=0.2)


def test_dither_can_be_switched(pico):
    leds = pico.attach(SMART, 8)
    strip = pico.icled.Strip(2, 8, brightness=0.5)
    strip.fill((1, 0, 0))
    for on in (True, False):
        strip.dither = on
        shown(strip)
        assert (strip.dither, (1, 0, 0) in leds.colors) == (on, on)
    deep = pico.icled.Strip(2, 8, depth=16, dither=True)
    with pytest.raises(pico.icled.UnsupportedError, match="only by dither"):
        deep.dither = False
    with pytest.raises(ValueError, match="dither must be"):
        deep.dither = "no"
    assert deep.dither is pico.icled.Strip(3, 1, part=WIDE, dither=True).dither is True


@pytest.mark.parametrize(("part", "depth"), [(SMART, 8), (WIDE, 8), ("SK9814", 16)])
def test_white_scales_each_channel_after_gamma(pico, part, depth):
    leds = pico.attach(part, 2)
    strip = pico.icled.Strip(2, 2, part=part, depth=depth, gamma=2, white=(255, 204, 1))
    strip[:] = [0xFFFFFF, 0x808080]
    shown(strip)
    unit = leds.full_scale / 255
    exact = [unit * share * level for level in (1, (128 / 255) ** 2) for share in (255, 204, 1)]
    assert [*leds.colors[0], *leds.colors[1]] == pytest.approx(exact, abs=1 if unit == 1 else 3)
    assert leds.colors[0][2] >= unit
    assert strip.estimate_milliamps() == pytest.approx(leds.milliamps, abs=0.01)
    for bad, error in (((256, 0, 0), ValueError), ((1, 2), ValueError), ("warm", ValueError)):
        with pytest.raises(error, match="colour"):
            strip.white = bad
    assert strip.white == (255, 204, 1)
    strip.white = 0xFFFFFF
    shown(strip)
    assert leds.colors[0] == (leds.full_scale,) * 3


def test_white_on_a_bus_strip(pico):
    leds = pico.attach(SMART, 1)
    strip = pico.icled.Bus(2, sense=2).discover(white=(10, 20, 30))[0]
    strip.fill(0xFFFFFF)
    shown(strip)
    assert leds.colors == [(10, 20, 30)]


def test_unused_features_load_nothing(make_pico, runtime):
    pico = make_pico(runtime)
    strip = pico.icled.Strip(2, 2, gamma=2)
    strip.rainbow()
    shown(strip)
    loaded = " ".join(name for name in pico.interpreter.modules if name.startswith("icled"))
    assert not [w for w in ("matrix", "bus", "controls", "feed", "neopixel") if w in loaded]


@pytest.mark.parametrize("white", [(1.0, 0.8, 0.55), [1, 0.8, 1], (1.0, 1.0, 1.0), (255, 0.5, 0)])
def test_white_refuses_fractions_of_one(pico, white):
    strip = pico.icled.Strip(2, 1, white=(255.0, 204.4, 1.0))
    for attempt in (
        lambda: setattr(strip, "white", white),
        lambda: pico.icled.Strip(2, 1, white=white),
    ):
        with pytest.raises(ValueError, match="shares run to 255"):
            attempt()
    assert strip.white == (255, 204, 1)


@pytest.mark.parametrize("limit", [None, 15.3])
@pytest.mark.parametrize("color", [(25, 25, 25), (40, 40, 0), (0, 33, 33), (50, 9, 50)])
def test_equal_channels_blink_together_whatever_came_before(pico, color, limit):
    leds = pico.attach(SMART, 30)
    options = {"dither": True, "gamma": 2.2, "brightness": 0.3, "max_milliamps": limit}
    strip = pico.icled.Strip(2, 30, part=SMART, **options)
    for before, count in (((200, 0, 0), 7), ((0, 90, 31), 2)):
        strip.fill(before)
        film(strip, leds, count)
    strip.fill(color)
    samples = {sample for colors, _ in film(strip, leds, 6) for sample in colors}
    assert len(samples) > 1
    assert all(len(set(zip(color, sample, strict=True))) == len(set(color)) for sample in samples)


@pytest.mark.parametrize("on_bus", [False, True])
def test_an_estimate_changes_no_later_frame(make_pico, runtime, on_bus):
    def frames(asks):
        pico = make_pico(runtime)
        leds = pico.attach(SMART, 20)
        options = {"gamma": 2.2, "dither": True, "max_milliamps": 12.5}
        sender = (
            pico.icled.Bus(2, sense=2) if on_bus else pico.icled.Strip(2, 20, part=SMART, **options)
        )
        strip = sender.discover(**options)[0] if on_bus else sender
        strip.fill(0x151515)
        found = []
        for gamma, limit in [(2.2, 12.5)] * 4 + [(1, None)] * 3 + [(2.1, 12.5), (2.2, None)] * 2:
            if asks:
                sender.estimate_milliamps()
            strip.gamma, strip.max_milliamps = gamma, limit
            found += film(sender, leds, 1)
        return found

    assert frames(True) == frames(False)


@pytest.mark.parametrize("shown_by", ["view", "strip"])
@pytest.mark.parametrize("on_bus", [False, True])
@pytest.mark.parametrize("limit", [500, 12.5])
def test_it_goes_on_under_a_shared_budget(quick, limit, on_bus, shown_by):
    leds, icled = quick.attach(SMART, 10), quick.icled
    quick.attach(SMART, 10, 3)
    first = icled.Bus(2, sense=2).discover()[0] if on_bus else icled.Strip(2, 10, part=SMART)
    view = icled.View([first, icled.Strip(3, 10, part=SMART)])
    view.gamma, view.dither, view.max_milliamps = 2.2, True, limit
    view.fill((25, 25, 25))  # 1.54 steps, of which 12.5 mA leave 0.89
    view.show()
    frames = [colors for colors, _ in film(view if shown_by == "view" else first, leds, 20)]
    for index in range(10):  # each LED by itself, since a frozen frame is right over all of them
        mean = sum(colors[index][0] for colors in frames) / 20
        assert mean == pytest.approx(1.54 if limit == 500 else 0.8, abs=0.16)
