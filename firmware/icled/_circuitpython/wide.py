"""The loops that shade colours to 16-bit levels."""

from micropython import const

from .pixels import lane
from .shading import measure, scale_lanes, shade_lane

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._runtime_types import Readable, Writable
    from .lanes import Lane
    from .shading import Channel, Tone

_UNITY = const(1 << 15)


def _bend(channel: Channel, high: Lane, low: Lane) -> None:
    """(high, low) = curve((high, low) / 257) * factor // 32768, in place."""
    curve, factor, _ = channel
    if curve is not None:
        for at in range(len(high)):
            entry, rest = divmod((high[at] << 8) | low[at], 257)
            level = curve[entry]
            if rest:
                level += (curve[entry + 1] - level) * rest // 257
            high[at] = level >> 8
            low[at] = level & 255
    if factor != _UNITY:
        scale_lanes(high, low, factor)


def shade(tone: Tone, target: Writable, source: Readable, rated: Sequence[int]) -> int:
    """As Tone.shade(), but the target's levels have 16 bits, and the source's 8 or 16.

    A 16-bit value v lies at v / 257 on the curve, between two of its entries.
    """
    to, count = lane(target), len(tone.channels)
    in_place = len(source) == len(target)
    if in_place:
        memoryview(target)[:] = source
    for offset, channel in enumerate(tone.channels):
        high, low = to[2 * offset :: 2 * count], to[2 * offset + 1 :: 2 * count]
        if in_place:
            _bend(channel, high, low)
        else:
            shade_lane(channel, high, low, lane(source)[offset::count])
    return measure(target, rated, 2) if rated else 0
