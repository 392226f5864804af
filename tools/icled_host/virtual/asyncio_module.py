"""The boards' asyncio, on CPython's: one loop that is always there, in virtual time."""

import asyncio
import contextlib
import selectors
from collections.abc import Awaitable, Callable, Coroutine
from functools import cached_property
from typing import Any

from icled_host.virtual.background import Background
from icled_host.virtual.chip import Chip
from icled_host.virtual.stand_in import StandIn, Unmodelled

_TURN_NS = 100_000
_IDLE_NS = 10e6


class _Selector(selectors.SelectSelector):
    def __init__(self, chip: Chip) -> None:
        super().__init__()
        self._chip = chip

    def select(self, timeout: float | None = None) -> list[Any]:
        chip = self._chip
        wait = _IDLE_NS if timeout is None else timeout * 1e9
        if chip.alarms:  # an interrupt may set a flag
            wait = min(wait, chip.alarms[0][0] - chip.now)
        chip.pass_time(max(wait, _TURN_NS))
        return []


def _tcp(*_: object, **__: object) -> Any:
    raise Unmodelled("socket but for UDP over IPv4")


class _Loop(asyncio.BaseEventLoop):
    """CPython's usual loop would open a pair of sockets, to wake itself."""

    create_server = create_connection = create_datagram_endpoint = getaddrinfo = _tcp

    def __init__(self, chip: Chip) -> None:
        super().__init__()
        self._chip, self._selector = chip, _Selector(chip)

    def _process_events(self, _: object) -> None:
        """There are none."""

    def _write_to_self(self) -> None:
        """It never waits in real time, so it needs no waking."""

    def time(self) -> float:
        return self._chip.now / 1e9


class ThreadSafeFlag(asyncio.Event):
    async def wait(self) -> Any:
        await super().wait()
        self.clear()


class Tasks:
    """What asyncio.get_event_loop() returns on the boards."""

    def __init__(self, chip: Chip, background: Background) -> None:
        self._chip, self._background = chip, background
        self._tasks: dict[asyncio.Task[Any], None] = {}  # in the order in which they were made
        self._stopped = False
        self._handler: Callable[[Any, dict[str, Any]], None] | None = None

    @cached_property
    def _loop(self) -> _Loop:
        return _Loop(self._chip)

    def create_task(self, coroutine: Coroutine[Any, Any, Any]) -> "asyncio.Task[Any]":
        task = self._loop.create_task(coroutine)
        self._tasks[task] = None
        # Whatever awaits the task gets its turn first.
        task.add_done_callback(lambda _: self._loop.call_later(1e-3, self._retire, task))
        return task

    def _retire(self, task: "asyncio.Task[Any]") -> None:
        self._tasks.pop(task, None)
        if getattr(task, "_log_traceback", False):  # it failed, and nothing has asked how
            error = task.exception()
            if self._handler:
                self._handler(
                    self, {"message": "Task exception", "exception": error, "future": task}
                )
            elif isinstance(error, Exception):
                self._background.fail(error)

    def set_exception_handler(self, handler: Callable[[Any, dict[str, Any]], None]) -> None:
        self._handler = handler

    def run_until_complete(self, main: Any) -> Any:
        task = self.create_task(main) if asyncio.iscoroutine(main) else main
        try:
            return self._loop.run_until_complete(task)
        finally:
            for done in [task for task in self._tasks if task.done()]:
                self._retire(done)

    def run_forever(self) -> None:
        """Ends when no task is left."""

        async def watch() -> None:
            while not self._stopped and not all(task.done() for task in self._tasks if task != own):
                await asyncio.sleep(0.01)

        self._stopped = False
        own = self.create_task(watch())
        self.run_until_complete(own)

    def stop(self) -> None:
        self._stopped = True

    def close(self) -> None:
        """As on the boards, this does nothing."""

    def abandon(self) -> None:
        """Drops every task where it stands, with no warning from CPython."""
        if "_loop" not in vars(self):
            return
        self._loop.set_exception_handler(lambda *_: None)
        for task in asyncio.all_tasks(self._loop):
            with contextlib.suppress(BaseException):
                task.get_coro().close()
        self._loop.close()
        self._tasks.clear()
        del self._loop

    def module(self) -> StandIn:
        async def gather(*awaited: Awaitable[Any], return_exceptions: bool = False) -> list[Any]:
            return await asyncio.gather(*awaited, return_exceptions=return_exceptions)

        kept = (
            *("sleep", "wait_for", "current_task", "iscoroutine"),
            *("Event", "Lock", "Task", "CancelledError", "TimeoutError"),
        )
        return StandIn(
            "asyncio",
            _real=None,
            **{name: getattr(asyncio, name) for name in kept},
            run=self.run_until_complete,
            create_task=self.create_task,
            get_event_loop=lambda: self,
            new_event_loop=lambda: self,
            gather=gather,
            start_server=_tcp,
            open_connection=_tcp,
            sleep_ms=lambda count: asyncio.sleep(count / 1e3),
            wait_for_ms=lambda awaited, count: asyncio.wait_for(awaited, count / 1e3),
            ThreadSafeFlag=ThreadSafeFlag,
        )
