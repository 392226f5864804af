"""The loops of the effects, apart from noise. They work in the arrays of workbench.py."""

from math import pi

from micropython import const

from .pixels import lane, np
from .shading import copy, memory
from .workbench import (
    TILE,
    cleared,
    flat_floats,
    flat_words,
    items,
    kept,
    real,
    round_off,
    tiles,
    word,
)

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from .._runtime_types import Amount, Values
    from .lanes import Lane
    from .workbench import Bench

    Span = tuple[int, int]  # a start and a length

_TURN = const(1 << 28)
_WHOLE = const(1 << 24)
_MIX = const(0)
_ADD = const(1)
_MAX = const(2)
_FOLD = const(16)  # a long row's wave is drawn as rows of so many

_RADIAN = 2 * pi / _TURN
_ONE = lane(b"\1")
_QUARTERS = np.array([0, pi / 2]).reshape((2, 1))  # the second row's sines are cosines


def _part(whole: Lane, start: int, end: int) -> Lane:
    return whole if end - start == len(whole) else whole[start:end]


def _times_each(values: Lane, shares: Lane) -> None:
    """Each LED has one share, and one value or three."""
    count = len(shares)
    if count == len(values):
        values *= shares
    else:
        leds = values.reshape((count, 3))
        leds *= shares.reshape((count, 1))


def _lay(old: Lane, steps: Lane, mode: int) -> None:
    if mode == _MIX:
        old += steps  # a fall wraps around
    elif mode == _ADD:
        old += np.minimum(steps, ~old)
    else:
        copy(old, np.maximum(steps, old) if mode == _MAX else steps)


def _mix_bytes(old: Lane, new: Lane, amount: int | Lane, mode: int, threshold: int) -> None:
    """ulab has no 32 bits, so the share's two bytes take a product each."""
    (rises, sizes, signs), (fine, _, carries), (coarse, _, steps) = cleared(len(old)).words
    if mode == _MIX:
        rises += new
        rises -= old
        signs += signs
        signs += _ONE  # 1, or for a fall 255, which in a byte is -1
        sizes *= signs
        new = sizes
    coarse += new
    if isinstance(amount, int):
        coarse *= word(amount >> 16)
        has_fine = (amount >> 8) & 255
        if has_fine:
            fine += new
            fine *= word(has_fine)
    else:
        _times_each(coarse, amount)
        fine += coarse
        has_fine = 1
    if has_fine:
        fine += word((threshold >> 8) & 255)
        coarse += carries
    coarse += word(threshold >> 16)
    if mode == _MIX:
        steps *= signs
        old += steps
    else:
        _lay(old, steps, mode)


def _mix_floats(old: Lane, bench: Bench, amount: int | Lane, mode: int, threshold: int) -> None:
    """The new values are the bench's floats."""
    steps, signs, (doubled, _, falls) = bench.floats, bench.signs, bench.words[2]
    if mode == _MIX:  # takes each float's sign bit off, and puts it back after the threshold
        steps -= old
        copy(doubled, signs)
        doubled += doubled
        falls *= word(128)
        signs -= falls
    if not isinstance(amount, int):
        _times_each(steps, amount)
    # A little less than the share, so that the floats' own rounding cannot overshoot.
    steps *= real(0.9999995 * (amount / _WHOLE if isinstance(amount, int) else 1 / 255))
    steps += real(min(threshold / _WHOLE, 0.9999995) - 0.5)
    if mode == _MIX:
        signs += falls
    round_off(steps, 0)
    _lay(old, bench.rounded, mode)


