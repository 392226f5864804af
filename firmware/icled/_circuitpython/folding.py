"""The loop that makes three colours of a sender's four."""

from micropython import const

from .pixels import lane, np

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._runtime_types import Readable, Writable


def fold_white(target: Writable, source: Readable) -> None:
    """target[3 * led + c] = min(255, source[4 * led + c] + source[4 * led + 3])."""
    to, origin = lane(target), lane(source)
    white = origin[3::4]
    for offset in range(3):
        to[offset::3] = origin[offset::4] + np.minimum(white, ~origin[offset::4])
