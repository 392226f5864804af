"""The row of `make bench` that times the quick simulator. It needs no firmware."""

import time
from collections.abc import Callable

from icled_host.virtual.pico import VirtualPico

_Show = Callable[[], None]


def _strips(pico: VirtualPico, part: str, pins: int = 1) -> _Show:
    strips = []
    for pin in range(2, 2 + pins):
        pico.attach(part, 300, pin)
        strips.append(pico.icled.Strip(pin, 300, part=part))
        strips[-1].rainbow()
    return (pico.icled.View(strips) if pins > 1 else strips[0]).show


def _bus(pico: VirtualPico) -> _Show:
    for _ in range(15):
        pico.attach("N0M66S78ICSV", 20)
    bus = pico.icled.Bus(2, sense=2)
    for strip in bus.discover():
        strip.rainbow()
    return bus.show


_KINDS: tuple[Callable[[VirtualPico], _Show], ...] = (
    lambda pico: _strips(pico, "N0M66S78ICSV"),
    lambda pico: _strips(pico, "C31212VGBCH04"),
    _bus,
    lambda pico: _strips(pico, "N0M66S78ICSV", 4),
)


def _speed(runtime: str, kind: Callable[[VirtualPico], _Show], seconds: float) -> float:
    """Virtual seconds per CPU second, while frames go out at the wire's rate."""
    pico = VirtualPico(runtime)
    show = kind(pico)
    first, started = pico.seconds, time.process_time()
    while pico.seconds < first + seconds:
        show()
    speed = (pico.seconds - first) / (time.process_time() - started)
    pico.settle()
    if pico.violations or not all(leds.frames for leds in pico.strips):
        raise RuntimeError(f"the LEDs did not take the frames: {pico.violations[:1]}")
    return speed


def speeds(runtime: str, seconds: float = 1) -> str:
    return ", ".join(f"{_speed(runtime, kind, seconds):.2f}" for kind in _KINDS)
