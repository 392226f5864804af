"""Watches a script for what is legal but surely not meant. It costs the board nothing."""

# ruff: noqa: SLF001 - it looks at the library from the inside

import difflib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

from icled_host.preview.watching import after, around
from icled_host.resources import FIRMWARE
from icled_host.virtual.pico import VirtualPico

NOTES = {
    "cut": "{cause} came while a frame was going out in the background. It is drawn whole here, "
    "but a board would cut it short or spoil it: call wait() first",
    "endless sleep": "{where}a sleep without a time never ends on MicroPython, since no button "
    "wakes it; sleep for a short time in a loop, and look at the button in between",
    "long sleep": "{where}MicroPython cannot sleep for over 71.6 minutes; sleep several times",
    "woken": "{where}an interrupt from a pin or a timer ended this sleep early, as on a board",
    "clock lost": "{where}a reset or a deep sleep starts the clock afresh, so the time that was "
    "set is lost",
    "exit": "from MicroPython 1.24, sys.exit() in main.py starts the script again; to end it, let "
    "it reach its last line",
    "burst": "more packets came at once than a Pico W holds, which is four from MicroPython 1.26 "
    "and otherwise one, so the last were lost; poll more often, or send this board fewer LEDs, as "
    "docs/feeds.md says",
    "attribute": "{where}a {kind} has no setting {name}, so this changes nothing; {cure}",
    "ignored": "{where}icled.neopixel has no setting {name}, so this changes nothing; "
    "icled.Strip has it",
    "heat": "{where}a gain of {gain} may overheat 48-bit LEDs; unless you have measured their "
    "heat, keep to gain 11, which is 4.74 mA",
    "hue": "{where}a hue is in turns, from 0 to 1, so {hue:g} is red like every whole number; "
    "for degrees, write {hue:g} / 360",
    "three colours": "{where}{given} is read as three colours here, all of them blue or black; "
    "for one colour, {cure}",
    "depth": "{where}this colour comes from {source} with 8 bits, so at depth 16 it is nearly "
    "black; give {source} depth=16 too",
    "no ID": "no strip on GPIO{gpio} has the ID {id}, so bus.strip({id}) stays dark; give out IDs "
    "first with bus.discover(), which also returns the strips",
    "broadcast": "the broadcast on GPIO{gpio} was drawn on but never shown, since bus.show() sends "
    "only the other strips; call the broadcast's own show()",
    "plain bus": "the {part} LEDs on GPIO{gpio} cannot take the IDs that a Bus needs; drive them "
    'with icled.Strip({gpio}, {count}, part="{part}"), on a pin each if they are to differ',
    "button": "GPIO{gpio} carries the LEDs' data, so it cannot have a button too; move the button "
    "to a free pin",
    "press": "--press pressed GPIO{gpio}, which the script never reads; {cure}",
}
Colors = Callable[..., tuple[int, ...]]
_OURS = (str(FIRMWARE), str(Path(__file__).resolve().parents[1]))
_HOTTEST_SAFE_GAIN = 11  # of 48-bit parts, by the SK9814's datasheet
_CLASSES = {
    "_strip.strip": "Strip",
    "_bus.bus": "Bus",
    "_view.view": "View",
    "_view.matrix": "Matrix",
}
_SHADING = ("brightness", "gamma", "white", "calibration", "dither", "max_milliamps")
_SETTINGS = (*_SHADING, "auto_write", "background")


class _Narrow(tuple[int, ...]):
    """A colour of 8 bits. The kernels leave a subclass to put(), where it can be seen."""

    source: str


def _scripts_frame() -> FrameType:
    frame = sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(_OURS):
        frame = frame.f_back
    return frame


def _is_own(caller: FrameType, leds: object) -> bool:
    """Whether a subclass's method is storing what it likes."""
    code = caller.f_code
    is_method = code.co_argcount > 0 and "." in code.co_qualname.rpartition("<locals>.")[2]
    return is_method and caller.f_locals.get(code.co_varnames[0]) is leds


def _where() -> str:
    frame = _scripts_frame()
    return f"{Path(frame.f_code.co_filename).name}, line {frame.f_lineno}: "


def _is_one_color(given: object) -> bool:
    if not (isinstance(given, tuple) and len(given) == 3):
        return False
    return all(type(level) is int and level < 256 for level in given) and any(given)


