"""Text and pictures on real MicroPython and CircuitPython."""

import random

import pytest

from icled_host.emulated.board import EmulatedBoard
from support import ON_BOARD
from support import draw_reference as reference

pytestmark = pytest.mark.firmware


def test_it_matches_its_reference_and_takes_at_most_14_kb(image):
    board = EmulatedBoard.with_library(image.runtime, [ON_BOARD / "draw_call.py"], image.image)
    board.execute("import gc, icled; icled.Matrix; gc.collect(); before = gc.mem_free()")
    assert board.evaluate("(icled.draw, gc.collect(), before - gc.mem_free())[2]") <= 14_000
    board.execute("import draw_call")

    def on_screen(*arguments):
        board.execute(f"arguments = {arguments!r}")  # apart, or CircuitPython's stack runs out
        return board.evaluate("draw_call.on_screen(*arguments)")

    for seed in range(10):
        for name in ("text", "picture"):
            reference.check(on_screen, random.Random(seed), name, (8, 16)[seed % 2])
