"""The loops that find the current of levels that are written already."""

from micropython import const

from .pixels import lane, np
from .shading import CHUNK, chunk_of
from .shading import measure as measure

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._runtime_types import Readable


def weigh(levels: Readable, words: Readable) -> int:
    """Returns the sum of levels[i] * (31 + gain), where the gain is words[i] % 32."""
    level, word = lane(levels), lane(words)[: len(levels)]
    total = 0
    for start in range(0, len(level), CHUNK):
        gains = np.array(np.bitwise_and(chunk_of(word, start), 31), dtype=np.uint16)
        total += sum(chunk_of(level, start) * gains) + 31 * sum(chunk_of(level, start))
    return total
