"""The same code on a 24-bit and a 48-bit strip. `make demo` runs this.

The second strip needs the level shifter of the guide's section on 16-bit colour.
"""

# icled sim examples/both_families.py --strip N0M66S78ICSV:16@2 --strip C31212VGBCH04:16@3
import time

import icled

strips = [
    icled.Strip(2, 16, part="N0M66S78ICSV", max_milliamps=300),
    icled.Strip(3, 16, part="C31212VGBCH04", max_milliamps=100),
]
for step in range(8):
    for strip in strips:
        strip.rainbow(step / 16)
        strip.show()
        strip.show()  # back to back, so that --timing sees the shortest reset
    time.sleep(0.1)
