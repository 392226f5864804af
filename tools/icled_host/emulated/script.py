"""`icled sim --firmware`: a script on real MicroPython or CircuitPython."""

import codecs
import os
import re
import sys
import time
from importlib.util import find_spec
from pathlib import Path

from icled_host.emulated.board import EmulatedBoard, library
from icled_host.emulated.finder import Finder
from icled_host.errors import UsageError
from icled_host.scripts import read_script

_ROOM_BYTES = 600_000  # of the board's drive, beside the library
_CLUSTER = 4096
_WALL_SECONDS = 60
_SETTLE_NS = 2e9
_LIBRARY = re.compile(rb"(?:\bimport|\bfrom|,)\s+(adafruit_\w+|simpleio)\b")
_NOT_COPIED = {  # built in, or only for Linux
    *("adafruit_pixelbuf", "adafruit_bus_device", "adafruit_blinka", "adafruit_platformdetect")
}
_RGB = re.compile(
    rb"^[^#\n]*(bpp\s*=\s*3|pull_thresh\w*\s*=\s*24|icled\.Strip\((?!.*(RGBW|WS2814)))",
    re.MULTILINE,
)
_RGBW = re.compile(
    rb"^[^#\n]*(bpp\s*=\s*4|pull_thresh\w*\s*=\s*32|[.\"'](GRBW|(SK6812)?RGBW|WS2814)\b)",
    re.MULTILINE,
)


def _runtime_of(image: Path) -> str:
    try:
        data = image.read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read {image}: {error.strerror}") from None
    code = b"".join(data[at + 32 : at + 288] for at in range(0, len(data), 512))
    if data.startswith(b"UF2\n") and data[28:32] == (0xE48BFF56).to_bytes(4, "little"):
        for name in ("CircuitPython", "MicroPython"):
            if name.encode() in code:
                return name.lower()
    raise UsageError(f"{image} is not a UF2 image of MicroPython or CircuitPython for the RP2040")


def _neighbours(script: Path) -> dict[str, bytes]:
    """The script's folder, nearest files first, for as long as there is room."""
    root, room = script.resolve().parent, _ROOM_BYTES
    files: dict[str, bytes] = {}
    folders = [root]
    for folder in folders:
        for path in sorted(folder.iterdir(), key=lambda path: (path.suffix != ".py", path)):
            # The runtime would start these by itself.
            skipped = folder == root and path.name in ("main.py", "code.py", "boot.py")
            if skipped or path.name.startswith((".", "__pycache__")) or path.is_symlink():
                continue
            room -= _CLUSTER + (path.stat().st_size if path.is_file() else 0)
            if room < 0:
                print(f"note: the board's drive is full before {path}", file=sys.stderr)
                return files
            if path.is_dir() and os.access(path, os.R_OK | os.X_OK):
                folders.append(path)
            elif path.is_file() and os.access(path, os.R_OK):
                files[path.relative_to(root).as_posix()] = path.read_bytes()
    return files


def _adafruit_libraries(source: bytes) -> dict[str, bytes]:
    """Those from pip that the source imports, and those that they import in turn."""
    files = {}
    names = list(dict.fromkeys(_LIBRARY.findall(source)))
    for name in names:
        spec = None if name.decode() in _NOT_COPIED else find_spec(name.decode())
        if spec and spec.origin:
            origin = Path(spec.origin)
            top = origin.parent if spec.submodule_search_locations else origin
            for path in top.rglob("*.py") if top.is_dir() else [top]:
                data = files[f"lib/{path.relative_to(top.parent).as_posix()}"] = path.read_bytes()
                names += sorted(set(_LIBRARY.findall(data)) - set(names))
    return files


class ScriptRun:
    def __init__(self, image: Path, script: Path, runtime: str | None) -> None:
        found = _runtime_of(image)
        if runtime not in (None, found):
            raise UsageError(f"{image} is {found}, not {runtime}")
        source = read_script(script)
        own = _neighbours(script)
        words = {word.decode() + ".py" for word in re.findall(rb"\w+", source)}
        helpers = [data for name, data in own.items() if name.removeprefix("lib/") in words]
        files = _adafruit_libraries(b"\n".join([source, *helpers])) | own | library(found)
        files[".script"] = source
        self._code = f"exec(compile(open('.script').read(), {script.name!r}, 'exec'))"
        if re.search(rb"\bneopixel\b", source) and not {"neopixel.py", "lib/neopixel.py"} & set(
            files
        ):
            alias = "import sys, icled.neopixel\nsys.modules['neopixel'] = icled.neopixel\n"
            self._code = f"{alias}del sys, icled\n{self._code}"
        self.board = EmulatedBoard(found, files, str(image))
        self._names_rgbw = bool(_RGBW.search(source) and not _RGB.search(source))

    def find_leds(self) -> Finder:
        return Finder(self.board, self._names_rgbw)

    def run(self, seconds: float | None, live: bool) -> int:
        board, clock = self.board, self.board.clock
        time_up: list[bool] = []
        if seconds is not None:
            clock.after_start(seconds, lambda: time_up.append(True))
            clock.after_start(seconds, clock.pause)
        clock.keep_pio_in_step()
        board.start(self._code)
        # The raw REPL sends the output, then any traceback, each ended by a Ctrl-D.
        streams, failed = [sys.stdout, sys.stderr], False
        decode = codecs.getincrementaldecoder("utf-8")("replace").decode
        started = time.monotonic()
        # MicroPython's timers outlive the script, if there is time for them.
        lingers = seconds is not None and board.runtime == "micropython"
        while not time_up and (streams or (lingers and not failed)):
            for text in re.split("(\x04)", decode(board.step()).replace("\r", "")):
                if text == "\x04":
                    del streams[:1]
                elif text and (streams or text != ">"):
                    failed |= len(streams) == 1
                    print(text, end="", file=streams[0] if streams else sys.stdout, flush=True)
            if seconds is None and not live and time.monotonic() - started > _WALL_SECONDS:
                print("note: the script is still running; --seconds would end it", file=sys.stderr)
                started = float("inf")
        self._settle()
        return int(failed)

    def _settle(self) -> None:
        """Lets the frame on each line arrive, and one that is queued behind it."""
        board = self.board
        deadline = board.nanoseconds + _SETTLE_NS
        with board.clock.every(50e3, board.clock.pause):
            quiet_from = board.nanoseconds
            counts = {wire: sum(leds.frames for leds in wire.chains) for wire in board.wires}
            while board.nanoseconds < deadline:
                board.step()
                arrived = bool(board.wires) and all(
                    sum(leds.frames for leds in wire.chains) > counts.get(wire, 0) + 1
                    for wire in board.wires
                )
                if board.clock.pio_busy:
                    quiet_from = board.nanoseconds
                if arrived or board.nanoseconds - quiet_from > 400e3:
                    return
