"""The LED parts and their timing, as data. docs/protocol.md gives the source of each figure."""

from collections import namedtuple

from . import tables
from .errors import UnsupportedError
from .frames import RESET, RESET_48

DEFAULT = "N0M66S78ICSV"
MAX_LEDS = 8192

FEEDBACK = "feedback"
SETUP = "setup"
IDS = "strip IDs"
SLEEP = "sleep command"

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import Part as Part
    from .records import Timing as Timing
else:
    Part = namedtuple(
        "Part", ("name", "bits", "order", "microamps", "idle_microamps", "pwm_hz", "abilities")
    )
    # The shortest pulse is three PIO cycles, and must lie between min_ns and max_ns.
    Timing = namedtuple("Timing", ("program", "pio_hz", "min_ns", "max_ns", "reset"))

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


def choose_timing(bits: int, slow: bool, steered: bool) -> Timing:
    if bits == 48:  # slow is just under 1.3 Mbit/s
        return Timing(tables.FAMILY48, 11_690_000 if slow else 12_500_000, 216, 264, RESET_48)
    program = tables.FAMILY24_SIDE_SET if steered else tables.FAMILY24
    return Timing(program, 10_000_000, 220, 380, RESET)


def check_clock(timing: Timing, hz: int) -> None:
    """The divider is fractional, so a pulse is the whole clock count just below or above."""
    fewest = 3 * hz // timing.pio_hz
    most = -(-3 * hz // timing.pio_hz)
    if fewest * 10**9 < timing.min_ns * hz or most * 10**9 > timing.max_ns * hz:
        raise ValueError("a system clock of %d Hz cannot time these LEDs; 125 or 150 MHz can" % hz)
