"""PC fans from OpenRGB, Hyperion or LedFx, over USB. Save it as main.py, or code.py.

The fans answer at 5 V, so this is for the 74LVC1T45 circuit of docs/wiring.md.
"""

# icled sim examples/adalight_fans.py --strip ARGB_GEN2:12 --strip ARGB_GEN2:8 --layout ring
import icled
from icled import feed

bus = icled.Bus(2, part="ARGB_GEN2", direction=3, max_milliamps=800)
fans = bus.discover()
print("Set the sender to", sum(len(fan) for fan in fans), "LEDs")
with feed.Adalight(bus) as receiver:
    receiver.run()
