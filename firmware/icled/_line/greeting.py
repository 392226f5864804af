"""What a line says first to LEDs with the advanced function mode."""

from micropython import const

from .._protocol import commands, parts
from .._protocol.segments import RESET

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .line import Line


def greet(line: Line, part: parts.Part) -> None:
    """LEDs outlive a restart of the board, so they may be asleep or hold IDs."""
    line.wake_up = commands.WAKE
    line.asleep = parts.SLEEP in part.abilities
    line.prepare()
    if parts.IDS in part.abilities:
        line.send(commands.command(commands.CLEAN_ID) + RESET)
