"""What every format is read into. Times are in nanoseconds."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from icled_host.errors import UsageError

Times = NDArray[np.float64]
States = NDArray[np.uint64]  # a bit for each channel
BLOCK_BYTES = 1 << 20
_MOST_CHANNELS = 64
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}


class Damaged(Exception):
    """The message says what is wrong with the file."""


class Block(NamedTuple):
    """Some of a capture's rows, in order. A row may repeat the state before it."""

    times: Times
    states: States
    progress: float  # the share of the file that has been read


class Source(NamedTuple):
    channels: dict[int, str]  # names, by their bit in a state
    blocks: Iterator[Block]
    sample_ns: float | None  # if the file states it
    resolution_ns: float = 1.0  # of the times as they are written


def printable(text: str) -> str:
    """Spells out whatever a terminal would act on."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:80])


def numbered(names: list[str]) -> dict[int, str]:
    if len(names) > _MOST_CHANNELS:
        raise UsageError(f"it has {len(names)} channels; export at most {_MOST_CHANNELS}")
    return dict(enumerate(names))


def sample_ns(rate: str) -> float:
    """Takes a rate such as "24 MHz"."""
    found = re.match(r"\s*([0-9]{1,12}(?:[.,][0-9]{1,9})?) *([kmg]?)(hz|\W|$)", rate.lower())
    hertz = float(found[1].replace(",", ".")) * _PREFIXES[found[2]] if found else 0
    if not 1 <= hertz <= 1e12:
        raise Damaged(f"its sample rate is '{printable(rate)}'")
    return 1e9 / hertz


def changing_rows(flat: NDArray[np.uint8], width: int) -> NDArray[np.intp]:
    """The first row, the last, and each that differs from the one before."""
    wanted = np.zeros(len(flat) // width, bool)
    wanted[np.flatnonzero(flat[width:] != flat[:-width]) // width + 1] = True
    wanted[[0, -1]] = True
    return np.flatnonzero(wanted)
