"""A sign on a panel of 32 x 8, in columns. It needs a 5 V supply of its own, of 2 A or more."""

# icled sim examples/sign.py --seconds 1
import time

import icled
from icled import draw, effects

MESSAGE = "Café open! Crêpes 3 €"

strip = icled.Strip(2, 256, part="WS2812B", gamma=2.2, max_milliamps=1800)
screen = icled.Matrix(strip, 32, 8, columns=True)
letters, hues = effects.Field(screen), effects.Field(screen)
colors = effects.Palette([0xFF4060, 0xFFB020, 0x40FFA0, 0x40A0FF, 0xD060FF], wrap=True)
while True:
    for x in range(32, -draw.text_width(MESSAGE), -1):
        letters.fill(0)
        draw.text(letters, MESSAGE, x)
        hues.ramp(x / 80, turns=0.5, turns_y=0.15)
        screen.fill(0)
        hues.paint(colors, amount=letters)  # the colours show only through the letters
        screen.show()
        time.sleep(0.05)
