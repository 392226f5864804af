"""`make bench`: speed and RAM on real firmware in rp2040py, in emulated time."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from importlib.util import find_spec
from multiprocessing import get_all_start_methods, get_context
from pathlib import Path

from icled_host.dev import bench_loading as loading
from icled_host.dev import bench_rows as rows
from icled_host.dev import bench_simulator as simulator
from icled_host.emulated.board import EmulatedBoard, image_spec
from icled_host.errors import UsageError
from icled_host.resources import RUNTIMES

_ADALIGHT = "Adalight over USB"
_SIMULATOR = "simulator, virtual s per CPU s: 24-bit, 48-bit, bus, 4 strips"
_ON_REQUEST = {*rows.MORE_ANIMATIONS, *rows.MORE_CALLS, *loading.ON_REQUEST}
_LOADING = loading.ROWS | loading.ON_REQUEST
_ROWS = rows.CALLS | rows.FEEDS | rows.FRAMES | rows.SCALE | rows.SCRIPTS | rows.ANIMATIONS
_ROWS |= rows.MANY_STRIPS | rows.JOINING | rows.CALIBRATION
_ROWS |= rows.VIEWS | rows.SCREENS | rows.BUILDING | rows.EFFECTS | rows.DRAW | rows.LOOPS
_ROWS |= rows.MORE_ANIMATIONS | rows.MORE_CALLS | rows.WAITING | rows.WAITING_SCRIPTS
# Rows leave the heap in pieces, which slows every allocation and refuses large ones. So each group
# has a board of its own, and the rows that mind come first.
_GROUPS = (
    [*_LOADING],
    [*rows.CALLS],
    [*rows.FEEDS, _ADALIGHT],
    [*rows.FRAMES],
    [*rows.MANY_STRIPS],
    [*rows.JOINING],
    [*rows.CALIBRATION],
    [*rows.WAITING],
    [*rows.SCALE],
    [*rows.VIEWS],
    [*rows.SCREENS],
    [*rows.BUILDING],
    [*rows.EFFECTS],
    [*rows.DRAW],
    [*rows.LOOPS],
    [_SIMULATOR],
    [*rows.SCRIPTS],
    [*rows.WAITING_SCRIPTS],
    [*rows.ANIMATIONS, *rows.MORE_ANIMATIONS],
    [*rows.MORE_CALLS],
)
_ON_BOARD = ("on_board", "scripts", "feeds", "views", "screens", "effects", "draw")
_PRELUDE = """
from bench_on_board import *
def scripts():
    return __import__("bench_scripts")
def feeds():
    return __import__("bench_feeds")
def fx():
    return __import__("bench_effects")
def signs():
    return __import__("bench_draw")
def views():
    return __import__("bench_views")
class Keys:
    def __getitem__(self, key):
        return key
KEY = Keys()
icled.Strip
"""


def _installed(name: str) -> Path:
    spec = find_spec(name)
    assert spec
    assert spec.origin
    return Path(spec.origin).parent if spec.submodule_search_locations else Path(spec.origin)


def _adalight(board: EmulatedBoard) -> str:
    """The host sends as fast as the emulated USB port takes it."""
    if board.runtime != "micropython":
        return ""
    frame = b"Ada\x01\x2b\x7f" + (bytes(range(225)) * 4)
    frames = board.evaluate("feeds().FRAMES")
    board.start("print(feeds().adalight_rate())")
    said, deadline = b"", board.nanoseconds + 5e9
    for ending, reply in (b"ready\r\n", frame * frames), (b"\x04>", b""):
        while ending not in said:
            if board.nanoseconds > deadline:
                raise TimeoutError(f"Adalight's frames never arrived: {said!r}")
            said += board.step()
        board.send(reply)
    return rows.of_wire(float(said.split()[1]), rows.wire())


@cache
def _prepared(runtime: str) -> EmulatedBoard:
    """A board with the code that all groups use."""
    extra = [Path(__file__).with_name(f"bench_{name}.py") for name in _ON_BOARD]
    if runtime == "circuitpython":
        extra += [_installed("neopixel"), _installed("adafruit_led_animation")]
    board = EmulatedBoard.with_library(runtime, extra)
    board.execute(_PRELUDE)
    return board


def _measure_group(runtime: str, names: list[str]) -> dict[str, str]:
    if names == [_SIMULATOR]:
        return {_SIMULATOR: simulator.speeds(runtime)}
    if names[0] in _LOADING:
        return {name: _LOADING[name](runtime) for name in names}
    board = _prepared(runtime)
    if names[0] in rows.SCREENS:
        board.soft_reset()
        board.execute(f"import bench_screens; MICROPYTHON = {runtime == 'micropython'}")
    known = _ROWS | {_ADALIGHT: lambda _: _adalight(board)}
    ask = cache(board.evaluate)  # rows share their baselines
    cells = {}
    for name in names:
        print(f"{runtime}: {name}", file=sys.stderr)
        cells[name] = known[name](ask)
    return cells


def _measure(runtime: str, groups: list[list[str]]) -> dict[str, str]:
    """Loading code is slow to emulate, so each group forks the prepared board, where it can."""
    forks = "fork" in get_all_start_methods()
    if forks and groups != [[_SIMULATOR]]:
        _prepared(runtime)
    with get_context("fork" if forks else None).Pool(len(groups), maxtasksperchild=1) as pool:
        parts = pool.map(partial(_measure_group, runtime), groups, chunksize=1)
    return {name: cell for part in parts for name, cell in part.items()}


def chosen(only: str) -> list[list[str]]:
    """The groups of rows that have one of these words in their names, or else the usual ones."""
    words = [word.strip().lower() for word in only.split(",") if word.strip()]

    def wanted(name: str) -> bool:
        if not words:
            return name not in _ON_REQUEST
        return any(word == "all" or word in name.lower() for word in words)

    groups = [list(filter(wanted, group)) for group in _GROUPS]
    if not any(groups):
        names = "; ".join(name for group in _GROUPS for name in group)
        raise UsageError(f"no row has {only!r} in its name; the rows are: {names}")
    return [group for group in groups if group]


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench")
    parser.add_argument("runtimes", nargs="*", default=RUNTIMES)
    parser.add_argument("--only", default="", help="words of rows, with commas between, or all")
    options = parser.parse_args()
    try:
        groups = chosen(options.only)
        if groups != [[_SIMULATOR]]:  # which needs no firmware
            for runtime in options.runtimes:
                image_spec(runtime)
    except UsageError as error:
        sys.exit(str(error))
    with ProcessPoolExecutor() as pool:
        columns = list(pool.map(partial(_measure, groups=groups), options.runtimes))
    print("| | " + " | ".join(options.runtimes) + " |")
    print("|---" * (1 + len(columns)) + "|")
    for name in columns[0]:
        print("| " + " | ".join([name, *(column[name] for column in columns)]) + " |")


if __name__ == "__main__":
    main()