class Slips:
    def __init__(self, pico: VirtualPico) -> None:
        self._pico = pico
        self._found: dict[object, str] = {}
        self._hues: dict[str, float | None] = {}  # a line's first large one, while all are whole
        self._missing_ids: set[tuple[int, int]] = set()
        self._broadcasts: dict[Any, bool] = {}  # whether each has been shown
        self._has_depth_16 = False
        self.data_pins: set[int] = set()
        pico.on_load.append(self._instrument)
        pico.chip.on_stop.append(self._stopping)
        pico.chip.on_surprise.append(lambda kind: self.note(kind, "", where=_where()))

    def note(self, kind: str, key: object, /, **facts: object) -> None:
        self._found.setdefault((kind, key), NOTES[kind].format(**facts))

    @contextmanager
    def excused(self) -> Iterator[None]:
        """Forgets what is noticed meanwhile."""
        found, missing_ids = dict(self._found), set(self._missing_ids)
        try:
            yield
        finally:
            self._found, self._missing_ids = found, missing_ids

    def _instrument(self, module: ModuleType) -> None:
        name = module.__name__.removeprefix("icled.")
        if name == module.__name__:
            return
        if name in _CLASSES:
            kind = getattr(module, _CLASSES[name])
            around(kind, "__setattr__", partial(self._setting, kind))
        if name.endswith("python.drawing"):
            after(module, "hsv", lambda _, hue, *__, **___: self._hue(hue))
            around(module, "hsv", partial(self._with_depth, "hsv()"))
        elif name == "_colour.kelvin":
            around(module, "kelvin", partial(self._with_depth, "kelvin()"))
        elif name == "_colour.pixels":
            around(module, "wheel", partial(self._with_depth, "wheel()"))
            after(module, "put", self._put)
            after(module.Pixels, "__init__", self._opened)
            after(module.Pixels, "rainbow", lambda _, __, hue, ___: self._hue(hue))
            after(module.Pixels, "set_slice", self._slice)
            after(module.Pixels, "gradient", lambda _, __, given, *___: self._stops(given))
        elif name == "_colour.shading":
            around(module, "_balance", self._balance)
        elif name == "_protocol.frame48":
            after(module.Frame48, "set_gain", lambda _, __, codes: self._gain(max(codes)))
        elif name == "neopixel":
            around(module.NeoPixel, "__setattr__", self._drop_in_setting)
        elif name == "_colour.palette":
            after(module.Palette, "__init__", self._palette)
            around(module.Palette, "__getitem__", self._entry)
            around(module, "mix", self._mixed)
        elif name == "_bus.bus":
            after(module.Bus, "strip", lambda strip, *_, **__: self._addressed(strip))
            after(module.Bus, "set_id", self._id_given)
            after(module.Bus, "show", self._bus_shown)
            after(module.Bus, "show_async", self._bus_shown)
        elif name == "_bus.broadcast":
            after(module.BroadcastOutlet, "sent", self._broadcast_shown)

    def _stopping(self, cause: str) -> None:
        pico = self._pico
        if pico.chip.sending:
            frames = sum(leds.frames for leds in pico.strips)
            pico.settle()
            if sum(leds.frames for leds in pico.strips) > frames:
                self.note("cut", cause, cause=cause)

    def _setting(
        self, kind: type, store: Callable[..., None], leds: object, name: str, value: object
    ) -> None:
        caller = sys._getframe(2)
        is_new = not (name.startswith("_") or name in vars(leds) or hasattr(type(leds), name))
        by_script = is_new and not caller.f_code.co_filename.startswith(_OURS)
        if by_script and not _is_own(caller, leds):
            known = [each for each in dir(kind) if isinstance(getattr(kind, each), property)]
            near = difflib.get_close_matches(name, known, 1, 0.7)
            cure = f"did you mean {near[0]}?" if near else "docs/api.md lists its settings"
            if name in _SETTINGS:  # a Bus lacks them
                cure = f"set {name} on each of its strips"
            if near or name in _SETTINGS or type(leds) is kind:
                facts = {"where": _where(), "kind": kind.__name__, "name": name, "cure": cure}
                self.note("attribute", name, **facts)
        store(leds, name, value)

    def _drop_in_setting(
        self, store: Callable[..., None], pixels: object, name: str, value: object
    ) -> None:
        is_new = name in _SETTINGS and not hasattr(pixels, name)
        caller = sys._getframe(2)
        by_script = is_new and not caller.f_code.co_filename.startswith(_OURS)
        if by_script and type(pixels).__module__ == "icled.neopixel":  # a subclass may use it
            self.note("ignored", name, where=_where(), name=name)
        store(pixels, name, value)

    def _opened(self, _: None, __: object, ___: int, ____: bytes, depth: int) -> None:
        self._has_depth_16 |= depth == 16  # other scripts keep the kernels' speed

    def _marked(self, color: tuple[int, ...], source: str, depth: int) -> tuple[int, ...]:
        if depth == 16 or not (self._has_depth_16 and any(color)):
            return color
        narrow = _Narrow(color)
        narrow.source = source
        return narrow

    def _with_depth(self, source: str, make: Colors, *arguments: Any, **options: Any) -> object:
        return self._marked(make(*arguments, **options), source, options.get("depth", 8))

    def _entry(self, read: Colors, palette: Any, value: float) -> object:
        return self._marked(read(palette, value), "a Palette", palette._depth)

    def _mixed(self, mix: Colors, first: Any, second: Any, amount: float, depth: int = 8) -> object:
        return self._marked(mix(first, second, amount, depth), "mix()", depth)

    def _put(self, _: None, __: object, ___: int, color: object, ____: bytes, size: int) -> None:
        if size == 2 and isinstance(color, _Narrow):
            self.note("depth", color.source, where=_where(), source=color.source)

    def _balance(self, balance: Callable[[object, int], object], white: Any, depth: int) -> object:
        """A white's shares may run to 255 at either depth."""
        return balance(tuple(white) if isinstance(white, _Narrow) else white, depth)

    def _gain(self, gain: int) -> None:
        if gain > _HOTTEST_SAFE_GAIN:
            self.note("heat", "", where=_where(), gain=gain)

    def _hue(self, hue: float) -> None:
        where = _where()
        largest = self._hues.get(where, 0)
        if largest is not None:
            self._hues[where] = None if hue % 1 else largest if abs(largest) > 1 else hue

    def _slice(self, _: object, __: object, ___: slice, given: object) -> None:
        if _is_one_color(given):
            cure = "use fill(color, start=, stop=)"
            self.note("three colours", _where(), where=_where(), given=given, cure=cure)

    def _palette(self, _: object, __: object, colors: object, *___: Any, **____: Any) -> None:
        self._stops(colors)

    def _stops(self, given: object) -> None:
        if _is_one_color(given):
            cure = f"put it in a list with others, like [{given}, (0, 0, 0)]"
            self.note("three colours", _where(), where=_where(), given=given, cure=cure)

    def _addressed(self, strip: Any) -> None:
        wire = self._pico.chip.wires.get(strip._line.gpio)
        chains = [leds for leds in wire.chains if leds.sheet.ids] if wire else []
        if strip.id and chains and all(leds.id != strip.id for leds in chains):
            self._missing_ids.add((strip._line.gpio, strip.id))

    def _id_given(self, taken: bool, bus: Any, id: int) -> None:
        if taken:
            self._missing_ids.discard((bus._line.gpio, id))

    def _bus_shown(self, _: object, bus: Any) -> None:
        broadcast = bus._bus_sender.broadcast()
        if broadcast and any(broadcast.pixels.data):
            self._broadcasts.setdefault(broadcast, False)

    def _broadcast_shown(self, _: object, broadcast: Any) -> None:
        self._broadcasts[broadcast] = True

    def notes(self) -> dict[object, str]:
        """Some of them can only be told from all that the script has done so far."""
        chip = self._pico.chip
        for where, hue in self._hues.items():
            if hue and abs(hue) > 1:
                self.note("hue", where, where=where, hue=hue)
        for gpio, id in sorted(self._missing_ids):
            self.note("no ID", gpio, gpio=gpio, id=id)
        for broadcast, shown in self._broadcasts.items():
            if not shown:
                self.note("broadcast", broadcast.line.gpio, gpio=broadcast.line.gpio)
        for gpio in sorted(self.data_pins & {*chip.inputs, *chip.buttons}):
            self.note("button", gpio, gpio=gpio)
        read = ", ".join(f"GPIO{gpio}" for gpio in sorted(chip.inputs - self.data_pins))
        for gpio in sorted(chip.buttons - chip.inputs - self.data_pins):
            cure = f"it reads {read}" if read else "give it the GPIO of the script's button"
            self.note("press", gpio, gpio=gpio, cure=cure)
        return self._found
