"""Waiting for a line while asyncio's other tasks run.

CircuitPython has to compile any file with `async` from source, which is slow. So this file holds
nothing else.
"""

from micropython import const

from .._line.turns import runtime, since_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable, Sequence

    from .._line.turns import Line
    from .._line.types import Subject

_queues: dict[int, list[object]] = {}  # the waiting tasks of each GPIO, so that none is starved
_sleep: Callable[[float], Awaitable[None]] | None = None


async def until_free(line: Line) -> None:
    """Lets other tasks run at least once, and then until the line is free or closed.

    It also returns after a timeout. The caller's next use of a stuck or closed line then raises.
    """
    global _sleep
    if _sleep is None:  # the caller has loaded asyncio, but even finding it takes 0.2 ms
        from asyncio import sleep

        _sleep = sleep
    queue = _queues.setdefault(line.gpio, [])
    ticket = object()
    queue.append(ticket)
    try:
        first, started, limit = None, 0, 0
        while True:
            if queue[0] is not first:
                first, started, limit = queue[0], runtime.ticks_ms(), line.limit_ms()
            # A poll costs the other tasks half a millisecond, so only the first polls often.
            await _sleep(0 if first is ticket else len(line.port.sent) * 6e-6)
            if queue[0] is ticket and (line.closed or not line.busy()):
                return
            if since_ms(started) > limit and queue[0] is first:
                if first is ticket:
                    return
                queue.append(queue.pop(0))  # its event loop may have been abandoned
    finally:
        queue.remove(ticket)


async def show_async(
    lines: Sequence[Line], show: Callable[[Subject], object], subject: Subject
) -> None:
    """Calls show(subject) once all these lines are free, so that they show the same moment.

    It returns when they are at rest again, apart from those that send in the background.
    """
    for line in lines:
        await until_free(line)
    show(subject)
    for line in lines:
        if not line.background:
            await until_free(line)
            line.settle()  # raises if the line is stuck
