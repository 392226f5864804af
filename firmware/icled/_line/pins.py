"""Turns pin arguments into GPIO numbers that this board can use, and opens their line."""

import os

from micropython import const

from .._protocol import timing
from .._protocol.errors import UnsupportedError, check_int
from .._protocol.parts import FEEDBACK
from .._runtimes import port
from .._runtimes.cores import alone
from .boards import MASKS
from .line import Line

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._protocol.records import Part
    from .._runtimes.interface import Pins


def _explain(key: str, mask: int, number: int) -> str:
    from .reserved import RESERVED

    purpose = RESERVED.get(key, {}).get(number)
    if purpose:
        return "reserves GPIO%d for %s" % (number, purpose)
    usable = [n for n in range(48) if mask >> n & 1 and port.has_pin(n)]
    return "has no GPIO%d; it has %s" % (number, usable)


def _gpio(name: str, pin: object) -> int:
    number = pin if type(pin) is int else port.pin_number(pin)
    if number is None:
        raise TypeError("%s must be a GPIO number or a pin object, not %r" % (name, pin))
    # The runtimes space and capitalise a board's name differently.
    title = os.uname().machine.split(" with ")[0]
    key = title.replace(" ", "").lower()
    mask = MASKS.get(key, -1)
    if not (0 <= number < 48 and mask >> number & 1 and port.has_pin(number)):
        raise ValueError("%s: the %s %s" % (name, title, alone(_explain, key, mask, number)))
    return number


def _resolve(pin: object, sense: object, direction: object) -> Pins:
    """Returns the data, sense and direction GPIOs of one line."""
    pins = (
        _gpio("pin", pin),
        None if sense is None else _gpio("sense", sense),
        None if direction is None else _gpio("direction", direction),
    )
    used = [number for number in pins if number is not None]
    if len(set(used)) < len(used):
        raise ValueError("pin, sense and direction must differ, not %s" % used)
    if max(used) > 31 and min(used) < 16:
        raise ValueError("a GPIO above 31 can only be used with GPIO16 and up, not %s" % used)
    return pins


def open_line(
    pin: object,
    part: Part,
    sm: int | None = None,
    sense: object = None,
    direction: object = None,
    slow: bool = False,
) -> Line:
    pins = _resolve(pin, sense, direction)
    if pins[1:] != (None, None) and FEEDBACK not in part.abilities:
        raise UnsupportedError("%s has no feedback, so no sense or direction pin" % part.name)
    if sm is not None:
        check_int("sm", sm, 0, 11)
    return Line(pins, timing.choose(part.bits, slow, direction is not None), sm)