def _amount_of(amount: Amount, start: int, end: int, count: int) -> int | Lane:
    """For a tile, of so many values in all."""
    if isinstance(amount, int):
        return amount
    channels = count // len(amount)
    return _part(lane(amount), start // channels, end // channels)


def mix(
    old: Values, new: Values, channel_bytes: int, amount: Amount, mode: int, threshold: int
) -> None:
    """Lays the new values over the old, by the formulas in _runtime_types.pyi."""
    to, origin, count = items(old, channel_bytes), items(new, channel_bytes), len(old)
    if channel_bytes == 1 and count <= TILE:  # the usual case is spared five calls
        _mix_bytes(to, origin, amount if isinstance(amount, int) else lane(amount), mode, threshold)
        return
    for start, end in tiles(count, 3):
        tile, share = _part(to, start, end), _amount_of(amount, start, end, count)
        if channel_bytes == 1:
            _mix_bytes(tile, origin[start:end], share, mode, threshold)
        else:
            bench = cleared(end - start)
            floats = bench.floats
            floats += _part(origin, start, end)
            _mix_floats(tile, bench, share, mode, threshold)


def fill(values: Values, channel_bytes: int, channels: int) -> None:
    """values[i] = values[i % channels]."""
    grid = items(values, channel_bytes)
    grid = grid.reshape((len(values) // 3, 3)) if channels == 3 else grid
    if len(grid) > 1:  # ulab has no empty views
        copy(grid[1:], grid[:1])


def _signed(angle: int) -> int:
    angle &= _TURN - 1
    return angle - _TURN if angle > _TURN // 2 else angle


class _Waves:
    """Draws sin(a + b) = sin(a) * cos(b) + cos(a) * sin(b), for an a of each column and a b of each
    row. That takes few sines, and the products fit in words.
    """

    def __init__(self, width: int, height: int) -> None:
        count, sides = width * height, 2 * (width + height)
        halves = lane(memory(4 * (sides + count)))
        self._all, self._angles = flat_words(0, 2 * (sides + count)), flat_floats(0, sides)
        self._across = self._angles[: 2 * width].reshape((2, width))
        self._down = self._angles[2 * width :].reshape((2, height))
        self._places = [np.arange(side, dtype=np.uint16) for side in (width, height)]
        rounded = flat_words(0, 2 * sides).reshape((sides, 2))[:, :1]
        a, b = rounded[: 2 * width], rounded[2 * width :]
        self._factors = a[:width].T, a[width:].T, b[:height], b[height:]
        self._products = [
            flat_words(2 * sides + at, count).reshape((height, width)) for at in (0, count)
        ]
        self._levels = halves[4 * sides + 1 :: 2][:count]

    def draw(self, to: Lane, start: int, step_x: int, step_y: int) -> None:
        words, angles, across, down = self._all, self._angles, self._across, self._down
        words -= words
        across += self._places[0]
        across *= real(_signed(step_x) * _RADIAN)
        across += _QUARTERS
        down += self._places[1]
        down *= real(_signed(step_y) * _RADIAN)
        down += real(start * _RADIAN)
        down += _QUARTERS
        np.sin(angles, out=angles)
        # With these two, a sum reaches both ends of a word, and rounding never takes it further.
        across *= real(180.51)
        down *= real(180.1)
        round_off(angles, 0)
        (sin_a, cos_a, sin_b, cos_b), (first, second) = self._factors, self._products
        first += sin_a
        first *= cos_b
        second += cos_a
        second *= sin_b
        first += second
        first += word(1 << 15)
        to -= to
        to += self._levels if len(to) == len(self._levels) else self._levels[: len(to)]


def _each_angle(
    to: Lane, width: int, start: int, step_x: int, step_y: int, along: Lane | None, sine: bool
) -> None:
    bench, height, unit = cleared(len(to)), len(to) // width, _RADIAN if sine else 256 / _TURN
    angles, rows = bench.floats, np.arange(height, dtype=np.float)
    grid = angles.reshape((height, width))
    if along is None:
        grid += np.arange(width, dtype=np.uint16)
    else:
        angles += along
    angles *= real(_signed(step_x) * unit)
    rows *= real(_signed(step_y) * unit)
    rows += real(start * unit - (0 if sine else 0.5))  # a ramp is rounded down
    grid += rows.reshape((height, 1))
    if sine:
        np.sin(angles, out=angles)
        angles *= real(127.5 * 256)
    round_off(angles, 128 * 256)
    copy(to, bench.rounded_high if sine else bench.rounded)


def wave(
    target: bytearray,
    columns: int,
    start: int,
    step_x: int,
    step_y: int,
    along: bytearray | None,
    sine: bool,
) -> None:
    """Draws the sine, or else the ramp, of the angle start + x * step_x + y * step_y.

    A turn is 2 ** 28. With `along`, that one's value takes the place of x.
    """
    to = lane(target)
    for first, end in tiles(len(target), columns):
        tile, width, corner = _part(to, first, end), min(columns, end - first), start
        if first:
            corner += first // columns * step_y + (0 if along else first % columns * step_x)
            corner &= _TURN - 1
        if along or not sine:
            offsets = _part(lane(along), first, end) if along else None
            _each_angle(tile, width, corner, step_x, step_y, offsets, sine)
        elif width < end - first:
            kept(_Waves, width, (end - first) // width).draw(tile, corner, step_x, step_y)
        else:
            waves = kept(_Waves, _FOLD, (width + _FOLD - 1) // _FOLD)
            waves.draw(tile, corner, step_x, step_x % (_TURN // _FOLD) * _FOLD)


def scroll(
    target: bytearray, source: bytearray, columns: int, right: int, down: int, ring: bool
) -> None:
    """target[x, y] = source[x - right, y - down], or 0 outside. On a ring, x goes around.

    It moves by at most the width and the height, and on a ring never to the left.
    """
    to, origin, end, zeros = memoryview(target), memoryview(source), len(target), lane(target)
    zeros -= zeros
    left_over = columns - abs(right)
    for at in range(max(0, down * columns), min(end, end + down * columns), columns):
        row = origin[at - down * columns :][:columns]
        if right < 0:
            to[at : at + left_over] = row[-right:]
        else:
            to[at + right : at + columns] = row[:left_over]
            if ring:
                to[at : at + right] = row[left_over:]


def _frame(grid: Lane, picture: Lane, spans: tuple[list[Span], list[Span]]) -> None:
    """Fills the grid, which is clear, with these spans of the picture's rows and columns."""
    y = 0
    for top, height in spans[0]:
        x = 0
        for left, width in spans[1]:
            part = grid[y : y + height, x : x + width]
            part += picture[top : top + height, left : left + width]
            x += width
        y += height


def _with_neighbours(start: int, count: int, size: int, limit: int, ring: bool) -> list[Span]:
    """Returns a span with the neighbour, of so many values, on either side. Edges repeat."""
    before, after = start - size, start + count
    if before < 0:
        before = limit - size if ring else 0
    if after == limit:
        after = 0 if ring else limit - size
    return [(before, size), (start, count), (after, size)]


# The neighbours' rows and columns, in groups. Each group weighs twice as much as the next.
_AROUND = (((1, 1),), ((0, 1), (1, 0), (1, 2), (2, 1)), ((0, 0), (0, 2), (2, 0), (2, 2)))
_BESIDE = (((0, 1),), ((0, 0), (0, 2)))


def blur(
    target: Values, source: Values, channel_bytes: int, columns: int, channels: int, ring: bool,
    amount: Amount, mode: int, threshold: int,
) -> None:  # fmt: skip
    """target = the source, with the mean of its 3 x 3 neighbours laid over it as mix() would.

    They are weighted 1, 2, 1 along each axis, and only the result is rounded. Each place has so
    many channels. The edges repeat, but on a ring x goes around.
    """
    count, length = len(source), columns * channels
    rows = count // length
    memoryview(target)[:] = source
    to = items(target, channel_bytes)
    picture = items(source, channel_bytes).reshape((rows, length))
    for start, end in tiles(count, length):
        width = min(length, end - start)
        (top, left), height = divmod(start, length), (end - start) // width
        down = _with_neighbours(top, height, 1, rows, False) if rows > 1 else [(0, 1)]
        shape = (height + len(down) - 1, width + 2 * channels)
        first = 6 * (end - start) // channel_bytes  # it lies behind the bench
        last = first + shape[0] * shape[1]
        framed = items(memory(last * channel_bytes), channel_bytes)[first:last]
        framed -= framed
        framed, bench = framed.reshape(shape), cleared(end - start)
        _frame(framed, picture, (down, _with_neighbours(left, width, channels, length, ring)))
        means = bench.floats
        sums = means if channel_bytes == 2 else bench.words[2][0]  # words are quicker, if they do
        grid = sums.reshape((height, width))
        for group in _AROUND if rows > 1 else _BESIDE:
            if len(group) > 1:
                sums += sums
            for y, x in group:
                grid += framed[y : y + height, x * channels : x * channels + width]
        if sums is not means:
            means += sums
        means *= real(1 / 16 if rows > 1 else 1 / 4)
        share = _amount_of(amount, start, end, count)
        _mix_floats(_part(to, start, end), bench, share, mode, threshold)


def color_table(values: Values) -> list[Callable[[Lane], Lane]]:
    """Takes R, G, B for each of 256 colours, and returns what look_up() needs of them.

    The one look-up that runs in C gives floats. So three bytes are coded as an integer whose float
    holds 23 of their bits as they are, and the last as its sign.
    """
    raw = bytes(values)
    size, tables = len(raw) // 256, []
    for first in range(0, size, 3):
        codes = dict.fromkeys(range(256), 0)
        for value in range(256):
            at = first + value * size
            code = raw[at] | (raw[at + 1] << 8) | (raw[at + 2] << 16)
            codes[value] = -code if code >> 23 else code + (1 << 23)
        tables.append(np.vectorize(codes.get, otypes=np.float))
    return tables


class _Colors:
    """Where so many colours are put together from their codes."""

    def __init__(self, count: int, channel_bytes: int) -> None:
        size = 3 * channel_bytes
        buffer, end = memory((5 + size) * count), (4 + size) * count
        whole = lane(buffer)
        self.cleared, self.entries = whole[4 * count : end + count], whole[end : end + count]
        self.codes, self.picture = (
            memoryview(buffer)[: 4 * count],
            memoryview(buffer)[4 * count : end],
        )
        self.found = [whole[at : 4 * count : 4] for at in range(4)]
        self.bytes = [whole[4 * count + at : end : size] for at in range(size)]


def look_up(
    picture: Values,
    values: bytearray,
    table: list[Callable[[Lane], Lane]],
    shift: int,
    channel_bytes: int,
) -> None:
    """The picture's colour i = table[(values[i] + shift) % 256]."""
    origin, to = lane(values), memoryview(picture).cast("B")
    for start, end in tiles(3 * len(values), 3):
        colors = kept(_Colors, (end - start) // 3, channel_bytes)
        zeros, entries, at = colors.cleared, colors.entries, 0
        zeros -= zeros
        entries += _part(origin, start // 3, end // 3)
        if shift:
            entries += word(shift)
        low, middle, high, sign = colors.found
        for codes_of in table:
            colors.codes[:] = codes_of(entries).tobytes()
            first, second, third = colors.bytes[at : at + 3]
            first += low
            second += middle
            third += high
            third += sign
            third -= word(0x4B)  # the exponent, in the sign's byte
            at += 3
        to[start * channel_bytes : end * channel_bytes] = colors.picture
