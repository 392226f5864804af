"""The loops of noise.

The lattice's four layers are blended for z. That plane is then interpolated down the picture,
turned on its side, and interpolated again.
"""

from micropython import const

from .pixels import lane, np
from .shading import copy, memory
from .workbench import flat_floats, flat_words, kept, real, round_off

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import TypeVar

    from .lanes import Lane

    Fraction = TypeVar("Fraction", float, Lane)
    Span = tuple[int, int]  # the first whole coordinate that counts, and how many do

_BITS = const(21)
_CELL = const(1 << _BITS)
_ZERO = const(32768)
_LEDS = const(304)  # in a picture of one tile
_PART = const(128)  # of a larger one
_NUMBERS = const(512)  # in a tile's plane
_KEPT_NUMBERS = const(400)  # for each of the last three tiles


def _weights(past: Fraction) -> tuple[Fraction, Fraction, Fraction]:
    """Returns short, inner and outer for a fraction, or for an array of them.

    The numbers around it make (b * inner - a * outer) * short + (c * inner - d * outer) * past.
    """
    short = 1.0 - past
    outer = past * short
    inner = outer * outer
    inner *= 1.75
    inner += 1.0
    outer *= inner
    inner += outer
    return short, inner, outer


def _span(position: int, step: int, count: int) -> Span:
    last = (position % _CELL + (count - 1) * step) >> _BITS
    if (position | step) % _CELL:
        return (position >> _BITS) - 1, last + 4
    return position >> _BITS, last + 1


def _most(numbers: int, step: int) -> int:
    """Returns for how many LEDs so many numbers are enough, wherever they start."""
    return 1 + max(0, numbers - 5) * _CELL // step


class _Taps:
    """For each LED, the four lines around it side by side."""

    def __init__(self, count: int, width: int) -> None:
        memory(16 * count * width)
        self.words = flat_words(0, 8 * count * width).reshape((count, 8 * width))
        floats = flat_floats(0, 4 * count * width).reshape((count, 4 * width))
        self.lines = [floats[:, at : at + width] for at in range(0, 4 * width, width)]


class _Levels:
    """Where a tile's numbers, on their side, become values. It lies behind the taps."""

    def __init__(self, width: int, height: int) -> None:
        count = width * height
        halves = lane(memory(20 * count))[16 * count : 20 * count]
        self._words, self._flat = flat_words(8 * count, 2 * count), flat_floats(4 * count, count)
        self._grid = self._flat.reshape((width, height))
        self._values = halves.reshape((width, 4 * height))[:, 1::4].T

    def write(self, tile: Lane, numbers: Lane) -> None:
        """tile = 128 + 127.5 * tanh(numbers), rounded down."""
        words, grid, flat = self._words, self._grid, self._flat
        words -= words
        grid += numbers
        np.tanh(flat, out=flat)
        flat *= real(127.5 * 256)
        round_off(flat, 128 * 256)
        copy(tile, self._values)


class _Axis:
    """The LEDs along one side of a tile: which cell each is in, and the weights there."""

    def __init__(self, key: tuple[int, int, int, bool]) -> None:
        position, step, count, singly = self.key = key
        self.runs: list[tuple[int, int, int]] = []  # the start and end of each cell's LEDs, and it
        self.cells: Lane | None = None  # in place of those, the cell of each LED
        past = np.arange(count if step % _CELL else 1, dtype=np.float)
        past *= real(step / _CELL)
        past += real(position / _CELL)
        if singly:
            self.cells = np.array(np.floor(past), dtype=np.uint16)
            past -= self.cells
        done = 0
        while done < count and step % _CELL and not singly:
            end, cell = done + ~position % _CELL // step + 1, position >> _BITS
            self.runs.append((done, end, cell))
            if cell:
                fractions = past[done:end]
                fractions -= real(cell)
            done, position = end, position + (end - done) * step
        self.past = past.reshape((len(past), 1))
        self.weights = _weights(self.past)


