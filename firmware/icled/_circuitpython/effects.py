"""The loops of the effects, apart from noise.

Each new ulab array costs a search of the heap, and a large one soon a garbage collection of
20 ms. So the waves, mixes and look-ups that every frame has work in place, on arrays that are kept.
"""

from array import array

from micropython import const

from .pixels import lane, np, repeat, times

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    from .._runtime_types import Values

    Kept = TypeVar("Kept")

_MOST_SHAPES = const(12)

_number = np.array([0], dtype=np.uint16)


def _by(value: int) -> Any:
    """For a plain number, ulab would make an array."""
    _number[0] = value
    return _number


def _grid(values: Values, width: int, across: int) -> Any:
    kind = np.uint8 if width == 1 else np.uint16
    return np.frombuffer(values, dtype=kind).reshape((len(values) // across, across))


class _Bytes:
    def __init__(self, values: bytearray) -> None:
        self.raw = memoryview(values)
        self.all: Any = lane(values)


class _Words:
    """ulab is slow to shift, so this has the high bytes at hand."""

    def __init__(self, count: int) -> None:
        self.buffer = bytearray(2 * count)
        self.all = np.frombuffer(self.buffer, dtype=np.uint16)
        self.high = lane(self.buffer)[1::2]

    def take(self, values: Any, factor: Any = None) -> Any:
        words = self.all
        words -= words
        words += values
        if factor is not None:
            times(words, factor)
        return words


class _Bench:
    """The arrays for so many values, in rows of so many."""

    def __init__(self, count: int, across: int) -> None:
        self.first, self.second = _Bytes(bytearray(count)), _Bytes(bytearray(count))
        self.words, self.more = _Words(count), _Words(count)
        self.rows = self.words.all.reshape((count // across, across))
        self.shares = bytearray(count // across)  # one for each row
        self.column = _grid(self.shares, 1, 1)
        self._digits: list[tuple[int, int, Any]] = []

    def digits(self) -> list[tuple[int, int, Any]]:
        """Returns the bytes of every place's x and y, each with its axis and its weight."""
        if not self._digits:
            count = len(self.first.raw)
            across, digits = count // len(self.shares), []
            for axis, size, unit in ((0, across, 1), (1, count // across, across)):
                for weight in (1, 256):
                    if size > weight or weight == 1 - axis:
                        values = [at // unit % size // weight & 255 for at in range(count)]
                        digits.append((axis, weight, lane(bytearray(values))))
            self._digits = digits
        return self._digits


_arrays: dict[object, Any] = {}


def _kept(kind: Callable[[int, int], Kept], count: int, across: int) -> Kept:
    key = (kind, (count, across))
    if key not in _arrays:
        if len(_arrays) >= _MOST_SHAPES:
            _arrays.clear()
        _arrays[key] = kind(count, across)
    return _arrays[key]


def _mix_wide(old: Values, new: Values, share: int, shares: bytearray | None) -> None:
    """ulab has no 32 bits, so this goes through floats."""
    to, origin = _grid(old, 2, 3), _grid(new, 2, 3)
    signs = (origin > to) * 2.0 - 1.0
    steps = (origin * 1.0 - to) * signs
    steps *= _grid(shares, 1, 1) * (1 / 255.001) if shares else share / 32768
    to[:] = np.ceil(steps) * signs + to


def mix(old: Values, new: Values, width: int, share: int, shares: bytearray | None) -> None:
    if width == 2:
        _mix_wide(old, new, share, shares)
        return
    bench = _kept(_Bench, len(old), len(old) // len(shares) if shares else 1)
    bench.first.raw[:] = old
    bench.second.raw[: len(new)] = new
    if len(new) < len(old):
        repeat(bench.second.raw, len(new))
    to, origin = bench.first.all, bench.second.all
    steps = bench.words.take(origin)
    steps -= to  # a fall wraps around in 16 bits, which leaves its high byte right to add
    if shares:
        bench.shares[:] = shares
        times(bench.rows, bench.column)
    else:
        times(steps, _by(share >> 7 or min(share, 1)))
    falls = bench.more.take(to)
    falls -= origin
    steps += bench.more.high  # 255 for a rise, which is so rounded up
    to += bench.words.high
    memoryview(old)[:] = bench.first.raw


def invert(target: bytearray, source: bytearray) -> None:
    to: Any = lane(target)
    to -= to
    to += _by(255)
    to -= lane(source)


def _sine(bench: _Bench, levels: Any) -> None:
    """Turns the top bytes of the bench's angles into their sines, to within 1.6 steps.

    np.sin() takes three times as long. Half a wave is here p * (0.775 + 0.225 * p), where p is
    the parabola through its ends and its top.
    """
    words, more, spare = bench.words, bench.more, bench.second.all
    times(words.all, _by(2))
    spare -= spare
    spare -= _by(1)
    spare -= words.high
    parabola = more.take(spare, words.high)
    times(parabola, _by(4))
    factor = words.take(more.high, _by(29))
    factor += _by(99 * 256 + 128)
    spare -= spare
    spare += words.high
    height = words.take(spare, more.high)
    height += _by(32768 + 224)
    more.take(levels, _by(2))  # its high bytes are 1 in the second half
    levels -= levels
    levels += words.high
    flip = words.take(levels, _by(254))  # adding 255 - 2 * level mirrors a level
    flip += _by(255)
    times(flip, more.high)
    levels += flip


def wave(
    target: bytearray,
    columns: int,
    start: int,
    step_x: int,
    step_y: int,
    along: bytearray | None,
    sine: bool,
) -> None:
    bench = _kept(_Bench, len(target), columns)
    angles, more = bench.words.take(_by(start >> 12 & 0xFFFF)), bench.more
    for axis, weight, digit in bench.digits():
        step = step_y if axis else step_x
        step = step >> 4 if weight == 1 else (step & 0xFFFFF) << 4
        if along and not axis:
            bench.second.raw[:] = along
            digit, step = bench.second.all, step if weight == 1 else 0
        if step:  # of 24 bits, which take two products
            angles += more.take(digit, _by(step >> 8))
            more.take(digit, _by(step & 255))
            angles += more.high
    levels = bench.first.all
    levels -= levels
    levels += bench.words.high
    if sine:
        _sine(bench, levels)
    memoryview(target)[:] = bench.first.raw


def scroll(
    target: bytearray, source: bytearray, columns: int, right: int, down: int, ring: bool
) -> None:
    to, origin, end = memoryview(target), memoryview(source), len(target)
    to[:] = bytes(end)
    kept = columns - abs(right)
    for at in range(max(0, down * columns), min(end, end + down * columns), columns):
        row = origin[at - down * columns :][:columns]
        if right < 0:
            to[at : at + kept] = row[-right:]
        else:
            to[at + right : at + columns] = row[:kept]
            if ring:
                to[at : at + right] = row[kept:]


def _add(sums: Any, more: Any) -> None:
    sums += more


def blur(
    target: Values, source: Values, width: int, columns: int, channels: int, ring: bool
) -> None:
    length = columns * channels
    rows, last, kind = (
        len(source) // length,
        length - channels,
        np.uint16 if width == 1 else np.float,
    )
    origin = _grid(source, width, length)
    across = np.zeros((rows, length), dtype=kind)
    across += origin
    across += origin
    if last:
        _add(across[:, channels:], origin[:, :last])
        _add(across[:, :last], origin[:, channels:])
    _add(across[:, :channels], origin[:, last:] if ring else origin[:, :channels])
    _add(across[:, last:], origin[:, :channels] if ring else origin[:, last:])
    sums = across + across
    if rows > 1:
        _add(sums[1:], across[: rows - 1])
        _add(sums[: rows - 1], across[1:])
    _add(sums[:1], across[:1])
    _add(sums[rows - 1 :], across[rows - 1 :])
    if width == 1:
        sums += 8
        sums *= 16  # which leaves a sixteenth in the high bytes
        lane(target)[:] = lane(sums)[1::2]
    else:
        _grid(target, 2, length)[:] = sums * (1 / 16)


def color_table(values: Values) -> list[array[int]]:
    """Packs each colour's bytes into words of three: one word at depth 8, and two at depth 16."""
    raw = bytes(values)
    size = len(raw) // 256
    return [
        array("I", b"".join([raw[at : at + 3] + b"\0" for at in range(first, len(raw), size)]))
        for first in range(0, size, 3)
    ]


class _Colors:
    """Where so many colours are looked up, and then lose every fourth byte."""

    def __init__(self, count: int, width: int) -> None:
        self.values = _Bytes(bytearray(count))
        self.words = array("I", range(count))
        self.picture = _Bytes(bytearray(3 * width * count))
        found, to = lane(self.words), self.picture.all
        self.copies = [(to[at :: 3 * width], found[at % 3 :: 4]) for at in range(3 * width)]


def look_up(picture: Values, values: bytearray, table: Any, shift: int, width: int) -> None:
    colors = _kept(_Colors, len(values), width)
    colors.values.raw[:] = values
    colors.values.all += _by(shift)
    found, byte = colors.words, 0
    for words in table:
        at = 0
        for value in colors.values.raw:
            found[at] = words[value]
            at += 1
        for to, origin in colors.copies[byte : byte + 3]:
            to -= to
            to += origin
        byte += 3
    memoryview(picture).cast("B")[:] = colors.picture.raw
