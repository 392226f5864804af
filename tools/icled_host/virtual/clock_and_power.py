"""Stand-ins for the calendar clock, and for the calls that put a board to sleep or restart it."""

import calendar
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


class Restart(SystemExit):
    """The board starts its script again."""


def _now(chip: Chip) -> time.struct_time:
    return time.gmtime(chip.calendar_ns() // 10**9)


def set_time(chip: Chip, fields: Sequence[int]) -> None:
    chip.epoch_ns = calendar.timegm(tuple(fields[:6])) * 10**9 - int(chip.now)


def restarter(chip: Chip, name: str) -> Callable[[], None]:
    def restart() -> None:
        chip.stop(f"{name}()")
        raise Restart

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

    def sleep(name: str, milliseconds: float | None) -> None:
        start = chip.now
        chip.stop(f"{name}()")
        if milliseconds is not None:
            chip.pass_time(max(0, start + milliseconds * 1e6 - chip.now))
            return
        pressed = +chip.pressed
        while +chip.pressed == pressed:
            if chip.now > chip.last_release:  # nothing is left that could wake it
                raise TimeUp
            chip.pass_time(1e6)

    def deepsleep(milliseconds: float | None = None) -> None:
        sleep("deepsleep", milliseconds)
        raise Restart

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
