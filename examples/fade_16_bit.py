"""A slow glow through levels that 8 bits would cover in eight steps.

It needs the level shifter of the guide's section on 16-bit colour.
"""

# icled sim examples/fade_16_bit.py --strip C31212VGBCH04:8
import time

import icled

strip = icled.Strip(2, 8, part="C31212VGBCH04", depth=16, max_milliamps=400)
for level in range(0, 2049, 16):
    strip.fill((level, level // 2, level // 8))
    strip.show()
    time.sleep(0.02)
