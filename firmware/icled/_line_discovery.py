"""The ID commands, and the race that gives each strip of a bus an ID of its own."""

from micropython import const

from . import _line_conversations as conversations
from ._protocol_errors import LineError
from ._protocol_frames import CLEAN_ID, MAX_ID, RESET, SET_ID, command
from ._protocol_pulses import acknowledged

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._line_turns import Line

_QUIET_ROUNDS = 3


def tell(line: Line, code: int) -> None:
    line.send(command(code) + RESET)


def ask(line: Line, code: int) -> bool:
    return acknowledged(line.gpio, conversations.ask(line, command(code, True) + RESET, 4))


def _rerun(strip_id: int) -> bytes:
    return command(CLEAN_ID | strip_id) + RESET + command(SET_ID | strip_id, True) + RESET


def assign_ids(line: Line) -> int:
    """Numbers the strips from 1, and returns how many there are."""
    tell(line, CLEAN_ID)
    count = 0
    while count < MAX_ID and ask(line, SET_ID | count + 1):
        count += 1
    if not count:
        raise LineError(
            "no strip answered on GPIO%d: nothing is connected or powered, the LEDs are "
            "plain WS2812s, or a one-way level shifter is in between" % line.gpio
        )
    # Strips that tied share an ID and look like one. When every ID is raced for again,
    # one of them is left over, unless they tie once more.
    quiet_rounds = 0
    while quiet_rounds < _QUIET_ROUNDS:
        line.send(b"".join([_rerun(strip_id) for strip_id in range(1, count + 1)]))
        quiet_rounds += 1
        while ask(line, SET_ID | min(count + 1, MAX_ID)):
            if count == MAX_ID:
                raise LineError("GPIO%d has more than %d strips" % (line.gpio, MAX_ID))
            count += 1
            quiet_rounds = 0
    return count
