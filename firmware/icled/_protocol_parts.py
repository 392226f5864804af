"""The LED parts, as data. docs/protocol.md gives the source of each figure."""

from collections import namedtuple

from ._protocol_errors import UnsupportedError

DEFAULT = "N0M66S78ICSV"
MAX_LEDS = 8192

FEEDBACK = "feedback"
SETUP = "setup"
IDS = "strip IDs"
SLEEP = "sleep command"

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._protocol_types import Part as Part
else:
    Part = namedtuple(
        "Part", ("name", "bits", "order", "microamps", "idle_microamps", "pwm_hz", "abilities")
    )

_PWM_TO_10K = (1250, 2500, 5000, 10000)
_PWM_TO_20K = (1250, 2500, 10000, 20000)

PARTS = (
    Part(DEFAULT, 24, "GRB", 12000, 500, _PWM_TO_20K, (FEEDBACK, SETUP, IDS, SLEEP)),
    Part("N0M59S10IC", 24, "GRB", 12000, 2000, _PWM_TO_10K, (FEEDBACK, SETUP, IDS)),
    Part("N0M59S12ICSV", 24, "GRB", 5000, 2000, _PWM_TO_10K, (FEEDBACK, SETUP)),
    Part("N0M66S12IC", 48, "RGB", 12000, 1000, (), ()),
    Part("C31212VGBCH04", 48, "RGB", 12000, 700, (), ()),
    Part("SK9814", 48, "GRB", 12000, 1000, (), ()),
    Part("WS2812B", 24, "GRB", 20000, 1000, (), ()),
    Part("ARGB_GEN2", 24, "GRB", 12000, 1000, _PWM_TO_20K, (FEEDBACK, SETUP, IDS)),
)


def _key(name: str) -> str:
    return "".join(name.upper().replace("O", "0").replace("-", " ").replace("_", " ").split())


def find(name: str) -> Part:
    """Takes any case and spacing, and the letter O for a zero."""
    for part in PARTS:
        if part.name == name:
            return part
    wanted = _key(str(name))
    if wanted in ("WS2812", "NE0PIXEL", "NE0PIXELS"):
        wanted = "WS2812B"
    for part in PARTS:
        if _key(part.name) == wanted:
            return part
    names = ", ".join([part.name for part in PARTS])
    raise ValueError("unknown part %r; the parts are %s" % (name, names))


def require(part: Part, ability: str) -> None:
    if ability not in part.abilities:
        raise UnsupportedError("%s has no %s" % (part.name, ability))
