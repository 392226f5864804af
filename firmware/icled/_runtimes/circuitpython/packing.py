"""Lists of colours into wire order, by loops in C wherever they are as strict as put().

Each allocation above 16 bytes searches the heap, which takes 0.3 ms or more in a large
script. So the usual case, whole 8-bit numbers, makes none here.
"""

from array import array

from adafruit_pixelbuf import PixelBuf
from micropython import const

from .lanes import lane

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from ..interface import Put

_FEW = const(5)  # colours; ulab and sets take longer to set up than these take one by one
_COLUMN = const(75)  # colours in one call to zip(), whose arguments go on a small stack


class _Packer(PixelBuf):  # type: ignore[misc]
    """A pixel buffer without LEDs: show() leaves its bytes in `packed`."""

    def _transmit(self, buffer: bytearray) -> None:
        self.packed = memoryview(buffer)


_packers: dict[bytes, _Packer] = {}  # one for each order, as long as the longest batch so far


def _packer(places: bytes, count: int) -> _Packer:
    packer = _packers.get(places)
    if packer is None or len(packer) < count:
        order = "".join([letter for _, letter in sorted(zip(places, "RGB"))])
        packer = _packers[places] = _Packer(count, byteorder=order)
    return packer


def _in_range(colors: Any) -> bool:
    """Raises TypeError for a float, and ValueError for a fourth component."""
    bits, first = 0, colors[0]
    try:
        if first.__class__ is int:
            for color in colors:
                bits |= color
            return not bits >> 24
        if first is colors[-1] and colors.count(first) == len(colors):  # [color] * count
            colors = (first,)
        for red, green, blue in colors:
            bits |= red | green | blue
    except TypeError:  # both kinds of colour; asking each for its kind takes twice as long
        bits = 0
        for color in colors:
            if color.__class__ is int:
                bits |= color >> 16
            else:
                red, green, blue = color
                bits |= red | green | blue
    return not bits >> 8


def _pack_narrow(target: bytearray, colors: Any, places: bytes) -> bool:
    packer = _packer(places, len(colors))
    packer[: len(colors)] = colors  # it refuses other types, but cuts any number down to a byte
    if not _in_range(colors):
        return False
    packer.show()
    target[:] = packer.packed[: len(target)]
    return True


def _pack_wide(target: bytearray, colors: Any, places: bytes) -> bool:
    if len(colors) <= _FEW:
        return False
    kinds, to = set(map(type, colors)), lane(target)
    if kinds == {int} and not max(colors) >> 24:
        words = lane(array("I", colors))  # which refuses negative numbers
        for byte in range(6):
            to[2 * places[byte // 2] + byte % 2 :: 6] = words[2 - byte // 2 :: 4]
        return True
    if not kinds <= {tuple, list} or set(map(len, colors)) != {3}:
        return False
    for start in range(0, len(colors), _COLUMN):
        end = 6 * min(len(colors), start + _COLUMN)
        for place, column in zip(places, zip(*colors[start : start + _COLUMN])):
            at = 6 * start + 2 * place
            halves = lane(array("H", column))  # which refuses what is out of range, and floats
            to[at:end:6] = halves[1::2]
            to[at + 1 : end : 6] = halves[::2]
    return True


def _pack_pattern(target: bytearray, colors: Any, places: bytes, width: int, put: Put) -> bool:
    """Checks each colour of a few only once. A set of many would be slow: their hashes collide."""
    if len(colors) <= _FEW or colors.count(colors[0]) < len(colors) // 8:
        return False
    if float in map(type, colors):  # 1.0 is no colour, but a set takes it for 1
        return False
    packed = {}
    for color in set(colors):
        packed[color] = bytearray(3 * width)
        put(packed[color], 0, color, places, width)
    target[:] = bytearray().join(map(packed.get, colors))  # type: ignore[arg-type]
    return True


def pack(target: bytearray, colors: Any, places: bytes, width: int, put: Put) -> None:
    try:
        if (_pack_narrow if width == 1 else _pack_wide)(target, colors, places):
            return
    except (TypeError, ValueError, OverflowError):
        pass
    try:
        if _pack_pattern(target, colors, places, width, put):
            return
    except (TypeError, ValueError):  # put() will name the first bad colour
        pass
    for index, color in enumerate(colors):
        put(target, index, color, places, width)
