"""Buffers cross to the host's MicroPython as copies, so save() has to be called on its side."""

from array import array


def saved(leds, count):
    buffer = array("H", [7] * 3 * count) if leds.depth == 16 else bytearray(b"\7" * 3 * count)
    leds.save(buffer)
    return [tuple(buffer[at : at + 3]) for at in range(0, 3 * count, 3)]


def save_into_own_buf(strip):
    strip.save(strip.buf)


def save_into_constant(leds, count):
    leds.save(memoryview(bytes(3 * count)))
