"""Kernels of brightness, gamma and the budget. _kernels_viper.py gives the conventions."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    # Viper's own type names. Its `object` takes any operation.
    from typing import Any as object

    ptr8: object


@micropython.viper
def scale(buffer: object, factor: int, width: int) -> int:
    """Multiplies every channel by factor / 2 ** 15, rounding down."""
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
def shade8(target: object, source: object, table: object, words: object, _measure: object) -> int:
    """Writes each level's high byte from the table. Returns the sum of level * (31 + gain).

    `words` holds one setup word for all LEDs, or one for each. Here the sum is too cheap to skip.
    """
    to = ptr8(target)
    origin = ptr8(source)
    levels = ptr8(table)
    gains = ptr8(words)
    at = int(len(target))
    word_bytes = int(len(words))
    if at > int(len(source)) or int(len(table)) < 512 or word_bytes < 3:
        return 0
    total = 0
    if word_bytes >= at:
        while at:
            at -= 1
            level = levels[origin[at] << 1]
            to[at] = level
            total += level * (31 + (gains[at] & 31))
        return total
    end = at
    channel = 0
    while channel < 3:
        subtotal = 0
        at = channel
        while at < end:
            level = levels[origin[at] << 1]
            to[at] = level
            subtotal += level
            at += 3
        total += subtotal * (31 + (gains[channel] & 31))
        channel += 1
    return total
