"""Stand-ins for what both runtimes have: time, sys, os, io, gc, random and micropython."""

import calendar
import gc
import io
import os
import random
import sys
import time
import traceback
from types import SimpleNamespace
from typing import Any

from icled_host.virtual.background import Background
from icled_host.virtual.chip import Chip
from icled_host.virtual.files import Files
from icled_host.virtual.stand_in import StandIn

_TICKS = 1 << 30
_CALL_BYTES = 200  # of stack, roughly; its end is not modelled
_FREE_BYTES = 190_000  # about what a Pico has left; memory is not modelled


def _time(chip: Chip, micropython: bool) -> StandIn:
    def nanoseconds() -> int:
        chip.tick()
        return int(chip.now - chip.booted)

    def sleep(seconds: float) -> None:
        chip.pass_time(max(0, seconds) * 1e9)
        chip.tick()

    def calendar_time(seconds: float | None = None) -> tuple[int, ...]:
        fields = time.gmtime(chip.calendar_ns() // 10**9 if seconds is None else seconds)
        return fields[:8] if micropython else fields

    module = StandIn(
        "time",
        sleep=sleep,
        time=lambda: chip.calendar_ns() // 10**9,
        localtime=calendar_time,
        mktime=calendar.timegm,
    )
    if micropython:
        module.gmtime = calendar_time
        module.time_ns = chip.calendar_ns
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


def _random(seed: int) -> StandIn:
    chance = random.Random(seed)
    names = [name for name in random.__all__ if hasattr(chance, name) and name != "seed"]
    return StandIn(
        "random",
        random,
        **{name: getattr(chance, name) for name in names},
        seed=lambda value=None: chance.seed(seed if value is None else value),
    )


def _micropython(background: Background) -> StandIn:
    def schedule(callback: Any, argument: object) -> None:
        if not background.schedule(callback, argument):
            raise RuntimeError("schedule queue full")

    return StandIn(
        "micropython",
        const=lambda value: value,
        native=lambda code: code,
        viper=lambda code: code,
        schedule=schedule,
        stack_use=lambda: _CALL_BYTES * sum(1 for _ in traceback.walk_stack(None)),
        alloc_emergency_exception_buf=lambda _size: None,
    )


def common_modules(
    chip: Chip,
    runtime: str,
    version: tuple[int, ...],
    background: Background,
    files: Files,
    seed: int,
) -> dict[str, Any]:
    micropython = runtime == "micropython"
    family = chip.board.chip[:6]
    machine = f"{chip.board.title} with {family if micropython else family.lower()}"
    uname = SimpleNamespace(sysname="rp2" if micropython else family.lower(), machine=machine)
    noise = random.Random(seed + 1).randbytes
    harmless = {
        name: getattr(os, name)
        for name in ("sep", "path", "getenv", "statvfs")
        if hasattr(os, name)
    }
    return {
        "time": _time(chip, micropython),
        "random": _random(seed),
        "os": StandIn("os", uname=lambda: uname, **harmless, urandom=noise, **files.os_functions()),
        "io": StandIn("io", io, open=files.open),
        "gc": StandIn(
            "gc",
            gc,
            collect=chip.tick,
            enable=lambda: None,
            disable=lambda: None,
            mem_free=lambda: _FREE_BYTES,
            mem_alloc=lambda: 230_000 - _FREE_BYTES,
        ),
        "sys": StandIn(
            "sys",
            sys,
            platform="rp2" if micropython else family,
            implementation=SimpleNamespace(name=runtime, version=version, _machine=machine),
            path=files.sys_path,
            print_exception=lambda error, file=None: traceback.print_exception(
                error, limit=0, file=file or sys.stdout
            ),
        ),
        "micropython": _micropython(background),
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
