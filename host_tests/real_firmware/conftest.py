"""One emulated board for each image and form of the library. Each test gets fresh LEDs."""

from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import pytest

from icled_host.emulated.board import EmulatedBoard, images
from icled_host.errors import UsageError
from icled_host.resources import RUNTIMES
from support import ON_BOARD

_boards = {}


class Target(NamedTuple):
    runtime: str
    image: str
    source: bool


def pytest_generate_tests(metafunc):
    """`target` is each image with each form; `image` is each image once."""
    only = metafunc.definition.get_closest_marker("runtime")
    targets = [
        Target(runtime, image, source)
        for runtime in (only.args if only else RUNTIMES)
        for image in images(runtime)
        for source in ((False, True) if runtime == "micropython" else (False,))
    ]
    for name in {"target", "image"} & set(metafunc.fixturenames):
        params = []
        for target in targets:
            label = Path(target.image).name.removesuffix(".uf2")
            if name == "target":
                label += "-source" if target.source else "-mpy"
            if name == "target" or not target.source:
                params.append(pytest.param(target, id=label, marks=pytest.mark.xdist_group(label)))
        metafunc.parametrize(name, params)


@pytest.fixture
def board(target):
    if target not in _boards:
        extra = list(ON_BOARD.glob("*_call.py"))
        if target.runtime == "circuitpython":
            extra.append(Path(find_spec("adafruit_led_animation").origin).parent)
            for name in (
                "neopixel",
                *(f"icled_host.dev.bench_{n}" for n in ("on_board", "scripts")),
            ):
                extra.append(Path(find_spec(name).origin))
        try:
            _boards[target] = EmulatedBoard.with_library(target.runtime, extra, *target[1:])
        except UsageError as error:
            _boards[target] = str(error)
    board = _boards[target]
    if isinstance(board, str):
        pytest.fail(board, pytrace=False)
    board.execute("import icled, time; icled.Strip")
    yield board
    violations = board.violations
    board.unplug_all()
    # After an import that was cut short, the new `icled` lacks its folders as attributes.
    board.execute("from icled._line.turns import _lines")
    board.execute("for line in list(_lines.values()): line.close()")
    assert violations == []
