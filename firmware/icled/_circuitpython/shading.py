"""The loops between stored colours and the wire: shading to 8 bits, and measuring."""

from array import array

from micropython import const

from .pixels import lane, np

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from typing import Any

    from .._runtime_types import Readable, Writable
    from .lanes import Lane

    # The curve, the factor and the table of the lanes that share those. An object takes longer to
    # make than a tuple, and each change of brightness makes one.
    Channel = tuple[array[int] | None, int, "_Table"]
    LookUp = Callable[[Lane], Lane]

CHUNK = 960  # elements at a time, so that scratch memory does not grow with the strip
_UNITY = const(1 << 15)

_memory = bytearray()
kept_views: dict[object, Any] = {}  # of that memory
# The latest multiplier's bytes. ulab allocates for a plain number, and to set one of its items.
_multiplier = array("H", [0, 0])
_whole, _fraction = [np.frombuffer(_multiplier, dtype=np.uint16)[at : at + 1] for at in (0, 1)]


def memory(size: int) -> bytearray:
    """Returns the buffer in which all kernels work, with at least so many bytes."""
    global _memory
    if len(_memory) < size:
        kept_views.clear()
        _memory = bytearray()
        _memory = bytearray(size + -size % 256)
    return _memory


def scratch(count: int) -> list[Lane]:
    """Returns products, their high and low bytes, then more products and their high bytes."""
    views: list[Lane] | None = kept_views.get(None)
    if views is None or len(views[0]) != count:
        halves, end = lane(memory(4 * count)), 2 * count
        words = np.frombuffer(_memory, dtype=np.uint16)
        first = [words[:count], halves[1:end:2], halves[:end:2]]
        views = kept_views[None] = first + [words[count:end], halves[end + 1 : 2 * end : 2]]
    return views


def copy(target: Lane, source: Lane) -> None:
    """target[:] = source, by operations in place, which are several times as fast."""
    target -= target
    target += source


def _multiply(source: Lane, multiplier: int, added: int = 0) -> list[Lane]:
    """Returns scratch(), with (source * multiplier + added) >> 8 as its first products."""
    views = products, _, _, fractions, carries = scratch(len(source))
    _multiplier[0] = multiplier >> 8
    _multiplier[1] = multiplier & 255
    copy(products, source)
    products *= _whole
    copy(fractions, source)
    fractions *= _fraction
    if added:
        products += added >> 8
        fractions += added & 255
    products += carries
    return views


def scale_lanes(high: Lane, low: Lane | None, factor: int) -> None:
    """As scale(), byte by byte, since ulab has no 32 bits."""
    if len(high) > CHUNK:
        for start in range(0, len(high), CHUNK):
            scale_lanes(
                chunk_of(high, start), None if low is None else chunk_of(low, start), factor
            )
        return
    products, tops, bottoms, fractions, carries = _multiply(
        high if low is None else low, 2 * (factor & 0xFFFF), 4 * (factor >> 16)
    )
    if low is not None:
        copy(fractions, high)
        fractions *= _fraction
        fractions += bottoms
        copy(low, tops)  # kept there while the products are reused
        copy(products, high)
        products *= _whole
        products += low
        products += carries
        copy(low, bottoms)
    copy(high, tops)


def chunk_of(whole: Lane, start: int) -> Lane:
    return whole[start : start + CHUNK]


def scale(buffer: Writable, factor: int, channel_bytes: int) -> None:
    """channel = (channel * factor + 2 * threshold) // 32768, for every channel of the buffer.

    The factor is in the low 16 bits of its argument, and any threshold above those.
    """
    data = lane(buffer)
    scale_lanes(data[::channel_bytes], data[1::2] if channel_bytes == 2 else None, factor)


