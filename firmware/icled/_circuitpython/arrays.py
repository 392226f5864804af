"""The little of ulab that icled uses, in slow plain Python. It loads only where ulab is missing."""

import builtins
import math
from array import array as _array

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Sequence
    from typing import Any

uint8, uint16, float = "B", "H", "f"
_KINDS = "BHf"  # an operation's result is the later of two
_MASKS = {"B": 255, "H": 65535}


class _Grid:
    """A view of items in rows and columns, each a range of offsets. A flat one has one row."""

    def __init__(self, items: Any, kind: str, rows: range, columns: range, flat: bool) -> None:
        self.items, self.kind = items, kind
        self.rows, self.columns, self.flat = rows, columns, flat

    def values(self, height: int, width: int) -> Iterator[Any]:
        """Repeats a single row or column to fill that size."""
        for y in range(height):
            row = self.rows[y % len(self.rows)]
            for x in range(width):
                yield self.items[row + self.columns[x % len(self.columns)]]

    def put(self, values: Iterable[Any]) -> _Grid:
        """Floats are rounded, and integers wrap."""
        source, mask = iter(values), _MASKS.get(self.kind)
        for row in self.rows:
            for column in self.columns:
                value = next(source)
                self.items[row + column] = round(value) & mask if mask else value
        return self

    def __len__(self) -> int:
        return len(self.columns if self.flat else self.rows)

    def __iter__(self) -> Iterator[Any]:
        return self.values(len(self.rows), len(self.columns))

    def _part(self, key: Any) -> _Grid:
        down, across = key if isinstance(key, tuple) else (0, key) if self.flat else (key, None)
        rows, columns = self.rows[down], self.columns if across is None else self.columns[across]
        if isinstance(columns, int):
            rows, columns = columns, range(rows, rows + 1) if isinstance(rows, int) else rows
        if isinstance(rows, int):
            return _Grid(self.items, self.kind, range(rows, rows + 1), columns, True)
        return _Grid(self.items, self.kind, rows, columns, False)

    def __getitem__(self, key: Any) -> Any:
        part = self._part(key)
        return next(iter(part)) if self.flat and isinstance(key, int) else part

    def __setitem__(self, key: Any, value: Any) -> None:
        part = self._part(key)
        part.put(_grid(value).values(len(part.rows), len(part.columns)))

    def reshape(self, shape: tuple[int, int]) -> _Grid:
        """Only for a flat one."""
        width, step = shape[1], self.columns.step
        return _Grid(
            self.items, self.kind, self.columns[::width], range(0, width * step, step), False
        )

    def flatten(self, order: str) -> _Grid:
        """Only column by column."""
        return array(self.T, self.kind)

    @property
    def T(self) -> _Grid:
        return _Grid(self.items, self.kind, self.columns, self.rows, False)

    def tobytes(self) -> bytes:
        return bytes(_array(self.kind, self))

    def combine(self, other: Any, operation: Callable[[Any, Any], Any], kind: str = "") -> _Grid:
        """With the kind "=", it changes itself."""
        other = _grid(other)
        height = max(len(self.rows), len(other.rows))
        width = max(len(self.columns), len(other.columns))
        results = map(operation, self.values(height, width), other.values(height, width))
        if kind == "=":
            return self.put(results)
        kind = kind or max(self.kind, other.kind, key=_KINDS.index)
        return zeros(width if self.flat and other.flat else (height, width), kind).put(results)

    def __add__(self, other: Any, kind: str = "") -> _Grid:
        return self.combine(other, lambda a, b: a + b, kind)

    def __sub__(self, other: Any, kind: str = "") -> _Grid:
        return self.combine(other, lambda a, b: a - b, kind)

    def __mul__(self, other: Any, kind: str = "") -> _Grid:
        return self.combine(other, lambda a, b: a * b, kind)

    def __iadd__(self, other: Any) -> _Grid:  # type: ignore[misc]
        return self.__add__(other, "=")

    def __isub__(self, other: Any) -> _Grid:  # type: ignore[misc]
        return self.__sub__(other, "=")

    def __rsub__(self, other: Any) -> _Grid:
        return _grid(other) - self

    def __eq__(self, other: Any) -> Any:
        return self.combine(other, lambda a, b: int(a == b), uint8)

    def __invert__(self) -> _Grid:
        return self.combine(0, lambda a, _: ~a)


