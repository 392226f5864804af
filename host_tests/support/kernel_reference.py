"""The one plain reference for every kernel: valid arguments, and what must come of them."""

import colorsys
import random
from array import array

from hypothesis import strategies as st

SECTOR = 1 << 24
_PLACES = st.permutations([0, 1, 2]).map(bytes)
_WIDTHS = st.sampled_from([1, 2])
_COUNTS = st.integers(1, 24)


def _exactly(size):
    return st.binary(min_size=size, max_size=size)


def _values(data, width):
    return [int.from_bytes(data[at : at + width], "big") for at in range(0, len(data), width)]


def _packed(values, width):
    return b"".join(value.to_bytes(width, "big") for value in values)


def _in_wire_order(rgb, places):
    return [rgb[at + places.index(place)] for at in range(0, len(rgb), 3) for place in range(3)]


def _table(draw):
    levels = random.Random(draw(st.integers(0, 99))).choices(range(65536), k=254)
    return sorted([0, 65535, *levels])


# Each returns the kernel's arguments, the buffer that it must leave, and its result if it has one.
def copy(draw):
    source = draw(st.binary(min_size=1, max_size=40))
    return (bytes(len(source)), source), source, None


def repeat(draw):
    size, count = 3 * draw(_WIDTHS), draw(_COUNTS)
    data = draw(_exactly(size * count))
    return (data, size), data[:size] * count, None


def rotate(draw):
    data = draw(st.binary(min_size=1, max_size=40))
    size = draw(st.integers(0, len(data) - 1))
    return (data, size), bytes(data[at - size] for at in range(len(data))), None


def reorder(draw):
    width, places = draw(_WIDTHS), draw(_PLACES)
    rgb = _values(draw(_exactly(3 * width * draw(_COUNTS))), width)
    expected = _packed(_in_wire_order(rgb, places), width)
    return (bytes(len(expected)), array("BH"[width - 1], rgb), places, width), expected, None


def scale(draw):
    width, factor = draw(_WIDTHS), draw(st.integers(0, 1 << 15))
    data = draw(_exactly(3 * width * draw(_COUNTS)))
    return (
        (data, factor, width),
        _packed([v * factor >> 15 for v in _values(data, width)], width),
        None,
    )


def rainbow(draw):
    width, places, count = draw(_WIDTHS), draw(_PLACES), draw(_COUNTS)
    phase, step = (draw(st.integers(0, 6 * SECTOR - 1)) for _ in range(2))
    rgb = []
    for index in range(count):
        hue = ((phase + index * step) % (6 * SECTOR) + 0.5) / (6 * SECTOR)
        steps = 1 << 8 * width
        rgb += [min(steps - 1, int(part * steps)) for part in colorsys.hsv_to_rgb(hue, 1, 1)]
    expected = _packed(_in_wire_order(rgb, places), width)
    return (bytes(len(expected)), phase, step, places, width), expected, None


def shade8(draw):
    count, table = draw(_COUNTS), _table(draw)
    source = draw(_exactly(3 * count))
    words = draw(_exactly(3) | _exactly(3 * count) | _exactly(3).map(lambda word: word * count))
    levels = [table[value] >> 8 for value in source]
    total = sum(level * (31 + words[at % len(words)] % 32) for at, level in enumerate(levels))
    return (bytes(3 * count), source, _packed(table, 2), words, True), bytes(levels), total


def shade16(draw):
    width, count, table = draw(_WIDTHS), draw(_COUNTS), _table(draw)
    source = draw(_exactly(3 * width * count))
    microamps = array("H", draw(st.lists(st.integers(710, 12000), min_size=3, max_size=3)))
    levels = []
    for value in _values(source, width):
        entry, rest = divmod(value * 257 if width == 1 else value, 257)
        levels.append(table[entry] + (table[min(255, entry + 1)] - table[entry]) * rest // 257)
    total = sum(-(-sum(levels[c::3]) * microamps[c] // 65535) for c in range(3))
    return (bytes(6 * count), source, _packed(table, 2), microamps, True), _packed(levels, 2), total


def weave(draw):
    count, size, each = draw(_COUNTS), draw(st.sampled_from([15, 16])), draw(st.booleans())
    gain, pixels = draw(st.integers(0, (1 << size) - 1)), draw(_exactly(6 * count))
    word = f"{gain:0{size}b}"
    leds = [f"{value:048b}" for value in _values(pixels, 6)]
    bits = "".join(led + word for led in leds) if each else word + "".join(leds)
    frame = b"head" + pixels.rjust(len(bits) // 32 * 4 + 4, b"\0") + b"tail"
    bits += "0" * (8 - len(bits) % 8)
    woven = int(bits, 2).to_bytes(len(bits) // 8, "big")
    return (frame, count, gain, size, each), b"head" + woven + frame[4 + len(woven) :], None


KERNELS = {
    case.__name__: case
    for case in (copy, repeat, rotate, reorder, scale, rainbow, shade8, shade16, weave)
}


def check(call, name, data):
    arguments, expected, result = KERNELS[name](data.draw)
    buffer, returned, guards_whole = call(name, data.draw(st.integers(0, 3)), *arguments)
    assert buffer == expected, returned
    assert result is None or returned == result
    assert guards_whole


def check_bounds(call, name, data):
    """Replaces arguments with nonsense. Whatever the kernel makes of it, it must stay inside."""
    arguments = list(KERNELS[name](data.draw)[0])
    numbers = st.integers(-40, 40) | st.integers(-(2**33), 2**33) | st.sampled_from([2**31 - 1])
    for index, argument in enumerate(arguments):
        if data.draw(st.booleans()):
            junk = numbers if isinstance(argument, int) else st.binary(max_size=60)
            arguments[index] = data.draw(junk)
    assert call(name, data.draw(st.integers(0, 3)), *arguments)[2]
