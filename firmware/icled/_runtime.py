"""Refuses a runtime that cannot work, and picks the port and kernels for one that can."""

import sys

from ._cores import alone

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MICROPYTHON = sys.implementation.name == "micropython"

_loaded: dict[str, Any] = {}


def _require_version() -> None:
    version = tuple(sys.implementation.version[:3])
    if not sys.platform.lower().startswith("rp2"):
        found = "the platform '%s'" % sys.platform
    elif version < ((1, 23) if MICROPYTHON else (9, 2, 1)):
        found = "version %d.%d.%d" % version
    else:
        return
    raise ImportError(
        "icled needs an RP2040 or RP2350 with MicroPython 1.23+ or CircuitPython 9.2.1+, not "
        + found
    )


def load(name: str) -> Any:
    """Returns one of the library's modules. Optional features cost no RAM until they are used."""
    if name not in _loaded:  # sys.modules also holds what the other core is still loading
        alone(_import, name)
    return _loaded[name]


def _import(name: str) -> None:
    global _loaded
    module = __import__(name, None, None, ("__name__",))
    _loaded = dict(_loaded, **{name: module})  # a dict is not safe to read while it grows


def load_kernels(viper_module: str) -> Any:
    return load(viper_module if MICROPYTHON else "icled._kernels_circuitpython")


_require_version()
del _require_version
port = load("icled._port_micropython" if MICROPYTHON else "icled._port_circuitpython")
kernels = load_kernels("icled._kernels_viper")
