"""Dawn in a dark bedroom, on 48-bit LEDs: ten minutes from black to a fiftieth of full light.

With 8 bits that would be five jumps. It needs the level shifter of the guide's section on 16-bit
colour.
"""

# icled sim examples/sunrise.py --strip C31212VGBCH04:16 --seconds 3
import time

import icled
from icled import effects

STEPS = 6000

strip = icled.Strip(2, 16, part="C31212VGBCH04", depth=16, max_milliamps=400)
height = effects.Field(strip)
sky = effects.Palette({0: 0x2010A0, 70: 0xC01830, 140: 0xFF5008, 255: 0xFFC070})
height.ramp(turns=0.25)  # the far end is a little ahead
for step in range(1, STEPS + 1):
    morning = step / STEPS
    strip.fill(0)
    height.paint(sky, shift=0.74 * morning, amount=0.02 * morning)
    strip.show()
    time.sleep(0.1)
