"""Watches a script open its strips: attaches LEDs to suit, or says where those given differ."""

import contextlib
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from types import ModuleType
from typing import Any

from icled_host.errors import UsageError
from icled_host.leds.chains import MAX_LEDS, Leds, make_leds, order_fixed_ids
from icled_host.leds.datasheets import Datasheet, find_datasheet
from icled_host.leds.wire import Wire
from icled_host.preview.slips import Slips
from icled_host.preview.watching import after, around
from icled_host.virtual.pico import VirtualPico

_UNKNOWN_COUNT = 30  # for a script that asks the LEDs
_FANS = (12, 12, 12)
_QUEUED_FRAMES = 2


@dataclass
class _Budget:
    owner: Any
    gpio: int
    milliamps: float | None = None
    from_frame: int = 0  # the first that was shaded for it


def _gpio(pin: Any) -> int | None:
    number = getattr(pin, "gpio", pin)
    return number if type(number) is int else None


def _datasheet(part: str | None) -> Datasheet:
    return find_datasheet("N0M66S78ICSV" if part is None else part)


class Openings:
    def __init__(self, pico: VirtualPico) -> None:
        self._notes: dict[object, str] = {}
        self.wrong_family: set[int] = set()
        self.darkened: set[int] = set()  # GPIOs whose first frame was a budget's black one
        self._pico = pico
        self._attaches = not pico.wires
        self._budgets: dict[int, _Budget] = {}
        self._slips = Slips(pico)
        pico.on_load.append(self._instrument)

    @property
    def notes(self) -> dict[object, str]:
        """One line for each thing that is wrong."""
        return self._notes | self._slips.notes()

    def _instrument(self, module: ModuleType) -> None:
        if module.__name__ == "icled._strip.strip":
            around(module.Strip, "__init__", partial(self._opening, self._strip))
        elif module.__name__ == "icled._strip.outlet":
            after(module.PinOutlet, "keep_mending", self._budgeted)
        elif module.__name__ == "icled._bus.bus":
            around(module.Bus, "__init__", partial(self._opening, self._bus))
        elif module.__name__ == "icled.check":
            around(module, "run", self._trying_out)
        elif module.__name__ == "icled.neopixel":
            around(module.NeoPixel, "_open", partial(self._opening, self._neopixel))

    def _budgeted(self, _: None, outlet: Any) -> None:
        wire = self._pico.chip.wires.get(outlet.line.gpio)
        if wire and not any(leds.frames for leds in wire.chains):
            self.darkened.add(wire.gpio)

    def _trying_out(self, run: Callable[..., bool], *arguments: Any, **options: Any) -> bool:
        """The check opens strips with guessed parts and counts, which is not the script's slip."""
        before = dict(self._notes), dict(self._budgets)
        with self._slips.excused():
            try:
                return run(*arguments, **options)
            finally:
                # A note under a GPIO alone says that no LEDs are there, and that still holds.
                unwired = {key: text for key, text in self._notes.items() if isinstance(key, int)}
                self._notes, self._budgets = before[0] | unwired, before[1]

    def _opening(
        self,
        prepare: Callable[[dict[str, Any]], None],
        original: Callable[..., object],
        /,
        *arguments: Any,
        **options: Any,
    ) -> object:
        named: dict[str, Any] = {}
        earlier = self._pico.wires
        # Bad arguments are the library's to refuse, in its own words.
        with contextlib.suppress(TypeError, ValueError, AttributeError):
            bound = inspect.signature(original).bind(*arguments, **options)
            bound.apply_defaults()
            named = bound.arguments
            prepare(named)
        try:
            result = original(*arguments, **options)
        except Exception:
            self._unplug_untouched(wire for wire in self._pico.wires if wire not in earlier)
            raise
        gpio = _gpio(named.get("pin"))
        if gpio is not None:
            self._budgets[gpio] = _Budget(arguments[0], gpio, named["max_milliamps"])
        return result

    def _unplug_untouched(self, wires: Iterable[Wire]) -> None:
        """LEDs that suited a refused call would not suit the corrected one."""
        pico = self._pico
        for wire in wires:
            if wire.output is None and not wire.answered:
                pico.strips[:] = [leds for leds in pico.strips if leds not in wire.chains]
                for gpio in [gpio for gpio, on in pico.chip.wires.items() if on is wire]:
                    del pico.chip.wires[gpio]
                self._slips.data_pins.discard(wire.gpio)

    def _strip(self, named: dict[str, Any]) -> None:
        sheet, count = _datasheet(named["part"]), named["n"]
        order = named["order"] or named["pixel_order"]
        is_order = isinstance(order, str) and sorted(order.upper()) == sorted(sheet.order)
        if is_order and not sheet.pwm_hz:
            sheet = replace(sheet, order=order.upper())
        layout = {key: named[key] for key in ("gain_position", "gain_pad") if sheet.bits == 48}
        self._opened(named, sheet, [count or _UNKNOWN_COUNT], count, layout)

    def _bus(self, named: dict[str, Any]) -> None:
        self._opened(named, _datasheet(named["part"]), list(_FANS), None, {})

    def _neopixel(self, named: dict[str, Any]) -> None:
        pixels = named["self"]
        if hasattr(pixels, "byteorder"):
            order, slow = pixels.byteorder, False
        else:
            order = "".join(
                sorted("RGBW"[: pixels.bpp], key=lambda c: pixels.ORDER["RGBW".index(c)])
            )
            slow = sum(pixels.timing[:2]) > 1800
        sheet = find_datasheet(
            "RGBW" if len(order) == 4 else "WS2811_400KHZ" if slow else "WS2812B"
        )
        count, pin = pixels.n, pixels._pin  # noqa: SLF001 - reading `pin` would lend it out
        self._opened({"pin": pin}, replace(sheet, order=order), [count], count, {})

    def _opened(
        self,
        named: dict[str, Any],
        sheet: Datasheet,
        counts: list[int],
        count: int | None,
        options: dict[str, Any],
    ) -> None:
        pico, gpio = self._pico, _gpio(named["pin"])
        if gpio is None or not all(0 < number <= MAX_LEDS for number in counts):
            return
        self._slips.data_pins.add(gpio)
        if gpio in pico.chip.wires:
            self._compare(gpio, pico.chip.wires[gpio].chains, sheet, count, named)
        elif not self._attaches:
            places = ", ".join(f"GPIO{wire.gpio}" for wire in pico.wires)
            self._notes[gpio] = f"the script drives GPIO{gpio}, but --strip has LEDs on {places}"
        else:
            pins = {key: _gpio(named.get(key)) for key in ("sense", "direction")}
            try:
                wire = pico.wire(gpio, **pins)
            except UsageError as error:
                self._notes[gpio] = f"no LEDs were attached: {error}"
                return
            for number in counts:
                pico.connect(make_leds(sheet, number, len(pico.strips), **options), wire)
            order_fixed_ids(wire.chains)

    def _compare(
        self,
        gpio: int,
        chains: list[Leds],
        sheet: Datasheet,
        count: int | None,
        named: dict[str, Any],
    ) -> None:
        source = "it opened there first" if self._attaches else "--strip has"
        if not chains:
            return
        leds = chains[0]
        if all(other.sheet.bits != sheet.bits for other in chains):
            self.wrong_family.add(gpio)
            self._notes[gpio, "part"] = (
                f"the script sends {sheet.bits}-bit frames on GPIO{gpio}, for {sheet.name}, "
                f"but {source} {leds.part}, which takes {leds.sheet.bits}"
            )
        elif "part" in named and "n" not in named and not any(each.sheet.ids for each in chains):
            self._slips.note("plain bus", gpio, gpio=gpio, part=leds.part, count=leds.count)
        elif "part" in named and all(other.part not in (sheet.name, "RGBW") for other in chains):
            if "n" not in named:  # a Bus takes only a part with IDs
                leds = next(each for each in chains if each.sheet.ids)
            self._notes[gpio, "part"] = (
                f"the script drives {sheet.name} on GPIO{gpio}, but {source} {leds.part}: "
                f'pass part="{leds.part}"'
            )
        if count and all(other.count != count for other in chains):
            self._notes[gpio, "count"] = (
                f"the script drives {count} LEDs on GPIO{gpio}, but {source} {leds.count}"
            )

    def check_budgets(self) -> None:
        for budget in self._budgets.values():
            wire = self._pico.chip.wires.get(budget.gpio)
            if wire is None:
                continue
            frames = sum(leds.frames for leds in wire.chains)
            if budget.owner.max_milliamps != budget.milliamps:
                budget.milliamps = budget.owner.max_milliamps
                budget.from_frame = frames + (_QUEUED_FRAMES + 1) * len(wire.chains) * bool(frames)
            if budget.milliamps is None or frames < max(1, budget.from_frame):
                continue
            drawn = sum(leds.milliamps for leds in wire.chains)
            if drawn > budget.milliamps + 0.05 and (budget.gpio, "budget") not in self._notes:
                self._notes[budget.gpio, "budget"] = (
                    f"the LEDs on GPIO{budget.gpio} drew {drawn:.0f} mA, over the script's budget "
                    f"of {budget.milliamps:g}"
                )
