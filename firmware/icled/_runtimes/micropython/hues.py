"""Colours from hues."""

from micropython import const

from ..._protocol.errors import check_hsv, check_turns

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython
    from .viper import object

_int = int  # a global is found faster than a builtin


@micropython.viper
def _mix(phase: int, top: int, span: int, shift: int) -> object:
    """The phase runs through six sectors of 1 << 19. Levels have `shift` bits of fraction."""
    rest = phase & 0x7FFFF
    ramp = ((span >> 11) * rest >> 8) + ((span & 0x7FF) * rest >> 19)
    top += 1 << shift - 1
    high = top >> shift
    low = top - span >> shift
    sector = phase >> 19
    middle = (top - ramp if sector & 1 else top - span + ramp) >> shift
    if sector < 2:
        return (middle, high, low) if sector else (high, middle, low)
    if sector < 4:
        return (low, middle, high) if sector & 1 else (low, high, middle)
    return (high, low, middle) if sector & 1 else (middle, low, high)


@micropython.native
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
    # Each float operation allocates, so the rest is in integers.
    top = value * (4177920.0 if depth == 8 else 4194240.0)  # full scale, in 22 bits
    phase = _int(hue % 1.0 * 3145728.0) % 3145728
    return _mix(phase, _int(top), _int(top * saturation), 22 - depth)


@micropython.native
def wheel(position: float) -> tuple[int, int, int]:
    """Returns (r, g, b): red at 0, green at 85, blue at 170, and red again at 255."""
    if position.__class__ is not _int:
        position = _int(check_turns("position", position) // 1)
    rise = 3 * (position & 255)
    _ = (rise,)  # keeps the heap's search short, as in editing.py
    if rise < 255:
        return 255 - rise, rise, 0
    if rise < 510:
        return 0, 510 - rise, rise - 255
    return rise - 510, 0, 765 - rise
