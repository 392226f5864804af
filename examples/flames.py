"""Flames on a panel of 16 x 16. It needs a 5 V supply of its own, of 3 A or more."""

# icled sim examples/flames.py --seconds 1
import time

import icled
from icled import effects

panel = icled.Matrix(icled.Strip(2, 256, part="WS2812B", gamma=2.2, max_milliamps=2800), 16, 16)
heat = effects.Field(panel)
colors = effects.Palette([0, 0, 0, 0, 0xB00000, 0xFF4000, 0xFF9000, 0xFFD030, 0xFFFFB0])
t = 0.0
while True:
    t = (t + 0.02) % 256
    heat.noise(y=4 * t, z=t, scale=0.3, scale_y=0.1)  # tall tongues that rise
    heat.noise(y=9 * t, z=2 * t, scale=0.6, scale_y=0.3, amount=0.25)  # and a finer flicker
    heat.ramp(turns=0, turns_y=1, amount=0.6)  # cold at the top, and hot at the bottom
    heat.paint(colors)
    panel.show()
    time.sleep(0.02)
