"""Flashes every three seconds. In between, all but one LED sleep, at 5 uA each."""

# icled sim examples/battery_sleep.py --strip N0M66S78ICSV:16 --seconds 5
import time

import icled

strip = icled.Strip(2, 16, part="N0M66S78ICSV", max_milliamps=400)
while True:
    strip.fill((40, 20, 0))
    strip.show()  # wakes the LEDs first
    time.sleep(0.2)
    strip[0] = (0, 4, 0)
    strip.sleep(keep=1)
    time.sleep(2.8)
