"""The one plain reference for every kernel: valid arguments, and what must come of them."""

import colorsys
import random
from array import array

from hypothesis import strategies as st

SECTOR = 1 << 24
_OFFSETS = st.permutations([0, 1, 2]).map(bytes)
_CHANNEL_BYTES = st.sampled_from([1, 2])
_COUNTS = st.integers(1, 24)


def _exactly(size):
    return st.binary(min_size=size, max_size=size)


def _values(data, channel_bytes):
    return [
        int.from_bytes(data[at : at + channel_bytes], "big")
        for at in range(0, len(data), channel_bytes)
    ]


def _packed(values, channel_bytes):
    return b"".join(value.to_bytes(channel_bytes, "big") for value in values)


def _in_wire_order(rgb, offsets):
    return [rgb[at + offsets.index(offset)] for at in range(0, len(rgb), 3) for offset in range(3)]


def _table(draw):
    levels = random.Random(draw(st.integers(0, 99))).choices(range(65536), k=254)
    return sorted([0, 65535, *levels])


# Each returns the kernel's arguments, the buffer that it must leave, and its result if it has one.
def repeat(draw):
    size, count = 3 * draw(_CHANNEL_BYTES), draw(_COUNTS)
    data = draw(_exactly(size * count))
    first = draw(st.just(0) | st.integers(0, count - 1))
    leds = draw(st.just(count - first) | st.integers(1, count - first))
    start, end = size * first, size * (first + leds)
    return (data, size, start, end), data[:start] + data[start:][:size] * leds + data[end:], None


def rotate(draw):
    data = draw(st.binary(min_size=1, max_size=40))
    size = draw(st.integers(0, len(data) - 1))
    return (data, size, 1), bytes(data[at - size] for at in range(len(data))), None


def reorder(draw):
    channel_bytes, offsets = draw(_CHANNEL_BYTES), draw(_OFFSETS)
    rgb = _values(draw(_exactly(3 * channel_bytes * draw(_COUNTS))), channel_bytes)
    expected = _packed(_in_wire_order(rgb, offsets), channel_bytes)
    values = array("BH"[channel_bytes - 1], rgb)
    return (bytes(len(expected)), values, offsets, channel_bytes, False), expected, None


def scale(draw):
    channel_bytes, factor = draw(_CHANNEL_BYTES), draw(st.integers(0, 1 << 15))
    data = draw(_exactly(3 * channel_bytes * draw(_COUNTS)))
    threshold = draw(st.sampled_from([0, (1 << 14) - 1]) | st.integers(0, (1 << 14) - 1))
    scaled = [(v * factor + 2 * threshold) >> 15 for v in _values(data, channel_bytes)]
    return (data, factor | threshold << 16, channel_bytes), _packed(scaled, channel_bytes), None


def rainbow(draw):
    channel_bytes, offsets, count = draw(_CHANNEL_BYTES), draw(_OFFSETS), draw(_COUNTS)
    phase, step = (draw(st.integers(0, 6 * SECTOR - 1)) for _ in range(2))
    rgb = []
    for index in range(count):
        hue = ((phase + index * step) % (6 * SECTOR) + 0.5) / (6 * SECTOR)
        steps = 1 << 8 * channel_bytes
        rgb += [min(steps - 1, int(part * steps)) for part in colorsys.hsv_to_rgb(hue, 1, 1)]
    expected = _packed(_in_wire_order(rgb, offsets), channel_bytes)
    return (bytes(len(expected)), phase, step, offsets, channel_bytes), expected, None


def _microamps(draw, channel_bytes):
    """Only 48-bit LEDs are counted at their gains, which may differ from channel to channel."""
    three = draw(st.lists(st.integers(710, 20000), min_size=3, max_size=3))
    return three if channel_bytes == 2 else three[:1] * 3


