"""Northern lights on a panel of 32 x 8. It needs a 5 V supply of its own, of 3 A or more."""

# icled sim examples/aurora.py --seconds 1
import time

import icled
from icled import effects

strip = icled.Strip(2, 256, part="WS2812B", gamma=2.2, max_milliamps=2800)
sky = icled.Matrix(strip, 32, 8, columns=True)
bends, height, light, rays = [effects.Field(sky) for _ in range(4)]
colors = effects.Palette([0xFF20C0, 0x9030FF, 0x20A0FF, 0x20FFA0, 0x60FF40, 0x20C040])
height.ramp(turns=0, turns_y=1)  # violet at the top, and green below
t = 0.0
while True:
    t = (t + 0.004) % 256
    bends.noise(x=t, y=7, z=t, scale=0.11, scale_y=0)  # how high each column hangs
    light.wave(-0.36, turns=0.45, turns_y=0.85, along=bends)  # a ribbon that follows the bends
    light.fade(light)
    rays.noise(x=-3 * t, z=4 * t, scale=0.6, scale_y=0.03)
    rays.fill(255, amount=0.45)
    light.fade(rays)
    sky.fill(0)
    height.paint(colors, amount=light)
    sky.show()
    time.sleep(0.02)
