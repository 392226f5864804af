"""A gradient that keeps moving while a button, from GPIO15 to ground, changes its colours."""

# icled sim examples/async_button.py --press 15@0.3 --seconds 1
import asyncio

from machine import Pin

import icled

palettes = [[0xFF0000, 0xFF8000], [0x0000FF, 0x00FFFF]]


async def watch(button):
    while True:
        if not button.value():
            palettes.append(palettes.pop(0))
            await asyncio.sleep(0.3)
        await asyncio.sleep(0.01)


async def main():
    asyncio.create_task(watch(Pin(15, Pin.IN, Pin.PULL_UP)))
    strip = icled.Strip(2, 30, part="WS2812B", brightness=0.3, max_milliamps=400)
    offset = 0
    while True:
        strip.gradient(palettes[0], offset, wrap=True)
        await strip.show_async()
        await asyncio.sleep(0.02)
        offset = (offset + 0.01) % 1


asyncio.run(main())
