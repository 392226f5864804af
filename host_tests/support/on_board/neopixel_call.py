"""Runs a seeded random program on a neopixel module. Runs on every runtime."""

import sys

_MICROPYTHON = sys.implementation.name == "micropython"


class _Chance:
    def __init__(self, seed):
        self._state = seed + 1

    def below(self, limit):
        self._state = (self._state * 75 + 74) % 65537
        return self._state % limit

    def pick(self, *choices):
        return choices[self.below(len(choices))]

    def value(self):
        return self.pick(self.below(256), self.below(256), self.below(256), self.below(900) - 200)

    def color(self):
        size = self.pick(3, 4, 4, 3, 4, 2)
        values = [self.value() for _ in range(size)]
        grey = (self.below(256),) * 3
        return self.pick(
            tuple(values), values, tuple(values), grey, self.below(65537) * 251, (1.5,) * 4
        )


def _open(module, pin, chance):
    count, bpp = 1 + chance.below(6), chance.pick(3, 4)
    if not _MICROPYTHON:
        order = chance.pick(None, module.RGB, module.GRB, module.RGBW, module.GRBW, (2, 0, 1))
        options = {"brightness": chance.pick(1, 0.3), "auto_write": chance.pick(False, False, True)}
        return module.NeoPixel(pin, count, bpp=bpp, pixel_order=order, **options)

    class Mirrored(module.NeoPixel):
        ORDER = (2, 1, 0, 3)

        def __setitem__(self, index, color):
            super().__setitem__(self.n - 1 - index, color)

    return chance.pick(module.NeoPixel, Mirrored)(pin, count, bpp, chance.pick(1, 1, 0))


def _step(pixels, chance):
    kind, index = chance.below(8), chance.below(2 * len(pixels) + 2) - len(pixels) - 1
    if kind < 3:
        pixels[index] = chance.color()
    elif kind == 3:
        pixels.fill(chance.color())
    elif kind == 4:
        return pixels[index], pixels.n, pixels.bpp
    elif kind == 5 and _MICROPYTHON:
        pixels.ORDER = chance.pick((0, 1, 2, 3), [1, 2, 0, 3])
    elif kind == 6 and _MICROPYTHON:
        pixels.buf = bytearray([chance.below(256) for _ in pixels.buf])
    elif kind == 5:
        pixels.brightness = chance.below(12) / 10
    elif kind == 6:
        pixels[::2] = [chance.color() for _ in range(0, len(pixels), 2)]
    else:
        pixels.write()
    return None


def run(module, pin, seed, pause):
    """Returns what each step gave or raised. pause(pixels) lets a frame end."""
    chance = _Chance(seed)
    pixels = _open(module, pin, chance)
    outcomes = []
    for _ in range(14):
        try:
            outcomes.append(_step(pixels, chance))
        except (IndexError, TypeError, ValueError) as error:
            outcomes.append(type(error).__name__)
        pause(pixels)
    pixels.write()
    pause(pixels)
    outcomes.append(list(pixels))
    if not _MICROPYTHON:
        outcomes.append(repr(pixels))
        pixels.deinit()
    return outcomes
