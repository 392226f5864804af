"""What a burst of bits meant. A model of the LEDs takes it, and is then read back."""

from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import sub
from typing import Any, NamedTuple

from icled_host.leds.chains import SETUP_FLAGS, AdvancedLeds, Leds, WideLeds, whole_bytes
from icled_host.leds.datasheets import GAIN_TABLE_MA, Datasheet, find_datasheet

GainLayout = tuple[str, str | None]
# Those that a frame's length tells apart.
GAIN_LAYOUTS: list[GainLayout] = [
    ("after", None),
    ("none", None),
    ("after", "trailing"),
    ("each", None),
]
_FEWEST_TO_COMPARE = 24  # bytes; fewer can be alike by chance


@dataclass
class Event:
    time: float  # in nanoseconds
    kind: str
    details: dict[str, Any] = field(default_factory=dict)
    leds: Leds | None = None  # as a frame left them
    unlisted: int = 0  # how many more violations of its kind this one stands for


class Reading(NamedTuple):
    events: list[Event]
    problem: str | None


def _frame(time: float, leds: Leds) -> list[Event]:
    if not leds.reached:
        return []
    colors, shift = leds.colors[: leds.reached], 8 * (leds.full_scale > 255)
    details: dict[str, Any] = {
        "format": "RGB16" if shift else "RGBW"[: len(leds.sheet.order)],
        "count": len(colors),
        "colors": [bytes(level >> shift for level in color[:3]).hex() for color in colors],
    }
    if shift:
        details["colors16"] = ["".join(f"{level:04x}" for level in color) for color in colors]
    if details["format"] == "RGBW":
        details["white"] = [color[3] for color in colors]
    return [Event(time, "frame", details, leds)]


def read_colors(time: float, bits: bytes, sheet: Datasheet) -> Reading:
    leds = Leds(sheet, len(bits) // sheet.bits)
    problem = leds.latch(bits)
    return Reading(_frame(time, leds), problem)


def as_rgbw(sheet: Datasheet) -> Datasheet:
    return sheet if sheet.bits == 32 else replace(find_datasheet("RGBW"), timing=sheet.timing)


def bits_by_likeness(bits: bytes) -> int | None:
    """Returns 24 or 32, if only LEDs of so many bits would be much like their neighbours."""
    data = whole_bytes(bits, 8, len(bits))
    if len(data) < _FEWEST_TO_COMPARE:
        return None
    rgb, rgbw = (sum(map(abs, map(sub, data[:-4], data[size:]))) for size in (3, 4))
    return 24 if 2 * rgb < rgbw else 32 if 2 * rgbw < rgb else None


def read_beginning(bits: bytes, sheet: Datasheet, layout: GainLayout) -> dict[str, Any]:
    """The colours of the whole LEDs in a frame whose end is missing."""
    wide = sheet.bits == 48
    found = (read_wide(0, bits, sheet, [layout]) if wide else read_colors(0, bits, sheet)).events
    return found[0].details if found and found[0].kind == "frame" else {}


def read_sleep(time: float, bits: bytes, sheet: Datasheet) -> Reading:
    leds = AdvancedLeds(sheet, len(bits) // 24)
    problem = leds.latch(bits)
    details = {"count": leds.count, "asleep": sum(leds.asleep)}
    colors = {"colors": [bytes(color).hex() for color in leds.colors]}
    return Reading([Event(time, "sleep", details | colors, leds if leds.count else None)], problem)


def read_setup(time: float, bits: bytes, sheet: Datasheet) -> Reading:
    leds = AdvancedLeds(sheet, len(bits) // 24)
    leds.expects_setup = True
    problem = leds.latch(bits)
    words = [
        {"word": f"{word:06x}", "gain": list(gain), "pwm_hz": pwm_hz}
        | {name: bool(word & mask) for name, mask in SETUP_FLAGS.items()}
        for word, gain, pwm_hz in zip(leds.setup_words, leds.gains, leds.pwm_hz, strict=True)
    ]
    return Reading([Event(time, "setup", {"count": len(words), "words": words})], problem)


def read_wide(time: float, bits: bytes, sheet: Datasheet, layouts: list[GainLayout]) -> Reading:
    """Takes the first layout that fits. If none does, the first has its say."""
    for position, pad in [*layouts, layouts[0]]:
        leds = WideLeds(sheet, len(bits) // 48, gain_position=position, gain_pad=pad)
        if not (problem := leds.latch(bits)):
            break
    events = _frame(time, leds)
    if not problem and position != "none":
        for gain, run in groupby(leds.gains[: leds.reached]):
            milliamps = [GAIN_TABLE_MA[code] for code in gain]
            details = {"gain": list(gain), "milliamps": milliamps, "count": len(list(run))}
            events.append(Event(time, "gain", details | {"position": position, "pad": pad}))
    return Reading(events, problem)
