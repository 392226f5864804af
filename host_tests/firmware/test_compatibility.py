"""Code written for the two neopixel modules, and Adafruit's animations."""

import pytest

from support import SMART, WIDE, shown


def test_a_script_for_micropythons_neopixel(make_pico):
    pico = make_pico()
    leds = pico.attach("WS2812B", 4)
    pixels = pico.icled.Strip(pico.load("machine").Pin(2, 1), n=4, bpp=3, timing=1)
    for index in range(pixels.n):
        pixels[index] = (index, 0, 255)
    pixels.buf[0] = 9
    pico.settle()
    assert leds.frames == 0
    pixels.write()
    pico.settle()
    assert leds.colors == [(0, 9, 255), (1, 0, 255), (2, 0, 255), (3, 0, 255)]


def test_a_script_for_adafruits_neopixel_needs_no_show(make_pico):
    pico = make_pico("circuitpython")
    leds = pico.attach("WS2812B", 2)
    pixels = pico.icled.Strip(pico.load("board").GP2, 2, brightness=1.0, pixel_order="GRB")
    assert (pixels.n, pixels.bpp, pixels.byteorder, pixels.auto_write) == (2, 3, "GRB", True)
    pixels.fill((200, 0, 0))
    pico.settle()
    assert leds.colors == [(200, 0, 0)] * 2


def test_assigning_buf_copies_and_a_wrong_length_is_refused(pico):
    leds = pico.attach(SMART, 2)
    strip = pico.icled.Strip(2, 2)
    data = bytearray(range(6))
    strip.buf = data
    data[0] = 99
    for bad, error in ((bytes(5), ValueError), (bytes(7), ValueError), (6, TypeError)):
        with pytest.raises(error, match="buf takes 6 bytes"):
            strip.buf = bad
    shown(strip)
    assert leds.colors == [(1, 0, 2), (4, 3, 5)]


@pytest.mark.parametrize("length", [0, 4, 9])
@pytest.mark.parametrize("kind", ["plain", "shaded", "48-bit", "bus strip", "bus"])
def test_a_resized_buf_is_refused_and_restored(make_pico, runtime, kind, length):
    pico = make_pico(runtime)
    leds = pico.attach(WIDE if kind == "48-bit" else SMART, 2)
    if "bus" in kind:
        bus = pico.icled.Bus(2, sense=2)
        strip = bus.discover()[0]
    else:
        strip = pico.icled.Strip(
            2, 2, part=leds.part, max_milliamps=99 if "shade" in kind else None
        )
    sender = bus if kind == "bus" else strip
    buf, leds.frames = strip.buf, 0
    buf[:] = b"\xff" * length
    with pytest.raises(ValueError, match=f"resized from 6 bytes to {length}"):
        sender.show()
    assert (strip.buf is buf, buf, leds.frames) == (True, (b"\xff" * length + bytes(6))[:6], 0)
    shown(sender)
    first, frames = leds.colors, leds.frames
    shown(sender)
    assert (leds.colors, leds.frames) == (first, frames + 1)
    del buf[1:]
    with pytest.raises(ValueError, match="resized"):
        strip[1] = 5


def test_another_order_attribute_is_refused(make_pico, runtime):
    icled = make_pico(runtime).icled
    strip = icled.Strip(2, 2)
    strip.ORDER = (1, 0, 2, 3)
    with pytest.raises(ValueError, match="order="):
        strip.ORDER = (0, 1, 2, 3)
    assert strip.ORDER == (1, 0, 2, 3)

    class Rgb(icled.Strip):
        ORDER = (0, 1, 2, 3)

    with pytest.raises(ValueError, match="order="):
        Rgb(3, 2)
    assert Rgb(3, 2, order="RGB").byteorder == "RGB"


def test_pixel_order_as_a_tuple(pico):
    orders = [pico.icled.Strip(2, 1, pixel_order=o).byteorder for o in ((1, 0, 2), (1, 2, 0))]
    assert orders == ["GRB", "GBR"]
    with pytest.raises(ValueError, match="R, G and B"):
        pico.icled.Strip(2, 1, pixel_order=(1, 0, 2, 3))


def test_auto_write_shows_each_change(pico):
    leds = pico.attach(SMART, 2)
    strip = pico.icled.Strip(2, 2, auto_write=True)
    strip.fill(8)
    strip[0] = 4
    strip[1:] = [6]
    strip.rotate()
    strip.brightness = 0.5
    strip.auto_write = False
    strip[0] = 99
    strip.wait()
    assert (leds.frames, leds.colors) == (5, [(0, 0, 3), (0, 0, 2)])


ANIMATIONS = {
    "blink.Blink": {"color": 0xFF0000},
    "comet.Comet": {"color": (0, 255, 80), "tail_length": 4, "bounce": True},
    "chase.Chase": {"color": (9, 9, 200), "size": 2, "spacing": 3},
    "pulse.Pulse": {"color": (255, 100, 0), "period": 0.2},
    "rainbow.Rainbow": {"period": 0.3},
    "rainbowcomet.RainbowComet": {"tail_length": 5},
    "sparkle.Sparkle": {"color": (200, 200, 200), "num_sparkles": 2},
    "sparklepulse.SparklePulse": {"color": (200, 0, 200), "period": 0.2},
}


@pytest.mark.parametrize("subset", [False, True])
@pytest.mark.parametrize("kind", ["24-bit", "48-bit", "bus"])
def test_adafruit_animations(make_pico, kind, subset):
    pico = make_pico("circuitpython")
    leds = pico.attach(WIDE if kind == "48-bit" else SMART, 12)
    if kind == "bus":
        neighbour = pico.attach(SMART, 3)
        strip = max(pico.icled.Bus(2, sense=2).discover(), key=len)
    else:
        strip = pico.icled.Strip(pico.load("board").GP2, 12, part=leds.part)
    helper = pico.load("adafruit_led_animation.helper")
    pixels = helper.PixelSubset(strip, 2, 10) if subset else strip
    unit = 257 if kind == "48-bit" else 1
    for name, options in ANIMATIONS.items():
        module, _, cls = name.partition(".")
        module = pico.load(f"adafruit_led_animation.animation.{module}")
        animation = getattr(module, cls)(pixels, speed=0.02, **options)
        looks = set()
        for _ in range(12):
            pico.advance(0.021)
            assert animation.animate()
            strip.wait()
            looks.add(tuple(leds.colors))
            if "parkle" not in name:  # those repaint their pixels after showing them
                assert leds.colors == [tuple(unit * v for v in color) for color in strip], name
        assert len(looks) > 1, name
        assert not subset or {*leds.colors[:2], *leds.colors[10:]} == {(0, 0, 0)}
    assert kind != "bus" or neighbour.frames == 0
