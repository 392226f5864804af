"""Has a board import what was just installed."""

from typing import Any

from mpremote.transport import TransportExecError

from icled_host.errors import UsageError
from icled_host.flash import device
from icled_host.flash.installer import FOLDER
from icled_host.resources import version

_FRESH_IMPORT = """
import gc, sys
def fresh():
    for name in list(sys.modules):
        if name.split(".")[0] == "icled":
            del sys.modules[name]
    gc.collect()
    return __import__("icled")
found = (lambda icled: (icled.__version__, icled.__file__))(fresh())
"""
_LOADER = "sys.modules['icled._loader']"


class ImportFailure(UsageError):
    """Another form of the library may do better."""


def unit_names(table: str) -> list[str]:
    """Reads the loader's UNITS."""
    return [row.partition(":")[0] for row in table.strip().splitlines()]


def _run(transport: Any, code: str) -> None:
    try:
        transport.exec(code)
    except TransportExecError as error:
        said = error.error_output.strip().splitlines()[-1]
        raise ImportFailure(f"the new library does not import: the board said {said}") from None


def check_import(transport: Any) -> None:
    _run(transport, _FRESH_IMPORT)
    found, where = device.evaluate(transport, "sys", "found")
    if not where.lstrip("/").startswith(FOLDER + "/"):
        raise UsageError(f"the board imports {where} instead of /{FOLDER}: remove that copy")
    if found != version():
        raise UsageError(
            f"the board imports icled {found}, and not the {version()} that was just copied. "
            "Plug it in again, and run this again"
        )
    for unit in unit_names(device.evaluate(transport, "sys", f"{_LOADER}.UNITS")):
        load = f"{_LOADER}.load_unit({unit!r})"
        try:
            _run(transport, load)
        except ImportFailure as failure:
            if "MemoryError" not in str(failure):
                raise
            # A board may not hold all the units at once, and only a soft reset frees all of them.
            transport.enter_raw_repl(timeout_overall=device.PATIENCE_SECONDS)
            _run(transport, f"import icled, sys; {load}")
