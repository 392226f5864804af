"""The library's files, in the form that suits a board."""

import subprocess
import tempfile
from importlib import metadata
from pathlib import Path

import mpy_cross

from icled_host.boards import Board
from icled_host.errors import UsageError
from icled_host.flash import device
from icled_host.lean import lean
from icled_host.resources import library_files, library_name

_MPY_FORMAT = 0x306  # 6.3, as the low ten bits of sys.implementation._mpy give it
_MPY_ARCHS = {4: "armv6m", 5: "armv7m", 6: "armv7em", 7: "armv7emsp", 11: "rv32imc"}


def source_files(runtime: str) -> dict[str, bytes]:
    return {library_name(path): path.read_bytes() for path in library_files(runtime)}


def drive_files() -> dict[str, bytes]:
    """CircuitPython compiles these at every start, and most of that time goes on parsing."""
    return {name: lean(source) for name, source in source_files("circuitpython").items()}


def compiled_files(arch: str) -> dict[str, bytes]:
    files = {}
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "module.mpy")
        for source in library_files("micropython"):
            name = library_name(source)
            # -O3 drops line numbers, which would take over a kilobyte of the board's RAM.
            arguments = (f"-march={arch}", "-O3", "-s", name, "-o", str(target))
            process = mpy_cross.run(*arguments, str(source), stderr=subprocess.PIPE, text=True)
            complaint = process.communicate()[1].strip()
            if process.returncode:
                raise UsageError(f"mpy-cross failed on {name}: {complaint}")
            files[name.removesuffix(".py") + ".mpy"] = target.read_bytes()
    return files


def _compiles_rightly(arch: str) -> bool:
    version = tuple(map(int, metadata.version("mpy-cross").split(".")[:2]))
    return arch != "rv32imc" or version >= (1, 26)


def micropython_files(runtime: device.Runtime, board: Board | None) -> dict[str, bytes]:
    # An RP2350 may run a RISC-V build, so what the runtime says comes first.
    arch = _MPY_ARCHS.get(runtime.mpy >> 10 & 15) or (board and board.mpy_arch)
    if arch and runtime.mpy & 0x3FF == _MPY_FORMAT and _compiles_rightly(arch):
        return compiled_files(arch)
    return source_files("micropython")
