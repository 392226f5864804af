"""The one place that loads code. It minds the runtime, the other core and that core's stack."""

import array
import collections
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

# A row names a unit, the units that it needs, and then its own modules, which begin with a dot. A *
# stands for the runtime's folder. They load in that order, so that none imports another from a
# file: each level of nesting takes a quarter of the second core's stack.
# It is one string because a dict of tuples would take 3 KB more of every script's RAM.
UNITS = """
protocol: ._protocol.errors ._protocol.frames
line: .*.port ._line.turns
colour: .*.pixels .*.shading .*.drawing ._protocol.parts ._colour.pixels
Strip: line colour ._colour.shading ._power ._strip.tasks ._strip.outlet ._strip.strip
16-bit: colour .*.wide
48-bit: 16-bit ._protocol.frame48
weaving: .*.weaving
measuring: colour .*.measuring
dithering: 16-bit measuring .*.dithering ._colour.dithering
calibration: Strip .*.calibration ._colour.calibration
RGBW: Strip measuring .*.rgbw ._colour.rgbw
controls: Strip measuring ._protocol.commands ._protocol.pulses ._line.conversations \
._strip.controls
Bus: controls ._line.discovery ._bus.members ._bus.sender ._bus.outlets ._bus.broadcast ._bus.bus
joining: Bus ._bus.joining
View: Strip .*.view ._view.table ._view.senders ._view.view
groups: Strip measuring ._power.groups
sharing: groups ._power.shared
Matrix: View ._view.matrix
kelvin: ._colour.kelvin
fields: colour ._circuitpython.workbench .*.effects .*.noise ._colour.mixing ._colour.palette \
._colour.noise
effects: fields .effects
fonts: colour .*.stamping ._colour.fonts
draw: fonts .draw
check: Bus .check
drop-in: line .*.neopixel
neopixel: drop-in .neopixel
receiver: line .feed._receiver
feed: .feed
Adalight: feed ._micropython.console .feed._adalight
UDP: feed .feed._udp
folding: colour .*.folding
DDP: UDP .feed._ddp
universes: UDP .feed._universes
sACN: universes .feed._sacn
Art-Net: universes .feed._artnet
"""

_loaded: dict[str, ModuleType] = {}
# Unless these built-in modules are listed, each import of one searches the board's files for 3 ms.
sys.modules.update(array=array, collections=collections)

if MICROPYTHON:  # CircuitPython uses one core
    from _thread import allocate_lock, get_ident

    from micropython import stack_use

    # A module takes up to 2,120 bytes of stack to load, and Python calls stop 512 or more short of
    # the stack's end.
    _STACK_TO_LOAD = const(1700)

    # Whether the board compiles icled itself. A frozen file's name has no slash in front.
    _COMPILES = __file__[0] + __file__[-3:] == "/.py"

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


def contents(unit: str) -> tuple[list[str], list[str]]:
    """Returns the units that it needs, and its modules on this runtime."""
    start = UNITS.index("\n%s:" % unit)
    row = UNITS[start : UNITS.index("\n", start + 1)].replace(" .", " icled.")
    needs, modules = [], []
    for word in row.replace("*", "_" + sys.implementation.name).split()[1:]:
        if "." not in word:
            needs.append(word)
        elif ("._circuitpython." if MICROPYTHON else "._micropython.") not in word:
            modules.append(word)
    return needs, modules


def load_unit(unit: str) -> ModuleType:
    """Returns the unit's last module."""
    if unit not in _loaded:
        wanted, swept = [(unit, contents(unit))], False
        for _, (needs, _) in wanted:  # it grows, where a recursion would take stack
            for name in needs:
                if name not in _loaded:
                    wanted.append((name, contents(name)))
        for name, (_, modules) in reversed(wanted):
            if name not in _loaded:
                if MICROPYTHON:
                    _check_stack()
                    # Code that fills a swept heap's holes leaves its end whole, for large buffers.
                    # A sweep takes 8 ms, so a compiled Strip, which leaves few holes, gets none.
                    if _COMPILES or ("Strip" in _loaded and not swept):
                        gc.collect()
                        swept = True
                for module in modules:
                    try:
                        alone(__import__, module)
                    except ImportError as error:
                        if "ulab" in str(error):  # the runtime lacks that, and no copy would help
                            raise
                        raise ImportError(_DAMAGED % error) from None
                _loaded[name] = sys.modules[module]
    return _loaded[unit]
