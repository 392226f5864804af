"""The loop that puts a letter or a picture on a screen."""

# ruff: noqa: SLF001 - it uses what _leds_types.pyi declares

from struct import unpack_from

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from . import viper as micropython  # viper.pyi explains `+ 0` and other odd habits
    from .viper import object, ptr8, ptr16


@micropython.viper
def stamp(
    screen: object, values: object, columns: int, rows: int, x: int, y: int, stamp: object,
    ink: object,
) -> int:  # fmt: skip
    """Draws a letter or a picture on a screen or on values, as _runtime_types.pyi says."""
    source = stamp[1]
    across = int(stamp[4])
    flip = int(stamp[6])
    left = x if x > 0 else 0
    right = x + int(stamp[2])
    right = right if right < columns else columns
    bottom = y + int(stamp[3])
    bottom = bottom if bottom < rows else rows
    down = int(stamp[5])
    dots = ptr8(source)
    has_ink = int(len(ink)) if ink else 0
    color = ptr8(ink if has_ink else source)
    origin = color
    to = owners = offsets = dots  # only to give them a type
    indexes = ptr16(source)
    size = across
    if flip < 0:
        origin = dots
    else:
        size = has_ink
    if values:
        to = ptr8(values)
    else:
        owned, indexed, targets, _, _, _ = screen._grid
        owners = ptr8(owned)
        indexes = ptr16(indexed)
    owner = 0
    end = read = 0
    row = y if y > 0 else 0
    while row < bottom:
        place = row * columns + left
        at = (left - x) * across + (row - y) * down
        stop = row * columns + right
        while place < stop:
            if flip < 0:
                read = at
                byte = 0
                while byte < has_ink and dots[at + byte] == color[byte]:
                    byte += 1
                lit = byte ^ size
            else:
                lit = (dots[at >> 3] >> ((at & 7) ^ flip)) & 1
            if not lit:
                pass
            elif size == 1:
                to[place] = color[0]
            elif not owners[place]:
                _set(screen, place, source if flip < 0 else ink, read, size)
                owner = 0  # a callback may have come in that call
            else:
                if owners[place] ^ owner:
                    owner = owners[place]
                    pixels = targets[owner]
                    to = ptr8(pixels.data)
                    end = int(len(pixels.data))
                    offsets = ptr8(pixels.offsets)
                write = indexes[place + 0] * size
                if write + size > end:  # a callback has resized the strip's buf
                    pass
                elif size & 1:
                    to[write + offsets[0]] = origin[read]
                    to[write + offsets[1]] = origin[read + 1]
                    to[write + offsets[2]] = origin[read + 2]
                else:
                    byte = 6
                    while byte:  # stored with the high byte first
                        byte -= 1
                        to[write + 2 * offsets[byte >> 1] + 1 - (byte & 1)] = origin[read + byte]
            place += 1
            at += across
        row += 1
    return 0


def _set(screen: object, place: int, source: object, at: int, size: int) -> None:
    """For a gap, or a place with several LEDs."""
    screen._set(place, unpack_from("<3B" if size == 3 else "<3H", source, at))
