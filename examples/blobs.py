"""A lava lamp on a panel of 16 x 16. It needs a 5 V supply of its own, of 3 A or more."""

# icled sim examples/blobs.py --seconds 1
import math
import time

import icled
from icled import effects

panel = icled.Matrix(icled.Strip(2, 256, part="WS2812B", gamma=2.2, max_milliamps=2800), 16, 16)
wax = effects.Field(panel)
colors = effects.Palette(
    {0: 0x180030, 30: 0x500060, 55: 0xC01040, 90: 0xFF5010, 150: 0xFFB020, 230: 0xFFF0A0}
)
paths = [(2, 3, 0.0), (-3, 2, 1.3), (1, -4, 3.1), (-2, -1, 4.4)]  # swings across and down, a start
t = 0.0
while True:
    t = (t + 0.004) % (2 * math.pi)
    for across, down, start in paths:
        x = 7.5 + 5.5 * math.sin(across * t + start)
        y = 7.5 + 5.5 * math.cos(down * t + 2 * start)
        wax.dot(x, y, 220)  # between LEDs, so that it glides
    wax.blur(0.9)  # each dot swells to a blob, and blobs that meet run together
    wax.fade(0.95)
    wax.paint(colors)
    panel.show()
    time.sleep(0.02)
