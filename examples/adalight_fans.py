"""PC fans from OpenRGB, Hyperion or LedFx, over USB. Save it as main.py, or code.py.

The fans answer at 5 V, so this is for the 74LVC1T45 circuit of docs/wiring.md.
They take their 5 V from the PC's own supply, and not from USB.
"""

# icled sim examples/adalight_fans.py --strip ARGB_GEN2:12 --strip ARGB_GEN2:8 --layout ring
import micropython

# Keep this first. The sender may be running already, and a colour value of 3 is also Ctrl-C.
# CircuitPython has no such call and needs none, because its sender uses a second port.
set_ctrl_c = getattr(micropython, "kbd_intr", lambda key: None)
set_ctrl_c(-1)
try:
    import icled
    from icled import feed

    bus = icled.Bus(2, part="ARGB_GEN2", direction=3, max_milliamps=800)
    with feed.Adalight(bus, wait=True) as receiver:
        while not bus.strips:  # the fans have no power yet
            receiver.poll()
        print("Set the sender to", sum(len(fan) for fan in bus.strips), "LEDs")
        receiver.run()
finally:
    set_ctrl_c(3)
