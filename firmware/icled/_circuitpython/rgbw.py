"""The loop for LEDs with a white channel."""

from micropython import const

from .pixels import lane, np
from .shading import copy

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._runtime_types import Readable, Writable


def split(target: Writable, source: Readable, white_at: int) -> None:
    """Each LED's a, b, c become a - w, b - w, c - w, with w = min(a, b, c) put in at white_at."""
    to, origin = lane(target), lane(source)
    colors = origin[::3], origin[1::3], origin[2::3]
    white = np.minimum(np.minimum(colors[0], colors[1]), colors[2])
    copy(to[white_at::4], white)
    for offset, color in enumerate(colors):
        channel = to[offset + (offset >= white_at) :: 4]
        copy(channel, color)
        channel -= white
