"""The large screens of `make bench`. This runs on the emulated board, alone: they need its RAM."""

import gc
import time

import icled

_FRAMES = 4


def now() -> int:
    return int(time.ticks_us())  # type: ignore[attr-defined]


def screen_rate(side: int, pins: int, budget: int | None = None) -> float:
    """Scrolls text over panels of 16 x 16."""
    framebuf = __import__("framebuf")
    buffer = bytearray(2 * side * side)
    canvas = framebuf.FrameBuffer(buffer, side, side, framebuf.RGB565)
    strips = [icled.Strip(2 + pin, side * side // pins, background=True) for pin in range(pins)]
    screen = icled.Matrix(strips, side, side, tiles=(side // 16, side // 16))
    if budget:
        screen.gamma, screen.max_milliamps = 2.2, budget

    def draw(frame: int) -> None:
        canvas.fill(0x001F if budget else 0)
        canvas.text("Hello, world", -frame, 8, 0xFC00)
        screen.load565(buffer)

    gc.collect()
    for frame in range(-2, _FRAMES):  # the first two fill the queue of a busy wire
        if frame == 0:
            start = now()
        draw(frame)
        screen.show()
    result = _FRAMES * 1e6 / (now() - start)
    for strip in strips:
        strip.deinit()
    return result
