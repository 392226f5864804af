"""A strip on a Pico W with MicroPython, from xLights, LedFx or Hyperion over Wi-Fi.

Anyone on the network can send to it.
"""

# icled sim examples/ddp_pico_w.py --board pico_w
import time

import network

import icled
from icled import feed

wlan = network.WLAN(network.STA_IF)
wlan.active(True)
wlan.connect("your network", "its password")
while not wlan.isconnected():
    time.sleep(0.1)

strip = icled.Strip(2, 60, part="WS2812B", max_milliamps=400)
print("Send DDP for", len(strip), "LEDs to", wlan.ifconfig()[0])
with feed.DDP(strip, timeout=10) as receiver:
    receiver.run()
