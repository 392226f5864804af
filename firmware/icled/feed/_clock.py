"""Milliseconds, alike on both runtimes."""

import sys

MICROPYTHON = sys.implementation.name == "micropython"
_WRAP = (1 << 29) - 1  # CircuitPython's, and a part of MicroPython's

if MICROPYTHON:
    from time import ticks_ms as now  # type: ignore[attr-defined]
else:
    from supervisor import ticks_ms as now

__all__ = ("MICROPYTHON", "now", "since")


def since(then: int) -> int:
    return (now() - then) & _WRAP
