"""Kernels of the 48-bit family. _kernels_viper.py gives the conventions."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    # Viper's own type names. Its `object` takes any operation.
    from typing import Any as object

    ptr8: object


@micropython.viper
def shade16(
    target: object, source: object, table: object, microamps: object, _measure: object
) -> int:
    """Writes 16-bit levels for 8-bit or 16-bit values. Returns their microamps, rounded up.

    Entry k of the table is the level of the value 257 * k; values between are interpolated.
    """
    to = ptr8(target)
    origin = ptr8(source)
    levels = ptr8(table)
    count = int(len(target)) >> 1
    wide = int(len(source)) >= count << 1
    if int(len(source)) < count or int(len(table)) < 512 or int(len(microamps)) != 3:
        return 0
    total = 0
    channel = 0
    while channel < 3:
        subtotal = 0
        at = channel
        while at < count:
            if wide:
                value = origin[at << 1] << 8 | origin[(at << 1) + 1]
                entry = (value - (value >> 8)) >> 8
                rest = value - entry * 257
            else:
                entry = origin[at]
                rest = 0
            entry <<= 1
            level = levels[entry] << 8 | levels[entry + 1]
            if rest:
                level += ((levels[entry + 2] << 8 | levels[entry + 3]) - level) * rest // 257
            to[at << 1] = level >> 8
            to[(at << 1) + 1] = level
            subtotal += level
            at += 3
        full = int(microamps[channel])
        total += subtotal // 65535 * full + (subtotal % 65535 * full + 65534) // 65535
        channel += 1
    return total