_axes: list[_Axis | None] = [None, None]  # the latest across and down: often only z moves


def _interpolate(
    lines: Lane, width: int, position: int, step: int, count: int, side: int, keep: bool
) -> Lane:
    """Takes the lines of _span(), one after the other. Returns a grid with a line for each LED."""
    # A strip's lines are single numbers, and with many cells those are quicker to look up.
    singly = width == 1 and len(lines) > count // 6 + 4 and step % _CELL != 0
    key, axis = (position % _CELL, step, count, singly), _axes[side]
    if not (key[0] or step % _CELL):
        grid = lines.reshape((len(lines) // width, width))
        return grid if step == _CELL else grid[:: step >> _BITS]
    if axis is None or axis.key != key:
        axis = _axes[side] = _Axis(key)
    taps = kept(_Taps, count, width) if keep else _Taps(count, width)
    words, (a, b, c, d) = taps.words, taps.lines
    words -= words
    if axis.cells is not None:
        numbers = dict(enumerate(lines))
        numbers[len(lines)] = 0  # a float may just reach the next cell, where this has no weight
        each = np.vectorize(numbers.get, otypes=np.float)
        for at, tap in enumerate(taps.lines):
            tap += each(axis.cells + at).reshape((count, 1))
    elif axis.runs:
        source = np.frombuffer(lines, dtype=np.uint16)  # as words, they are copied quicker
        for start, end, cell in axis.runs:
            part = words[start:end]
            part += source[2 * width * cell : 2 * width * (cell + 4)]
    else:
        grid = lines.reshape((len(lines) // width, width))
        for at, tap in enumerate(taps.lines):
            tap += grid[at :: step >> _BITS][:count]
    short, inner, outer = axis.weights
    a *= outer
    b *= inner
    b -= a
    b *= short
    c *= inner
    d *= outer
    c -= d
    c *= axis.past
    b += c
    return b


def _forwards(position: int, step: int, count: int, lap: int) -> tuple[int, int, int, int]:
    """Returns a position, a step forwards, the LEDs that differ, and the direction to draw them."""
    if count == 1 or not step:
        return position, _CELL, 1, 1
    if step > lap // 2:
        return (position - (count - 1) * (lap - step)) % lap, lap - step, count, -1
    return position, step, count, 1


def _as_values(numbers: bytes) -> bytes:
    curve = np.frombuffer(numbers, dtype=np.uint16) * real(1 / 2048) - _ZERO / 2048
    return bytes(np.array(np.tanh(curve, out=curve) * 127.5 + 127.5, dtype=np.uint8).tobytes())


class Clouds:
    def __init__(self, lattice: array[int], order: bytearray) -> None:
        self._tables = [bytes(lattice[at : at + 256]) for at in range(0, 1024, 256)]
        self._values = [_as_values(table) for table in self._tables]
        self._order = order
        self._latest: list[tuple[object, Lane]] = []  # a cell lasts for many frames

    def _gather(self, tables: list[bytes], xs: Span, ys: Span, zs: Span, period: int) -> memoryview:
        """Returns the tables' items for three spans, line by line and then layer by layer.

        They lie in the workbench, since beside a screen the heap may have no piece so large.
        """
        size, pieces, column, left = len(tables[0]) // 256, [], xs[0] % period, xs[1]
        while left:  # around the period
            taken = min(left, period - column)
            pieces.append((size * column, size * taken))
            column, left = 0, left - taken
        found, end, order = memoryview(memory(size * xs[1] * ys[1] * zs[1])), 0, self._order
        for layer in range(zs[0], zs[0] + zs[1]):
            start = order[layer & 255]
            for row in range(ys[0], ys[0] + ys[1]):
                table, shift = tables[(row + layer) & 3], size * order[(row + start) & 255]
                for first, length in pieces:
                    first = (first + shift) % len(table)
                    piece = table[first : first + length]
                    if len(piece) < length:
                        piece += table[: length - len(piece)]
                    found[end : end + length] = piece
                    end += length
        return found[:end]

    def _numbers(self, xs: Span, ys: Span, zs: Span, period: int, keep: bool) -> Lane:
        """Returns the lattice's numbers in three spans, with a row for each layer."""
        key = (xs, ys, zs, period)
        for known, numbers in self._latest:
            if known == key:
                return numbers
        found = self._gather(self._tables, xs, ys, zs, period)
        keep = keep and len(found) <= 2 * _KEPT_NUMBERS
        words = np.frombuffer(bytes(found) if keep else found, dtype=np.uint16)
        numbers = words.reshape((zs[1], xs[1] * ys[1]))
        if keep:
            self._latest = [(key, numbers)] + self._latest[:2]
        return numbers

    def _plane(self, xs: Span, ys: Span, z: int, period: int, keep: bool) -> Lane:
        """Returns the numbers at the whole x and y of two spans, in 2048ths of the lattice's."""
        zs, weights = _span(z, 0, 1), [1 / 2048]
        if zs[1] > 1:
            past = z % _CELL / _CELL
            short, inner, outer = _weights(past)
            short, past = short / 2048, past / 2048
            weights = [-outer * short, inner * short, inner * past, -outer * past]
        plane = np.dot(np.array(weights), self._numbers(xs, ys, zs, period, keep))
        plane -= real(_ZERO * sum(weights))
        return plane

    def draw(
        self, target: bytearray, columns: int, _scratch: object, first: int, _count: int,
        period: int, position: int, step: int, y: int, step_y: int, z: int,
    ) -> None:  # fmt: skip
        """target[x, row] = the noise at (position + x * step, y + row * step_y, z).

        Coordinates have 21 bits of fraction. The position counts from the whole x after `first`,
        and goes around the period.
        """
        rows = len(target) // columns
        picture = lane(target).reshape((rows, columns))
        x, step, columns, rightwards = _forwards(
            position + (first + 1) % period * _CELL, step, columns, period * _CELL
        )
        y, step_y, rows, downwards = _forwards(y, step_y, rows, 256 * _CELL)
        whole = step == step_y == _CELL and not ((x | y | z) % _CELL)
        if min(downwards, rightwards) < 0:
            picture = picture[::downwards, ::rightwards]
        small = len(target) <= _LEDS  # a larger picture leaves no RAM to keep anything for noise
        leds, most = (_LEDS, _NUMBERS) if small else (_PART, _NUMBERS // 3)
        wide = min(columns, leds, _most(most // 4 if (y | step_y) % _CELL else 2 * leds, step))
        line = (((wide - 1) * step) >> _BITS) + 5
        high = min(max(1, leds // max(wide, line)), _most(most // line, step_y))
        for top in range(0, rows, high):
            height, down = min(high, rows - top), y + top * step_y
            for left in range(0, columns, wide):
                width, across = min(wide, columns - left), x + left * step
                xs, ys = _span(across, step, width), _span(down, step_y, height)
                tile = picture
                if high < rows:  # where a step is 0, one row or column stands for all
                    tile = tile[top : top + high]
                if wide < columns:
                    tile = tile[:, left : left + wide]
                if whole:  # each LED is on a point of the lattice, as for plain random values
                    values = self._gather(self._values, xs, ys, _span(z, 0, 1), period)
                    copy(tile, lane(values).reshape((height, width)))
                    continue
                lines = self._plane(xs, ys, z, period, small)
                if ys[1] > 1:
                    lines = _interpolate(lines, xs[1], down, step_y, height, 1, small).flatten(
                        order="F"
                    )
                numbers = _interpolate(lines, height, across, step, width, 0, small)
                levels = kept(_Levels, width, height) if small else _Levels(width, height)
                levels.write(tile, numbers)
        if not small:
            _axes[0] = _axes[1] = None
