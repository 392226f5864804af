"""A night light that fades through levels which plain 8-bit LEDs would skip."""

# icled sim examples/dim_fade.py --strip WS2812B:12
import icled

strip = icled.Strip(
    2, 12, part="WS2812B", gamma=2.2, brightness=0.2, dither=True, max_milliamps=400
)
strip.background = True  # each frame is worked out while the last is sent, so it blinks faster
for level in range(80, 29, -1):
    strip.fill((level, level * 2 // 3, 0))
    for _ in range(30):  # dithering lives on a steady run of frames, so there is no sleep()
        strip.show()
