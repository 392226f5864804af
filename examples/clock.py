"""A clock on a panel of 32 x 8, which is wired in columns. USB can feed it.

A Pico does not know the time by itself. Thonny sets it, and so does `mpremote rtc --set`.
"""

# icled sim examples/clock.py --time 18:35 --seconds 1
import time

import icled
from icled import draw

strip = icled.Strip(2, 256, part="WS2812B", max_milliamps=400)
screen = icled.Matrix(strip, 32, 8, columns=True)
while True:
    hour, minute, second = time.localtime()[3:6]
    digits = f"{hour:02}:{minute:02}"
    screen.fill(0)
    draw.text(screen, digits, (33 - draw.text_width(digits)) // 2, color=(24, 10, 0))
    screen[second * 32 // 60, 7] = (0, 6, 12)  # a dot walks along the bottom, once a minute
    screen.show()
    time.sleep(0.2)
