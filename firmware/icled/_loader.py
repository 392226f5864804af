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

_DAMAGED = const("%s; icled is incomplete, or mixed with another version: copy it again")
_VERSION = sys.implementation.version[:3]
_ON_RP2 = sys.platform.lower().startswith("rp2")
if not _ON_RP2 or ((1, 23) if MICROPYTHON else (9, 2, 7)) > _VERSION:
    raise ImportError(
        "icled needs an RP2040 or RP2350 with MicroPython 1.23+ or CircuitPython 9.2.7+, not "
        + ("version %d.%d.%d" % _VERSION if _ON_RP2 else "the platform '%s'" % sys.platform)
    )

# Each unit has the units that it needs, its files in the runtime's folder, and its other modules.
# They load in that order, so that none imports another from a file: each level of nesting takes a
# quarter of the second core's stack.
# fmt: off
UNITS: dict[str, tuple[tuple[str, ...], ...]] = {
    "protocol": ((), (), ("_protocol.errors", "_protocol.frames")),  # `import icled` loads it
    "line": ((), ("port",), ("_line.turns",)),
    "colour": ((), ("pixels", "shading", "drawing"), ("_protocol.parts", "_colour.pixels")),
    "Strip": (("line", "colour"), (), (
        "_colour.shading", "_power.budget", "_strip.outlet", "_strip.strip",
    )),
    "16-bit": (("colour",), ("wide",), ()),
    "48-bit": (("16-bit",), (), ("_protocol.frame48",)),
    "weaving": ((), ("weaving",), ()),
    "measuring": (("colour",), ("measuring",), ()),
    "dithering": (("16-bit", "measuring"), ("dithering",), ("_colour.dithering",)),
    "RGBW": (("Strip", "measuring"), ("rgbw",), ("_colour.rgbw",)),
    "controls": (("Strip", "measuring"), (), (
        "_protocol.commands", "_protocol.pulses", "_line.conversations", "_strip.controls",
    )),
    "Bus": (("controls",), (), (
        "_line.discovery", "_bus.members", "_bus.sender", "_bus.outlets", "_bus.broadcast",
        "_bus.bus",
    )),
    "View": (("Strip",), ("view",), ("_view.table", "_view.senders", "_view.view")),
    "groups": (("Strip", "measuring"), (), ("_power.groups",)),
    "shared budget": (("groups",), (), ("_power.shared",)),
    "Matrix": (("View",), (), ("_view.matrix",)),
    "kelvin": ((), (), ("_colour.kelvin",)),
    "fields": (("colour",), (not MICROPYTHON) * ("workbench",) + ("effects", "noise"), (
        "_colour.mixing", "_colour.palette", "_colour.noise",
    )),
    "effects": (("fields",), (), ("effects",)),
    "fonts": (("colour",), ("stamping",), ("_colour.fonts",)),
    "draw": (("fonts",), (), ("draw",)),
    "check": (("Bus",), (), ("check",)),
    "drop-in": (("line",), ("neopixel",), ()),
    "neopixel": (("drop-in",), (), ("neopixel",)),
    "receiver": ((), (), ("feed._receiver",)),
    "feed": ((), (), ("feed",)),  # it adds the units of its protocols
}
# fmt: on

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


def modules_of(unit: str) -> list[str]:
    _, of_runtime, others = UNITS[unit]
    names = ["_%s.%s" % (sys.implementation.name, name) for name in of_runtime]
    return ["icled." + name for name in names + list(others)]


def load(unit: str) -> ModuleType:
    """Returns the unit's last module."""
    if unit not in _loaded:
        # Beside large buffers, code should fill the heap's holes and leave its free end whole.
        if MICROPYTHON and "Strip" in _loaded and gc.mem_free() < gc.mem_alloc():  # type: ignore[attr-defined]
            gc.collect()
        wanted = [unit]
        for name in wanted:  # it grows, where a recursion would take stack
            wanted += UNITS[name][0]
        for name in reversed(wanted):
            if name not in _loaded:
                if MICROPYTHON:
                    _check_stack()
                for module in modules_of(name):
                    try:
                        alone(__import__, module)
                    except ImportError as error:
                        if "ulab" in str(error):  # the runtime lacks that, and no copy would help
                            raise
                        raise ImportError(_DAMAGED % error) from None
                _loaded[name] = sys.modules[module]
    return _loaded[unit]
