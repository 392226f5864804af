"""Sends 48-bit LEDs colours and gains whose bits are easy to tell apart. See docs/hardware.md."""

import icled

strip = icled.Strip(2, 3, part="C31212VGBCH04", depth=16, max_milliamps=400)
strip.set_gain(1, 3, 7)
strip[:] = [(0x0F01, 0x0F02, 0x0F03), (0x0F04, 0x0F05, 0x0F06), (0x0F07, 0x0F08, 0x0F09)]
strip.show()
