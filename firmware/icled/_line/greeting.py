"""What a line says first to LEDs with the advanced function mode."""

from micropython import const

from .._protocol import frames, parts
from .._protocol.frames import RESET

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .line import Line


def greet(line: Line, part: parts.Part) -> None:
    """LEDs outlive a restart of the board, so they may be asleep or hold IDs."""
    line.wake_up = frames.WAKE
    line.asleep = parts.SLEEP in part.abilities
    line.prepare()
    if parts.IDS in part.abilities:
        line.send(frames.command(frames.CLEAN_ID) + RESET)
