"""The effects of `make bench`, and two of them as loops. This module runs on the emulated board."""

import math
import random

from bench_on_board import allocated, now, rate

import icled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

effects = icled.effects


def plasma(strip: Any) -> Any:
    field, palette = effects.Field(icled.Matrix(strip, 16, 16)), effects.Palette("rainbow")

    def draw(frame: int) -> None:
        field.wave(frame / 90, 1, 0.5)
        field.wave(frame / -70, -0.6, 1.3, amount=0.5)
        field.paint(palette, frame / 200)

    return draw


def sea(strip: Any) -> Any:
    field, palette = effects.Field(icled.Matrix(strip, 20, 12)), effects.Palette("ocean")

    def draw(frame: int) -> None:
        field.wave(frame / 90, 1, 0.5)
        field.wave(frame / -70, -0.6, 1.3, amount=0.5)
        field.noise(frame / 50, 0.3, frame / 80, 0.2, amount=0.4)
        field.paint(palette)

    return draw


def fire(strip: Any) -> Any:
    heat, kept, palette = effects.Field(strip), effects.Field(strip), effects.Palette("heat")

    def draw(frame: int) -> None:
        kept.noise(z=frame, scale=1)
        kept.fill(255, 0.97)
        heat.fade(kept)
        heat.scroll(1)
        heat.blur(0.5)
        heat[random.randrange(7)] = random.randrange(160, 256)
        heat.paint(palette)

    return draw


def twinkles(strip: Any) -> Any:
    hues, glow, palette = effects.Field(strip), effects.Field(strip), effects.Palette("rainbow")
    hues.noise(scale=1)

    def draw(frame: int) -> None:
        glow.wave(frame / 100, 7, along=hues)
        glow.fade(glow)
        strip.fill(0)
        hues.paint(palette, amount=glow)

    return draw


def breathing(strip: Any) -> Any:
    field, palette = effects.Field(icled.Matrix(strip, 16, 16)), effects.Palette("rainbow")

    def draw(frame: int) -> None:
        field.wave(frame / 90, 1 + frame / 30, 0.5 - frame / 50)
        field.paint(palette)

    return draw


def ocean(strip: Any) -> Any:
    """The work of examples/ocean.py, with its gamma and its budget."""
    strip.gamma, strip.max_milliamps = 2.2, 2800
    water, glitter = effects.Field(strip), effects.Field(strip)
    depths, foam = effects.Palette("ocean"), effects.Palette({170: "black", 235: "white"})

    def draw(frame: int) -> None:
        t = frame / 500
        water.fill(0)
        water.wave(-3 * t, turns=3.1, amount=0.35, mode="add")
        water.wave(2 * t, turns=5.3, amount=0.25, mode="add")
        water.wave(-7 * t, turns=12.7, amount=0.14, mode="add")
        glitter.noise(x=-9 * t, z=11 * t, scale=0.16)
        water.fill(glitter, amount=0.26, mode="add")
        water.paint(depths)
        water.paint(foam, amount=glitter, mode="add")

    return draw


def plasma_loop(pixels: Any) -> Any:
    palette = [icled.wheel(value) for value in range(256)]

    def draw(frame: int) -> None:
        for y in range(16):
            for x in range(16):
                first = math.sin(frame * 0.07 + x * 0.39 + y * 0.2)
                second = math.sin(y * 0.51 - frame * 0.09 - x * 0.24)
                value = int(128 + 63.5 * (first + second)) + frame & 255
                pixels[16 * y + (15 - x if y & 1 else x)] = palette[value]

    return draw


def fire_loop(pixels: Any) -> Any:
    palette, count = list(effects.Palette("heat")), len(pixels)  # type: ignore[call-overload]
    heat = bytearray(count)

    def draw(_: int) -> None:
        for at in range(count - 1, 1, -1):
            heat[at] = max(0, (heat[at - 1] + 2 * heat[at - 2]) // 3 - random.getrandbits(2))
        heat[random.randrange(7)] = random.randrange(160, 256)
        for at in range(count):
            pixels[at] = palette[heat[at]]

    return draw


def frames_a_second(effect: Any, strip: Any, frames: int = 4) -> float:
    return rate(strip.write, effect(strip), frames)


def noise_times(strip: Any) -> list[float]:
    """In milliseconds, for each scale: the median of five frames in which x, y and z all move."""
    field, found = effects.Field(icled.Matrix(strip, 16, 16)), []
    for scale in (0.1, -0.1, 0.3):
        spans = []
        for frame in range(5):
            start = now()
            field.noise(0.3 + frame / 50, 0.4 + frame / 70, 0.5 + frame / 30, scale)
            spans.append((now() - start) / 1000)
        found.append(sorted(spans)[2])
    return found


def frame_heap(strip: Any) -> int:
    draw = sea(strip)
    return allocated(lambda: draw(5))
