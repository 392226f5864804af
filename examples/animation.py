"""Plays a file of raw frames on a panel of 16 x 16. USB can feed it.

docs/screens.md makes such a file from a GIF. Copy it to the board, beside this script.
"""

# icled sim examples/animation.py --seconds 1
import time

import icled

screen = icled.Matrix(icled.Strip(2, 256, part="WS2812B", gamma=2.2, max_milliamps=400), 16, 16)
frame = bytearray(3 * 16 * 16)  # one at a time, so that the file may be larger than the RAM
while True:
    with open("animation.rgb", "rb") as file:
        while file.readinto(frame) == len(frame):
            screen.load(frame)
            screen.show()
            time.sleep(0.1)
    time.sleep(0.5)
