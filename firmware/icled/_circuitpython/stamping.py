"""The loops that put a letter or a picture on a screen."""

# ruff: noqa: SLF001 - it uses what _leds_types.pyi declares

from struct import unpack_from

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from .._runtime_types import Readable, Stamp

    # The first place that a stamp covers, the screen's columns, and the left, top, width and height
    # of its part that is on the screen.
    Box = tuple[int, int, int, int, int, int]

_ONE_BY_ONE = const(5)  # points take about as long as so many places take to gather and spread


def _lit(box: Box, letter: Stamp) -> list[int]:
    """Returns the places of a letter's dots, counted from the box's first."""
    _, bitmap, _, _, across, down, flip, known = letter
    shape = columns, left, top, width, height = box[1:]
    if known and known[0] == shape:  # as long as it is whole on the screen
        return known[1]
    places = []
    for y in range(height):
        at = left * across + (top + y) * down
        for place in range(y * columns, y * columns + width):
            if (bitmap[at >> 3] >> ((at & 7) ^ flip)) & 1:
                places.append(place)
            at += across
    letter[7] = shape, places
    return places


def _fill(screen: Any, corner: int, dots: list[int], ink: bytearray) -> None:
    owners, indexes, targets, _, _, _ = screen._grid
    red, green, blue = color = unpack_from("<3B" if len(ink) == 3 else "<3H", ink)
    owner = None
    for dot in dots:
        place = corner + dot
        if owners[place] != owner:
            if not owners[place] or len(ink) == 6:
                screen._set(place, color)
                continue
            owner = owners[place]
            data, (red_at, green_at, blue_at) = targets[owner].data, targets[owner].offsets
        at = indexes[place] * 3
        data[at + red_at] = red
        data[at + green_at] = green
        data[at + blue_at] = blue


def _copy(screen: Any, box: Box, source: Readable, down: int, key: bytearray | None) -> None:
    """Copies 8-bit colours one by one."""
    corner, columns, left, top, width, height = box
    owners, indexes, targets, _, _, _ = screen._grid
    key_red, key_green, key_blue = key or (-1, -1, -1)
    owner = None
    for y in range(height):
        read = 3 * left + (top + y) * down - 3
        for place in range(corner + y * columns, corner + y * columns + width):
            read += 3
            red, green, blue = source[read], source[read + 1], source[read + 2]
            if red == key_red and green == key_green and blue == key_blue:
                continue
            if owners[place] != owner:
                if not owners[place]:
                    screen._set(place, (red, green, blue))
                    continue
                owner = owners[place]
                data, (red_at, green_at, blue_at) = targets[owner].data, targets[owner].offsets
            at = indexes[place] * 3
            data[at + red_at] = red
            data[at + green_at] = green
            data[at + blue_at] = blue


def _copy_wide(screen: Any, box: Box, source: Readable, down: int, key: bytearray | None) -> None:
    corner, columns, left, top, width, height = box
    left_out = key and unpack_from("<3H", key)
    for y in range(height):
        for x in range(width):
            color = unpack_from("<3H", source, 6 * (left + x) + (top + y) * down)
            if color != left_out:
                screen._set(corner + y * columns + x, color)


def _copy_rows(screen: Any, box: Box, source: Readable, down: int) -> None:
    """Goes through the whole screen's picture, which ulab moves."""
    corner, columns, left, top, width, height = box
    whole = screen._idle_picture
    if 3 * width * height < len(whole):
        screen._save_picture(whole)
    to, origin = memoryview(whole), memoryview(source)
    for y in range(height):
        at, read = 3 * (corner + y * columns), 3 * left + (top + y) * down
        to[at : at + 3 * width][:] = origin[read : read + 3 * width]
    screen._store_picture(whole)


def stamp(
    screen: Any, values: bytearray | None, columns: int, rows: int, x: int, y: int, stamp: Stamp,
    ink: Any,
) -> None:  # fmt: skip
    """Draws a letter or a picture on a screen or on values, as _runtime_types.pyi says."""
    _, source, width, height, across, down, flip, _ = stamp
    left, top = -x if x < 0 else 0, -y if y < 0 else 0
    width, height = min(width, columns - x) - left, min(height, rows - y) - top
    if width <= 0 or height <= 0:
        return
    corner = (y + top) * columns + x + left
    box = corner, columns, left, top, width, height
    if flip >= 0:
        if values:
            level = ink[0]
            for dot in _lit(box, stamp):
                values[corner + dot] = level
        else:
            _fill(screen, corner, _lit(box, stamp), ink)
        return
    if not isinstance(source, (bytes, bytearray)):
        source = memoryview(source).cast("B")
    is_large = _ONE_BY_ONE * width * height > columns * rows
    if across == 6:
        _copy_wide(screen, box, source, down, ink)
    elif is_large and not (ink or screen._table.mirrors):  # mirrored LEDs would become alike
        _copy_rows(screen, box, source, down)
    else:
        _copy(screen, box, source, down, ink)
