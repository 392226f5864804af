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


_ANIMATIONS: Any = {
    "Comet": {"color": (255, 0, 80), "bounce": True},
    "Sparkle": {"color": (200, 200, 200), "num_sparkles": 5},
    "Pulse": {"color": (255, 100, 0), "period": 1},
    "Chase": {"color": (9, 9, 200)},
    "Rainbow": {"period": 1},
    "RainbowChase": {},
    "RainbowComet": {"tail_length": 40},
    "RainbowSparkle": {},
    "SparklePulse": {"color": (200, 0, 200)},
}


def animation(name: str, pixels: Any) -> Any:
    """Returns a function that draws and shows one frame of an Adafruit animation."""
    module = __import__("adafruit_led_animation.animation." + name.lower(), None, None, [name])
    made = getattr(module, name)(pixels, speed=0, **_ANIMATIONS[name])
    if "Comet" in name:  # so that its whole tail is on the strip
        for _ in range(40):
            made.draw()
    return made.animate
