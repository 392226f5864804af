"""Asks the LEDs how many they are. They answer at 5 V: read docs/wiring.md first."""

# icled sim examples/count_leds.py --strip N0M66S78ICSV:23
import icled

strip = icled.Strip(2)
print(len(strip), "LEDs with the fixed ID", hex(strip.fixed_id()))
print("The first is rated at", strip.probe().milliamps[0], "mA")
strip[-1] = (0, 64, 0)
strip.show()
strip.wait()
