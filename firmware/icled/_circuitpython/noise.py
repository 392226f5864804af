"""The loops of noise."""

from micropython import const

from .pixels import np

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Any

_BITS = const(21)
_CELL = const(1 << _BITS)
_ZERO = const(32768)


def _weights(past: Any) -> tuple[Any, ...]:
    """Of the four numbers around a fraction, or around each of an array of them."""
    short = 1.0 - past
    bulge = past * short
    gain = bulge * bulge * 1.75 + 1.0
    outer, inner = bulge * gain * -1.0, (bulge + 1.0) * gain
    return outer * short, inner * short, inner * past, outer * past


def _taps(coordinate: int) -> list[tuple[int, float]]:
    """Returns the whole coordinates that count, each with its weight."""
    cell, past = divmod(coordinate, _CELL)
    if not past:
        return [(cell, 1.0)]
    return [(cell + at & 255, weight) for at, weight in enumerate(_weights(past / _CELL), -1)]


class Clouds:
    def __init__(self, lattice: array[int], order: bytearray) -> None:
        numbers = np.frombuffer(lattice, dtype=np.uint16)
        tables = [numbers[start : start + 256] for start in range(0, 1024, 256)]
        # Repeated, so that any line is one slice.
        self._tables = [np.concatenate((table, table, table[:3])) for table in tables]
        self._order = order

    def _row(self, row: int, layers: list[tuple[int, float]], first: int, count: int) -> Any:
        """The numbers at whole x and a whole y."""
        order, line = self._order, np.zeros(count)
        for layer, weight in layers:
            start = order[row + order[layer] & 255] + first & 255
            line += self._tables[row + layer & 3][start : start + count] * weight
        line -= _ZERO * sum([weight for _, weight in layers])
        return line

    def _lines(self, first: int, count: int, period: int, ys: list[int], z: int) -> Any:
        """The numbers at whole x, for each row of LEDs."""
        layers, taps = _taps(z), [_taps(y) for y in ys]
        needed = sorted({row for each in taps for row, _ in each})
        plane, shares = np.zeros((len(needed), count)), np.zeros((len(ys), len(needed)))
        for at, row in enumerate(needed):
            if period == 256:
                plane[at] = self._row(row, layers, first, count)
            else:
                line = self._row(row, layers, 0, period)
                plane[at] = np.concatenate((line[period - 1 :], line, line[:2]))
        for at, each in enumerate(taps):
            for row, weight in each:
                shares[at, needed.index(row)] = weight
        return np.dot(shares, plane)

    def draw(
        self, target: bytearray, columns: int, _scratch: object, first: int, count: int,
        period: int, position: int, step: int, y: int, step_y: int, z: int,
    ) -> None:  # fmt: skip
        rows, lap, positions = len(target) // columns, period * _CELL, []
        ys = [y]
        for _ in range(rows - 1):
            ys.append((ys[-1] + step_y) % (256 * _CELL))
        lines = self._lines(first, count, period, ys, z).flatten().tolist()
        on_the_grid = not (position | step) % _CELL
        for _ in range(columns):
            positions.append(position)
            position = (position + step) % lap
        cells = [position >> _BITS for position in positions]
        starts = range(0, len(lines), count)
        if on_the_grid:
            numbers = [lines[start + cell + 1] for start in starts for cell in cells]
        else:  # ulab cannot look up by a table
            fractions = np.array(positions) * (1 / _CELL) - np.array(cells)
            a, b, c, d = [weights.tolist() for weights in _weights(fractions)]
            numbers = []
            for start in starts:
                line, at = lines[start : start + count], 0
                for cell in cells:
                    numbers.append(
                        a[at] * line[cell]
                        + b[at] * line[cell + 1]
                        + c[at] * line[cell + 2]
                        + d[at] * line[cell + 3]
                    )
                    at += 1
        levels = np.tanh(np.array(numbers) * (1 / 2048))
        levels *= 127.5
        levels += 127.5
        np.frombuffer(target, dtype=np.uint8)[:] = levels
