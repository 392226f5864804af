"""Gives each strip on a bus an ID. See docs/hardware.md."""

import icled

bus = icled.Bus(2, part="N0M66S78ICSV", direction=3, max_milliamps=400)
print(bus.discover())
