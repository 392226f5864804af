"""Asks the LEDs how many they are.

They answer at 5 V, so this is for the 74LVC1T45 circuit of docs/wiring.md.
"""

# icled sim examples/count_leds.py --strip N0M66S78ICSV:23
import icled

strip = icled.Strip(2, part="N0M66S78ICSV", direction=3, max_milliamps=400)
print(len(strip), "LEDs with the fixed ID", hex(strip.fixed_id()))
print("The first is rated at", strip.probe().milliamps[0], "mA")
strip[-1] = (0, 64, 0)
strip.show()
