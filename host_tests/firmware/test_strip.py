import colorsys
import itertools
import random
from array import array

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from icled_host.leds.datasheets import find_datasheet
from support import SMART, WIDE, claimed, record_edges, shown

PARTS_24 = [SMART, "N0M59S10IC", "N0M59S12ICSV", "WS2812B", "ARGB_GEN2"]
PARTS_48 = ["N0M66S12IC", WIDE, "SK9814"]
RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)


@pytest.mark.parametrize("part", PARTS_24 + PARTS_48)
def test_one_program_lights_every_part(pico, part):
    leds = pico.attach(part, 3)
    strip = pico.icled.Strip(2, 3, part=part.lower().replace("0", "O"))
    strip[0], strip[1], strip[-1] = (255, 1, 2), 0x030405, [6, 7, 8]
    shown(strip)
    unit = 257 if part in PARTS_48 else 1
    assert leds.colors == [tuple(unit * v for v in c) for c in [(255, 1, 2), (3, 4, 5), (6, 7, 8)]]


def test_part_names_as_people_type_them(pico):
    idle_and_white = {"WS2812B": 61, "ARGB_GEN2": 37}
    for name, part in [
        *((name, "WS2812B") for name in ("WS2812", "NeoPixel", " ws-2812b", "ws 2812")),
        *((name, "ARGB_GEN2") for name in ("argb-gen2", "ARGB Gen 2", "argbgen2")),
    ]:
        strip = pico.icled.Strip(2, 1, part=name)
        strip.fill(0xFFFFFF)
        assert strip.estimate_milliamps() == idle_and_white[part]
        assert find_datasheet(name).name == part


def test_a_failing_submodule_is_not_reported_as_a_missing_attribute(make_pico, runtime):
    pico = make_pico(runtime)
    icled, load = pico.icled, pico.interpreter.load
    assert not hasattr(icled, "nothing")

    def failing(name):
        if name.startswith("icled") and name not in (*pico.interpreter.modules, "icled.check"):
            raise ImportError(f"no module named '{name}'")
        return load(name)

    pico.interpreter.load = failing
    with pytest.raises(ImportError, match="no module named 'icled._"):
        icled.check.run(2)


@pytest.mark.parametrize(("part", "depth"), [(SMART, 8), (WIDE, 8), (WIDE, 16)])
def test_random_frames_of_every_small_length_arrive(pico, part, depth):
    leds = pico.attach(part, 12)
    unit = 257 if (part, depth) == (WIDE, 8) else 1
    for count in range(1, 13):
        strip = pico.icled.Strip(2, count, part=part, depth=depth)
        color = st.tuples(*[st.integers(0, (1 << depth) - 1)] * 3)

        @settings(max_examples=4)
        @given(colors=st.lists(color, min_size=count, max_size=count))
        def arrives(strip, colors):
            strip[:] = colors
            shown(strip)
            assert leds.colors[: len(colors)] == [tuple(unit * v for v in c) for c in colors]
            assert list(strip) == colors

        arrives(strip)


@pytest.mark.parametrize("order", ["RGB", "rbg", "GBR", "BRG", "BGR", "GRB"])
def test_order_places_the_channels(pico, order):
    leds = pico.attach("WS2812B", 1)
    strip = pico.icled.Strip(2, 1, part="WS2812B", order=order)
    strip[0] = (1, 2, 3)
    shown(strip)
    first, second, third = ("RGB".index(letter) + 1 for letter in order.upper())
    assert leds.colors == [(second, first, third)]
    assert (strip[0], strip.byteorder) == ((1, 2, 3), order.upper())


def test_indexes_and_slices_behave_as_a_lists(pico):
    strip = pico.icled.Strip(2, 6)
    model = [BLACK] * 6
    for key, value in [
        (slice(1, 3), [RED, GREEN]),
        (slice(None, None, -2), [BLUE, RED, (1, 2, 3)]),
        (slice(4, 99), [GREEN, (9, 9, 9)]),
        (slice(3, 3), []),
        (-6, (4, 5, 6)),
    ]:
        strip[key] = model[key] = value
        assert (strip[key], list(strip), len(strip)) == (value, model, 6)


def test_floats_are_rounded(pico):
    strip = pico.icled.Strip(2, 2)
    strip.fill((0.4, 127.5, 254.6))
    strip[1] = [255.2, -0.2, 7]
    assert list(strip) == [(0, 128, 255), (255, 0, 7)]


