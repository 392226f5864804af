"""`make bench`: speed and RAM on real firmware in rp2040py, in emulated time."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from icled_host.dev.bench_rows import ROWS, of_wire, wire
from icled_host.emulated.board import EmulatedBoard, image_spec
from icled_host.errors import UsageError
from icled_host.resources import RUNTIMES

_START = "import to first frame: as .mpy, as source"
_CODE = "RAM for code after a frame: WS2812B, default part"
_ADALIGHT = "Adalight over USB"
# Earlier rows leave the heap in pieces, which slows every allocation and refuses large ones.
_ON_A_FRESH_HEAP = ("scrolling text", "animation: Comet", "RAM per further", "one DDP frame")
_ON_BOARD = ("on_board", "scripts", "feeds")
_FIRST_FRAMES = """
import gc, time
def first_frames():
    now = getattr(time, "ticks_us", None) or (lambda: time.monotonic_ns() // 1000)
    gc.collect()
    before, start, found = gc.mem_free(), now(), []
    import icled
    for part in ("WS2812B", "N0M66S78ICSV"):
        with icled.Strip(2, 1, part=part) as strip:
            strip.fill(1)
            strip.show()
            found.append(now() - start)
        del strip
        gc.collect()
        found.append(before - gc.mem_free())
    return found
"""
_PRELUDE = """
from bench_on_board import *
import bench_scripts as scripts
def feeds():
    import bench_feeds
    return bench_feeds
class Keys:
    def __getitem__(self, key):
        return key
KEY = Keys()
"""


def _installed(name: str) -> Path:
    spec = find_spec(name)
    assert spec
    assert spec.origin
    return Path(spec.origin).parent if spec.submodule_search_locations else Path(spec.origin)


def _first_frames(board: EmulatedBoard) -> list[int]:
    board.execute(_FIRST_FRAMES)
    return board.evaluate("first_frames()")


def _adalight(board: EmulatedBoard) -> str:
    """The host sends as fast as the emulated USB port takes it."""
    if board.runtime != "micropython":
        return "not measured"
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
    return of_wire(float(said.split()[1]), wire())


def measure(runtime: str, names: list[str]) -> dict[str, str]:
    extra = [Path(__file__).with_name(f"bench_{name}.py") for name in _ON_BOARD]
    if runtime == "circuitpython":
        extra += [_installed("neopixel"), _installed("adafruit_led_animation")]
    board = EmulatedBoard.with_library(runtime, extra)
    microseconds, plain, _, default = _first_frames(board)
    cells = {_CODE: f"{plain:,}, {default:,} B", _START: f"{microseconds / 1000:.0f} ms"}
    if runtime == "micropython" and _START in names:
        source = _first_frames(EmulatedBoard.with_library(runtime, source=True))[0]
        cells[_START] += f", {source / 1000:,.0f} ms"
    board.execute(_PRELUDE)
    ask = cache(board.evaluate)  # rows share their baselines
    for name in names:
        print(f"{runtime}: {name}", file=sys.stderr)
        if name.startswith(_ON_A_FRESH_HEAP):
            board.soft_reset()
            board.execute(_PRELUDE)
        if name not in cells:
            cells[name] = _adalight(board) if name == _ADALIGHT else ROWS[name](ask)
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench")
    parser.add_argument("runtimes", nargs="*", default=RUNTIMES)
    parser.add_argument("--only", default="", help="words of the rows to run, with commas between")
    options = parser.parse_args()
    words = [word.strip().lower() for word in options.only.split(",")]
    names = [
        name for name in (*ROWS, _ADALIGHT, _START, _CODE) if any(w in name.lower() for w in words)
    ]
    if not names:
        sys.exit(f"no row has {options.only!r} in its name; the rows are: {'; '.join(ROWS)}")
    try:
        for runtime in options.runtimes:
            image_spec(runtime)
    except UsageError as error:
        sys.exit(str(error))
    with ProcessPoolExecutor() as pool:
        columns = list(pool.map(measure, options.runtimes, [names] * len(options.runtimes)))
    print("| | " + " | ".join(options.runtimes) + " |")
    print("|---" * (1 + len(columns)) + "|")
    for name in names:
        print("| " + " | ".join([name, *(column[name] for column in columns)]) + " |")


if __name__ == "__main__":
    main()
