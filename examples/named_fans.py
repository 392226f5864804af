"""PC fans that keep their names and effects across restarts, and may be plugged in at any time.

They answer at 5 V, so this is for the 74LVC1T45 circuit of docs/wiring.md, with a bus's 100 ohms.
They take their 5 V from the PC's own supply, and not from USB.
"""

# icled sim examples/named_fans.py --seconds 3
import math
import time

import icled


def rainbow(fan, frame):
    fan.rainbow(frame / 100)


def comet(fan, frame):
    fan.fade(0.8)
    fan[frame // 2 % len(fan)] = "cyan"


def ember(fan, frame):
    fan.fill(icled.hsv(0.06, 1, 0.7 + 0.3 * math.sin(frame / 10)))


# Each fan's fixed ID, with its name and its effect. These two are the simulator's. Plug yours in
# one at a time, and copy the IDs that the script prints.
FANS = {
    0x14B: ("front", rainbow),
    0xC53: ("top", comet),
}

bus = icled.Bus(2, part="ARGB_GEN2", direction=3, max_milliamps=800)
playing: dict = {}  # each Strip's name and effect


def look_for_fans():
    bus.discover_new(gamma=2.2)  # this also brings back a known fan that was unplugged
    for fan in bus.strips:
        if fan not in playing:
            fixed_id = fan.fixed_id()
            role = FANS.get(fixed_id, (hex(fixed_id), ember))
            if role in playing.values():
                print("Two fans have the ID", hex(fixed_id), "and cannot be told apart")
            print("Found the fan", role[0])
            playing[fan] = role


frame = 0
while True:
    if frame % 25 == 0:  # about once a second
        try:
            look_for_fans()
        except icled.LineError as error:  # a sixteenth fan, or a loose plug
            print(error)
    for fan, (_, effect) in playing.items():
        effect(fan, frame)
    bus.show()
    frame += 1
    time.sleep(0.04)
