"""Several PC fans on one wire.

They answer at 5 V, so this is for the 74LVC1T45 circuit of docs/wiring.md, with a bus's 100 ohms.
They take their 5 V from the PC's own supply, and not from USB.
"""

# icled sim examples/fans.py --strip ARGB_GEN2:12 --strip ARGB_GEN2:8 --seconds 5
import time

import icled

bus = icled.Bus(2, part="ARGB_GEN2", direction=3, max_milliamps=800)
first, *others = bus.discover(gamma=2.2)
first.rainbow()
for number, fan in enumerate(others):
    for index in range(len(fan)):
        fan[index] = icled.hsv(0.55 + number / len(others), 1, (index + 1) / len(fan))
while True:
    for fan in [first] + others:
        fan.rotate()
    bus.show()
    time.sleep(0.08)
