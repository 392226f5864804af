"""A plasma on a panel of 16 x 16. It needs a 5 V supply of its own, of 3 A or more."""

# icled sim examples/plasma.py --seconds 1
import time

import icled
from icled import effects

panel = icled.Matrix(icled.Strip(2, 256, part="WS2812B", gamma=2.2, max_milliamps=2800), 16, 16)
field = effects.Field(panel)
colors = effects.Palette([0x200080, 0xC010C0, 0xFF3040, 0xFFB020, 0xFF3070, 0x2060FF], wrap=True)
t = 0.0
while True:
    t = (t + 0.002) % 1
    field.wave(2 * t, turns=0.9, turns_y=0.4)
    field.wave(-3 * t, turns=-0.5, turns_y=1.1, amount=0.5)
    field.paint(colors, shift=t)
    panel.show()
    time.sleep(0.02)
