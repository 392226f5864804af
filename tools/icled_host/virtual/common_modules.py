"""Stand-ins for what both runtimes have: time, asyncio, sys, os, gc and micropython."""

import asyncio
import gc
import os
import selectors
import sys
import time
from collections.abc import Coroutine
from types import SimpleNamespace
from typing import Any

from icled_host.virtual.chip import Chip

_TICKS = 1 << 30
_LOOP_TURN_NS = 100_000


class _Overlay(SimpleNamespace):
    """A host module with some names replaced."""

    def __init__(self, host: Any, **names: Any) -> None:
        super().__init__(**names, _host=host)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._host, name)


def _time(chip: Chip, micropython: bool) -> SimpleNamespace:
    def nanoseconds() -> int:
        chip.tick()
        return int(chip.now)

    def sleep(seconds: float) -> None:
        chip.pass_time(max(0, seconds) * 1e9)
        chip.tick()

    module = SimpleNamespace(
        sleep=sleep,
        time=lambda: nanoseconds() // 10**9,
        localtime=lambda seconds=None: time.gmtime(chip.now / 1e9 if seconds is None else seconds),
    )
    if micropython:
        module.time_ns = nanoseconds
        module.sleep_ms = lambda count: sleep(count / 1e3)
        module.sleep_us = lambda count: sleep(count / 1e6)
        module.ticks_ms = lambda: nanoseconds() // 10**6 % _TICKS
        module.ticks_us = lambda: nanoseconds() // 10**3 % _TICKS
        module.ticks_add = lambda ticks, delta: (ticks + delta) % _TICKS
        module.ticks_diff = lambda new, old: (new - old + _TICKS // 2) % _TICKS - _TICKS // 2
    else:
        module.monotonic_ns = nanoseconds
        module.monotonic = lambda: nanoseconds() / 1e9
    return module


def _asyncio(chip: Chip) -> _Overlay:
    class Selector(selectors.SelectSelector):
        def select(self, timeout: float | None = None) -> list[Any]:
            chip.pass_time(1e6 if timeout is None else timeout * 1e9)
            chip.pass_time(_LOOP_TURN_NS)
            return []

    class Loop(asyncio.SelectorEventLoop):
        def time(self) -> float:
            return chip.now / 1e9

    def run(main: Coroutine[Any, Any, Any]) -> Any:
        with asyncio.Runner(loop_factory=lambda: Loop(Selector())) as runner:
            return runner.run(main)

    return _Overlay(asyncio, run=run, sleep_ms=lambda count: asyncio.sleep(count / 1e3))


def common_modules(chip: Chip, runtime: str, version: tuple[int, ...]) -> dict[str, Any]:
    micropython = runtime == "micropython"
    family = chip.board.chip[:6]
    machine = f"{chip.board.title} with {family if micropython else family.lower()}"
    uname = SimpleNamespace(sysname="rp2" if micropython else family.lower(), machine=machine)
    return {
        "time": _time(chip, micropython),
        "asyncio": _asyncio(chip),
        "os": _Overlay(os, uname=lambda: uname),
        "gc": _Overlay(gc, collect=chip.tick),
        "sys": _Overlay(
            sys,
            platform="rp2" if micropython else family,
            implementation=SimpleNamespace(name=runtime, version=version, _machine=machine),
        ),
        "micropython": SimpleNamespace(
            const=lambda value: value, native=lambda code: code, viper=lambda code: code
        ),
    }


class _Pointer:
    """Viper's pointer casts: a store keeps the low bits of a value."""

    __slots__ = ("_mask", "_view")

    def __init__(self, buffer: Any, code: Any, size: int) -> None:
        view = memoryview(buffer).cast("B")
        self._view = view[: len(view) // size * size].cast(code)
        self._mask = (1 << 8 * size) - 1

    def __getitem__(self, index: int) -> int:
        return self._view[index]

    def __setitem__(self, index: int, value: int) -> None:
        self._view[index] = value & self._mask


MICROPYTHON_BUILTINS = {
    "const": lambda value: value,
    "ptr8": lambda buffer: _Pointer(buffer, "B", 1),
    "ptr16": lambda buffer: _Pointer(buffer, "H", 2),
    "ptr32": lambda buffer: _Pointer(buffer, "I", 4),
    "uint": lambda value: value & 0xFFFFFFFF if isinstance(value, int) else 0,
}
