"""The measurements of `make bench`. This module runs on the emulated board."""

import gc
import sys
import time

import icled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

board_time: Any = time
board_gc: Any = gc
MICROPYTHON = sys.implementation.name == "micropython"
COLOR = (10, 20, 30)
STOPS = (0xFF0000, (255, 160, 0), 0x00FF80, (0, 0, 255), 0x8000FF)
WIDE = "C31212VGBCH04"
SHADED: Any = {"brightness": 0.5, "gamma": 2.2, "max_milliamps": 100000}


def now() -> int:
    return int(board_time.ticks_us() if MICROPYTHON else time.monotonic_ns() // 1000)


def _elapsed(action: Any) -> int:
    start = now()
    action()
    return now() - start


def once(action: Any, before: Any = None) -> float:
    """Times some work, less the cost of timing an empty function."""
    gc.collect()
    if before:
        before()
    return _elapsed(action) - min(_elapsed(lambda: None), _elapsed(lambda: None))


def microseconds(action: Any, before: Any = None) -> float:
    """Times the quickest of three later calls: a first may fill a table, and USB interrupts."""
    if before:
        before()
    action()
    return min([once(action, before) for _ in range(3)])


def in_use() -> int:
    gc.collect()
    return int(board_gc.mem_alloc())


def allocated(action: Any) -> int:
    action()
    before = in_use()
    gc.disable()
    action()
    used = int(board_gc.mem_alloc()) - before
    gc.enable()
    return used


def rate(show: Any, draw: Any = None, frames: int = 4, first: int = 2) -> float:
    """Frames a second, from one return of show() to a later one.

    The first frames are not timed: they fill the queue of a busy wire.
    """
    gc.collect()
    for frame in range(-first, frames):
        if frame == 0:
            start = now()
        if draw:
            draw(frame)
        show()
    return frames * 1e6 / (now() - start)


def usual_and_mean(effect: Any, strip: Any) -> tuple[float, float]:
    """Frames a second, by the median of 24 frames and by their mean, which has the collections."""
    draw, times = effect(strip), [0] * 27
    gc.collect()
    for frame in range(27):
        draw(frame)
        strip.show()
        times[frame] = now()
    spans = sorted([times[at + 1] - times[at] for at in range(2, 26)])
    return 1e6 / spans[12], 24e6 / sum(spans)


def pixels(kind: str, count: int, **options: Any) -> Any:
    """The runtime's neopixel as "peer", ours as "neopixel", or a "Strip". Ours do not wait."""
    if kind != "peer":
        options.setdefault("background", True)
    if kind == "Strip":
        return icled.Strip(2, count, **options)
    module = __import__("neopixel") if kind == "peer" else icled.neopixel
    gpio = 15 if kind == "peer" else 2
    if MICROPYTHON:
        return module.NeoPixel(__import__("machine").Pin(gpio), count, **options)
    pin = getattr(__import__("board"), f"GP{gpio}")
    return module.NeoPixel(pin, count, auto_write=False, **options)


def close(strip: Any) -> None:
    if hasattr(strip, "deinit"):
        strip.deinit()


def measured(kind: str, count: int, job: Any, **options: Any) -> Any:
    strip = pixels(kind, count, **options)
    try:
        return job(strip)
    finally:
        close(strip)


def stores(strip: Any, color: Any = COLOR, first: int = 0, count: int = 0) -> None:
    for index in range(first, first + (count or len(strip))):
        strip[index] = color


def reads(strip: Any) -> None:
    for index in range(len(strip)):
        strip[index]


def iterate(strip: Any) -> None:
    for _ in strip:
        pass


def show_time(strip: Any) -> float:
    return microseconds(strip.write, getattr(strip, "wait", None))


def calibration_cost(strip: Any) -> float:
    """What a calibration adds to a show()."""
    strip.rainbow()
    before = show_time(strip)
    strip.calibration = (1 - index % 7 / 16 for index in range(len(strip)))
    return show_time(strip) - before


def waiting_cost(count: int, pins: int, **options: Any) -> float:
    """What a show() that waits takes beyond one that does not, with the wire's time still in it."""
    strips = [icled.Strip(2 + pin, count, **options) for pin in range(pins)]
    leds: Any = icled.View(strips) if pins > 1 else strips[0]
    waiting = microseconds(leds.show)
    leds.background = True
    cost = waiting - microseconds(leds.show, leds.wait)
    for strip in strips:
        strip.deinit()
    return cost


def hues(count: int) -> None:
    hsv = icled.hsv
    for _ in range(count):
        hsv(0.3, 0.9, 0.5)


def wheels(count: int) -> None:
    wheel = icled.wheel
    for position in range(count):
        wheel(position)


def scrolling_rate(strip: Any) -> float:
    framebuf = __import__("framebuf")
    buffer = bytearray(512)
    canvas = framebuf.FrameBuffer(buffer, 32, 8, framebuf.RGB565)
    matrix = icled.Matrix(strip, 32, 8, columns=True)

    def draw(frame: int) -> None:
        canvas.fill(0)
        canvas.text("Hello, world", -frame, 0, 0xFC00)
        matrix.load565(buffer)

    return rate(strip.show, draw)


def longest_stall(strip: Any) -> int:
    import asyncio

    async def draw() -> None:
        for level in range(3):
            strip.fill(level)
            await strip.show_async()

    async def watch() -> int:
        await strip.show_async()
        gc.collect()
        tasks = [asyncio.create_task(draw()) for _ in range(2)]
        longest = 0
        while not tasks[1].done():
            start = now()
            await asyncio.sleep(0)
            longest = max(longest, now() - start)
        start = now()
        await asyncio.sleep(0)
        return longest - (now() - start)  # less what a turn takes with no other task

    return asyncio.run(watch())


def peer_rainbow(strip: Any, frame: int) -> None:
    count = len(strip)
    if MICROPYTHON:
        for index in range(count):
            third, rise = divmod((index * 255 // count + frame) % 255, 85)
            rise *= 3
            fall = 255 - rise
            strip[index] = ((fall, rise, 0), (0, fall, rise), (rise, 0, fall))[third]
    else:
        from rainbowio import colorwheel

        strip[:] = [colorwheel(index * 256 // count + frame & 255) for index in range(count)]


def rainbow_rate(strip: Any) -> float:
    return rate(strip.show, lambda frame: strip.rainbow(frame / 100))


def frame_heap(strip: Any) -> int:
    def frame() -> None:
        stores(strip)
        strip[-1] = 0x102030
        strip.fill(0x102030)
        strip.fill(COLOR)
        strip.show()

    return allocated(frame)


def brightness_step(gammas: tuple[float, float]) -> float:
    """Sets two strips' brightness and shows them, less showing them alone."""
    strips = [
        icled.Strip(2 + i, 150, gamma=gamma, brightness=0.9, background=True)
        for i, gamma in enumerate(gammas)
    ]

    def step(change: float) -> None:
        for strip in strips:
            if change:
                strip.brightness -= change
            strip.show()

    def wait() -> None:
        for strip in strips:
            strip.wait()

    step(0.1)
    cost = once(lambda: step(0.1), wait) - once(lambda: step(0), wait)
    for strip in strips:
        strip.deinit()
    return cost / 2


def bus_rate() -> float:
    with icled.Bus(2, sense=2, background=True) as bus:
        for strip_id in range(1, 16):
            bus.strip(strip_id, 20).fill(COLOR)
        return rate(bus.show)


def bus_rainbow_rate(max_milliamps: int | None) -> float:
    """One rainbow moves along all the strips, so light moves from some of them to others."""
    with icled.Bus(2, sense=2, max_milliamps=max_milliamps, background=True) as bus:
        view = icled.View([bus.strip(strip_id, 20) for strip_id in range(1, 16)])
        return rate(bus.show, lambda frame: view.rainbow(frame / 50), 8)


def nothing_new(strips: int, **options: Any) -> float:
    with icled.Bus(2, sense=2, max_milliamps=900) as bus:
        for strip_id in range(1, strips + 1):
            bus.strip(strip_id, 8)
        return microseconds(lambda: bus.discover_new(**options))


def parallel_rate() -> float:
    strips = [icled.Strip(pin, 300, background=True) for pin in range(2, 10)]

    def show() -> None:
        for strip in strips:
            strip.show()

    result = rate(show)
    for strip in strips:
        strip.deinit()
    return result


def strip_bytes(count: int, setup: bool = False, **options: Any) -> int:
    """RAM that one more open strip takes, with its code already loaded."""
    for length in (1, count):  # the first loads code, and frees what an earlier strip left
        before = in_use()
        strip = icled.Strip(2, length, background=True, **options)
        if setup:
            strip.set_gain(1, 2, 3)
            strip.show()  # until then, the line holds a copy of the setup
        used = in_use() - before
        strip.deinit()
        del strip
    return used