class _Table:
    """A channel's level for each value. Tones hand it on, since growing a new one is slow."""

    def __init__(self) -> None:
        self.shared = False  # by several strips, so that it must stay as it is
        self._known: dict[int, tuple[Channel | None, dict[int, int], LookUp]] = {}  # by width

    def look_up(self, channel: Channel, values: Lane, channel_bytes: int) -> Lane:
        """Returns curve[value] * factor // 32768 for each value, or its high byte alone."""
        if channel_bytes not in self._known:
            # dict.get is the one look-up that ulab can call in C. A growing dict leaves holes.
            levels = dict.fromkeys(range(256), 0)
            each = np.vectorize(levels.get, otypes=np.uint8 if channel_bytes == 1 else np.uint16)
            self._known[channel_bytes] = None, levels, each
        owner, levels, each = self._known[channel_bytes]
        if owner is not channel:
            self._known[channel_bytes] = None, levels, each  # until they are whole
            wide = channel[0][:]  # type: ignore[index]
            halves = lane(wide)
            scale_lanes(halves[1::2], halves[::2], channel[1])
            levels.update(enumerate(wide if channel_bytes == 2 else halves[1::2]))
            self._known[channel_bytes] = channel, levels, each
        return each(values)


def shade_lane(channel: Channel, high: Lane, low: Lane | None, source: Lane) -> None:
    """(high, low) = curve[source] * factor // 32768, for 8-bit values. `low` may be left out."""
    if len(source) > CHUNK:
        for start in range(0, len(source), CHUNK):
            rest = None if low is None else chunk_of(low, start)
            shade_lane(channel, chunk_of(high, start), rest, chunk_of(source, start))
        return
    curve, factor, table = channel
    if curve is not None:
        tops = bottoms = table.look_up(channel, source, 1 if low is None else 2)
        if low is not None:
            tops, bottoms = lane(tops)[1::2], lane(tops)[::2]
    elif factor == _UNITY:
        tops = bottoms = source
    else:
        _, tops, bottoms, _, _ = _multiply(source, (257 * factor) >> 7)
    copy(high, tops)
    if low is not None:
        copy(low, bottoms)


class Tone:
    def __init__(
        self, curve: array[int] | None, factors: Sequence[int], earlier: Tone | None
    ) -> None:
        spare = earlier.channels if earlier else ()
        self.channels: list[Channel] = []
        for at in range(1 if factors[0] == factors[1] == factors[2] else 3):
            is_free = at < len(spare) and not spare[at][2].shared
            self.channels.append((curve, factors[at], spare[at][2] if is_free else _Table()))

    def shade(self, target: Writable, source: Readable, rated: Sequence[int]) -> int:
        """target[i] = curve[source[i]] * factors[i % 3] / 32768 // 256, both in 8 bits.

        Returns what measure() would, or 0 if `rated` is empty.
        """
        origin, first = lane(source), self.channels[0]
        if len(self.channels) > 1:
            to = lane(target)
            for offset, channel in enumerate(self.channels):
                shade_lane(channel, to[offset::3], None, origin[offset::3])
        elif first[0] and len(source) <= CHUNK:  # the usual case is spared two passes
            memoryview(target)[:] = first[2].look_up(first, origin, 1).tobytes()
        else:
            shade_lane(first, lane(target), None, origin)
        return measure(target, rated) if rated else 0


def _column_sums(values: Lane) -> Iterable[int]:
    """np.sum() is exact only down columns, and in 16 bits. Six columns keep them short enough."""
    count = len(values)
    words = scratch(count)[0]
    copy(words, values)
    if count % 6:
        words = np.frombuffer(_memory, dtype=np.uint16)[: count + -count % 6]
        padding = words[count:]
        padding -= padding
    return np.sum(words.reshape((len(words) // 6, 6)), axis=0)


def measure(levels: Readable, rated: Sequence[int], channel_bytes: int = 1) -> int:
    """Returns the sum of levels[i] / 255 * rated[i % 3], rounded up."""
    to = lane(levels)
    sums: Iterable[int] = b"\0\0\0\0\0\0"
    for start in range(0, len(to), CHUNK):
        found = _column_sums(chunk_of(to, start) if len(to) > CHUNK else to)
        sums = [a + b for a, b in zip(sums, found)] if start else found
    a, b, c, d, e, f = sums
    if channel_bytes == 1:
        return -(-(a + b + c + d + e + f) * rated[0] // 255)  # all channels count alike
    a, b, c, full = 256 * a + b, 256 * c + d, 256 * e + f, 65535
    first, second, third = rated
    return -(-a * first // full) - (-b * second // full) - (-c * third // full)
