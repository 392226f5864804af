"""Makes one call of draw, from plain data to plain data. Runs on every runtime."""

from array import array

import icled
from icled import draw


class Bars:
    """A font as font_to_py makes them, with one glyph."""

    def __init__(self, bitmap, height, width, by_rows, reverse):
        self.get_ch = lambda _: (memoryview(bitmap), height, width)
        self.hmap, self.reverse = lambda: by_rows, lambda: reverse


def on_screen(width, height, depth, wiring, before, name, arguments):
    """The screen is on two strips of different orders. Its first place is a gap, and its last has
    a mirror. Returns the call's result, the picture, and whether the mirror has followed.
    """
    count = width * height
    strips = [
        icled.Strip(9, count // 2, part="SK9814", depth=depth),
        icled.Strip(10, count - count // 2 + 1, part="SK9814", depth=depth, order="BRG"),
    ]
    leds = icled.View(strips)
    if wiring is None:
        leds = icled.View(leds, [None] + list(range(1, count - 1)) + [(count - 1, count)])
    screen = icled.Matrix(leds, width, height, **(wiring or {"serpentine": False}))
    picture = array("BH"[depth // 16], before)
    screen.load(picture)
    if name == "picture":
        arguments["buffer"] = array("BH"[depth // 16], arguments["buffer"])
    elif "font" in arguments:
        font = arguments["font"]
        arguments["font"] = getattr(draw, font) if isinstance(font, str) else Bars(*font)
    result = getattr(draw, name)(screen, **arguments)
    screen.save(picture)
    return result, list(picture), wiring is not None or strips[1][-1] == strips[1][-2]
