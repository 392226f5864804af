"""What every format is read into. Times are in nanoseconds."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from icled_host.errors import UsageError

Times = NDArray[np.float64]
States = NDArray[np.uint64]  # a bit for each channel
BLOCK_BYTES = 1 << 20
UNKNOWN = "its format is unknown; icled reads sigrok's .sr, VCD and CSV"
_MOST_CHANNELS = 64
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
_SCALES = {"": 1e9, "milli": 1e6, "micro": 1e3, "nano": 1.0, "pico": 1e-3, "femto": 1e-6}
_SYMBOLS = {"": 1e9, "m": 1e6, "u": 1e3, "\xb5": 1e3, "\u03bc": 1e3, "n": 1.0, "p": 1e-3, "f": 1e-6}
UNITS_NS = {
    prefix + second: ns
    for prefix, ns in (_SCALES | _SYMBOLS).items()
    for second in ("s", "sec", "secs", "second", "seconds")
}
_Key = TypeVar("_Key")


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
    notes: list[str]  # what was assumed, complete once the blocks are read
    resolution_ns: float = 1.0  # of the times as they are written
    full_at: Mapping[int, float] = {}  # by bit, when `icled record` had no room for more


def printable(text: str) -> str:
    """Spells out whatever a terminal would act on."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:80])


def listed(names: Iterable[str]) -> str:
    shown = list(map(printable, names))
    return ", ".join(shown[:_MOST_CHANNELS] + ["..."] * (len(shown) > _MOST_CHANNELS))


def choose(spellings: dict[_Key, list[str]], wanted: str | None) -> dict[_Key, str]:
    """The channel that has the wanted name, or else all, each with the first of its names."""
    names = {key: found[0] for key, found in spellings.items()}
    if not names:
        raise UsageError("it has no digital channel")
    if wanted is None:
        if len(names) > _MOST_CHANNELS:
            raise UsageError(
                f"it has {len(names)} channels; give --channel one of {listed(names.values())}"
            )
        return names
    for spell in (str, str.lower):
        matches = {
            key: names[key]
            for key, found in spellings.items()
            if any(spell(wanted) in (spell(name), spell(printable(name))) for name in found)
        }
        if len(matches) == 1:
            return matches
        if matches:
            several = f"several channels are called '{printable(wanted)}'"
            if len(set(matches.values())) == 1:
                raise UsageError(f"{several}; rename one of them")
            raise UsageError(f"{several}; give --channel one of {listed(matches.values())}")
    raise UsageError(f"it has no channel '{printable(wanted)}', only {listed(names.values())}")


def sample_ns(rate: str) -> float:
    """Takes a rate such as "24 MHz", "24m", "24 MS/s" or "2.4e7"."""
    found = re.match(
        r"\s*(\d{1,13}(?:[.,]\d{1,12})?(?:e\+?\d{1,2})?) *([kmg]?)(hz|sa?/s|sps|$)",
        rate.lower(),
    )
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
