"""The loops that shade colours to 16-bit levels."""

from micropython import const

from .shading import microamps_of

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython  # viper.pyi explains `+ 0` and other odd habits
    from .viper import object, ptr8, ptr16


@micropython.viper
def shade(tone: object, target: object, source: object, rated: object) -> int:
    """As Tone.shade(), but the target's levels have 16 bits, and the source's 8 or 16.

    A 16-bit value v lies at v / 257 on the curve, between two of its entries.
    """
    curve, factors = tone.settings
    to = ptr8(target)
    origin = ptr8(source)
    levels = ptr16(curve)
    count = int(len(target)) >> 1
    available = int(len(source))
    wide = available >= (count << 1)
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
                value = (origin[at << 1] << 8) | origin[(at << 1) + 1]
                entry = (value - (value >> 8)) >> 8
                rest = value - entry * 257
                level = levels[entry + 0]
                if rest:
                    level += (levels[entry + 1] - level) * rest // 257
            else:
                level = levels[origin[at]]
            level = (level * factor) >> 15
            to[at << 1] = level >> 8
            to[(at << 1) + 1] = level
            subtotal += level
            at += 3
        if rated:
            total += int(microamps_of(subtotal, rated[channel], 65535))
        channel += 1
    return total