def _grid(value: Any) -> _Grid:
    if isinstance(value, _Grid):
        return value
    kind = float if isinstance(value, builtins.float) else _KINDS[value > 255]
    return _Grid([value], kind, range(1), range(1), True)  # array() takes too much stack


def zeros(shape: int | tuple[int, int], dtype: str = float) -> _Grid:
    count = shape if isinstance(shape, int) else shape[0] * shape[1]
    flat = frombuffer(_array(dtype, range(count)), dtype).put(0 for _ in range(count))
    return flat if isinstance(shape, int) else flat.reshape(shape)


def array(values: Any, dtype: str = float) -> _Grid:
    found = list(values)
    return zeros(len(found), dtype).put(found)


def frombuffer(buffer: Any, dtype: str) -> _Grid:
    items = memoryview(buffer.items if isinstance(buffer, _Grid) else buffer).cast("B").cast(dtype)  # type: ignore[call-overload]
    return _Grid(items, dtype, range(1), range(len(items)), True)


def concatenate(grids: Sequence[_Grid]) -> _Grid:
    first = grids[0]
    flat = array([value for grid in grids for value in grid], first.kind)
    width = len(first.columns)
    return flat if first.flat else flat.reshape((len(flat) // width, width))


def dot(weights: _Grid, grid: _Grid) -> _Grid:
    """Only of a flat one and a grid."""
    pairs = (zip(weights, grid[:, x]) for x in range(len(grid.columns)))
    return array(builtins.sum([a * b for a, b in pair]) for pair in pairs)


def arange(count: int, dtype: str) -> _Grid:
    return array(range(count), dtype)


def interp(positions: _Grid, _known: _Grid, levels: _Grid) -> _Grid:
    """Only for levels that are known at 0, 1, 2 and so on."""
    found, last = list(levels), len(levels) - 1

    def at(position: Any) -> Any:
        below = min(int(position), last)
        return found[below] + (found[min(below + 1, last)] - found[below]) * (position - below)

    return array(map(at, positions))


def vectorize(function: Callable[[Any], Any], otypes: str) -> Callable[[_Grid], _Grid]:
    return lambda grid: array(map(function, grid), otypes)


def sum(grid: _Grid, axis: int) -> list[int]:
    """Only down the columns."""
    return [builtins.sum(grid[:, x]) for x in range(len(grid.columns))]


def times(grid: _Grid, factor: Any) -> None:
    grid.__mul__(factor, "=")


def round_off(grid: _Grid, plus: int) -> None:
    """Not ulab's. The workbench's way needs two more bits than Python's floats have here."""
    words = grid.items.cast("B").cast("H")
    for at in grid.columns:
        words[2 * at] = (round(grid.items[at]) + plus) & 65535


def bitwise_and(grid: _Grid, mask: int) -> _Grid:
    return grid.combine(mask, lambda a, b: a & b)


def right_shift(grid: _Grid, bits: int) -> _Grid:
    return grid.combine(bits, lambda a, b: a >> b)


def minimum(first: _Grid, second: _Grid) -> _Grid:
    return first.combine(second, min)


def floor(grid: _Grid) -> _Grid:
    return array(map(math.floor, grid))


def maximum(first: _Grid, second: _Grid) -> _Grid:
    return first.combine(second, max)


def sin(grid: _Grid, out: _Grid) -> _Grid:
    return out.put(map(math.sin, grid))


def tanh(grid: _Grid, out: _Grid) -> _Grid:
    return out.put(1 - 2 / (math.exp(2 * number) + 1) for number in grid)
