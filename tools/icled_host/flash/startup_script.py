"""Installs the script that a board runs at power-on, and keeps the one that it replaces."""

import itertools

from icled_host.errors import UsageError
from icled_host.flash.destinations import Destination
from icled_host.flash.library import CompileError, compile_source

STEMS = {"micropython": "main", "circuitpython": "code"}


def check(name: str, script: bytes) -> None:
    """Refuses what no board could compile. Their Python is not the host's."""
    if script.decode(errors="replace").encode() != script:
        raise UsageError(f"{name} is not a script in UTF-8")
    complaints = []
    for arch in ("armv7emsp", "rv32imc"):  # a script may hold assembly for either
        try:
            compile_source(name, script, arch)
        except CompileError as error:
            complaints.append(str(error))
        else:
            return
    raise UsageError(f"your script would not start, so nothing was installed: {complaints[0]}")


def sizes(files: Destination, stem: str, script: bytes) -> list[int]:
    """Returns the sizes of the files that install() may add."""
    return [len(script), files.listing("").get(f"{stem}.py") or 0]


def _what_runs(files: Destination, name: str) -> str:
    """CircuitPython runs the first of code.txt, code.py, main.py and main.txt."""
    if name == "code.py" and files.exists("code.txt"):
        return "but the board will run code.txt instead: rename or delete that"
    others = ("main.py", "main.txt") if name == "code.py" else ()
    hidden = " or ".join(other for other in others if files.exists(other))
    return f"{name} will run at power-on" + (f", and not {hidden}" if hidden else "")


def install(files: Destination, stem: str, script: bytes) -> str:
    """Returns what it did, and which file will run."""
    name, kept = f"{stem}.py", ""
    try:
        old = files.read(name)
        if old not in (None, script):
            names = (f"{stem}_old{number}.py" for number in itertools.count(1))
            spare = next(spare for spare in names if files.read(spare) in (None, old))
            files.write(spare, old or b"")
            kept = f"; the one that was there is now {spare}"
        files.write(name, script)
    except OSError as error:
        reason = error.strerror or error
        raise UsageError(f"cannot write {name} ({reason}); run this again") from None
    return f"installed your script as {name}{kept}\n{_what_runs(files, name)}"
