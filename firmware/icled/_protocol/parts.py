"""The LED parts, as data. docs/protocol.md gives the source of each figure."""

from collections import namedtuple

from .errors import UnsupportedError

DEFAULT = "N0M66S78ICSV"
MAX_LEDS = 8192
# A WS2812B's microamps. LEDs that have no name and have not answered count as that, which is more.
PLAIN_MICROAMPS, PLAIN_IDLE = 20000, 1000

FEEDBACK = "feedback"
SETUP = "setup"
IDS = "strip IDs"
SLEEP = "sleep command"
RGBW_HINT = "; for RGBW LEDs, use (r, g, b) with part='SK6812RGBW' or 'WS2814', or icled.neopixel"

const = bool  # the boards' compilers know const(), and then drop what is only for types
TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .types import Part as Part
else:
    Part = namedtuple(
        "Part",
        ("name", "bits", "order", "rated", "idle_microamps", "pwm_hz", "abilities"),
    )


def all_parts() -> tuple[Part, ...]:
    """A table that stayed in RAM would take twice as much as this code."""
    to_10k, to_20k = (1250, 2500, 5000, 10000), (1250, 2500, 10000, 20000)
    return (
        Part(DEFAULT, 24, "GRB", 12000, 500, to_20k, (FEEDBACK, SETUP, IDS, SLEEP)),
        Part("N0M59S10IC", 24, "GRB", 12000, 2000, to_10k, (FEEDBACK, SETUP, IDS)),
        Part("N0M59S12ICSV", 24, "GRB", 5000, 2000, to_10k, (FEEDBACK, SETUP)),
        Part("N0M66S12IC", 48, "RGB", 12000, 1000, (), ()),
        Part("C31212VGBCH04", 48, "RGB", 12000, 700, (), ()),
        Part("SK9814", 48, "GRB", 12000, 1000, (), ()),
        Part("WS2812B", 24, "GRB", PLAIN_MICROAMPS, PLAIN_IDLE, (), ()),
        Part("ARGB_GEN2", 24, "GRB", 12000, 1000, to_20k, (FEEDBACK, SETUP, IDS)),
        Part("SK6112-RG", 24, "RGB", 12800, 1200, to_20k, (FEEDBACK, SETUP, IDS, SLEEP)),
        Part("SK6812", 24, "GRB", 20000, 1000, (), ()),
        Part("WS2811", 24, "RGB", 18500, 1000, (), ()),
        Part("WS2812C", 24, "GRB", 5000, 1000, (), ()),
        Part("WS2812D", 24, "RGB", 18000, 1000, (), ()),
        Part("WS2812E", 24, "GRB", 17000, 1000, (), ()),
        Part("WS2813", 24, "GRB", 18000, 700, (), ()),
        Part("WS2815", 24, "GRB", 15000, 2100, (), ()),
        Part("SK6812RGBW", 32, "GRBW", 20000, 1000, (), ()),
        Part("WS2814", 32, "WRGB", 20000, 1000, (), ()),
    )


_opened: list[Part] = []  # a table for each of a screen's strips would leave holes in the heap


def _key(name: str) -> str:
    return "".join(name.upper().replace("O", "0").replace("-", " ").replace("_", " ").split())


def find(name: str) -> Part:
    """Takes any case and spacing, and the letter O for a zero."""
    for part in _opened:
        if part.name == name:
            return part
    for part in all_parts():
        if part.name == name:
            _opened.append(part)
            return part
    wanted = _key(str(name))
    if wanted in ("WS2812", "NE0PIXEL", "NE0PIXELS"):
        wanted = "WS2812B"
    elif wanted == "SK6112":
        wanted = "SK6112RG"
    names = []
    for part in all_parts():
        if _key(part.name) == wanted:
            return part
        names.append(part.name)
    if "ICLED" in wanted or "1312121320437" in wanted:
        raise ValueError(
            "Wurth's 48-bit ICLED is another chip, with 4 bits of gain and 12 of level; "
            "for its 24-bit ones, use part='WS2812B'"
        )
    hint = RGBW_HINT if "RGBW" in wanted else ""
    raise ValueError("unknown part %r; the parts are %s%s" % (name, ", ".join(names), hint))


def require(part: Part, ability: str) -> None:
    if ability not in part.abilities:
        raise UnsupportedError("%s has no %s" % (part.name, ability))