def test_in_the_background_show_returns_at_once_and_wait_once_latched(pico):
    leds = pico.attach(SMART, 100)
    strip = pico.icled.Strip(2, 100, background=True)
    strip.wait()
    strip.fill(RED)
    strip.write()
    assert strip.busy
    assert leds.frames == 0
    strip.wait()
    assert not strip.busy
    assert leds.colors == [RED] * 100


def test_queued_frames_neither_tear_nor_drop(pico):
    leds = pico.attach(SMART, 40)
    latched = []
    latch = leds.latch
    leds.latch = lambda bits: (latch(bits), latched.append(set(leds.colors)))[0]
    strip = pico.icled.Strip(2, 40)
    for level in range(1, 6):
        strip.fill((level, 0, level))
        strip.show()
        strip.fill(0xFFFFFF)
    strip.wait()
    assert latched == [{(level, 0, level)} for level in range(1, 6)]


def test_the_longest_strip_works(make_pico):
    pico = make_pico()
    leds = pico.attach(WIDE, 8192, gain_position="each")
    strip = pico.icled.Strip(2, 8192, part=WIDE, gain_position="each")
    strip[-1] = RED
    shown(strip)
    assert leds.colors[-2:] == [BLACK, (65535, 0, 0)]


BAD_CONSTRUCTORS = [
    ((2, 3), {"part": "WS9999"}, ValueError, "N0M66S78ICSV, N0M59S10IC.*ARGB_GEN2"),
    ((99, 3), {}, ValueError, "no GPIO99"),
    ((-1, 3), {}, ValueError, "no GPIO-1"),
    (("two", 3), {}, TypeError, "GPIO number or a pin object"),
    ((None, 3), {}, TypeError, "GPIO number or a pin object"),
    ((2, 0), {}, ValueError, "1 to 8192"),
    ((2, 8193), {}, ValueError, "1 to 8192"),
    ((2, 2.5), {}, TypeError, "integer"),
    ((2, 3), {"order": "RRB"}, ValueError, "R, G and B"),
    ((2, 3), {"bpp": 4}, ValueError, "bpp must be 3"),
    ((2, 3), {"depth": 12}, ValueError, "8 or 16"),
    ((2, 3), {"brightness": 2}, ValueError, "0 to 1"),
    ((2, 3), {"gamma": 0}, ValueError, "0.01 to 100"),
    ((2, 3), {"max_milliamps": 1}, ValueError, "3 mA idle"),
    ((2, 3), {"sm": 12}, ValueError, "sm must be"),
    ((2, 3), {"direction": 2}, ValueError, "must differ"),
    ((2, 3), {"part": WIDE, "gain_position": "middle"}, ValueError, "'after' or 'before'"),
    ((2, 3), {"part": WIDE, "gain_pad": 1}, ValueError, "'leading'"),
    ((2, 3), {"depth": 16}, "UnsupportedError", "16-bit"),
    ((2, 3), {"slow": True}, "UnsupportedError", "slow"),
    ((2,), {"part": "WS2812B"}, "UnsupportedError", "WS2812B has no feedback"),
    ((2, 3), {"part": WIDE, "sense": 3}, "UnsupportedError", "sense"),
]


def test_a_bad_constructor_leaves_the_pins_strip_alone(pico):
    leds = pico.attach(SMART, 3)
    icled = pico.icled
    strip = icled.Strip(2, 3)
    strip.wait()
    before, edges = claimed(pico), record_edges(pico.wire())
    for arguments, options, error, text in BAD_CONSTRUCTORS:
        with pytest.raises(getattr(icled, error) if isinstance(error, str) else error, match=text):
            icled.Strip(*arguments, **options)
    pico.settle()
    assert (claimed(pico), edges) == (before, [])
    strip.fill(RED)
    shown(strip)
    assert leds.colors == [RED] * 3


BAD_COLORS = [
    ((256, 0, 0), ValueError),
    ((0, -1, 0), ValueError),
    ((0, 0, 2**32), ValueError),
    ((0, 0, 255.6), ValueError),
    ((0, 0, float("nan")), ValueError),
    ((0, 0, float("inf")), ValueError),
    ((1, 2), ValueError),
    ([1, 2, 3, 4], ValueError),
    (0x1000000, ValueError),
    (2**32, ValueError),
    (-1, ValueError),
    ((1, 2, "3"), TypeError),
    ((1, 2, None), TypeError),
    ("rod", ValueError),
    (None, TypeError),
    (1.5, TypeError),
]


