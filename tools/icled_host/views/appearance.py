"""How a chain looks on a screen."""

from icled_host.leds.chains import Color, Leds, WideLeds
from icled_host.leds.datasheets import GAIN_TABLE_MA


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
        colors.append(
            tuple(round(255 * min(1, (part + white) / scale) ** (1 / 2.2)) for part in light[:3])
        )
    return colors


def caption(gpio: int, leds: Leds) -> str:
    notes = [f"GPIO{gpio}", f"{leds.part} x {leds.count}"]
    if leds.id:
        notes.append(f"ID {leds.id}")
    notes.append(f"{leds.milliamps:.1f} mA")
    if any(leds.asleep):
        notes.append(f"{sum(leds.asleep)} asleep")
    return "  ".join(notes)
