"""Writes what is made from pio/, boards/, tools/fonts/, formulas and the library's file list."""

import json
import math
from pathlib import Path

import adafruit_pioasm

from icled_host.boards import all_boards, title_key
from icled_host.dev import fonts
from icled_host.resources import LIBRARY, ROOT, library_files, library_name, version

_SIDE_SET_BIT = 1 << 12
_RECORDER = ROOT / "tools/icled_host/record/on_board.py"


def _programs(pio_folder: Path, pattern: str = "family*.pio") -> list[str]:
    lines = ["# Each program is its opcodes, its wrap target and its wrap."]
    for path in sorted(pio_folder.glob(pattern)):
        program = adafruit_pioasm.Program(path.read_text(encoding="utf-8"))
        variants = {path.stem.upper(): list(program.assembled)}
        if program.pio_kwargs.get("sideset_pin_count"):
            # With no side-set pin, that bit would count as 16 cycles of delay.
            variants[path.stem.upper()] = [code & ~_SIDE_SET_BIT for code in program.assembled]
            variants[path.stem.upper() + "_SIDE_SET"] = list(program.assembled)
        for name, opcodes in variants.items():
            lines.append(f"_{name} = ((")
            for start in range(0, len(opcodes), 8):
                lines.append("    " + " ".join(f"0x{op:04X}," for op in opcodes[start : start + 8]))
            lines.append(f"), {program.pio_kwargs['wrap_target']}, {program.pio_kwargs['wrap']})")
    return lines


def _boards() -> list[str]:
    lines = ["# Each board has a mask of its usable GPIOs, and says what others are for."]
    lines.append("_BOARDS: dict[str, tuple[int, dict[int, str]]] = {")
    for board in all_boards().values():
        if board.generic:  # a board that the table lacks may use every GPIO already
            continue
        mask = sum(1 << number for number in board.pins)
        uses = ", ".join(f'{pin}: "{use}"' for pin, use in board.reserved_pins.items())
        lines.append(f'    "{title_key(board.title)}": (0x{mask:08X}, {{')
        lines += [f"        {uses},"] * bool(uses) + ["    }),"]
    return [*lines, "}"]


def _table(name: str, comment: str, values: list[int]) -> list[str]:
    return [f"# {comment}", "# fmt: off", f"{name} = (", *fonts.literal(bytes(values)), ")"]


def _sines() -> list[str]:
    """With fewer steps than 1,024, a slow wave would jump by several values."""
    values = [int(128 + 127.5 * math.sin((step + 0.5) * math.pi / 512)) for step in range(1024)]
    return _table("_SINES", "Entry i is 128 + 127.5 * sin(2 * pi * (i + 0.5) / 1024).", values)


def _upper_half() -> list[str]:
    values = [round(255 / (1 + math.exp(-(step + 0.5) / 64))) for step in range(400)]
    return _table("_UPPER_HALF", "Entry i is 255 / (1 + exp(-(i + 0.5) / 64)).", values)


def _with_block(name: str | Path, lines: list[str]) -> str:
    """A file of its own would cost the board more than a table does."""
    text = (LIBRARY / name).read_text(encoding="utf-8")
    start = text.index("\n", text.index("# `make generate` writes"))
    return "\n".join([text[:start], *lines, text[text.index("# fmt: on", start) :]])


def frames_module(pio_folder: Path) -> str:
    return _with_block("_protocol/frames.py", _programs(pio_folder))


def package_json() -> str:
    urls = ",\n".join(
        "    " + json.dumps([f"icled/{library_name(path)}", f"firmware/icled/{library_name(path)}"])
        for path in library_files("micropython")
    )
    return f'{{\n  "version": "{version()}",\n  "urls": [\n{urls}\n  ]\n}}\n'


def manifest() -> str:
    files = "".join(f'        "{library_name(path)}",\n' for path in library_files("micropython"))
    return (
        '"""Freezes icled into a MicroPython image. Made by `make generate`."""\n\n'
        f'package(\n    "icled",\n    files=(\n{files}    ),\n    base_path="firmware",\n)\n'
    )


GENERATED = {
    LIBRARY / "_protocol/frames.py": lambda: frames_module(ROOT / "pio"),
    LIBRARY / "_line/turns.py": lambda: _with_block("_line/turns.py", _boards()),
    LIBRARY / "_colour/fonts.py": lambda: _with_block(
        "_colour/fonts.py", fonts.packed(ROOT / "tools/fonts")
    ),
    LIBRARY / "_micropython/effects.py": lambda: _with_block("_micropython/effects.py", _sines()),
    LIBRARY / "_micropython/noise.py": lambda: _with_block("_micropython/noise.py", _upper_half()),
    _RECORDER: lambda: _with_block(
        _RECORDER, ["# fmt: off", *_programs(ROOT / "pio", "recorder.pio")]
    ),
    ROOT / "package.json": package_json,
    ROOT / "manifest.py": manifest,
}

if __name__ == "__main__":
    for target, make in GENERATED.items():
        target.write_text(make(), encoding="utf-8")
