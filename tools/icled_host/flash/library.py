"""The library's files, in the form that suits a board."""

import ast
import subprocess
import tempfile
from functools import cache
from importlib import metadata
from pathlib import Path

import mpy_cross

from icled_host.boards import Board
from icled_host.errors import UsageError
from icled_host.flash.device import Runtime
from icled_host.resources import library_files, library_name

_MPY_FORMAT = 0x306  # 6.3, as the low ten bits of sys.implementation._mpy give it
_MPY_ARCHS = {4: "armv6m", 5: "armv7m", 6: "armv7em", 7: "armv7emsp", 11: "rv32imc"}
# These have MicroPython's bytecode, under another first byte. Nothing promises that of later ones.
_CIRCUITPYTHONS_WITH_MPY = (9, 10)
_COMPILED_DIFFERENTLY = (ast.AsyncFunctionDef, ast.Await)


class CompileError(UsageError):
    """The message is mpy-cross's last two lines: where, and what."""


@cache
def compile_source(name: str, source: bytes, arch: str | None) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        origin, target = Path(folder, "module.py"), Path(folder, "module.mpy")
        origin.write_bytes(source)
        # -O3 drops line numbers, which would take over a kilobyte of the board's RAM.
        arguments = [f"-march={arch}"] * bool(arch) + ["-O3", "-s", name, "-o", str(target)]
        process = mpy_cross.run(*arguments, str(origin), stderr=subprocess.PIPE)
        complaint = process.communicate()[1].decode(errors="replace").replace(str(origin), name)
        if process.returncode:
            raise CompileError(": ".join(line.strip() for line in complaint.splitlines()[-2:]))
        return target.read_bytes()


def source_files(runtime: str) -> dict[str, bytes]:
    return {library_name(path): path.read_bytes() for path in library_files(runtime)}


def module_name(name: str) -> str:
    """What tracebacks call a compiled file. A board holds this name anyway, so it takes no RAM."""
    return f"icled/{name}".removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def _mpy_name(name: str) -> str:
    return name.removesuffix(".py") + ".mpy"


def compiled_files(arch: str) -> dict[str, bytes]:
    """The library for MicroPython."""
    files = source_files("micropython").items()
    return {
        _mpy_name(name): compile_source(module_name(name), source, arch) for name, source in files
    }


def drive_files() -> dict[str, bytes]:
    """The library for CircuitPython 9 and 10, whose own compiler is not on PyPI."""
    files = {}
    for name, source in source_files("circuitpython").items():
        if any(isinstance(node, _COMPILED_DIFFERENTLY) for node in ast.walk(ast.parse(source))):
            files[name] = source
        else:
            files[_mpy_name(name)] = b"C" + compile_source(module_name(name), source, None)[1:]
    return files


def _compiles_rightly(arch: str) -> bool:
    version = tuple(map(int, metadata.version("mpy-cross").split(".")[:2]))
    return arch != "rv32imc" or version >= (1, 26)


def compiled_for(runtime: Runtime, board: Board | None) -> dict[str, bytes] | None:
    """Returns None if the runtime is not known to read what mpy-cross makes."""
    if runtime.name == "circuitpython":
        return drive_files() if runtime.version[0] in _CIRCUITPYTHONS_WITH_MPY else None
    # An RP2350 may run a RISC-V build, so what the runtime says comes first.
    arch = _MPY_ARCHS.get(runtime.mpy >> 10 & 15) or (board and board.mpy_arch)
    if arch and runtime.mpy & 0x3FF == _MPY_FORMAT and _compiles_rightly(arch):
        return compiled_files(arch)
    return None
