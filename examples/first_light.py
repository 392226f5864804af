"""Red, green and blue on the first three LEDs."""

# icled sim examples/first_light.py
import icled

strip = icled.Strip(2, 8, part="WS2812B", brightness=0.25, max_milliamps=400)
strip[0] = (255, 0, 0)
strip[1] = (0, 255, 0)
strip[2] = 0x0000FF
strip.show()
