"""A slow, plain reference for every loop of the effects, and seeded cases to hold them to it."""

import math
from functools import cache

from icled_host import VirtualPico

SHAPES = [(1, 1), (2, 1), (13, 1), (1, 5), (7, 3), (4, 6), (31, 1)]
LARGE_SHAPES = [(37, 31), (1103, 1), (2, 601), (350, 3)]  # CircuitPython takes these in tiles
CALLS = ["fill", "fade", "wave", "ramp", "noise", "blur", "scroll", "dot"]
MODES = ["mix", "mix", "add", "max"]
LED_CALLS = ["paint", "blend", "blur"]


def mixed(old, new, amount, mode="mix", top=255):
    """Plain arithmetic. The amount is a number, or bytes with one for each LED."""
    each = len(old) // len(amount) if isinstance(amount, bytes) else 0
    shares = [amount[at // each] / 255 if each else amount for at in range(len(old))]
    lay = {
        "mix": lambda a, b, share: a + (b - a) * share,
        "add": lambda a, b, share: min(top, a + b * share),
        "max": lambda a, b, share: max(a, b * share),
    }[mode]
    return [lay(*each) for each in zip(old, new, shares, strict=True)]


def distance(first, second):
    return max(abs(a - b) for a, b in zip(first, second, strict=True))


def dotted(old, width, wrap, x, y, value):
    def share(at):
        laps = range(-4, 5) if wrap else [0]
        return sum(max(0, 1 - abs(at % width + lap * width - x)) for lap in laps)

    return [
        min(255, level + value * share(at) * max(0, 1 - abs(at // width - y)))
        for at, level in enumerate(old)
    ]


def blurred(values, width, height, wrap, channels=1):
    def at(x, y, channel):
        x = x % width if wrap else min(max(x, 0), width - 1)
        return values[(min(max(y, 0), height - 1) * width + x) * channels + channel]

    near = [(dx, dy, (2 - abs(dx)) * (2 - abs(dy))) for dx in (-1, 0, 1) for dy in (-1, 0, 1)]
    return [
        sum(weight * at(x + dx, y + dy, channel) for dx, dy, weight in near) / 16
        for y in range(height)
        for x in range(width)
        for channel in range(channels)
    ]


@cache
def _tables():
    """The random numbers are data, so they come from the library."""
    pico = VirtualPico()
    assert pico.icled.effects
    noise = pico.load("icled._colour.noise")
    return [(number - 32768) / 1024 for number in noise._lattice()], noise._shuffled(505)


def _curve(number_at, position):
    """Hermite's cubic, made larger towards the middle of a cell."""
    cell, t = math.floor(position), position % 1
    a, b, c, d = (number_at(cell + offset) for offset in (-1, 0, 1, 2))
    ends = (2 * t**3 - 3 * t**2 + 1) * b + (3 * t**2 - 2 * t**3) * c
    slopes = (t**3 - 2 * t**2 + t) * (c - a) + (t**3 - t**2) * (d - b)
    return (ends + slopes) * (1 + 1.75 * (t * (1 - t)) ** 2)


def _cloud(x, y, z, period):
    numbers, order = _tables()

    def lattice(i, j, k):
        return numbers[(j + k) % 4 * 256 + (i % period + order[(j + order[k % 256]) % 256]) % 256]

    number = _curve(lambda i: _curve(lambda j: _curve(lambda k: lattice(i, j, k), z), y), x)
    return 255 / (1 + math.exp(-number))


def clouds(width, height, wrap, x, y, z, scale, scale_y):
    scale_y, period = scale if scale_y is None else scale_y, 256
    if wrap and scale:
        period = max(3, math.floor(abs(scale) * width + 0.5))
        period = period if period < 256 else (period + 128) // 256 * 256
        x *= math.floor(256 / period + 0.5) * period / 256 if period < 256 else 1
        scale = math.copysign(period / width, scale)
    points = [(x + u * scale, y + v * scale_y) for v in range(height) for u in range(width)]
    return [round(_cloud(u, v, z, period)) for u, v in points]


def _amount(chance, count):
    return chance.choice([1, 1, 0, chance.random(), 0.002, chance.randbytes(count)])


def _drawn(chance, name, width, height, wrap, old):
    """Returns a call's options apart from its amount, and the values that it draws."""
    points = [(x, y) for y in range(height) for x in range(width)]
    if name == "fill":
        value = chance.choice([chance.randrange(256), chance.randbytes(len(old))])
        return {"value": value}, list(value) if isinstance(value, bytes) else [value] * len(old)
    if name == "blur":
        return {}, blurred(old, width, height, wrap)
    if name == "noise":
        options = {axis: chance.randrange(-4000, 4000) / chance.choice([1, 64]) for axis in "xyz"}
        options["scale"] = chance.choice([0.1, 0.37, 1, 0, -0.25, -1, 11.5 if not wrap else 2])
        options["scale_y"] = chance.choice([None, 0.5, 1, 0, -3.25])
        return options, clouds(width, height, wrap, **options)
    phase, turns, turns_y = (chance.randrange(-300, 300) / 64 for _ in range(3))
    along = chance.choice([None, chance.randbytes(len(old))])
    shares = [x / width for x, _ in points] if along is None else [value / 256 for value in along]
    angles = [phase + turns * s + turns_y * y / height for s, (_, y) in zip(shares, points)]  # noqa: B905
    new = [
        round(127.5 + 127.5 * math.sin(2 * math.pi * angle))
        if name == "wave"
        else math.floor(256 * angle + 1 / 32) % 256
        for angle in angles
    ]
    return {"phase": phase, "turns": turns, "turns_y": turns_y, "along": along}, new


def check_field(on_field, chance, name, shape):
    (width, height), wrap = shape, chance.random() < 0.4
    old = chance.randbytes(width * height)
    amount, steps = _amount(chance, len(old)), 2 if name in ("noise", "wave") else 1
    if name == "scroll":
        dx, dy = (chance.choice([0, 1, -1, 2, -3, 40, -(10**6)]) for _ in range(2))
        sources = [
            ((x - dx) % width if wrap else x - dx, y - dy)
            for y in range(height)
            for x in range(width)
        ]
        expected = [
            old[y * width + x] if 0 <= x < width and 0 <= y < height else 0 for x, y in sources
        ]
        options, steps = {"dx": dx, "dy": dy}, 0
    elif name == "dot":
        x, y = (chance.randrange(-12, 8 * side + 12) / 8 for side in shape)
        options = {"x": x, "y": y, "value": chance.randrange(256)}
        expected = dotted(old, width, wrap, **options)
    elif name == "fade":
        lost = bytes(255 - kept for kept in amount) if isinstance(amount, bytes) else 1 - amount
        options, expected = {"factor": amount}, mixed(old, bytes(len(old)), lost)
    else:
        options, new = _drawn(chance, name, width, height, wrap, old)
        options |= {"amount": amount, "mode": chance.choice(MODES)}
        expected = mixed(old, new, amount, options["mode"])
        steps += name in ("wave", "noise", "ramp") and amount != 1
    found = on_field(width, height, wrap, old, name, options)
    assert distance(found, expected) <= steps + 0.01, (name, wrap, options)


def _palette_color(stops, wrap, value):
    stops = [*stops, stops[0]] if wrap or len(stops) == 1 else stops
    position = value / (256 if wrap else 255) * (len(stops) - 1)
    below = min(int(position), len(stops) - 2)
    pairs = zip(stops[below], stops[below + 1], strict=True)
    return [low + (high - low) * (position - below) for low, high in pairs]


def check_leds(on_leds, chance, name, shape, depth):
    (width, height), count = shape, shape[0] * shape[1]
    gaps = chance.sample(range(count), chance.choice([0, count // 3]))

    def with_gaps(values):
        return [0 if at // 3 in gaps else value for at, value in enumerate(values)]

    def levels(number, bits=depth):
        return [chance.randrange(1 << bits) for _ in range(number)]

    old, options = with_gaps(levels(3 * count)), {"amount": _amount(chance, count)}
    options["mode"] = chance.choice(MODES)
    if name == "blur":
        new = blurred(old, width, height, False, 3)
    elif name == "blend":
        options["target"] = chance.choice([tuple(levels(3)), levels(3 * count)])
        new = (list(options["target"]) * count)[: 3 * count]
    else:
        bits, wrap = chance.choice([8, 16]), chance.random() < 0.5
        stops = [tuple(levels(3, bits)) for _ in range(chance.choice([1, 2, 5]))]
        values, shift = chance.randbytes(count), chance.choice([0, chance.randrange(-600, 600)])
        options |= {"field": values, "palette": (stops, wrap, bits), "shift": shift / 256}
        scale = ((1 << depth) - 1) / ((1 << bits) - 1)
        colors = [_palette_color(stops, wrap, (value + shift) % 256) for value in values]
        new = [round(level * scale) for color in colors for level in color]
    found = on_leds(width, height, depth, gaps, old, name, options)
    expected = with_gaps(mixed(old, new, options["amount"], options["mode"], (1 << depth) - 1))
    steps = 1 if name != "paint" else 2 if depth == 8 else 6
    assert distance(found, expected) <= steps + 0.05, (name, options)
