"""Interrupts each drawing call with each other, wherever MicroPython lets a soft callback in."""

from array import array

import micropython

import icled

_COUNT = 6


def _calls(leds, depth, shade):
    """Each draws in colours of its own shade."""
    strip, view, matrix, mirrored = leds
    values = array("BH"[depth // 16], range(shade, shade + 3 * _COUNT))
    saved, words, color = array("BH"[depth // 16], values), bytes([shade] * 12), (shade, 1, 2)
    calls = {
        "matrix[x, y]": lambda: matrix.__setitem__((1, 1), color),
        "matrix.load565": lambda: matrix.load565(words),
        "mirrored fill": lambda: mirrored.fill(color, start=1),
    }
    for name, each in (("strip", strip), ("view", view), ("matrix", matrix)):
        calls[name + ".fill"] = lambda each=each: each.fill((shade + 0.0, 3, 4))
        calls[name + ".load"] = lambda each=each: each.load(values)
        calls[name + ".save"] = lambda each=each: each.save(saved)
        calls[name + ".fade"] = lambda each=each: each.fade(0.5)
        if each is not matrix:
            calls[name + "[i]"] = lambda each=each: each.__setitem__(0, color)
            calls[name + " slice"] = lambda each=each: _set_some(each, color)
            calls[name + " part"] = lambda each=each: each.fill(color, start=1, stop=4)
            calls[name + ".rotate"] = lambda each=each: each.rotate(2)
            calls[name + ".rainbow"] = lambda each=each: each.rainbow(shade / 99)
            calls[name + ".gradient"] = lambda each=each: each.gradient((color, 0xFF00), 0.4)
    return calls, saved


def _set_some(leds, color):
    leds[4:0:-2] = (color, color)


def _interrupted(instant, main, other):
    """Returns whether the main call lasted until that instant."""
    left = [instant, True]

    def tick(again):
        left[0] -= 1
        if left[1] and left[0]:
            micropython.schedule(again, again)
        elif left[1]:
            other()

    micropython.schedule(tick, tick)
    main()
    left[1] = False
    return left[0] <= 0


def spoilt(part, depth, first, step):
    """Returns the number of tries, and those that left what neither order of the two calls would.

    It tries every so many instants of each pair, from the first on.
    """
    strip = icled.Strip(2, _COUNT, part=part, depth=depth)
    view = icled.View(strip, range(_COUNT - 1, -1, -1))
    leds = strip, view, icled.Matrix(view, 3, 2), icled.View(strip, [(0, 5), (1, 4), (2, 3)])
    (mains, saved), (others, _) = _calls(leds, depth, 40), _calls(leds, depth, 80)
    start, tries, found = bytes(range(200, 200 + len(strip.buf))), 0, []

    def after(action):
        strip.buf[:] = start
        return action(), list(strip) + list(saved)

    for name, main in mains.items():
        for other_name, other in others.items():
            _, one = after(lambda a=main, b=other: (a(), b()))
            _, two = after(lambda a=main, b=other: (b(), a()))
            for instant in range(1 + (first + tries) % step, 999, step):
                lasted, got = after(lambda i=instant, a=main, b=other: _interrupted(i, a, b))
                if not lasted:
                    break
                tries += 1
                if not all(value in pair for value, pair in zip(got, zip(one, two))):
                    found.append((name, other_name, instant))
    strip.deinit()
    return tries, found[:20]
