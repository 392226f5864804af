"""A strip on a Pico W with MicroPython, from xLights, LedFx or Hyperion over Wi-Fi.

Save it as main.py. Anyone on the network can send to it.
"""

# icled sim examples/ddp_pico_w.py --board pico_w
import time

import network

import icled
from icled import feed

NAME, PASSWORD = "your network", "its password"

strip = icled.Strip(2, 60, part="WS2812B", max_milliamps=400)
wlan = network.WLAN(network.STA_IF)
wlan.active(True)
wlan.config(pm=wlan.PM_NONE)  # power saving delays packets


def join():
    """Tries until it has joined, since the driver gives up after one failure."""
    while not wlan.isconnected():
        wlan.disconnect()
        wlan.connect(NAME, PASSWORD)
        for _ in range(150):
            if wlan.isconnected():
                break
            time.sleep(0.1)
        else:
            print("Could not join", NAME, "- status", wlan.status(), "- trying again")
    print("Send DDP for", len(strip), "LEDs to", wlan.ifconfig()[0])


join()
with feed.DDP(strip) as receiver:
    while True:
        if not receiver.poll() and not wlan.isconnected():
            join()
