"""Stand-ins for the calendar clock, and for the calls that put a board to sleep or restart it."""

import calendar
import contextlib
import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from icled_host.virtual.background import TimeUp
from icled_host.virtual.chip import Chip
from icled_host.virtual.stand_in import StandIn

# What each runtime's clock says at power-on.
POWER_ON = {
    "micropython": calendar.timegm((2021, 1, 1, 0, 0, 0)),
    "circuitpython": calendar.timegm((2000, 1, 1, 0, 0, 0)),
}
_LONGEST_SLEEP_MS = (1 << 32) // 1000  # the timer counts microseconds in 32 bits


class Restart(SystemExit):
    """The board starts its script again."""


def _now(chip: Chip) -> time.struct_time:
    return time.gmtime(chip.calendar_ns() // 10**9)


def set_time(chip: Chip, fields: Sequence[int]) -> None:
    chip.epoch_ns = calendar.timegm(tuple(fields[:6])) * 10**9 - int(chip.now)


class _Woken(Exception):  # noqa: N818 - it is no error
    """An interrupt has ended a sleep."""


def _start_afresh(chip: Chip, runtime: str) -> None:
    """All but a soft reset start the ticks and the clock again."""
    if chip.epoch_ns + chip.booted != POWER_ON[runtime] * 10**9:
        chip.surprise("clock lost")
    chip.booted = int(chip.now)
    chip.epoch_ns = POWER_ON[runtime] * 10**9 - int(chip.now)
    raise Restart


def restarter(chip: Chip, name: str) -> Callable[[], None]:
    def restart() -> None:
        chip.stop(f"{name}()")
        if name == "machine.soft_reset":
            raise Restart
        _start_afresh(chip, "micropython" if name == "machine.reset" else "circuitpython")

    return restart


def machine_names(chip: Chip) -> dict[str, Any]:
    class RTC:
        def datetime(self, fields: Sequence[int] | None = None) -> tuple[int, ...] | None:
            if fields is None:
                now = _now(chip)
                return (*now[:3], now.tm_wday, *now[3:6], 0)
            if len(fields) != 8:
                raise ValueError(f"requested length 8 but object has length {len(fields)}")
            set_time(chip, (*fields[:3], *fields[4:7]))
            return None

    def wake() -> None:
        raise _Woken

    def sleep(name: str, milliseconds: float | None) -> None:
        if milliseconds is not None and milliseconds >= _LONGEST_SLEEP_MS:
            chip.surprise("long sleep")
            raise ValueError("sleep too long")
        start = chip.now
        chip.stop(f"{name}()")
        if milliseconds is None:
            chip.surprise("endless sleep")
            raise TimeUp
        with contextlib.ExitStack() as waking:
            awake = chip.interrupted
            waking.callback(setattr, chip, "interrupted", awake)
            chip.interrupted = lambda: waking.enter_context(chip.every(math.inf, wake, 1))
            try:
                chip.pass_time(max(0, start + milliseconds * 1e6 - chip.now))
            except _Woken:
                chip.surprise("woken")

    def deepsleep(milliseconds: float | None = None) -> None:
        sleep("deepsleep", milliseconds)
        _start_afresh(chip, "micropython")

    return {
        "RTC": RTC,
        "lightsleep": lambda milliseconds=None: sleep("lightsleep", milliseconds),
        "deepsleep": deepsleep,
        "reset": restarter(chip, "machine.reset"),
        "soft_reset": restarter(chip, "machine.soft_reset"),
    }


def rtc_module(chip: Chip) -> StandIn:
    class RTC:
        datetime = property(lambda _: _now(chip), lambda _, fields: set_time(chip, fields))

    return StandIn("rtc", RTC=RTC)
