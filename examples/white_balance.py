"""Warms white by lowering the green and blue currents, which costs no colour resolution.

These currents are for this part only, and would overheat a 48-bit one. docs/parts.md has others.
"""

# icled sim examples/white_balance.py --strip N0M66S78ICSV:8
import icled

strip = icled.Strip(2, 8, part="N0M66S78ICSV", max_milliamps=400)
print("Currents in mA:", strip.set_current(12.0, 9.6, 6.72))
strip.fill((128, 128, 128))
strip.show()
