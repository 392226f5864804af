"""Says what to do about a name that a script could not find."""

import difflib
import re
from collections.abc import Iterable
from pathlib import Path

from icled_host.boards import all_boards
from icled_host.virtual.pico import VirtualPico
from icled_host.virtual.real_names import MODULES, NAMES, RADIO_MODULES, TITLES
from icled_host.virtual.stand_in import Gap, MissingModule, StandIn, Unmodelled

_TABLE = 'the table "From other libraries" in docs/api.md gives icled\'s calls'
_PIMORONI = {"plasma", "pimoroni", "picounicorn", "galactic", "cosmic", "stellar", "picographics"}
# Adafruit's libraries whose package is not named by the rule.
_PACKAGES = {
    "adafruit_bus_device": "busdevice",
    "adafruit_character_lcd": "charlcd",
    "adafruit_connection_manager": "connectionmanager",
    "adafruit_io": "adafruitio",
    "neopixel_spi": "neopixel-spi",
    "simpleio": "simpleio",
}
_NOT_LIBRARIES = {"adafruit_blinka", "adafruit_platformdetect", "adafruit_pixelbuf"}
_COMMON = (
    "icled",
    "neopixel",
    "math",
    "array",
    "json",
    "struct",
    "collections",
    "utime",
    "uasyncio",
)
_RADIO_OWNERS = {"WLAN", "Radio", "Socket", "PoolSocket", "SocketPool"}
_CLASSES = {"_Cpu": "cpu", "_EventQueue": "EventQueue"}


def advice(error: BaseException, pico: VirtualPico) -> str | None:
    """One line, or None if the error is best shown as a traceback."""
    text = str(error)
    if isinstance(error, Unmodelled):
        return _gap(text, pico) + (f", and {_TABLE}" if "PIO program" in text else "")
    if isinstance(error, Gap) and not text.startswith("module "):
        owner, _, name = text.rpartition(".")
        module = getattr(error, "obj", None) or pico.interpreter.modules.get(owner)
        return _member(owner, name, module, pico)
    if isinstance(error, MissingModule) and error.name:
        return _module(error.name, [folder for folder in error.sought if folder.is_dir()], pico)
    if re.search("'Neopixel'", text) and "'icled.neopixel'" in text:
        return (
            "Neopixel is pi_pico_neopixel's class, and the built-in one is NeoPixel; put that "
            f"library's neopixel.py beside the script and use --firmware IMAGE.uf2, or {_TABLE}"
        )
    if isinstance(error, AttributeError) and error.name:
        kind = error.obj if isinstance(error.obj, type) else type(error.obj)
        if kind.__module__.startswith("icled_host."):
            return _member(_CLASSES.get(kind.__name__, kind.__name__), error.name, error.obj, pico)
    return None


def _guess(name: str, known: Iterable[str]) -> str:
    spellings = {word.lower(): word for word in sorted(known) if word != name and word[0] != "_"}
    close = difflib.get_close_matches(name.lower(), spellings, 3, 0.75)
    swapped = [word for word in spellings if sorted(word) == sorted(name.lower())]
    return "".join(f"; did you mean {spellings[word]}?" for word in (swapped + close)[:1])


def _other(runtime: str) -> str:
    return next(name for name in TITLES if name != runtime)


def _other_runtime(name: str, runtime: str) -> str:
    other = _other(runtime)
    return (
        f"{TITLES[runtime]} has no {name}, which is {TITLES[other]}'s; "
        f"if the script is for that, use --runtime {other}"
    )


def _gap(name: str, pico: VirtualPico) -> str:
    """For what the real runtime has."""
    if re.split(r"\W", name)[0] in RADIO_MODULES[pico.runtime] | _RADIO_OWNERS:
        hint = "that needs a real board with Wi-Fi"
    elif pico.chip.board.name in ("pico", "rp2040"):
        hint = "--firmware IMAGE.uf2 runs the script on the real runtime"
    else:
        hint = "--firmware IMAGE.uf2 runs the script on a plain Pico's runtime, without --board"
    return f"the quick simulator has no {name}; {hint}"


def _real_names(owner: str, runtime: str) -> frozenset[str] | None:
    rows = NAMES[runtime]
    return rows.get(owner) or next((rows[key] for key in rows if key.endswith(f".{owner}")), None)


def _member(owner: str, name: str, found: object, pico: VirtualPico) -> str:
    full, runtime = f"{owner}.{name}", pico.runtime
    if owner == "board" and isinstance(found, StandIn):
        return _gap(full, pico) if name in found.__all__ else _board_pin(name, found, pico)
    real = _real_names(owner, runtime)
    if real is None:  # not listed, so only a near miss shows that it is a slip
        guess = _guess(name, dir(found))
        return f"the quick simulator has no {full}{guess}" if guess else _gap(full, pico)
    if name in real:
        return _gap(full, pico)
    if name in (_real_names(owner, _other(runtime)) or ()):
        return _other_runtime(full, runtime)
    return f"{TITLES[runtime]} has no {full} on this chip{_guess(name, real)}"


def _board_pin(name: str, module: StandIn, pico: VirtualPico) -> str:
    lack = f"the {pico.chip.board.title} has no board.{name}"
    wanted = "SDA" if name in ("I2C", "SPI", "UART") else name
    having = [
        f"--board {board.name}"
        for board in all_boards().values()
        if wanted in board.pin_names or (board.generic and name in (f"GP{n}" for n in board.pins))
    ]
    if having:
        return f"{lack}; {' or '.join(having)} has it"
    if found := re.fullmatch(r"(?:D|IO|GPIO)([0-9]+)", name):
        return f"{lack}; name the pin by its GPIO, like board.GP{min(int(found[1]), 28)}"
    return lack + (_guess(name, module.__all__) or "; name the pin by its GPIO, like board.GP2")


def _module(name: str, folders: list[Path], pico: VirtualPico) -> str:
    runtime, top = pico.runtime, name.partition(".")[0]
    package, _, leaf = name.rpartition(".")
    compiled = any((folder / f"{leaf}.mpy").is_file() for folder in folders)
    library = top in _PACKAGES or (top.startswith("adafruit_") and top not in _NOT_LIBRARIES)
    if library and (compiled or not package):
        short = _PACKAGES.get(top, top.removeprefix("adafruit_").replace("_", "-"))
        lack = "is a .mpy file, which only a board can read" if compiled else "is not installed"
        return f"{name} {lack}; run pip install adafruit-circuitpython-{short}"
    if compiled:
        return (
            f"the quick simulator cannot read {leaf}.mpy; "
            f"put {leaf}.py beside it, or use --firmware IMAGE.uf2"
        )
    if top in _PIMORONI:
        return f"{top} is only in Pimoroni's firmware; {_TABLE}"
    if name == "network" and runtime == "micropython":
        radio = "pico_w" if pico.chip.board.chip == "RP2040" else "pico2_w"
        return f"the {pico.chip.board.title} has no module network; --board {radio} has it"
    if name in MODULES[_other(runtime)] or name in ("utime", "uasyncio", "urandom", "uos"):
        return _other_runtime(f"module {name}", runtime)
    known = [path.stem for folder in folders for path in folder.glob("*.py")]
    known += [path.name for folder in folders for path in folder.iterdir() if path.is_dir()]
    guess = _guess(leaf, known if package else [*known, *MODULES[runtime], *_COMMON])
    copy = "" if package else "; if it is a library, put it beside the script or in lib"
    return f"{TITLES[runtime]} has no module {name}{guess or copy}"
