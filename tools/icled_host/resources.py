"""Finds the firmware and board files, in an installed wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parents[1]
FIRMWARE = ROOT / "firmware"
BOARDS = ROOT / "boards"

LIBRARY = FIRMWARE / "icled"
RUNTIMES = ("micropython", "circuitpython")


def library_files(runtime: str) -> list[Path]:
    """The library's source files, without the other runtime's."""
    foreign = {f"_{other}" for other in RUNTIMES if other != runtime}
    return [path for path in sorted(LIBRARY.rglob("*.py")) if path.parent.name not in foreign]


def library_name(path: Path) -> str:
    return path.relative_to(LIBRARY).as_posix()


def version() -> str:
    text = (LIBRARY / "__init__.py").read_text(encoding="utf-8")
    return text.partition('__version__ = "')[2].partition('"')[0]
