"""Red, green and blue on the first three LEDs."""

# icled sim examples/first_light.py --strip N0M66S78ICSV:8
import icled

strip = icled.Strip(2, 8, brightness=0.25)
strip[0] = (255, 0, 0)
strip[1] = (0, 255, 0)
strip[2] = 0x0000FF
strip.show()
