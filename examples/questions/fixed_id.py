"""Asks the LEDs for their factory bits. See docs/hardware.md."""

import icled

strip = icled.Strip(2, 8, part="N0M66S78ICSV", direction=3, max_milliamps=400)
print(hex(strip.fixed_id()))
