"""One emulated board per runtime, flashed once. Each test gets fresh LEDs."""

from importlib.util import find_spec
from pathlib import Path

import pytest

from icled_host.dev.emulated_board import EmulatedBoard
from icled_host.errors import UsageError
from icled_host.resources import RUNTIMES
from support import ON_BOARD

_boards = {}


@pytest.fixture(
    params=[pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in RUNTIMES]
)
def runtime(request):
    return request.param


@pytest.fixture
def board(runtime):
    if runtime not in _boards:
        extra = [ON_BOARD / "kernel_call.py"]
        if runtime == "circuitpython":
            extra.append(Path(find_spec("adafruit_led_animation").origin).parent)
        try:
            _boards[runtime] = EmulatedBoard.with_library(runtime, extra)
        except UsageError as error:
            _boards[runtime] = str(error)
    board = _boards[runtime]
    if isinstance(board, str):
        pytest.fail(board, pytrace=False)
    board.execute("import icled, time")
    yield board
    violations = board.violations
    board.unplug_all()
    board.execute("for line in list(icled._line._lines.values()): line.close()")
    assert violations == []
