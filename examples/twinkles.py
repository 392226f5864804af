"""Fairy lights: each of 60 LEDs swells and fades in its own time. USB can feed them."""

# icled sim examples/twinkles.py --seconds 1
import time

import icled
from icled import effects

strip = icled.Strip(2, 60, part="WS2812B", gamma=2.2, max_milliamps=400)
tints, glow = effects.Field(strip), effects.Field(strip)
colors = effects.Palette([0xFF5010, 0xFFA040, 0xFFC880, 0xFFE8D0, 0xC0D8FF])
tints.noise(y=100, scale=1)  # with a scale of 1, neighbours have nothing in common
t = 0.0
while True:
    t = (t + 0.015) % 256
    glow.noise(z=t, scale=1)
    glow.fade(glow)  # so that most are dim, and a few shine
    strip.fill(0)
    tints.paint(colors, amount=glow)
    strip.show()
    time.sleep(0.02)
