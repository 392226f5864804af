"""Opens a line for a part, on GPIOs that this board can use."""

import sys

from micropython import const

from . import _protocol_frames as frames
from . import _protocol_parts as parts
from ._line_turns import Line, runtime
from ._protocol_errors import UnsupportedError, check_int
from ._protocol_tables import BOARDS

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._protocol_types import Part
    from ._runtime_types import Pins


def _gpio(name: str, pin: object) -> int:
    number = pin if type(pin) is int else runtime.pin_number(pin)
    if number is None:
        raise TypeError("%s must be a GPIO number or a pin object, not %r" % (name, pin))
    # The runtimes space and capitalise a board's name differently.
    title = sys.implementation._machine.split(" with ")[0]  # noqa: SLF001 - it is documented
    mask, reserved = BOARDS.get(title.replace(" ", "").lower(), (-1, {}))
    if 0 <= number < 48 and mask >> number & 1 and runtime.has_pin(number):
        return number
    if number in reserved:
        problem = "reserves GPIO%d for %s" % (number, reserved[number])
    else:
        usable = [n for n in range(48) if mask >> n & 1 and runtime.has_pin(n)]
        problem = "has no GPIO%d; it has %s" % (number, usable)
    raise ValueError("%s: the %s %s" % (name, title, problem))


def resolve_pins(pin: object, sense: object = None, direction: object = None) -> Pins:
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


def _greet(line: Line, part: Part) -> None:
    """LEDs outlive a restart of the board, so they may be asleep or hold IDs."""
    line.asleep = parts.SLEEP in part.abilities
    line.prepare()
    if parts.IDS in part.abilities:
        line.send(frames.command(frames.CLEAN_ID) + frames.RESET)


def open_line(
    pin: object,
    part: Part,
    sm: int | None = None,
    sense: object = None,
    direction: object = None,
    slow: bool = False,
) -> Line:
    pins = resolve_pins(pin, sense, direction)
    if pins[1:] != (None, None) and parts.FEEDBACK not in part.abilities:
        raise UnsupportedError("%s has no feedback, so no sense or direction pin" % part.name)
    if sm is not None:
        check_int("sm", sm, 0, 11)
    line = Line(pins, frames.choose_timing(part.bits, slow, direction is not None), sm)
    try:
        if part.abilities:
            line.run(_greet, line, part)
    except BaseException:
        line.close()
        raise
    return line
