"""An Adafruit animation, on CircuitPython. Needs adafruit-circuitpython-led-animation."""

# icled sim examples/comet.py --seconds 5
import board
from adafruit_led_animation.animation.comet import Comet

import icled

pixels = icled.Strip(
    board.GP2, 30, part="WS2812B", brightness=0.5, max_milliamps=400, auto_write=False
)
comet = Comet(pixels, speed=0.03, color=(255, 0, 80), tail_length=10, bounce=True)
while True:
    comet.animate()
