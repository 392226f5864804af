"""Which PIO program a line runs, how fast, and whether the system clock can time it."""

from collections import namedtuple

from . import programs
from .segments import RESET, RESET_48

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import Timing as Timing
else:
    # The shortest pulse is three PIO cycles, and must lie between min_ns and max_ns.
    Timing = namedtuple("Timing", ("program", "pio_hz", "min_ns", "max_ns", "reset"))


def choose(bits: int, slow: bool, steered: bool) -> Timing:
    if bits == 48:  # slow is just under 1.3 Mbit/s
        return Timing(programs.FAMILY48, 11_690_000 if slow else 12_500_000, 216, 264, RESET_48)
    program = programs.FAMILY24_SIDE_SET if steered else programs.FAMILY24
    return Timing(program, 10_000_000, 220, 380, RESET)


def check_clock(timing: Timing, hz: int) -> None:
    """The divider is fractional, so a pulse is the whole clock count just below or above."""
    fewest = 3 * hz // timing.pio_hz
    most = -(-3 * hz // timing.pio_hz)
    if fewest * 10**9 < timing.min_ns * hz or most * 10**9 > timing.max_ns * hz:
        raise ValueError("a system clock of %d Hz cannot time these LEDs; 125 or 150 MHz can" % hz)
