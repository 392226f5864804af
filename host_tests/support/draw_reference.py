"""What draw should do, worked out from the fonts' pictures, and seeded cases to hold it to that."""

from icled_host.dev import fonts
from support import ROOT

GLYPHS = {
    name: fonts.read(ROOT / f"tools/fonts/{name.lower()}.txt") for name in ("NORMAL", "SMALL")
}


def rows_of(character, font):
    unknown, *known = GLYPHS[font]
    return next((glyph for glyph in known if character in glyph.characters), unknown).rows


def dots(text, font="NORMAL"):
    """Returns the points that are lit, and the width."""
    lit, left = set(), 0
    for character in text:
        rows = rows_of(character, font)
        lit |= {(left + x, y) for y, row in enumerate(rows) for x, c in enumerate(row) if c == "#"}
        left += len(rows[0]) + 1
    return lit, left


def _foreign_font(chance, count):
    height, width = chance.choice([3, 8, 11]), chance.choice([1, 8, 10])
    by_rows, reverse = chance.random() < 0.5, chance.random() < 0.5
    lit = {(x, y) for x in range(width) for y in range(height) if chance.random() < 0.5}
    lines, length = (height, width) if by_rows else (width, height)
    bitmap = bytearray()
    for line in range(lines):
        for first in range(0, length, 8):
            points = [(at, line) if by_rows else (line, at) for at in range(first, first + 8)]
            bits = "".join("01"[point in lit] for point in points)
            bitmap.append(int(bits if by_rows != reverse else bits[::-1], 2))
    lit = {(x + width * number, y) for x, y in lit for number in range(count)}
    return (bytes(bitmap), height, width, by_rows, reverse), lit, width * count


def check(on_screen, chance, name, depth):
    def color():
        return tuple(chance.randrange(1 << depth) for _ in range(3))

    width, height = chance.choice([(6, 4), (10, 2), (4, 6)])
    wiring = {each: chance.random() < 0.5 for each in ("serpentine", "columns", "flip_x", "flip_y")}
    wiring |= {"tiles": chance.choice([(1, 1), (2, 2)]), "rotation": 90 * chance.randrange(4)}
    wiring = None if chance.random() < 0.3 else wiring
    columns, rows = (height, width) if wiring and wiring["rotation"] % 180 else (width, height)
    x, y = chance.randrange(-6, columns), chance.randrange(-3, rows)
    arguments, result = {"x": x, "y": y}, None
    if name == "text":
        text, font = "".join(chance.choices("Wg8:ü€ ☃", k=4)), chance.choice([*GLYPHS, None])
        if font:
            lit, result = dots(text, font)
        else:
            font, lit, result = _foreign_font(chance, len(text))
        arguments |= {"text": text, "font": font, "color": color()}
        new = dict.fromkeys(lit, arguments["color"])
    else:
        across, down, key = chance.randrange(1, 13), chance.randrange(7), color()
        near = [key, (key[0], key[1], key[2] ^ 1), (key[0] ^ (1 << depth - 1), key[1], key[2])]
        colors = [chance.choice([color(), *near]) for _ in range(across * down)]
        key = chance.choice([key, None])
        arguments |= {"buffer": [v for each in colors for v in each], "width": across, "key": key}
        new = {(at % across, at // across): each for at, each in enumerate(colors) if each != key}
    before = [color() for _ in range(width * height)]
    after = [new.get((at % columns - x, at // columns - y), old) for at, old in enumerate(before)]
    after[0] = after[0] if wiring else (0, 0, 0)
    flat = [[value for each in colors for value in each] for colors in (before, after)]
    found = on_screen(width, height, depth, wiring, flat[0], name, arguments)
    assert (found[0], list(found[1]), found[2]) == (result, flat[1], True), (wiring, arguments)
