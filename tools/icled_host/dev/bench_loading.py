"""What it costs to load the library: time, RAM, flash and stack. Each needs a fresh board."""

import sys
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from icled_host.emulated.board import EmulatedBoard

# All of Strip's colour work but dithering, for a strip that has just been opened.
COLOUR_WORK = """
from array import array
def colour_work(strip):
    strip.brightness = 0.5
    strip.gamma = 2.2
    strip.white = (255, 200, 150)
    strip.max_milliamps = 100
    strip.fill(icled.wheel(85))
    strip[0] = icled.hsv(0.5)
    strip[1:3] = [strip[0], (1.5, 2, 3)]
    strip.load(array("BH"[strip.depth // 16], range(3 * len(list(strip)))))
    strip.rainbow()
    strip.gradient([0xFF0000, (0, 0, 255)], 0.3)
    strip.rotate()
    strip.fade(0.5)
    strip.estimate_milliamps()
    strip.show()
"""
_SCRIPTS = """
import gc, sys, time
now = getattr(time, "ticks_us", None) or (lambda: time.monotonic_ns() // 1000)
def free():
    gc.collect()
    return gc.mem_free()
def with_strip(options):
    global icled, before
    before, start = free(), now()
    import icled
    with icled.Strip(2, 8, **options) as strip:
        loaded = len(sys.modules)
        colour_work(strip)
        return now() - start, len(sys.modules) - loaded
def with_drop_in(pin):
    global before
    before = free()
    from icled import neopixel
    neopixel.NeoPixel(pin, 8).write()
"""
# A whole project: the time of day over clouds, on a panel of 32 x 8.
_CLOCK = """
def with_clock():
    global icled, before, kept
    before, start = free(), now()
    import icled
    from icled import draw, effects
    strip = icled.Strip(2, 256, part="WS2812B", max_milliamps=400)
    screen = icled.Matrix(strip, 32, 8, columns=True)
    field, palette = effects.Field(screen), effects.Palette("ocean")
    kept = screen, field, palette
    loaded = len(sys.modules)
    field.noise()
    field.paint(palette)
    draw.text(screen, "12:34", 1)
    screen.show()
    return now() - start, len(sys.modules) - loaded
"""
_PINS = {"micropython": "__import__('machine').Pin(2)", "circuitpython": "__import__('board').GP2"}
_USED_FLASH = "(lambda size, _, blocks, free, *rest: size * (blocks - free))(*os.statvfs('/'))"
# What a script has loaded before each unit.
_UNITS = {
    "import icled": "",
    "Strip": "0",
    **dict.fromkeys(("dithering", "calibration", "48-bit", "RGBW", "controls"), "icled.Strip"),
    **dict.fromkeys(("kelvin", "View", "effects", "draw", "feed"), "icled.Strip"),
    **dict.fromkeys(("Adalight", "DDP", "sACN", "Art-Net"), "icled.Strip; icled.feed"),
    "Bus": "load('controls')",
    "Matrix": "icled.View",
    "groups": "icled.Strip",
    "sharing": "icled.View; load('groups')",
    **dict.fromkeys(("check", "joining"), "icled.Bus"),
    "neopixel": "0",
}


class Loading(NamedTuple):
    microseconds: int  # from the import to the first frame
    late_modules: int  # that loaded while it drew
    ram: int  # that stays in use: for a strip, after deinit()


def strip_loading(board: EmulatedBoard, **options: object) -> Loading:
    board.execute(COLOUR_WORK + _SCRIPTS)
    microseconds, late_modules = board.evaluate(f"with_strip({options})")
    return Loading(microseconds, late_modules, board.evaluate("before - free()"))


def clock_loading(board: EmulatedBoard) -> Loading:
    board.execute(_SCRIPTS + _CLOCK)
    microseconds, late_modules = board.evaluate("with_clock()")
    return Loading(microseconds, late_modules, board.evaluate("before - free()"))


def drop_in_ram(board: EmulatedBoard) -> int:
    board.execute(_SCRIPTS)
    board.execute(f"with_drop_in({_PINS[board.runtime]})")
    return int(board.evaluate("before - free()"))


def used_flash(board: EmulatedBoard) -> int:
    board.execute("import os")
    return int(board.evaluate(_USED_FLASH))


@cache
def _flashed(runtime: str) -> EmulatedBoard:
    """The board writes its files itself, since an image from the host is quicker to search."""
    if runtime == "circuitpython":
        return EmulatedBoard.with_library(runtime)
    board = EmulatedBoard(runtime)
    board.serve(
        [sys.executable, "-m", "icled_host", "flash", "--port", "{port}"]
    ).check_returncode()
    return board


def _restarted(runtime: str) -> EmulatedBoard:
    board = _flashed(runtime)
    board.soft_reset()
    return board


@cache
def _loading(runtime: str, **options: object) -> Loading:
    return strip_loading(_restarted(runtime), **options)


def _clock(runtime: str) -> str:
    loading = clock_loading(_restarted(runtime))
    return f"{_milliseconds(loading)}, {loading.ram:,} B"


def _stack(runtime: str) -> str:
    if runtime != "micropython":
        return ""
    board = _restarted(runtime)
    board.execute(COLOUR_WORK + "import icled; from icled import Strip")
    return f"{board.stack_depth('colour_work(Strip(2, 8))'):,} B"


def _units(runtime: str) -> str:
    """Each on a fresh board, beyond the units that it needs."""
    found = []
    for unit, before in _UNITS.items():
        board = _restarted(runtime)
        board.execute(_SCRIPTS)
        board.execute(f"import icled; load = icled._loader.load_unit; {before}" if before else "0")
        load = f"load({unit!r})" if before else "import icled"
        used = board.execute(f"before = free(); {load}; print(before - free())")
        found.append(f"{unit} {int(used) / 1000:.1f}")
    return ", ".join(found) + " KB"


def _copied(runtime: str) -> str:
    board = EmulatedBoard.with_library(runtime, source=True)
    return _milliseconds(strip_loading(board))


def _milliseconds(loading: Loading) -> str:
    return f"{loading.microseconds / 1000:,.0f} ms"


ROWS: dict[str, Callable[[str], str]] = {
    "loading: from import to the first frame": lambda r: _milliseconds(_loading(r)),
    "loading: the same, installed as plain source": _copied,
    "loading: modules after the Strip is open": lambda r: str(_loading(r).late_modules),
    "loading: RAM": lambda r: f"{_loading(r).ram:,} B",
    "loading: RAM with dithering": lambda r: f"{_loading(r, dither=True).ram:,} B",
    "loading: RAM at 48 bits": lambda r: f"{_loading(r, part='SK9814', depth=16).ram:,} B",
    "loading: a clock with text and effects, to its first frame": _clock,
    "loading: flash": lambda r: f"{used_flash(_restarted(r)) // 1024} KB",
    "loading: stack, to open and draw": _stack,
    "loading: RAM of the drop-in": lambda r: f"{drop_in_ram(_restarted(r)):,} B",
}
ON_REQUEST: dict[str, Callable[[str], str]] = {"loading: RAM of each unit": _units}
