"""icled.neopixel on the virtual Pico. real_firmware/ holds it against the real modules."""

import pytest

from support import claimed


def pin(pico, gpio):
    if pico.runtime == "micropython":
        return pico.load("machine").Pin(gpio, 1)
    return getattr(pico.load("board"), f"GP{gpio}")


def test_values_out_of_range_keep_their_low_byte(pico):
    leds = pico.attach("WS2812B", 3)
    pixels = pico.icled.neopixel.NeoPixel(pin(pico, 2), 3)
    pixels.fill((256 + 1, 2, 3))
    pixels[-1] = [-1, 0, 7]
    pixels.write()
    pixels.wait()
    assert leds.colors == list(pixels) == [(1, 2, 3), (1, 2, 3), (255, 0, 7)]


def test_rgbw(pico):
    leds = pico.attach("RGBW", 2)
    pixels = pico.icled.neopixel.NeoPixel(pin(pico, 2), 2, bpp=4)
    pixels[1] = (1, 2, 3, 255)
    pixels.write()
    pixels.wait()
    assert (leds.colors, round(leds.milliamps)) == ([(0, 0, 0, 0), (1, 2, 3, 255)], 22)


def test_micropythons_order_buf_and_timing(make_pico):
    pico = make_pico()
    leds = pico.attach("WS2811_400KHZ", 2)
    pixels = pico.icled.neopixel.NeoPixel(pin(pico, 2), 2, timing=0, background=True)
    pixels.ORDER = (0, 1, 2, 3)
    pixels.buf = data = bytearray(6)
    pixels[0] = (1, 2, 3)
    data[5] = 9
    pixels.write()
    assert leds.frames == 0
    pixels.wait()
    assert leds.colors == [(2, 1, 3), (0, 0, 9)]


def test_objects_may_share_a_pin_and_outnumber_the_state_machines(make_pico):
    pico = make_pico()
    chains = [pico.attach("WS2812B", 2, gpio) for gpio in range(10)]
    make = pico.icled.neopixel.NeoPixel
    strips = [make(pin(pico, gpio), 2) for gpio in range(10)] + [make(pin(pico, 9), 1)]
    for number, pixels in enumerate(strips):
        pixels.fill((number, 0, 0))
        pixels.write()
    pico.settle()
    assert [leds.colors[1][0] for leds in chains] == list(range(10))
    assert chains[9].colors[0] == (10, 0, 0)


def test_circuitpythons_orders_brightness_and_deinit(make_pico):
    pico = make_pico("circuitpython")
    leds = pico.attach("RGBW", 2)
    neopixel = pico.icled.neopixel
    assert neopixel.NeoPixel(pin(pico, 2), 1, pixel_order=(2, 0, 1)).byteorder == "BRG"
    with neopixel.NeoPixel(pin(pico, 2), 2, pixel_order=neopixel.GRBW, brightness=0.5) as pixels:
        pixels[:] = [0x808080, (2, 4, 6)]
        pixels.wait()
        assert leds.colors == [(0, 0, 0, 64), (1, 2, 3, 0)]
    assert (leds.colors, claimed(pico)) == ([(0, 0, 0, 0)] * 2, (0, 0, 0))


def test_a_bad_pin_is_named(pico):
    with pytest.raises(TypeError, match="pin must be"):
        pico.icled.neopixel.NeoPixel("two", 1)


@pytest.mark.parametrize("bpp", [3, 4])
def test_a_frame_has_latched_when_write_returns_unless_it_goes_in_the_background(
    make_pico, runtime, bpp
):
    pico = make_pico(runtime)
    leds = pico.attach("RGBW" if bpp == 4 else "WS2812B", 100)
    options = {"auto_write": False} if runtime == "circuitpython" else {}
    pixels = pico.icled.neopixel.NeoPixel(pin(pico, 2), 100, bpp=bpp, **options)
    behind = pico.icled.neopixel.NeoPixel(pin(pico, 2), 100, bpp=bpp, background=True, **options)
    behind.write()
    assert leds.frames == 0
    pixels.fill((1,) * bpp)
    pixels.write()
    pico.restart()
    assert (leds.frames, leds.colors) == (2, [(1,) * bpp] * 100)


@pytest.mark.parametrize("board", ["pico", "pico2"])
@pytest.mark.parametrize("setting", [{"mode": 1}, {"mode": 1, "value": 1}, {"mode": 0}], ids=str)
@pytest.mark.parametrize("kind", ["NeoPixel", "Strip"])
def test_write_takes_its_pin_back(make_pico, kind, setting, board):
    pico = make_pico(board=board)
    leds = pico.attach("WS2812B", 3)
    make = pico.icled.Strip if kind == "Strip" else pico.icled.neopixel.NeoPixel
    pixels = make(pin(pico, 2), 3)
    for level in (1, 2):
        pixels.wait()
        pico.load("machine").Pin(2, **setting)
        pico.advance(0.001)
        pixels.fill((level, 2, 3))
        pixels.write()
        assert leds.colors == [(level, 2, 3)] * 3


def test_circuitpythons_pin_is_a_digitalinout_that_frees_the_state_machine(make_pico):
    pico = make_pico("circuitpython")
    digitalio, leds = pico.load("digitalio"), pico.attach("WS2812B", 2)
    pixels = pico.icled.neopixel.NeoPixel(pin(pico, 2), 2)
    for level in (1, 2):
        pixels.fill(level)
        assert isinstance(pixels.pin, digitalio.DigitalInOut)
        assert (pixels.pin.direction, claimed(pico)) == (digitalio.Direction.OUTPUT, (0, 0, 0))
        assert leds.colors == [(0, 0, level)] * 2
    pixels.pin.deinit()
    digitalio.DigitalInOut(pin(pico, 2))
