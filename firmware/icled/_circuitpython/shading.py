"""The loops between stored colours and the wire: shading, the budget, dithering and layouts."""

from array import array

from micropython import const

from .pixels import lane, np, times

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._runtime_types import Readable, Writable
    from .lanes import Lane

    # The curve, the factor and the table of the lanes that share those. An object takes longer to
    # make than a tuple, and each change of brightness makes one.
    Channel = tuple[array[int] | None, int, "_Table"]

CHUNK = 480  # elements at a time, so that scratch memory does not grow with the strip
_UNITY = 1 << 15
_FOLD = 192  # whole LEDs of either width, and the longest strip's sums fit 16 bits

_products: Lane = np.frombuffer(bytearray(4), dtype=np.uint16)
_views: list[Lane] = [_products[:0]]
# The latest multiplier's bytes. For a plain number, ulab would allocate an array each time.
_whole: Lane = np.array([0], dtype=np.uint16)
_fraction: Lane = np.array([0], dtype=np.uint16)


def _scratch(count: int) -> list[Lane]:
    """Returns products, their high and low bytes, then more products and their high bytes."""
    global _products, _views
    if len(_views[0]) != count:
        if len(_products) < 2 * count:
            _products = np.frombuffer(bytearray(4 * count), dtype=np.uint16)
        halves, end = lane(_products), 2 * count
        first = [_products[:count], halves[1:end:2], halves[:end:2]]
        _views = first + [_products[count:end], halves[end + 1 : 2 * end : 2]]
    return _views


def _copy(target: Lane, source: Lane) -> None:
    """Operations in place are several times as fast as an assignment."""
    target -= target
    target += source


def _multiply(source: Lane, multiplier: int) -> list[Lane]:
    """Returns _scratch(), with source * multiplier >> 8 as its first products."""
    views = products, _, _, fractions, carries = _scratch(len(source))
    _whole[0] = multiplier >> 8
    _fraction[0] = multiplier & 255
    _copy(products, source)
    times(products, _whole)
    _copy(fractions, source)
    times(fractions, _fraction)
    products += carries
    return views


def _scale_lanes(high: Lane, low: Lane | None, factor: int) -> None:
    """Multiplies by factor / 32768, as a long multiplication of bytes: ulab has no 32 bits."""
    if len(high) > CHUNK:
        for start in range(0, len(high), CHUNK):
            _scale_lanes(
                _slice_of(high, start), None if low is None else _slice_of(low, start), factor
            )
        return
    products, tops, bottoms, fractions, carries = _multiply(
        high if low is None else low, 2 * factor
    )
    if low is not None:
        _copy(fractions, high)
        times(fractions, _fraction)
        fractions += bottoms
        _copy(low, tops)  # kept there while the products are reused
        _copy(products, high)
        times(products, _whole)
        products += low
        products += carries
        _copy(low, bottoms)
    _copy(high, tops)


def _slice_of(whole: Lane, start: int) -> Lane:
    return whole[start : start + CHUNK]


def scale(buffer: Writable, factor: int, width: int) -> None:
    data = lane(buffer)
    _scale_lanes(data[::width], data[1::2] if width == 2 else None, factor)


class _Table:
    """A channel's level for each value. Tones hand it on, since growing a new one is slow."""

    def __init__(self) -> None:
        self.levels: dict[int, int] = {}  # dict.get is the one look-up that map() can call in C
        self.owner: Channel | None = None  # whose levels they are, if they are whole
        self.width = 0


def _look_up(channel: Channel, values: Lane, width: int) -> Readable | array[int]:
    curve, factor, table = channel
    if curve and (table.owner is not channel or table.width != width):
        table.owner = None
        levels = curve[:]
        halves = lane(levels)
        _scale_lanes(halves[1::2], halves[::2], factor)
        table.levels.update(enumerate(levels if width == 2 else halves[1::2]))
        table.owner, table.width = channel, width
    found = map(table.levels.get, values)
    return array("H", found) if width == 2 else bytes(found)  # type: ignore[arg-type]


def _widen(channel: Channel, high: Lane, low: Lane | None, source: Lane) -> None:
    """Shades 8-bit values."""
    if len(source) > CHUNK:
        for start in range(0, len(source), CHUNK):
            rest = None if low is None else _slice_of(low, start)
            _widen(channel, _slice_of(high, start), rest, _slice_of(source, start))
        return
    curve, factor = channel[0], channel[1]
    if curve is not None:
        found = lane(_look_up(channel, source, 1 if low is None else 2))
        tops, bottoms = (found, found) if low is None else (found[1::2], found[::2])
    elif factor == _UNITY:
        tops = bottoms = source
    else:
        _, tops, bottoms, _, _ = _multiply(source, 257 * factor >> 7)
    _copy(high, tops)
    if low is not None:
        _copy(low, bottoms)


