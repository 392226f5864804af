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
WIDE = "C31212VGBCH04"
SHADED: Any = {"brightness": 0.5, "gamma": 2.2, "max_milliamps": 100000}


def microseconds(action: Any, before: Any = None, runs: int = 3) -> float:
    """The median of some runs, less the cost of timing an empty function."""
    return _median(action, before, runs) - _median(lambda: None, None, 3)


def _median(action: Any, before: Any, runs: int) -> float:
    times = []
    for _ in range(runs):
        gc.collect()
        if before:
            before()
        start = _now()
        action()
        times.append(_now() - start)
    return sorted(times)[runs // 2]


def _now() -> int:
    return int(board_time.ticks_us() if MICROPYTHON else time.monotonic_ns() // 1000)


def free() -> int:
    gc.collect()
    return int(board_gc.mem_free())


def peer(count: int, brightness: float = 1) -> Any:
    if MICROPYTHON:
        import machine
        import neopixel

        return neopixel.NeoPixel(machine.Pin(15), count)
    import adafruit_pixelbuf
    import digitalio
    import microcontroller
    import neopixel_write

    class Peer(adafruit_pixelbuf.PixelBuf):  # type: ignore[misc]
        def _transmit(self, buffer: Any) -> None:
            neopixel_write.neopixel_write(self.pin, buffer)

        def write(self) -> None:
            self.show()

    pixels = Peer(count, byteorder="GRB", brightness=brightness)
    pixels.pin = digitalio.DigitalInOut(microcontroller.pin.GPIO15)
    pixels.pin.switch_to_output()
    return pixels


def _peer_rainbow(pixels: Any, frame: int) -> None:
    count = len(pixels)
    if MICROPYTHON:
        for index in range(count):
            third, rise = divmod((index * 255 // count + frame) % 255, 85)
            rise *= 3
            fall = 255 - rise
            pixels[index] = ((fall, rise, 0), (0, fall, rise), (rise, 0, fall))[third]
    else:
        from rainbowio import colorwheel

        pixels[:] = [colorwheel(index * 256 // count + frame & 255) for index in range(count)]


def stores(pixels: Any) -> None:
    color = COLOR
    for index in range(len(pixels)):
        pixels[index] = color


def rate(show: Any, draw: Any = None, frames: int = 8) -> float:
    """Frames a second, from one return of show() to a later one, once the queue is full."""
    gc.collect()
    for frame in range(-3, frames):
        if frame == 0:
            start = _now()
        if draw:
            draw(frame)
        show()
    return frames * 1e6 / (_now() - start)


def allocated(strip: Any) -> int:
    strip.show()
    before = free()
    gc.disable()
    stores(strip)
    strip[-1] = 0x102030
    strip.fill(0x102030)
    strip.fill(COLOR)
    strip.show()
    used = before - int(board_gc.mem_free())
    gc.enable()
    return used


def _basics(pixels: Any, wait: Any) -> dict[str, float]:
    return {
        "fill": microseconds(lambda: pixels.fill(COLOR)),
        "stores": microseconds(lambda: stores(pixels)),
        "show": microseconds(pixels.write if wait is None else pixels.show, wait),
    }


def peer_figures() -> dict[str, float]:
    pixels = peer(300)
    figures = _basics(pixels, None)
    figures["rate"] = rate(pixels.write, frames=4)
    figures["rainbow"] = rate(pixels.write, lambda frame: _peer_rainbow(pixels, frame), 3)
    figures["shaded"] = figures["show"]
    if not MICROPYTHON:
        pixels.brightness = 0.5
        figures["shaded"] = microseconds(pixels.write)
        pixels.pin.deinit()
    return figures


def strip_figures(count: int) -> dict[str, float]:
    with icled.Strip(2, count) as strip:
        figures = _basics(strip, strip.wait)
        if count == 300:
            figures["rate"] = rate(strip.show)
            strip.rainbow()
            figures["rainbow"] = rate(strip.show, lambda frame: strip.rainbow(frame / 100))
            rgb = bytearray(900)
            figures["load"] = microseconds(lambda: strip.load(rgb))
            figures["rotate"] = microseconds(strip.rotate)
            figures["draw"] = microseconds(strip.rainbow)
            figures["fade"] = microseconds(lambda: strip.fade(0.9))
            figures["heap"] = allocated(strip)
    with icled.Strip(2, count, **SHADED) as strip:
        strip.rainbow()
        figures["shaded"] = microseconds(strip.show, strip.wait)
        if count == 300:
            figures["shaded rainbow"] = rate(strip.show, lambda frame: strip.rainbow(frame / 100))
            strip.max_milliamps = 200
            figures["heap"] = max(figures["heap"], allocated(strip))
    return figures


def wide_figures() -> dict[str, float]:
    with icled.Strip(2, 430, part=WIDE) as strip:
        strip.rainbow()
        return {
            "rate": rate(strip.show, frames=4),
            "rainbow": rate(strip.show, lambda frame: strip.rainbow(frame / 100), 4),
        }


def bus_rate() -> float:
    with icled.Bus(2) as bus:
        for strip_id in range(1, 16):
            bus.strip(strip_id, 20).fill(COLOR)
        return rate(bus.show, frames=4)


def parallel_rate() -> float:
    strips = [icled.Strip(pin, 300) for pin in range(2, 10)]

    def show() -> None:
        for strip in strips:
            strip.show()

    result = rate(show, frames=4)
    for strip in strips:
        strip.deinit()
    return result


def strip_bytes(count: int, setup: bool = False, **options: Any) -> int:
    """RAM that one more open strip takes, with its code already loaded."""
    for _ in range(2):
        before = free()
        strip = icled.Strip(2, count, **options)
        if setup:
            strip.set_gain(1, 2, 3)
        strip.show()
        strip.wait()
        used = before - free()
        strip.deinit()
        del strip
    return used
