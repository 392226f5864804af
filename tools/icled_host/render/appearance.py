"""How a chain looks on a screen."""

from icled_host.leds.chains import Color, Leds, WideLeds
from icled_host.leds.datasheets import GAIN_TABLE_MA

_DIMMEST, _DIM = 72, 112


def screen_colors(leds: Leds) -> list[Color]:
    """Light follows current, and a screen expects it gamma-encoded."""
    reference = leds.sheet.channel_ma
    if isinstance(leds, WideLeds):  # its rated current is far below its highest
        reference = max(GAIN_TABLE_MA[8], *(GAIN_TABLE_MA[max(gain)] for gain in leds.gains))
    scale = leds.full_scale * reference
    colors: list[Color] = []
    for index, color in enumerate(leds.colors):
        light = [
            level * full for level, full in zip(color, leds.channel_milliamps(index), strict=True)
        ]
        white = sum(light[3:])
        levels = [255 * min(1, (part + white) / scale) ** (1 / 2.2) for part in light[:3]]
        peak = max(levels)
        if 0 < peak < _DIM:  # a lit LED is plain to see, however dim
            lift = (_DIMMEST + peak * (_DIM - _DIMMEST) / _DIM) / peak
            levels = [level * lift for level in levels]
        colors.append(tuple(map(round, levels)))
    return colors


def caption(line: int | str, leds: Leds, steady: bool = False) -> str:
    """The line is a GPIO, or a capture's channel."""
    notes = [f"GPIO{line}" if isinstance(line, int) else line, f"{leds.part} x {leds.count}"]
    if leds.id:
        notes.append(f"ID {leds.id}")
    if steady:  # in a film, changing text would cost more than the LEDs
        return "  ".join(notes)
    notes.append(f"{leds.milliamps:.1f} mA")
    if any(leds.asleep):
        notes.append(f"{sum(leds.asleep)} asleep")
    return "  ".join(notes)
