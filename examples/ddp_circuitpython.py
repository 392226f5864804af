"""A strip on a Pico W with CircuitPython, from xLights, LedFx or Hyperion over Wi-Fi.

Save it as code.py. Anyone on the network can send to it.
"""

# icled sim examples/ddp_circuitpython.py --board pico_w
import time

import wifi

import icled
from icled import feed

NAME, PASSWORD = "your network", "its password"

strip = icled.Strip(2, 60, part="WS2812B", max_milliamps=400)
if hasattr(wifi, "PowerManagement"):  # from version 10, power saving is on, and delays packets
    wifi.radio.power_management = wifi.PowerManagement.NONE

while True:
    try:
        wifi.radio.connect(NAME, PASSWORD, timeout=15)
    except OSError as error:
        print("Could not join", NAME, "-", error, "- trying again")
        time.sleep(2)
        continue
    print("Send DDP for", len(strip), "LEDs to", wifi.radio.ipv4_address)
    with feed.DDP(strip) as receiver:
        while wifi.radio.connected:
            receiver.poll()
