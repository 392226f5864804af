"""Which PIO program a line runs, how fast, and whether the system clock can time it."""

from collections import namedtuple

from . import _programs
from ._runtime import port

# The shortest pulse is three PIO cycles, and must lie between min_ns and max_ns.
Timing = namedtuple("Timing", ("program", "pio_hz", "min_ns", "max_ns"))
_TIMING_24 = Timing(_programs.FAMILY24, 10_000_000, 220, 380)
_TIMING_24_STEERED = Timing(_programs.FAMILY24_SIDE_SET, 10_000_000, 220, 380)
_TIMING_48 = Timing(_programs.FAMILY48, 12_500_000, 216, 264)
_TIMING_48_SLOW = Timing(_programs.FAMILY48, 11_690_000, 216, 264)  # just under 1.3 Mbit/s


def choose(bits: int, slow: bool, steered: bool) -> Timing:
    if bits == 48:
        return _TIMING_48_SLOW if slow else _TIMING_48
    return _TIMING_24_STEERED if steered else _TIMING_24


def check_clock(timing: Timing) -> None:
    """The divider is fractional, so a pulse is the whole clock count just below or above."""
    hz = port.freq()
    fewest = 3 * hz // timing.pio_hz
    most = -(-3 * hz // timing.pio_hz)
    if fewest * 10**9 < timing.min_ns * hz or most * 10**9 > timing.max_ns * hz:
        raise ValueError("a system clock of %d Hz cannot time these LEDs; 125 or 150 MHz can" % hz)