def _load(levels, microamps, channel_bytes):
    if channel_bytes == 1:
        return -(-sum(levels) * microamps[0] // 255)
    return sum(-(-sum(levels[c::3]) * microamps[c] // 65535) for c in range(3))


def _shade(draw, source_bytes, channel_bytes, linear):
    count = draw(_COUNTS | st.just(180))
    source = random.Random(draw(st.integers(0, 999))).randbytes(3 * source_bytes * count)
    table = range(0, 65536, 257) if linear else _table(draw)
    # CircuitPython's linear product keeps 8 bits of the factor's fraction.
    factor = st.integers(0, 256).map(lambda k: 128 * k) if linear else st.integers(0, 1 << 15)
    factors = draw(st.tuples(factor, factor, factor) | factor.map(lambda f: (f, f, f)))
    microamps, levels = _microamps(draw, channel_bytes), []
    for at, value in enumerate(_values(source, source_bytes)):
        entry, rest = divmod(value * 257 if source_bytes == 1 else value, 257)
        level = table[entry] + (table[min(255, entry + 1)] - table[entry]) * rest // 257
        levels.append(level * factors[at % 3] >> 15 >> 8 * (2 - channel_bytes))
    curve = None if linear else array("H", table)
    arguments = (bytes(3 * channel_bytes * count), source, channel_bytes, microamps, curve, factors)
    return arguments, _packed(levels, channel_bytes), _load(levels, microamps, channel_bytes)


def shade8(draw):
    return _shade(draw, 1, 1, draw(st.booleans()))


def shade16(draw):
    return _shade(draw, draw(_CHANNEL_BYTES), 2, draw(st.booleans()))


def measure(draw):
    levels, microamps = draw(_exactly(3 * draw(_COUNTS))), _microamps(draw, 1)
    return (levels, microamps), levels, _load(levels, microamps, 1)


def weigh(draw):
    size = 3 * draw(_COUNTS)
    levels, words = draw(_exactly(size)), draw(_exactly(size + 3))
    total = sum(level * (31 + word % 32) for level, word in zip(levels, words, strict=False))
    return (levels, words), levels, total


def dither(draw):
    size = 3 * draw(_COUNTS | st.just(170))
    chance = random.Random(draw(st.integers(0, 999)))
    few = [chance.randbytes(2) for _ in range(3)]
    wide = b"".join(chance.choice([*few, chance.randbytes(2)]) for _ in range(size))
    errors = chance.randbytes(size)
    exact = [level - level // 256 for level in _values(wide, 2)]
    twins = [
        max(other for other in range(at, at // 3 * 3 + 3) if exact[other] == exact[at])
        for at in range(size)
    ]
    levels = zip(_values(wide, 2), [errors[twin] for twin in twins], strict=True)
    expected = bytes(level - level // 256 + error >> 8 for level, error in levels)
    return (bytes(size), wide, errors, bytearray(size)), expected, None


def expand_565(draw):
    channel_bytes, source = draw(_CHANNEL_BYTES), draw(_exactly(2 * draw(_COUNTS)))
    rgb = []
    for at in range(0, len(source), 2):
        bits = f"{int.from_bytes(source[at : at + 2], 'little'):016b}"
        rgb += [
            int((2 * field)[:8] * channel_bytes, 2) for field in (bits[:5], bits[5:11], bits[11:])
        ]
    return (
        (bytes(channel_bytes * len(rgb)), source, channel_bytes),
        _packed(rgb, channel_bytes),
        None,
    )


def gradient(draw):
    """Stops a whole number of levels apart for each LED, so that rounding plays no part."""
    channel_bytes, count, gap = (
        draw(_CHANNEL_BYTES),
        draw(st.integers(1, 5)),
        draw(st.sampled_from([1, 2, 8])),
    )
    stops = [
        gap * v
        for v in draw(
            st.lists(st.integers(0, 255 // gap), min_size=3 * count + 3, max_size=3 * count + 3)
        )
    ]
    stops = [level * (201 if channel_bytes == 2 else 1) for level in stops]
    levels = [
        stops[at] + (stops[at + 3] - stops[at]) * led // gap
        for stop in range(count)
        for led in range(gap)
        for at in range(3 * stop, 3 * stop + 3)
    ] + 2 * stops[-3:]
    expected = _packed(levels, channel_bytes)
    return (
        (bytes(len(expected)), _packed(stops, channel_bytes), channel_bytes, count * gap, 0),
        expected,
        None,
    )


def split(draw):
    source, white_at, expected = draw(_exactly(3 * draw(_COUNTS))), draw(st.integers(0, 3)), []
    for at in range(0, len(source), 3):
        white = min(source[at : at + 3])
        levels = [level - white for level in source[at : at + 3]]
        expected += [*levels[:white_at], white, *levels[white_at:]]
    return (bytes(len(expected)), source, white_at), bytes(expected), None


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
    for case in (
        repeat,
        rotate,
        reorder,
        scale,
        rainbow,
        shade8,
        shade16,
        measure,
        weigh,
        split,
        weave,
        dither,
        expand_565,
        gradient,
    )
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
        if not isinstance(argument, tuple) and data.draw(st.booleans()):
            junk = numbers if isinstance(argument, int) else st.binary(max_size=60)
            arguments[index] = data.draw(junk)
    assert call(name, data.draw(st.integers(0, 3)), *arguments)[2]
