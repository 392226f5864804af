"""Reads the options of `icled sim` that describe LEDs and inputs."""

import argparse
import re
from collections.abc import Callable, Sequence
from typing import Protocol

from icled_host.errors import UsageError
from icled_host.inputs import PRESS_SECONDS
from icled_host.leds.chains import order_fixed_ids
from icled_host.leds.datasheets import find_datasheet
from icled_host.leds.wire import Wire

_GPIO = r"(?:GP(?:IO)?)?([0-9]+)"
_NUMBER = r"([0-9]*\.?[0-9]+)"
_STRIP = re.compile(rf"([^:@]+):([0-9]+)(?:@{_GPIO})?", re.IGNORECASE)
_PRESS = re.compile(rf"{_GPIO}@{_NUMBER}(?:\+{_NUMBER})?", re.IGNORECASE)
_ADC = re.compile(rf"{_GPIO}={_NUMBER}", re.IGNORECASE)


class Rig(Protocol):
    """A board that can be wired up."""

    @property
    def attach(self) -> Callable[..., object]: ...
    @property
    def wires(self) -> Sequence[Wire]: ...
    def press(self, gpio: int, at: float, duration: float, /) -> None: ...
    def adc(self, gpio: int, fraction: float, /) -> None: ...


def _match(pattern: re.Pattern[str], text: str, takes: str) -> re.Match[str]:
    found = pattern.fullmatch(text.strip())
    if not found:
        raise UsageError(f"{takes}, not {text!r}")
    return found


def wire_up(rig: Rig, options: argparse.Namespace, default_pin: int) -> None:
    for text in options.strip:
        found = _match(_STRIP, text, "--strip takes PART:COUNT[@GPIO], like WS2812B:30@2")
        wide = find_datasheet(found[1]).bits == 48
        layout = {"gain_position": options.gain_position, "gain_pad": options.gain_pad}
        rig.attach(
            found[1], int(found[2]), int(found[3] or default_pin), **(layout if wide else {})
        )
    for wire in rig.wires:
        order_fixed_ids(wire.chains)
    for text in options.press:
        found = _match(_PRESS, text, "--press takes GPIO@SECONDS[+DURATION], like 15@2+0.5")
        rig.press(int(found[1]), float(found[2]), float(found[3] or PRESS_SECONDS))
    for text in options.adc:
        found = _match(_ADC, text, "--adc takes GPIO=FRACTION, like 26=0.5")
        rig.adc(int(found[1]), float(found[2]))
