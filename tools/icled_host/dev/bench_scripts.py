"""Whole scripts for `make bench`, as people write them. This module runs on the emulated board."""

import icled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def shift(pixels: Any, frame: int) -> None:
    for index in range(len(pixels) - 1, 0, -1):
        pixels[index] = pixels[index - 1]
    pixels[0] = (frame & 255, 40, 90)


def decay(pixels: Any, frame: int) -> None:
    for index in range(len(pixels)):
        red, green, blue = pixels[index]
        pixels[index] = (red * 7 // 8, green * 7 // 8, blue * 7 // 8)
    pixels[frame % len(pixels)] = (255, 200, 40)


def mirror(pixels: Any, frame: int) -> None:
    pixels[frame % 8] = (0, 80, 255)
    for index in range(len(pixels) // 2):
        pixels[-1 - index] = pixels[index]


def hues(pixels: Any, frame: int) -> None:
    count = len(pixels)
    for index in range(count):
        pixels[index] = icled.hsv((index + frame) / count, 1, 0.5)


class _Sound:
    rms_level = 250


_RED = {"color": (255, 0, 80)}
_QUICK = {"period": 0.03}  # so that a few frames meet every phase
_RING = {"ring": True}  # so that the whole tail is on the strip from the start
_ANIMATIONS: Any = {
    "Blink": _RED,
    "Chase": _RED,
    "Comet": dict(_RED, **_RING),
    "MulticolorComet": dict(_RING, colors=((255, 0, 0), (0, 0, 255))),
    "Pulse": dict(_RED, **_QUICK),
    "Rain": dict(_RED, count=5),
    "Rainbow": _QUICK,
    "RainbowComet": dict(_RING, tail_length=40),
    "RainbowRain": {"count": 5},
    "RainbowSparkle": _QUICK,
    "Solid": _RED,
    "Sparkle": dict(_RED, num_sparkles=5),
    "SparklePulse": dict(_RED, **_QUICK),
    "Volume": {"brightest_color": (255, 0, 80), "decoder": _Sound},
}
_HOMES = {"MulticolorComet": "multicolor_comet", "Rain": "grid_rain", "RainbowRain": "grid_rain"}
_latest: Any = None


def _adafruit(module: str, name: str) -> Any:
    return getattr(__import__("adafruit_led_animation." + module, None, None, [name]), name)


def animation(name: str, pixels: Any) -> Any:
    """Returns a function that draws and shows one frame of an Adafruit animation."""
    global _latest
    kind = _adafruit("animation." + _HOMES.get(name, name.lower()), name)
    if name.endswith("Rain"):
        pixels = _adafruit("grid", "PixelGrid")(pixels, len(pixels) // 10, 10)
    if type(_latest) is not kind:  # making one takes longer than measuring it
        speed = () if name == "Solid" else (0,)
        _latest = kind(pixels, *speed, **_ANIMATIONS.get(name, {}))
        _latest.speed = 0
        for _ in range(8 if name.endswith("Rain") else 0):  # until the drops are on the grid
            _latest.draw()
    _latest.pixel_object = pixels
    return _latest.animate
