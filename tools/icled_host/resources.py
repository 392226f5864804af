"""Finds the firmware and board files, in an installed wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parents[1]
FIRMWARE = ROOT / "firmware"
BOARDS = ROOT / "boards"

_ONLY_FOR = {"micropython": ("micropython", "viper"), "circuitpython": ("circuitpython",)}
RUNTIMES = tuple(_ONLY_FOR)


def library_files(runtime: str) -> list[Path]:
    """The library's source files, without those of the other runtime."""
    foreign = tuple(
        suffix for other, suffixes in _ONLY_FOR.items() if other != runtime for suffix in suffixes
    )
    return [path for path in sorted(FIRMWARE.glob("icled/*.py")) if not path.stem.endswith(foreign)]
