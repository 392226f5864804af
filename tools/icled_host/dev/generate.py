"""Writes the files that are made from pio/, boards/ and the library's file list."""

import json
from collections.abc import Callable
from pathlib import Path

import adafruit_pioasm

from icled_host.boards import Board, all_boards, title_key
from icled_host.resources import FIRMWARE, ROOT, library_files, library_name, version

_SIDE_SET_BIT = 1 << 12


def programs_module(pio_folder: Path) -> str:
    lines = [
        '"""PIO programs as (opcodes, wrap target, wrap). Made from pio/ by `make generate`."""',
        "",
        "# fmt: off",
    ]
    for path in sorted(pio_folder.glob("*.pio")):
        program = adafruit_pioasm.Program(path.read_text(encoding="utf-8"))
        variants = {path.stem.upper(): list(program.assembled)}
        if program.pio_kwargs.get("sideset_pin_count"):
            # With no side-set pin, that bit would count as 16 cycles of delay.
            variants[path.stem.upper()] = [code & ~_SIDE_SET_BIT for code in program.assembled]
            variants[path.stem.upper() + "_SIDE_SET"] = list(program.assembled)
        for name, opcodes in variants.items():
            lines.append(f"{name} = ((")
            for start in range(0, len(opcodes), 8):
                lines.append("    " + " ".join(f"0x{op:04X}," for op in opcodes[start : start + 8]))
            lines.append(f"), {program.pio_kwargs['wrap_target']}, {program.pio_kwargs['wrap']})")
    return "\n".join(lines) + "\n"


def _table_by_board(about: str, name: str, entry: Callable[[Board], str]) -> str:
    lines = [
        f'"""{about}. Made from boards/ by `make generate`."""',
        "",
        "# fmt: off",
        name + " = {",
    ]
    lines += [f'    "{title_key(board.title)}": {entry(board)},' for board in all_boards().values()]
    return "\n".join([*lines, "}"]) + "\n"


def boards_module() -> str:
    return _table_by_board(
        "Usable GPIOs", "MASKS", lambda b: f"0x{sum(1 << n for n in b.pins):08X}"
    )


def reserved_module() -> str:
    def entry(board: Board) -> str:
        uses = "".join(f'\n        {pin}: "{use}",' for pin, use in board.reserved_pins.items())
        return "{" + uses + "\n    }"

    return _table_by_board("What other GPIOs are for", "RESERVED: dict[str, dict[int, str]]", entry)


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
    FIRMWARE / "icled/_protocol/programs.py": lambda: programs_module(ROOT / "pio"),
    FIRMWARE / "icled/_line/boards.py": boards_module,
    FIRMWARE / "icled/_line/reserved.py": reserved_module,
    ROOT / "package.json": package_json,
    ROOT / "manifest.py": manifest,
}

if __name__ == "__main__":
    for target, make in GENERATED.items():
        target.write_text(make(), encoding="utf-8")
