"""Keeps the two cores apart where strips share something: hardware claims, and loading code."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .interface import Callable, Rest, Result, Unpack

try:
    from _thread import allocate_lock, get_ident
except ImportError:  # CircuitPython uses one core
    _lock = None
else:
    _lock = allocate_lock()
    _first = get_ident()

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
