"""The ID commands, and the race that gives each strip of a bus an ID of its own."""

from . import _answers
from ._commands import CHECK_ID, CLEAN_ID, SET_ID, command
from ._errors import LineError
from ._segments import RESET

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._line import Line

MAX_ID = 15


def tell(line: Line, code: int) -> None:
    line.send(command(code) + RESET)


def ask(line: Line, code: int) -> bool:
    return _answers.acknowledged(line, command(code, True) + RESET)


def _lost(line: Line, strip_id: int) -> LineError:
    return LineError(
        "strip %d on GPIO%d stopped answering: look for a loose contact" % (strip_id, line.gpio)
    )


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
    # Strips that tied share an ID and look like one. So each ID is raced for again,
    # and a loser, now the only strip without an ID, takes the next free one.
    strip_id = 0
    while strip_id < count:
        strip_id += 1
        tell(line, CLEAN_ID | strip_id)
        if not (ask(line, SET_ID | strip_id) and ask(line, CHECK_ID | strip_id)):
            raise _lost(line, strip_id)
        while ask(line, SET_ID | min(count + 1, MAX_ID)):
            if count == MAX_ID:
                raise LineError("GPIO%d has more than %d strips" % (line.gpio, MAX_ID))
            count += 1
    return count
