"""Text that scrolls over a 32 x 8 panel, which is wired in columns. For MicroPython."""

# icled sim examples/scrolling_text.py --seconds 1
import time

import framebuf

import icled

TEXT = "Hello, icled!"
strip = icled.Strip(2, 256, part="WS2812B", max_milliamps=400)
matrix = icled.Matrix(strip, 32, 8, columns=True)
buffer = bytearray(2 * 32 * 8)
canvas = framebuf.FrameBuffer(buffer, 32, 8, framebuf.RGB565)
while True:
    for x in range(32, -8 * len(TEXT), -1):
        canvas.fill(0)
        canvas.text(TEXT, x, 0, 0xFC00)
        matrix.load565(buffer)
        matrix.show()
        time.sleep(0.04)
