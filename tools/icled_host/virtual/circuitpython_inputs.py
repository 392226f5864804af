"""Stand-ins for CircuitPython's pins, digitalio, analogio and keypad."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, Self

from icled_host.virtual.chip import Chip
from icled_host.virtual.stand_in import StandIn

_PULL = SimpleNamespace(UP="up", DOWN="down")
_DIRECTION = SimpleNamespace(INPUT="input", OUTPUT="output")


@dataclass(eq=False)
class Pin:
    gpio: int
    claimed: bool = False

    def __repr__(self) -> str:
        return f"board.GP{self.gpio}"

    def check_free(self) -> None:
        if self.claimed:
            raise ValueError(f"GP{self.gpio} in use")


class _PinUser:
    def __init__(self, *pins: Pin) -> None:
        for pin in pins:
            pin.check_free()
        for pin in pins:
            pin.claimed = True
        self._pins = pins

    def deinit(self) -> None:
        for pin in self._pins:
            pin.claimed = False
        self._pins = ()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()


def _digital_class(chip: Chip) -> Any:
    class DigitalInOut(_PinUser):
        def __init__(self, pin: Pin) -> None:
            super().__init__(pin)
            self._pin = pin
            self.direction = _DIRECTION.INPUT
            self.pull = None

        def switch_to_output(self, value: bool = False, drive_mode: object = None) -> None:
            self.direction = _DIRECTION.OUTPUT
            chip.take_pad(self._pin.gpio, bool(value))

        def switch_to_input(self, pull: Any = None) -> None:
            self.direction, self.pull = _DIRECTION.INPUT, pull
            chip.take_pad(self._pin.gpio, None)

        @property
        def value(self) -> bool:
            chip.tick()
            return chip.read_pad(self._pin.gpio, self.pull == _PULL.UP)

        @value.setter
        def value(self, level: bool) -> None:
            chip.take_pad(self._pin.gpio, bool(level))

        def deinit(self) -> None:
            self.switch_to_input()
            super().deinit()

    return DigitalInOut


def _analog_class(chip: Chip) -> Any:
    class AnalogIn(_PinUser):
        reference_voltage = 3.3

        def __init__(self, pin: Pin) -> None:
            if pin.gpio not in range(26, 30):
                raise ValueError("Invalid pin")
            super().__init__(pin)

        @property
        def value(self) -> int:
            chip.tick()
            return round(65535 * chip.analog.get(self._pins[0].gpio, 0))

    return AnalogIn


@dataclass(unsafe_hash=True)
class Event:
    key_number: int = 0
    pressed: bool = True
    timestamp: int = field(default=0, compare=False)

    @property
    def released(self) -> bool:
        return not self.pressed


class _EventQueue(deque[Event]):
    overflowed = False

    def __init__(self, tick: Callable[[], None]) -> None:
        self._tick = tick

    def get(self) -> Event | None:
        self._tick()
        return self.popleft() if self else None

    def get_into(self, event: Event) -> bool:
        found = self.get()
        vars(event).update(vars(found) if found else {})
        return found is not None


def _keys_class(chip: Chip) -> Any:
    class Keys(_PinUser):
        def __init__(
            self, pins: Sequence[Pin], *, value_when_pressed: bool, pull: bool = True, **_: Any
        ) -> None:
            super().__init__(*pins)
            self.key_count = len(pins)
            chip.inputs.update(pin.gpio for pin in pins)
            self.events = _EventQueue(chip.tick)
            chip.input_watchers.append(self._scan)
            self.reset()

        def reset(self) -> None:
            self._down = [False] * self.key_count
            self._scan(0)

        def _scan(self, _gpio: int) -> None:
            for number, pin in enumerate(self._pins):
                if bool(chip.pressed[pin.gpio]) != self._down[number]:
                    self._down[number] ^= True
                    self.events.append(Event(number, self._down[number], ticks_ms(chip)))

    return Keys


def ticks_ms(chip: Chip) -> int:
    return int((chip.now - chip.booted) / 1e6 - 65536) % (1 << 29)  # it wraps a minute after boot


def input_modules(chip: Chip) -> dict[str, StandIn]:
    digital = {"DigitalInOut": _digital_class(chip), "Pull": _PULL, "Direction": _DIRECTION}
    return {
        "digitalio": StandIn("digitalio", **digital),
        "analogio": StandIn("analogio", AnalogIn=_analog_class(chip)),
        "keypad": StandIn("keypad", Keys=_keys_class(chip), Event=Event),
    }
