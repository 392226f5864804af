"""What the models know of each part. Times are in nanoseconds."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from icled_host.errors import UsageError

US = 1000.0


class Limit(NamedTuple):
    low: float
    nominal: float
    high: float

    def allows(self, time: float) -> bool:
        return self.low - 0.01 <= time <= self.high + 0.01  # times are floats

    def widened(self, slack: float) -> "Limit":
        return Limit(self.low - slack, self.nominal, self.high + slack)


def within_percent(nominal: float, percent: float) -> Limit:
    return Limit(nominal * (1 - percent / 100), nominal, nominal * (1 + percent / 100))


@dataclass(frozen=True)
class BitTiming:
    """A 0 is short high then long low; a 1 is long high then short low."""

    short: Limit
    long: Limit
    reset: float
    lows: tuple[Limit, Limit] | None = None  # of a 0 and a 1, where they have their own limits

    @property
    def limits(self) -> dict[str, Limit]:
        after_zero, after_one = self.lows or (self.long, self.short)
        return {"T0H": self.short, "T0L": after_zero, "T1H": self.long, "T1L": after_one}

    @property
    def threshold(self) -> float:
        """A longer high is a 1."""
        return min((self.short.nominal + self.long.nominal) / 2, 0.95 * self.long.low)


_BRIGHTEK_24 = BitTiming(Limit(150, 300, 450), Limit(750, 900, 1050), 250 * US)
_BRIGHTEK_48 = BitTiming(within_percent(240, 10), within_percent(480, 10), 80 * US)
# Later editions of the WS2812B's datasheet agree on these highs. The lows span all of them.
_WS2812B_LOWS = (Limit(580, 900, 1600), Limit(220, 300, 1000))
_WS2812B = BitTiming(Limit(220, 300, 380), Limit(580, 900, 1000), 280 * US, _WS2812B_LOWS)
_SHORT_LOWS = (Limit(580, 900, 1000), Limit(220, 300, 420))
_WORLDSEMI = BitTiming(_WS2812B.short, _WS2812B.long, 280 * US, _SHORT_LOWS)
_SK6812_LOWS = (Limit(800, 900, 1600), Limit(200, 300, 1000))
_SK6812 = BitTiming(Limit(200, 300, 400), Limit(580, 900, 1000), 80 * US, _SK6812_LOWS)
_EARLY_LOWS = (Limit(700, 850, 1000), Limit(300, 450, 600))
_EARLY_WS2812B = BitTiming(Limit(250, 400, 550), Limit(650, 800, 950), 50 * US, _EARLY_LOWS)

GAIN_TABLE_MA = (
    *(0.71, 1.07, 1.46, 1.81, 2.18, 2.55, 2.94, 3.30, 3.63, 3.98, 4.36, 4.74, 5.11, 5.48, 5.87),
    *(6.24, 6.47, 6.83, 7.22, 7.60, 7.96, 8.34, 8.73, 9.08, 9.40, 9.77, 10.15, 10.54, 10.90),
    *(11.27, 11.67, 12.00),
)
SLEEP_MA = 0.005
FEEDBACK_US = {5: 10, 12: 20, 20: 40}  # an LED's rated mA, and the width of its answer


@dataclass(frozen=True)
class Datasheet:
    name: str
    bits: int
    timing: BitTiming
    channel_ma: float
    idle_ma: float
    pwm_hz: tuple[int, ...] = ()  # only parts with the advanced function mode have a choice
    ids: bool = False
    sleeps: bool = False  # by a command
    order: str = "GRB"


DATASHEETS = (
    Datasheet("N0M66S78ICSV", 24, _BRIGHTEK_24, 12, 0.5, (1250, 2500, 10000, 20000), True, True),
    Datasheet("N0M59S10IC", 24, _BRIGHTEK_24, 12, 2, (1250, 2500, 5000, 10000), True),
    Datasheet("N0M59S12ICSV", 24, _BRIGHTEK_24, 5, 2, (1250, 2500, 5000, 10000)),
    Datasheet("N0M66S12IC", 48, _BRIGHTEK_48, 12, 1, order="RGB"),
    Datasheet("C31212VGBCH04", 48, _BRIGHTEK_48, 12, 0.7, order="RGB"),
    Datasheet("SK9814", 48, _BRIGHTEK_48, 12, 1),
    Datasheet("WS2812B", 24, _WS2812B, 20, 1),
    Datasheet("ARGB_GEN2", 24, _BRIGHTEK_24, 12, 1, (1250, 2500, 10000, 20000), True),
    Datasheet(
        "SK6112-RG", 24, _BRIGHTEK_24, 12.8, 1.2, (1250, 2500, 10000, 20000), True, True, "RGB"
    ),
    Datasheet("SK6812", 24, _SK6812, 20, 1),
    Datasheet("WS2811", 24, _WORLDSEMI, 18.5, 1, order="RGB"),
    Datasheet("WS2812C", 24, _WORLDSEMI, 5, 1),
    Datasheet("WS2812D", 24, _WS2812B, 18, 1, order="RGB"),
    Datasheet("WS2812E", 24, _WS2812B, 17, 1),
    Datasheet("WS2813", 24, _WORLDSEMI, 18, 0.7),
    Datasheet("WS2815", 24, _WORLDSEMI, 15, 2.1),
    Datasheet("SK6812RGBW", 32, _SK6812, 20, 1, order="GRBW"),
    Datasheet("WS2814", 32, _WS2812B, 20, 1, order="WRGB"),
)

# The driver has no part of these names; icled.neopixel and other controllers drive them.
_HALF_SPEED = BitTiming(Limit(440, 600, 760), Limit(1160, 1800, 2000), 280 * US)
MODELS = (
    *DATASHEETS,
    Datasheet("RGBW", 32, _WS2812B, 20, 1, order="GRBW"),
    Datasheet("WS2811_400KHZ", 24, _HALF_SPEED, 20, 1),
    Datasheet("WS2812B_EARLY", 24, _EARLY_WS2812B, 20, 1),
)


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).upper().replace("O", "0")


def find_datasheet(part: str) -> Datasheet:
    wanted = re.sub("^(WS2812|NE0PIXELS?)$", "WS2812B", _key(part))
    wanted = re.sub("^SK6112$", "SK6112RG", wanted)
    for sheet in MODELS:
        if _key(sheet.name) == wanted:
            return sheet
    known = ", ".join(sheet.name for sheet in MODELS)
    raise UsageError(f"unknown part {part!r}; the parts are {known}")
