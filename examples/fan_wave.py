"""A wave that rolls from left to right across the fans of a PC, which all hang on one wire.

The fans answer at 5 V, so this needs the 74LVC1T45 circuit of the guide, and the PC's own supply.
"""

# icled sim examples/fan_wave.py --layout ring --seconds 1
import math
import time

import icled
from icled import effects

bus = icled.Bus(2, part="ARGB_GEN2", direction=3, max_milliamps=1000)
fans = bus.discover(gamma=2.2)  # put this list in the order in which your fans stand
leds = icled.View(fans)
across, field = effects.Field(leds), effects.Field(leds)
colors = effects.Palette([0x100030, 0x3010B0, 0x0080FF, 0x40FFE0, 0xFFFFFF])

place = 0
for number, fan in enumerate(fans):  # once: how far to the right does each LED lie?
    for led in range(len(fan)):
        x = number + 0.5 + 0.42 * math.sin(2 * math.pi * led / len(fan))  # clockwise from the top
        across[place] = 255 * x / len(fans)
        place += 1

t = 0.0
while True:
    t = (t + 0.01) % 1
    field.wave(-t, turns=0.8, along=across)
    field.fade(field)  # a narrow crest, and a long trough
    field.paint(colors)
    leds.show()
    time.sleep(0.02)