def test_bad_stores_change_nothing(pico):
    strip = pico.icled.Strip(2, 3)
    strip.fill((9, 8, 7))
    for color, error in BAD_COLORS:
        with pytest.raises(error, match="colour"):
            strip[1] = color
        with pytest.raises(error, match="colour"):
            strip.fill(color)
        with pytest.raises(error, match="colour"):
            strip[0:2] = [RED, color]
    for index in (3, -4, 2**32):
        with pytest.raises(IndexError, match="-3 to 2"):
            strip[index] = RED
        with pytest.raises(IndexError, match="-3 to 2"):
            strip[index]
    for index in (1.0, "1", None):
        with pytest.raises(TypeError, match="index must be an integer"):
            strip[index] = RED
    with pytest.raises(ValueError, match="takes 2 colours, not 3"):
        strip[0:2] = [RED] * 3
    with pytest.raises(TypeError, match="list of colours"):
        strip[0:2] = 5
    assert list(strip) == [(9, 8, 7)] * 3


def test_use_after_deinit_is_refused(pico):
    with pico.icled.Strip(2, 3) as strip:
        strip[0] = RED
    strip.deinit()
    for use in [
        *(strip.show, strip.wait, strip.probe, strip.sleep, strip.wake, strip.rainbow),
        strip.estimate_milliamps,
        lambda: strip[0],
        lambda: strip.busy,
        lambda: strip.fill(0),
        lambda: strip.set_gain(1, 1, 1),
        lambda: strip.__setitem__(0, RED),
        lambda: setattr(strip, "brightness", 0.5),
    ]:
        with pytest.raises(ValueError, match="deinit"):
            use()


def test_whole_strip_operations(pico):
    strip = pico.icled.Strip(2, 6)
    strip.rainbow()
    wheel = [RED, (255, 255, 0), GREEN, (0, 255, 255), BLUE, (255, 0, 255)]
    assert list(strip) == wheel
    strip.rotate(2)
    assert list(strip) == wheel[-2:] + wheel[:-2]
    strip.rotate(-9)
    assert list(strip) == wheel[1:] + wheel[:1]
    strip.rainbow(0.5, turns=-1)
    assert list(strip) == [wheel[3 - index] for index in range(6)]
    strip.load(bytes(range(18)))
    assert strip[:2] == [(0, 1, 2), (3, 4, 5)]
    strip.fade(0.5)
    assert strip[-1] == (7, 8, 8)


def test_whole_strip_operations_at_depth_16(pico):
    strip = pico.icled.Strip(2, 2, part=WIDE, depth=16, order="BRG")
    strip.load(array("H", [1, 300, 65535, 4, 5, 6]))
    strip.rotate()
    assert list(strip) == [(4, 5, 6), (1, 300, 65535)]
    strip.fade(0.25)
    assert strip[1] == (0, 75, 16383)
    strip.fill(0xFF0001)
    assert strip[1] == (65535, 0, 257)
    with pytest.raises(TypeError, match=r"array\('H'\)"):
        strip.load(bytes(6))
    with pytest.raises(ValueError, match="0 to 65535"):
        strip.fill((65536, 0, 0))


def test_bad_whole_strip_arguments_change_nothing(pico):
    strip = pico.icled.Strip(2, 2)
    strip.fill(RED)
    for call, argument, error, text in [
        (strip.load, bytes(5), ValueError, "6 bytes, not 5"),
        (strip.load, bytearray(7), ValueError, "6 bytes, not 7"),
        (strip.load, b"", ValueError, "6 bytes, not 0"),
        (strip.load, [0] * 6, TypeError, "6 bytes"),
        (strip.load, "abcdef", TypeError, "6 bytes"),
        (strip.load, array("H", [0] * 6), TypeError, "6 bytes"),
        (strip.fade, 1.5, ValueError, "0 to 1"),
        (strip.fade, float("nan"), ValueError, "0 to 1"),
        (strip.rotate, 0.5, TypeError, "integer"),
        (strip.rainbow, float("inf"), ValueError, "hue"),
    ]:
        with pytest.raises(error, match=text):
            call(argument)
    assert list(strip) == [RED] * 2


