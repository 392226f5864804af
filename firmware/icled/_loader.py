"""The one place that loads code. It minds the runtime, the other core and that core's stack."""

import gc
import sys

if sys.implementation.name == "cpython":
    raise ImportError("icled needs a Pico. Here, use: icled sim YOUR_SCRIPT.py")

from micropython import const  # noqa: E402

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import ModuleType
    from typing import TypeVar, TypeVarTuple, Unpack

    Result = TypeVar("Result")
    Rest = TypeVarTuple("Rest")

MICROPYTHON = sys.implementation.name == "micropython"
MORE_STACK = "call _thread.stack_size(8192) before you start the thread"

_VERSION = sys.implementation.version[:3]
_ON_RP2 = sys.platform.lower().startswith("rp2")
if not _ON_RP2 or ((1, 23) if MICROPYTHON else (9, 2, 1)) > _VERSION:
    raise ImportError(
        "icled needs an RP2040 or RP2350 with MicroPython 1.23+ or CircuitPython 9.2.1+, not "
        + ("version %d.%d.%d" % _VERSION if _ON_RP2 else "the platform '%s'" % sys.platform)
    )

_CONSOLE = "feed._console" if MICROPYTHON else ""

# Each unit names the units that it needs, then its own modules. These load one after another, so
# that none imports another from a file: each level of nesting takes a quarter of the second
# core's stack. A * stands for the runtime's name.
_UNITS = {
    "protocol": ": _protocol.errors _protocol.frames",  # `import icled` loads it
    "line": ": *.port _line.turns",
    "colour": ": _protocol.parts *.pixels *.shading *.drawing _colour.pixels",
    "Strip": "line colour: _colour.shading _strip.outlet _strip.strip",
    "controls": "line colour Strip: _protocol.commands _protocol.pulses _line.conversations "
    "_strip.controls",
    "Bus": "line colour Strip controls: _line.discovery _bus.members _bus.sender "
    "_bus.outlets _bus.broadcast _bus.bus",
    "View": "line colour Strip: *.view _view.table _view.senders _view.view",
    "Matrix": "line colour Strip View: _view.matrix",
    "fields": "colour: *.effects *.noise _colour.palette _colour.noise",
    "effects": "colour fields: effects",
    "check": "line colour Strip controls Bus: check",
    "drop-in": "line: *.neopixel",
    "neopixel": "line drop-in: neopixel",
    "receivers": ": feed._receiver %s feed._adalight feed._ddp" % _CONSOLE,
    "feed": ": feed",
}
if not MICROPYTHON:
    _UNITS["arrays"] = ": *.arrays"  # for a build without ulab

_loaded: dict[str, ModuleType] = {}

if MICROPYTHON:  # CircuitPython uses one core
    from _thread import allocate_lock, get_ident

    from micropython import stack_use

    # A module takes up to 2,120 bytes of stack to load, and Python calls stop 512 or more short of
    # the stack's end.
    _STACK_TO_LOAD = const(1700)

    _lock = allocate_lock()
    _first = get_ident()
    _inside = bytearray(2)  # by core

    def _descend(depth: int) -> None:
        if stack_use() < depth:
            _descend(depth)

    def _check_stack() -> None:
        """Python calls raise before the stack ends, but an import runs on into the heap."""
        try:
            _descend(stack_use() + _STACK_TO_LOAD)
        except RuntimeError:
            problem = "this stack has no room to load more of icled: "
            raise RuntimeError(problem + MORE_STACK) from None


def alone(action: Callable[[Unpack[Rest]], Result], *arguments: Unpack[Rest]) -> Result:
    """Runs an action while the other core runs none. Its own core may enter again."""
    if MICROPYTHON:
        core = get_ident() != _first
        if not _inside[core]:
            _inside[core] = 1
            _lock.acquire()
            try:
                return action(*arguments)
            finally:
                _lock.release()
                _inside[core] = 0
    return action(*arguments)


def begin() -> None:
    """Starts `import icled`. An earlier one that was cut short has left modules without it."""
    package = sys.modules["icled"]
    for name, module in sys.modules.items():
        if name.startswith("icled.") and name.count(".") == 1:
            setattr(package, name[6:], module)
    load("protocol")


def load(unit: str) -> ModuleType:
    """Returns the unit's last module."""
    for name in () if unit in _loaded else _UNITS[unit].split(":")[0].split() + [unit]:
        if name not in _loaded:
            if MICROPYTHON:
                _check_stack()
            if name == "View":  # its code then fills the heap's holes, and leaves a screen room
                gc.collect()
            modules = _UNITS[name].split(":")[1].replace("*", "_" + sys.implementation.name)
            for module in modules.split():
                alone(__import__, "icled." + module)
            _loaded[name] = sys.modules["icled." + module]
    return _loaded[unit]
