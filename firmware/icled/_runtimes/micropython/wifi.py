"""Wi-Fi starts at its first use, and must then find a state machine and room in the last block."""

from micropython import const

_ROOM = const(26)  # its program takes 6 of a block's 32 instructions

_claimed: set[int] = set()  # even looking at a state machine claims it, until a soft reset


def spares(sm: int, instructions: int) -> bool:
    """Whether that block can give a state machine, and hold so many of our instructions."""
    return instructions <= _ROOM and len(_claimed | {sm}) < 4


def note_claim(sm: int) -> None:
    _claimed.add(sm)