def test_hsv(pico):
    hsv = pico.icled.hsv
    for hue in range(-12, 25):
        expected = colorsys.hsv_to_rgb(hue / 17 % 1, 0.7, 0.8)
        assert hsv(hue / 17, 0.7, 0.8) == pytest.approx([255 * v for v in expected], abs=0.51)
    assert hsv(0, depth=16) == (65535, 0, 0)
    with pytest.raises(ValueError, match="saturation"):
        hsv(0, 2)


def random_color(chance, kind, top):
    rgb = [chance.randrange(top + 1) for _ in range(3)]
    kind = chance.choice(["tuple", "list", "int", "float"]) if kind == "mixed" else kind
    if kind == "int":
        return chance.randrange(1 << 24)
    return {"tuple": tuple(rgb), "list": rgb, "float": tuple(max(0, v - 0.25) for v in rgb)}[kind]


def as_stored(color, top):
    if isinstance(color, int):
        return tuple(byte * (top // 255) for byte in color.to_bytes(3, "big"))
    return tuple(round(value) for value in color)


@pytest.mark.parametrize("depth", [8, 16])
def test_random_slices_of_every_kind_of_colour(pico, depth):
    chance, top, count = random.Random(depth), (1 << depth) - 1, 400
    strip = pico.icled.Strip(2, count, part=WIDE, depth=depth, order="BRG")
    model = [BLACK] * count
    for kind, few, step in itertools.product(
        ["tuple", "list", "int", "float", "mixed"], [False, True], [1, -1, 3, -7]
    ):
        key = slice(*sorted(chance.sample(range(count), 2))[:: 1 if step > 0 else -1], step)
        key = chance.choice([key, slice(None, None, step)])
        palette = [random_color(chance, kind, top) for _ in range(2 if few else count)]
        colors = [chance.choice(palette) for _ in model[key]]
        strip[key] = colors
        model[key] = [as_stored(color, top) for color in colors]
        index = chance.randrange(-count, count)
        strip[index], model[index] = palette[0], as_stored(palette[0], top)
        assert (strip[key], strip[index]) == (model[key], model[index]), (kind, few, step)
    assert list(strip) == model


@pytest.mark.parametrize(
    "good", [lambda i: i, lambda i: (i % 256, 2, 3), lambda i: (RED, 0)[i % 2], lambda i: RED]
)
def test_a_bad_colour_anywhere_in_a_long_slice_changes_nothing(pico, good):
    strip = pico.icled.Strip(2, 330)
    strip.fill((9, 8, 7))
    for number, (bad, error) in enumerate(BAD_COLORS):
        colors = [good(index) for index in range(330)]
        colors[(0, 100, 329)[number % 3]] = bad
        with pytest.raises(error, match="colour"):
            strip[:] = colors
    assert set(strip) == {(9, 8, 7)}


@pytest.mark.parametrize("depth", [8, 16])
def test_a_float_is_no_colour_even_among_equal_integers(pico, depth):
    strip = pico.icled.Strip(2, 20, part=WIDE, depth=depth)
    with pytest.raises(TypeError, match="colour"):
        strip[:] = [1] * 19 + [1.0]
    assert set(strip) == {BLACK}


def test_slices_keep_to_each_strips_own_order(pico):
    strips = [pico.icled.Strip(2 + i, 9, order=order) for i, order in enumerate(["GBR", "BRG"])]
    for count in (2, 9, 4):
        for strip in strips:
            strip[:count] = [(count, 20, 30)] * count
    assert [(strip.buf[:3], strip.buf[-3:]) for strip in strips] == [
        (bytes([20, 30, 4]), bytes([20, 30, 9])),
        (bytes([30, 4, 20]), bytes([30, 9, 20])),
    ]


def test_hsv_at_random(pico):
    chance = random.Random(1)
    for depth in (8, 16):
        for _ in range(100):
            hue, saturation, value = chance.uniform(-2, 2), chance.random(), chance.random()
            exact = [v * (2**depth - 1) for v in colorsys.hsv_to_rgb(hue % 1, saturation, value)]
            got = pico.icled.hsv(hue, saturation, value, depth=depth)
            assert got == pytest.approx(exact, abs=0.501 if depth == 8 else 0.7)
    assert pico.icled.hsv(-1e-20) == RED
