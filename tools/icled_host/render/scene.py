"""What the renderers need of a board, virtual or emulated."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Protocol

from icled_host.leds.chains import Leds
from icled_host.leds.wire import Wire


class Clock(Protocol):
    @property
    def now(self) -> float: ...  # in nanoseconds

    def every(self, period: float, action: Callable[[], None]) -> AbstractContextManager[None]: ...


class Scene(Protocol):
    on_wire: list[Callable[[Wire], None]]  # called with each line that is added

    @property
    def wires(self) -> Sequence[Wire]: ...

    @property
    def clock(self) -> Clock: ...


def chains(scene: Scene) -> list[tuple[int, Leds]]:
    return [(wire.gpio, leds) for wire in scene.wires for leds in wire.chains]


def for_each_wire(scene: Scene, action: Callable[[Wire], None]) -> None:
    """Acts on the lines that there are, and on those to come."""
    for wire in scene.wires:
        action(wire)
    scene.on_wire.append(action)
