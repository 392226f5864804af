"""The memory in which the effects work.

A new ulab array costs a search of the heap, and a large one soon a garbage collection of 20 ms. So
the effects work in place, in one buffer, and take a large picture a tile at a time.
"""

import gc
from array import array

from micropython import const

from .pixels import lane, np
from .shading import kept_views, memory

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import TypeVar

    from .._runtime_types import Readable, Values
    from .lanes import Lane

    Views = TypeVar("Views")

TILE = const(906)  # values, so that 300 colours are one
_PART = const(384)  # of a larger one, which leaves less RAM; it makes a screen's tiles alike
_ROUNDER = const(3 << 22)
_MOST_KEPT = const(14)
_TIGHT = const(32768)

# ulab allocates for a plain number, and to set one of its items.
_word, _float = array("H", [0]), array("f", [0])
_word_lane = np.frombuffer(_word, dtype=np.uint16)
_float_lane = np.frombuffer(_float, dtype=np.float)


def word(value: int) -> Lane:
    _word[0] = value
    return _word_lane


def real(value: float) -> Lane:
    _float[0] = value
    return _float_lane


def round_off(floats: Lane, plus: int) -> None:
    """Leaves each float's nearest integer, plus a number, in its two low bytes.

    ulab is slow to make integers of floats. But a float near 3 << 22 has no bits for a fraction.
    """
    floats += real(_ROUNDER + plus)


def items(values: Values | Readable, channel_bytes: int) -> Lane:
    return lane(values) if channel_bytes == 1 else np.frombuffer(values, dtype=np.uint16)


def tiles(count: int, across: int) -> Sequence[tuple[int, int]]:
    """Returns the start and the end of each: whole rows of so many values, or part of one."""
    if count <= TILE:
        return ((0, count),)
    band = max(across, _PART - _PART % across)
    return [
        (start, min(start + _PART, row + band, count))
        for row in range(0, count, band)
        for start in range(row, min(row + band, count), _PART)
    ]


def flat_words(start: int, count: int) -> Lane:
    """A view of the buffer, for a constructor that kept() calls."""
    return np.frombuffer(memory(0), dtype=np.uint16)[start : start + count]


def flat_floats(start: int, count: int) -> Lane:
    """Likewise. They are cleared as words, which is quicker, and right whatever they hold."""
    return np.frombuffer(memory(0), dtype=np.float)[start : start + count]


class Bench:
    """Three arrays of words, with the bytes of each. The floats lie over the first two."""

    def __init__(self, count: int, _: int) -> None:
        halves = lane(memory(6 * count))
        self.words = [
            (flat_words(at, count), halves[2 * at :: 2][:count], halves[2 * at + 1 :: 2][:count])
            for at in (0, count, 2 * count)
        ]
        self.all, self.floats = flat_words(0, 3 * count), flat_floats(0, count)
        self.rounded = flat_words(0, 2 * count)[::2]  # of the floats, after round_off()
        self.rounded_high, self.signs = halves[1::4][:count], halves[3::4][:count]


def kept(kind: Callable[[int, int], Views], first: int, second: int) -> Views:
    """Returns views of the buffer, for a size. Those of the last few sizes are kept."""
    views: Views | None = kept_views.get((kind, first, second))
    if views is None:
        if len(kept_views) >= _MOST_KEPT:
            kept_views.clear()
        if gc.mem_free() < _TIGHT:  # type: ignore[attr-defined]
            gc.collect()  # so that they go into the heap's holes, and leave its free end whole
        views = kind(first, second)
        kept_views[kind, first, second] = views
    return views


def cleared(count: int) -> Bench:
    bench = kept(Bench, count, 1)
    words = bench.all
    words -= words
    return bench
