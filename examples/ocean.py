"""A calm sea on 300 LEDs. It needs a 5 V supply of its own, of 3 A or more."""

# icled sim examples/ocean.py --seconds 1
import time

import icled
from icled import effects

strip = icled.Strip(2, 300, part="WS2812B", gamma=2.2, max_milliamps=2800)
water, glitter = effects.Field(strip), effects.Field(strip)
depths = effects.Palette({30: 0x000838, 100: 0x0038A0, 160: 0x0088B8, 210: 0x20D0B8, 250: 0x90F0E0})
foam = effects.Palette({170: "black", 235: 0xE0E0D0})
t = 0.0
while True:
    t = (t + 0.002) % 256
    water.fill(0)
    water.wave(-3 * t, turns=3.1, amount=0.35, mode="add")  # the swell
    water.wave(2 * t, turns=5.3, amount=0.25, mode="add")  # an older one, running against it
    water.wave(-7 * t, turns=12.7, amount=0.14, mode="add")  # waves on their backs
    glitter.noise(x=-9 * t, z=11 * t, scale=0.16)
    water.fill(glitter, amount=0.26, mode="add")  # and ripples
    water.paint(depths)
    water.paint(foam, amount=glitter, mode="add")  # only where all the crests meet
    strip.show()
    time.sleep(0.01)
