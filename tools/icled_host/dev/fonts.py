"""Packs the pictures in tools/fonts/ into the form that the board reads."""

from pathlib import Path
from typing import NamedTuple

_WIDEST, _HIGHEST = 5, 8
_NAMES = {"space": " ", "unknown": ""}
_BYTES_TO_A_LINE = 21


class Glyph(NamedTuple):
    characters: str  # none for the one that stands for all unknown ones
    rows: tuple[str, ...]


def read(path: Path) -> list[Glyph]:
    """The file has a paragraph of text, and then blocks of glyphs side by side."""
    glyphs = []
    for block in path.read_text("utf-8").strip().split("\n\n")[1:]:
        names, *rows = (line.split() for line in block.splitlines())
        if any(len(row) != len(names) for row in rows):
            raise ValueError(f"{path.name}: a row beneath {' '.join(names)} lacks a glyph's part")
        for name, picture in zip(names, zip(*rows, strict=True), strict=True):
            glyphs.append(Glyph(_NAMES.get(name, name), picture))
            widths, height = {len(row) for row in picture}, len(glyphs[0].rows)
            if len(widths) > 1 or max(widths) > _WIDEST or set("".join(picture)) - set(".#"):
                raise ValueError(f"{path.name}: {name} needs equal rows of up to {_WIDEST} . or #")
            if not len(picture) == height <= _HIGHEST:
                raise ValueError(f"{path.name}: all glyphs need one height, of up to {_HIGHEST}")
    characters = "".join(glyph.characters for glyph in glyphs)
    if glyphs[0].characters or len(set(characters)) < len(characters):
        raise ValueError(f"{path.name}: `unknown` must come first, and no character twice")
    return glyphs


def _cell(glyph: Glyph) -> bytes:
    columns = zip(*glyph.rows, strict=True)
    packed = [sum(1 << y for y, dot in enumerate(column) if dot == "#") for column in columns]
    return bytes([len(packed) + 1, *packed]).ljust(_WIDEST + 2, b"\0")


def literal(data: bytes) -> list[str]:
    """Returns indented lines of source for these bytes, without a closing comma."""
    pieces = [data[at : at + _BYTES_TO_A_LINE] for at in range(0, len(data), _BYTES_TO_A_LINE)]
    return ['    b"' + "".join(f"\\x{byte:02x}" for byte in piece) + '"' for piece in pieces]


def packed(folder: Path) -> list[str]:
    """Returns the lines of _colour/fonts.py that hold the fonts."""
    lines = ["# fmt: off"]
    for path in sorted(folder.glob("*.txt")):
        glyphs = read(path)
        characters = "".join(glyph.characters for glyph in glyphs)
        numbers = bytes([0, *(at for at, glyph in enumerate(glyphs) for _ in glyph.characters)])
        lines += [f"{path.stem.upper()} = _Packed(", f"    {len(glyphs[0].rows)},"]
        lines += [f"    {characters[at : at + 60]!r}" for at in range(0, len(characters), 60)]
        for data in (numbers, b"".join(map(_cell, glyphs))):
            lines[-1] += ","
            lines += literal(data)
        lines[-1] += ","
        lines.append(")")
    return lines
