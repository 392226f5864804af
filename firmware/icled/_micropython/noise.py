"""The loops of noise. Numbers are in 1024ths, and weights and fractions in 4096ths."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from . import viper as micropython  # viper.pyi explains `+ 0` and other odd habits
    from .viper import object, ptr8, ptr16

_BITS = const(21)
_MASK = const((256 << _BITS) - 1)
_ZERO = const(32768)  # viper reads no signed 16 bits
# The scratch has four rows of numbers at whole x and y, a line blended from them, and weights.
_ROW = const(260)
_LINE = const(4 * _ROW)
_ALONG_Y = const(5 * _ROW)
_ALONG_Z = const(5 * _ROW + 4)
_KEPT = const(5 * _ROW + 8)  # the y of each of the four rows, plus 1

# `make generate` writes this, since a board would take 40 ms to work it out.
# Entry i is 255 / (1 + exp(-(i + 0.5) / 64)).
# fmt: off
_UPPER_HALF = (
    b"\x80\x81\x82\x83\x84\x85\x86\x87\x88\x89\x8a\x8b\x8c\x8d\x8e\x8f\x90\x91\x92\x93\x94"
    b"\x95\x96\x97\x98\x99\x9a\x9a\x9b\x9c\x9d\x9e\x9f\xa0\xa1\xa2\xa3\xa4\xa5\xa6\xa7\xa7"
    b"\xa8\xa9\xaa\xab\xac\xad\xae\xae\xaf\xb0\xb1\xb2\xb3\xb4\xb4\xb5\xb6\xb7\xb8\xb8\xb9"
    b"\xba\xbb\xbc\xbc\xbd\xbe\xbf\xbf\xc0\xc1\xc2\xc2\xc3\xc4\xc4\xc5\xc6\xc7\xc7\xc8\xc9"
    b"\xc9\xca\xcb\xcb\xcc\xcc\xcd\xce\xce\xcf\xd0\xd0\xd1\xd1\xd2\xd3\xd3\xd4\xd4\xd5\xd5"
    b"\xd6\xd6\xd7\xd7\xd8\xd8\xd9\xd9\xda\xda\xdb\xdb\xdc\xdc\xdd\xdd\xde\xde\xdf\xdf\xe0"
    b"\xe0\xe0\xe1\xe1\xe2\xe2\xe2\xe3\xe3\xe4\xe4\xe4\xe5\xe5\xe5\xe6\xe6\xe7\xe7\xe7\xe8"
    b"\xe8\xe8\xe9\xe9\xe9\xe9\xea\xea\xea\xeb\xeb\xeb\xec\xec\xec\xec\xed\xed\xed\xed\xee"
    b"\xee\xee\xee\xef\xef\xef\xef\xf0\xf0\xf0\xf0\xf0\xf1\xf1\xf1\xf1\xf1\xf2\xf2\xf2\xf2"
    b"\xf2\xf3\xf3\xf3\xf3\xf3\xf4\xf4\xf4\xf4\xf4\xf4\xf5\xf5\xf5\xf5\xf5\xf5\xf5\xf6\xf6"
    b"\xf6\xf6\xf6\xf6\xf6\xf6\xf7\xf7\xf7\xf7\xf7\xf7\xf7\xf7\xf8\xf8\xf8\xf8\xf8\xf8\xf8"
    b"\xf8\xf8\xf9\xf9\xf9\xf9\xf9\xf9\xf9\xf9\xf9\xf9\xf9\xfa\xfa\xfa\xfa\xfa\xfa\xfa\xfa"
    b"\xfa\xfa\xfa\xfa\xfa\xfb\xfb\xfb\xfb\xfb\xfb\xfb\xfb\xfb\xfb\xfb\xfb\xfb\xfb\xfb\xfb"
    b"\xfb\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc\xfc"
    b"\xfc\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd"
    b"\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfd\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe"
    b"\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe"
    b"\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe"
    b"\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe\xfe"
    b"\xff"
)
# fmt: on


@micropython.viper
def _weigh(scratch: object, at: int, coordinate: int) -> int:
    """Writes the weights of the four numbers around a coordinate, from scratch[at] on.

    With its fraction p, b = p * (1 - p) and g = 1 + 1.75 * b * b, they are g times -b * (1 - p), (1
    + b) * (1 - p), (1 + b) * p and -b * p.
    """
    weights = ptr16(scratch)
    past = (coordinate >> (_BITS - 12)) & 4095
    short = 4096 - past
    bulge = (past * short) >> 12
    gain = 4096 + ((7 * bulge * bulge) >> 14)
    inner = ((4096 + bulge) * gain) >> 12
    outer = (bulge * gain) >> 12
    weights[at + 0] = _ZERO - ((outer * short) >> 12)
    weights[at + 1] = _ZERO + ((inner * short) >> 12)
    weights[at + 2] = _ZERO + ((inner * past) >> 12)
    weights[at + 3] = _ZERO - ((outer * past) >> 12)
    return 0


@micropython.viper
def _make_row(
    at: int, column: int, scratch: object, tables: object, period: int, y: int, z: int
) -> int:
    """The row at a whole y = the lattice's four layers around z, each by its weight.

    It makes `at` numbers, and starts at the last one, which is in this column.
    """
    numbers, shuffled = tables
    lattice = ptr16(numbers)
    order = ptr8(shuffled)
    to = ptr16(scratch)
    row = (y & 3) * _ROW
    start0 = order[(y + order[(z - 1) & 255]) & 255]
    start1 = order[(y + order[z]) & 255]
    start2 = order[(y + order[(z + 1) & 255]) & 255]
    start3 = order[(y + order[(z + 2) & 255]) & 255]
    table0 = ((y + z - 1) & 3) << 8
    table1 = ((y + z) & 3) << 8
    table2 = table0 ^ 512
    table3 = table1 ^ 512
    weight0 = to[_ALONG_Z + 0] - _ZERO
    weight1 = to[_ALONG_Z + 1] - _ZERO
    weight2 = to[_ALONG_Z + 2] - _ZERO
    weight3 = to[_ALONG_Z + 3] - _ZERO
    offset = (4096 - weight0 - weight1 - weight2 - weight3) * _ZERO + 2048
    while at:
        at -= 1
        to[at + row] = (
            lattice[((column + start0) & 255) + table0] * weight0
            + lattice[((column + start1) & 255) + table1] * weight1
            + lattice[((column + start2) & 255) + table2] * weight2
            + lattice[((column + start3) & 255) + table3] * weight3
            + offset
        ) >> 12
        if not column:
            column = period
        column -= 1
    return 0


@micropython.viper
def _make_line(
    at: int, y: int, scratch: object, tables: object, last: int, period: int, z: int
) -> int:
    """The line = the four rows around y, each by its weight, for `at` numbers.

    Most of those rows are left from the line before.
    """
    to = ptr16(scratch)
    tap = 0
    while tap < 4:
        row = (y + tap - 1) & 255
        if to[_ALONG_Y + tap] != _ZERO and to[_KEPT + (row & 3)] != row + 1:
            to[_KEPT + (row & 3)] = row + 1
            _make_row(at, last, scratch, tables, period, row, z)
        tap += 1
    weight0 = to[_ALONG_Y + ((1 - y) & 3)] - _ZERO
    weight1 = to[_ALONG_Y + ((2 - y) & 3)] - _ZERO
    weight2 = to[_ALONG_Y + ((3 - y) & 3)] - _ZERO
    weight3 = to[_ALONG_Y + ((0 - y) & 3)] - _ZERO
    offset = (4096 - weight0 - weight1 - weight2 - weight3) * _ZERO + 2048
    while at:
        at -= 1
        to[at + _LINE] = (
            to[at + 0] * weight0
            + to[at + _ROW] * weight1
            + to[at + 2 * _ROW] * weight2
            + to[at + 3 * _ROW] * weight3
            + offset
        ) >> 12
    return 0


@micropython.viper
def _draw_row(
    position: int, at: int, end: int, target: object, scratch: object, step: int, lap: int
) -> int:
    """target[at:end] = 255 / (1 + exp(-n)), where n is the line's curve at each position.

    That curve is the cubic with the weights of _weigh(). Positions go around at `lap`.
    """
    to = ptr8(target)
    line = ptr16(scratch)
    upper = ptr8(_UPPER_HALF)
    cell = -1
    here = linear = square = cubic = 0
    while at < end:
        if (position >> _BITS) + _LINE != cell:
            cell = (position >> _BITS) + _LINE
            before = line[cell + 0]
            here = line[cell + 1]
            linear = line[cell + 2] - before
            cubic = here - line[cell + 2] + line[cell + 3] - before
            square = before - here - cubic
            here -= _ZERO
        past = (position >> (_BITS - 12)) & 4095
        number = ((((cubic * past) >> 12) + square) * past) >> 12
        number = here + (((number + linear) * past) >> 12)
        bulge = (past * (4096 - past)) >> 12
        number = (number * (4096 + ((7 * bulge * bulge) >> 14))) >> 16
        sign = number >> 31
        number ^= sign
        to[at] = (upper[number] if number < 400 else 255) ^ sign
        at += 1
        position += step
        if position >= lap:
            position -= lap
    return 0


class Clouds:
    def __init__(self, lattice: array[int], order: bytearray) -> None:
        self._tables = (lattice, order)

    @micropython.viper
    def draw(
        self, target: object, columns: int, scratch: object, first: int, count: int, period: int,
        position: int, step: int, y: int, step_y: int, z: int,
    ) -> int:  # fmt: skip
        """target[x, row] = the noise at (position + x * step, y + row * step_y, z).

        Coordinates have 21 bits of fraction. A row comes from a line of `count` numbers, from the
        whole x `first` on and around the period. The position counts from its second number.
        """
        tables = self._tables
        words = ptr16(scratch)
        words[_KEPT + 0] = words[_KEPT + 1] = words[_KEPT + 2] = words[_KEPT + 3] = 0
        _weigh(scratch, _ALONG_Z, z)
        last = (first + count - 1) % period
        at = 0
        while at < int(len(target)):
            _weigh(scratch, _ALONG_Y, y)
            _make_line(count, y >> _BITS, scratch, tables, last, period, z >> _BITS)
            _draw_row(position, at, at + columns, target, scratch, step, period << _BITS)
            y = (y + step_y) & _MASK
            at += columns
        return 0
