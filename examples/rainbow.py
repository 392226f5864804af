"""A moving rainbow that stays within what a USB port supplies."""

# icled sim examples/rainbow.py --seconds 5
import time

import icled

strip = icled.Strip(2, 60, part="WS2812B", gamma=2.2, max_milliamps=400)
hue = 0.0
while True:
    strip.rainbow(hue)
    strip.show()
    hue = (hue + 0.005) % 1
    time.sleep(1 / 60)
