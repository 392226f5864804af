"""An Adafruit animation, on CircuitPython. Needs adafruit-circuitpython-led-animation."""

# icled sim examples/comet.py --strip N0M66S78ICSV:30 --seconds 5
import board
from adafruit_led_animation.animation.comet import Comet

import icled

pixels = icled.Strip(board.GP2, 30, brightness=0.5, auto_write=False)
comet = Comet(pixels, speed=0.03, color=(255, 0, 80), tail_length=10, bounce=True)
while True:
    comet.animate()
