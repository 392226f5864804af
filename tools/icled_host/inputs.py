"""Checks of the buttons and knobs that a simulated board is given."""

import math

from icled_host.boards import Board
from icled_host.errors import UsageError

PRESS_SECONDS = 0.1


def check_press(board: Board, gpio: int, at: float, duration: float) -> None:
    board.check_pin(gpio)
    if not (0 <= at < math.inf and 0 < duration < math.inf):
        raise UsageError(f"a press starts at 0 s or later, and lasts over 0 s: not {at}+{duration}")


def check_adc(board: Board, gpio: int, fraction: float) -> None:
    board.check_pin(gpio)
    if gpio not in range(26, 30):
        raise UsageError(f"GPIO{gpio} is no analogue pin; those start at 26")
    if not 0 <= fraction <= 1:
        raise UsageError(f"an analogue pin takes a fraction from 0 to 1, not {fraction}")
