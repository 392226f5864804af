"""The one place that loads code. It minds the runtime, the other core and that core's stack."""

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

MICROPYTHON = sys.implementation.name == "micropython"

_CONSOLE = "feed._console" if MICROPYTHON else ""

# Each unit names all the units that it needs, and then its own modules. They load in this order,
# so that none imports another from a file: each level of nesting takes a quarter of the second
# core's stack. A * stands for the runtime's name.
_UNITS = {
    "errors": ("", "_protocol_errors"),
    "frames": ("", "_protocol_tables _protocol_frames"),
    "line": ("frames", "*_port _line_turns"),
    "colour": ("frames", "_protocol_parts *_pixels *_shading *_drawing _colour_pixels"),
    "Strip": ("frames line colour", "_colour_shading _line_opening _outlet _strip"),
    "controls": ("", "_protocol_commands _protocol_pulses _line_conversations _controls"),
    "Bus": ("frames line colour Strip controls", "_line_discovery _bus_outlets _bus"),
    "Matrix": ("frames line colour Strip", "*_matrix _matrix"),
    "check": ("frames line colour Strip controls Bus", "check"),
    "drop-in": ("frames line", "*_neopixel"),
    "neopixel": ("frames line drop-in", "neopixel"),
    "receivers": ("", "feed._receiver %s feed._adalight feed._ddp" % _CONSOLE),
    "feed": ("", "feed"),
}

# A module takes up to 2,120 bytes of stack to load, and Python calls stop 512 or more short of
# the stack's end.
_STACK_TO_LOAD = const(1700)

_RUNTIME = "_" + sys.implementation.name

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
            for module in _UNITS[name][1].replace("*", _RUNTIME).split():
                alone(__import__, "icled." + module)
            _loaded[name] = sys.modules["icled." + module]
    return _loaded[unit]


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


_require_version()
del _require_version
