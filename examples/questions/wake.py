"""Puts the LEDs to sleep, wakes them, and lights them. See docs/hardware.md."""

import icled

strip = icled.Strip(2, 8, part="N0M66S78ICSV", direction=3, max_milliamps=400)
strip.fill((10, 20, 30))
strip.sleep()
strip.wake()
strip.show()
