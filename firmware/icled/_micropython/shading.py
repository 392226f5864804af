"""The loops between stored colours and the wire: shading, the budget, dithering and layouts."""

from array import array

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._micropython import viper as micropython
    from .viper import object, ptr8, ptr16


_len = len  # a global is found faster than a builtin
_LINEAR = array("H", range(0, 65536, 257))


class Tone:
    def __init__(self, curve: array[int] | None, factors: Sequence[int], _: object) -> None:
        self._settings = (curve or _LINEAR, factors)

    @micropython.viper
    def shade(self, target: object, source: object, width: int, microamps: object) -> object:
        curve, factors = self._settings
        if width != 1:
            return _shade16(target, source, curve, factors, microamps)
        count = int(_len(target))
        if count > int(_len(source)):
            count = 0
        return _shade8(count - count % 3, 0, target, source, curve, factors, microamps)


@micropython.viper
def _load(total: int, microamps: int, full: int) -> int:
    """In two steps, rounding up, to stay within 31 bits."""
    return total // full * microamps + (total % full * microamps + full - 1) // full


@micropython.viper
def _shade8(
    at: int, level: int, to: ptr8, origin: ptr8, curve: object, factors: object, microamps: object
) -> int:
    """Only the first arguments get registers, so they are what the loop uses most."""
    levels = ptr16(curve)
    # Three channels a turn: the loop's own upkeep costs as much as one of them.
    factor0, factor1, factor2 = int(factors[0]), int(factors[1]), int(factors[2])
    sum0 = sum1 = sum2 = 0
    while at:
        at -= 1
        level = levels[origin[at]] * factor2 >> 23
        to[at] = level
        sum2 += level
        at -= 1
        level = levels[origin[at]] * factor1 >> 23
        to[at] = level
        sum1 += level
        at -= 1
        level = levels[origin[at]] * factor0 >> 23
        to[at] = level
        sum0 += level
    if not microamps:
        return 0
    return (
        int(_load(sum0, microamps[0], 255))
        + int(_load(sum1, microamps[1], 255))
        + int(_load(sum2, microamps[2], 255))
    )


@micropython.viper
def _shade16(
    target: object, source: object, curve: object, factors: object, microamps: object
) -> int:
    to = ptr8(target)
    origin = ptr8(source)
    levels = ptr16(curve)
    count = int(len(target)) >> 1
    available = int(len(source))
    wide = available >= count << 1
    if available < count:
        return 0
    total = 0
    channel = 0
    while channel < 3:
        factor = int(factors[channel])
        subtotal = 0
        at = channel
        while at < count:
            if wide:
                value = origin[at << 1] << 8 | origin[(at << 1) + 1]
                entry = (value - (value >> 8)) >> 8
                rest = value - entry * 257
                level = levels[entry + 0]
                if rest:
                    level += (levels[entry + 1] - level) * rest // 257
            else:
                level = levels[origin[at]]
            level = level * factor >> 15
            to[at << 1] = level >> 8
            to[(at << 1) + 1] = level
            subtotal += level
            at += 3
        if microamps:
            total += int(_load(subtotal, microamps[channel], 65535))
        channel += 1
    return total


@micropython.viper
def measure(levels: object, microamps: object) -> int:
    level = ptr8(levels)
    end = int(len(levels))
    total = 0
    channel = 0
    while channel < 3:
        subtotal = 0
        at = channel
        while at < end:
            subtotal += level[at]
            at += 3
        total += int(_load(subtotal, microamps[channel], 255))
        channel += 1
    return total


@micropython.viper
def weigh(levels: object, words: object) -> int:
    level = ptr8(levels)
    word = ptr8(words)
    at = int(len(levels))
    total = 0
    if at <= int(len(words)):
        while at:
            at -= 1
            total += level[at] * (31 + (word[at] & 31))
    return total


@micropython.viper
def scale(buffer: object, factor: int, width: int) -> int:
    data = ptr8(buffer)
    at = int(len(buffer))
    if width == 2:
        at &= -2
        while at:
            at -= 2
            value = (data[at] << 8 | data[at + 1]) * factor >> 15
            data[at] = value >> 8
            data[at + 1] = value
    else:
        while at:
            at -= 1
            data[at] = data[at] * factor >> 15
    return 0


@micropython.viper
def dither(target: object, wide: object, errors: object, carried: object) -> int:
    to = ptr8(target)
    origin = ptr8(wide)
    before = ptr8(errors)
    after = ptr8(carried)
    at = int(len(target))
    if at << 1 > int(len(wide)) or at > int(len(errors)) or at > int(len(carried)):
        return 0
    while at > 2:
        third = second = -1  # the exact levels of the LED's channels so far
        done = at - 3
        while at > done:
            at -= 1
            exact = origin[at << 1] * 255 + origin[(at << 1) + 1]  # 65535 is 255 steps
            twin = done + 2 if exact == third else done + 1 if exact == second else at
            level = exact + before[twin]
            to[at] = level >> 8
            after[at] = level
            if third < 0:
                third = exact
            else:
                second = exact
    return 0


@micropython.viper
def weave(frame: object, count: int, gain: int, bits: int, each: int) -> int:
    data = ptr8(frame)
    end = int(len(frame)) - 4
    if count < 1 or count > end >> 2 or bits < 1 or bits > 16:
        return 0
    read = end - 6 * count
    if read < 4:
        return 0
    at = 4
    pending = 0 if each else gain
    held = 0 if each else bits
    left = 6
    while read < end:
        pending = pending << 8 | data[read]
        held += 8
        read += 1
        left -= 1
        if each and not left:
            pending = pending << bits | gain
            held += bits
            left = 6
        while held >= 8 and at < end:
            held -= 8
            data[at] = pending >> held
            at += 1
    if at < end:
        data[at] = pending << (8 - held)
    return 0
