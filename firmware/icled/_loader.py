"""The one place that loads code. It minds the other core, and that core's small stack."""

import sys

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import ModuleType
    from typing import TypeVar, TypeVarTuple, Unpack

    Result = TypeVar("Result")
    Rest = TypeVarTuple("Rest")

try:
    from _thread import allocate_lock, get_ident

    from micropython import stack_use
except ImportError:  # CircuitPython uses one core
    _lock = None
else:
    _lock = allocate_lock()
    _first = get_ident()

_CONSOLE = "feed._console" if sys.implementation.name == "micropython" else ""

# Each unit names all the units that it needs, and then its own modules. They load in this order,
# so that none imports another from a file: each level of nesting takes a quarter of the second
# core's stack. A * stands for the runtime's folder.
_UNITS = {
    "errors": ("", "_protocol.errors _runtimes"),
    "frames": ("", "_protocol.tables _protocol.frames"),
    "line": ("frames", "*.port _line.line"),
    "colour": (
        "frames",
        "_protocol.parts *.pixels *.shading *.drawing _colour.pixels _colour.shading "
        "_colour.drawing",
    ),
    "Strip": ("frames line colour", "_line.opening _outlet _strip"),
    "controls": ("", "_protocol.commands _protocol.pulses _line.conversations _controls"),
    "Bus": ("frames line colour Strip controls", "_line.discovery _bus_outlets _bus"),
    "Matrix": ("frames line colour Strip", "*.matrix _matrix"),
    "check": ("frames line colour Strip controls Bus", "check"),
    "drop-in": ("frames line", "*.neopixel"),
    "neopixel": ("frames line drop-in", "neopixel"),
    "receivers": ("", "feed._receiver %s feed._adalight feed._ddp" % _CONSOLE),
    "feed": ("", "feed"),
}

# A module takes up to 2,120 bytes of stack to load, and Python calls stop 512 or more short of
# the stack's end.
_STACK_TO_LOAD = const(1700)

_FOLDER = "_runtimes." + sys.implementation.name

_loaded: dict[str, ModuleType] = {}
_inside = bytearray(2)  # by core


def alone(action: Callable[[Unpack[Rest]], Result], *arguments: Unpack[Rest]) -> Result:
    """Runs an action while the other core runs none. Its own core may enter again."""
    if _lock is None:
        return action(*arguments)
    core = get_ident() != _first
    if _inside[core]:
        return action(*arguments)
    _inside[core] = 1
    _lock.acquire()
    try:
        return action(*arguments)
    finally:
        _lock.release()
        _inside[core] = 0


def _descend(depth: int) -> None:
    if stack_use() < depth:
        _descend(depth)


def _check_stack() -> None:
    """Python calls raise before the stack ends, but an import runs on into the heap."""
    try:
        _descend(stack_use() + _STACK_TO_LOAD)
    except RuntimeError:
        raise RuntimeError(
            "this stack has no room to load more of icled: "
            "call _thread.stack_size(8192) before you start the thread"
        ) from None


def load(unit: str) -> ModuleType:
    """Returns the unit's last module."""
    for name in _UNITS[unit][0].split() + [unit]:
        if name not in _loaded:
            if _lock:
                _check_stack()
            for module in _UNITS[name][1].replace("*", _FOLDER).split():
                alone(__import__, "icled." + module)
            _loaded[name] = sys.modules["icled." + module]
    return _loaded[unit]