def _bend(channel: Channel, high: Lane, low: Lane) -> None:
    """Shades 16-bit values in place."""
    curve, factor, _ = channel
    if curve is not None:
        for at in range(len(high)):
            entry, rest = divmod(high[at] << 8 | low[at], 257)
            level = curve[entry]
            if rest:
                level += (curve[entry + 1] - level) * rest // 257
            high[at] = level >> 8
            low[at] = level & 255
    if factor != _UNITY:
        _scale_lanes(high, low, factor)


class Tone:
    def __init__(
        self, curve: array[int] | None, factors: Sequence[int], earlier: Tone | None
    ) -> None:
        spare = earlier.channels if earlier else ()
        self.channels: list[Channel] = []
        for at in range(1 if factors[0] == factors[1] == factors[2] else 3):
            table = spare[at][2] if at < len(spare) else _Table()
            self.channels.append((curve, factors[at], table))

    def shade(
        self, target: Writable, source: Readable, width: int, microamps: Sequence[int]
    ) -> int:
        to = lane(target)
        in_place = width == 2 and len(source) == len(target)
        if in_place:
            memoryview(target)[:] = source
        count = len(self.channels)
        if count == width == 1:  # each view costs an allocation
            _widen(self.channels[0], to, None, lane(source))
            return measure(target, microamps) if microamps else 0
        for place, channel in enumerate(self.channels):
            high = to[place * width :: count * width]
            low = to[2 * place + 1 :: 2 * count] if width == 2 else None
            if in_place and low is not None:
                _bend(channel, high, low)
            else:
                _widen(channel, high, low, lane(source)[place::count])
        return measure(target, microamps, width) if microamps else 0


def measure(levels: Readable, microamps: Sequence[int], width: int = 1) -> int:
    to = lane(levels)
    if len(to) > _FOLD:  # ulab adds arrays twenty times as fast as sum() adds numbers
        sums = np.array(to[:_FOLD], dtype=np.uint16)
        for start in range(_FOLD, len(to), _FOLD):
            part = sums[: len(to) - start]
            part += to[start : start + _FOLD]
        to = sums
    total = 0
    full = 255 if width == 1 else 65535
    for place, rated in enumerate(microamps):
        # np.sum() goes through floats, and is not exact.
        subtotal = sum(to[place * width :: 3 * width])
        if width == 2:
            subtotal = 256 * subtotal + sum(to[2 * place + 1 :: 6])
        total += (subtotal * rated + full - 1) // full
    return total


def weigh(levels: Readable, words: Readable) -> int:
    level, word = lane(levels), lane(words)[: len(levels)]
    total = 0
    for start in range(0, len(level), CHUNK):
        gains = np.array(np.bitwise_and(_slice_of(word, start), 31), dtype=np.uint16)
        total += sum(_slice_of(level, start) * gains) + 31 * sum(_slice_of(level, start))
    return total


def dither(target: Writable, wide: Readable, errors: Readable, carried: Writable) -> None:
    to, before, after = lane(target), lane(errors), lane(carried)
    high, low = lane(wide)[::2], lane(wide)[1::2]
    for start in range(0, len(to), CHUNK):
        levels, tops, bottoms, errors_used, _ = _scratch(min(CHUNK, len(to) - start))
        _copy(levels, _slice_of(high, start))
        times(levels, 255)  # 65535 is 255 steps
        levels += _slice_of(low, start)
        _copy(errors_used, _slice_of(before, start))
        exact = [levels[place::3] for place in range(3)]
        used = [errors_used[place::3] for place in range(3)]
        for place, twin in ((1, 2), (0, 1), (0, 2)):
            own = used[place]
            change = used[twin] - own
            change *= exact[place] == exact[twin]
            own += change
        levels += errors_used
        _copy(_slice_of(to, start), tops)
        _copy(_slice_of(after, start), bottoms)


def weave(frame: Writable, count: int, gain: int, bits: int, each: bool) -> None:
    end = len(frame) - 4
    size = 6 if each else 6 * count
    at = 4
    pending, held = (0, 0) if each else (gain, bits)
    for read in range(end - 6 * count, end, size):
        pending = pending << 8 * size | int.from_bytes(frame[read : read + size], "big")
        held += 8 * size
        if each:
            pending = pending << bits | gain
            held += bits
        whole, held = divmod(held, 8)
        frame[at : at + whole] = (pending >> held).to_bytes(whole, "big")
        pending &= (1 << held) - 1
        at += whole
    frame[at] = pending << 8 - held & 255
