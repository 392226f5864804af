"""Waiting for a line without holding up asyncio's other tasks."""

import asyncio

from micropython import const

from .._runtimes import port as runtime
from .line import since_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .line import Line

_queues: dict[int, list[object]] = {}  # the waiting tasks of each GPIO, so that none is starved


async def until_free(line: Line) -> None:
    """Yields at least once. After the line's timeout it returns, and the next operation raises."""
    queue = _queues.setdefault(line.gpio, [])
    ticket = object()
    queue.append(ticket)
    try:
        first, started, limit = None, 0, 0
        while True:
            if queue[0] is not first:
                first, started, limit = queue[0], runtime.ticks_ms(), line.limit_ms()
            # Each poll costs the other tasks half a millisecond, so only the first polls often.
            await asyncio.sleep(0 if first is ticket else len(line.port.sent) * 6e-6)
            if queue[0] is ticket and not line.busy():
                return
            if since_ms(started) > limit and queue[0] is first:
                if first is ticket:
                    return
                queue.append(queue.pop(0))  # its event loop may have been abandoned
    finally:
        queue.remove(ticket)
