"""Text that scrolls over four panels of 16 x 16, each on a pin of its own. For MicroPython.

The guide has the wiring. The panels need a 5 V supply of 4 A or more, and must not be fed from USB.
"""

# icled sim examples/four_panels.py --seconds 1
import time

import framebuf

import icled

TEXT = "One picture on four pins"
ORANGE = 0xFC00  # in RGB565, which the guide explains

panels = [icled.Strip(pin, 256, part="WS2812B") for pin in (2, 3, 4, 5)]
screen = icled.Matrix(panels, 32, 32, tiles=(2, 2))
screen.max_milliamps = 3600  # for all four panels together
buffer = bytearray(2 * 32 * 32)
canvas = framebuf.FrameBuffer(buffer, 32, 32, framebuf.RGB565)
while True:
    for x in range(32, -8 * len(TEXT), -1):
        canvas.fill(0)
        canvas.text(TEXT, x, 12, ORANGE)
        screen.load565(buffer)
        screen.show()
        time.sleep(0.04)
