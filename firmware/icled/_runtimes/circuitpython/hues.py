"""Colours from hues."""

from ..._protocol.errors import check_hsv, check_turns


def hsv(
    hue: float, saturation: float = 1.0, value: float = 1.0, *, depth: int = 8
) -> tuple[int, int, int]:
    """Returns (r, g, b). The hue is in turns, so 0 and 1 are both red."""
    try:
        usual = -1e9 <= hue <= 1e9 and 0.0 <= saturation <= 1.0 and 0.0 <= value <= 1.0
    except TypeError:
        usual = False
    if not usual or (depth != 8 and depth != 16):
        saturation, value = check_hsv(hue, saturation, value, depth)
    top = value * ((1 << depth) - 1)
    span = top * saturation
    sixths = hue % 1 * 6
    sector = int(sixths)
    ramp = span * (sixths - sector)
    top += 0.5
    high, low = int(top), int(top - span)
    middle = int(top - ramp if sector & 1 else top - span + ramp)
    if 2 <= sector < 4:
        return (low, middle, high) if sector & 1 else (low, high, middle)
    if 4 <= sector < 6:
        return (high, low, middle) if sector & 1 else (middle, low, high)
    return (middle, high, low) if sector & 1 else (high, middle, low)


def wheel(position: float) -> tuple[int, int, int]:
    """Returns (r, g, b): red at 0, green at 85, blue at 170, and red again at 255."""
    if position.__class__ is not int:
        position = int(check_turns("position", position) // 1)
    rise = 3 * (position & 255)
    if rise < 255:
        return 255 - rise, rise, 0
    if rise < 510:
        return 0, 510 - rise, rise - 255
    return rise - 510, 0, 765 - rise
