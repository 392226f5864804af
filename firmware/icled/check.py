"""A first-light check for real hardware. At the REPL:

>>> from icled import check
>>> check.run(2)
"""

from ._loader import load

load("Bus")  # for `import icled.check`, which has not come through the loader

from micropython import const

from ._bus.bus import Bus
from ._line.conversations import ask
from ._line.turns import Line, resolve_pins
from ._protocol import frames, parts, pulses
from ._protocol.errors import LineError, check_int
from ._strip.strip import Strip

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypedDict

    from ._protocol.types import Part

    class Wiring(TypedDict, total=False):
        sense: object
        direction: object

    Advice = tuple[str, dict[str, object]] | None  # the class to use, and its arguments

__all__ = ("run",)

_DEFAULT_COUNT = 3
_USB_MILLIAMPS = 400
_PLAIN = "WS2812B"  # it draws the most, so a budget that counts on it holds for the others too
_LAYOUTS: list[tuple[str, str | None]] = [
    (position, pad)
    for position in ("after", "before", "each")
    for pad in (None, "leading", "trailing")
] + [("none", None)]
_DARK_HINT = (
    "Hint: check the LEDs' supply, the shared ground, and that the pin goes to DIN, not DOUT."
)


def _confirm(question: str) -> bool:
    while True:
        answer = input(question + " [y/n] ").strip().lower()
        if answer in ("y", "yes", "n", "no"):
            return answer[0] == "y"


def _count(n: int | None) -> int | str:
    """Returns the number of LEDs, or a word that stands for it."""
    for _ in range(3 if n is None else 0):
        answer = input("How many LEDs does the strip have? (Enter if you do not know) ").strip()
        if not answer:
            break
        if answer.isdigit() and 0 < int(answer) <= parts.MAX_LEDS:
            return int(answer)
    if n is None:
        print("Count the LEDs, and put their number in place of COUNT.")
    return n or "COUNT"


def _which_part(given: Part, candidates: list[Part]) -> str:
    """The default part is only a guess, so then the user is asked."""
    candidates = [part for part in candidates if part.order == given.order]  # as was seen to work
    names = [part.name for part in candidates]
    if given.name != parts.DEFAULT and (given in candidates or not names):
        return given.name
    while len(names) > 1:
        question = "Which part is it: %s? Type y for the first, another name, or n if unsure: "
        answer = input(question % ", ".join(names)).strip()
        if answer.lower() in ("y", "yes"):
            break
        if answer.lower() in ("", "n", "no"):
            safest = max(candidates, key=lambda part: (part.microamps, part.idle_microamps)).name
            print("Taking it for %s, which is the safest for a power budget." % safest)
            return safest
        try:
            if parts.find(answer) in candidates:
                return parts.find(answer).name
        except ValueError:
            pass
    return names[0] if names else given.name


def _answering_part(given: Part, strips: list[Strip], takes_ids: bool | None) -> str:
    """None means that IDs were not tried."""
    milliamps = max([max(strip.probe().milliamps) for strip in strips])
    if 1000 * milliamps > given.microamps:
        print("These LEDs report %d mA. Call probe() once, for a budget to count that." % milliamps)
    candidates = [
        part
        for part in parts.PARTS
        if parts.FEEDBACK in part.abilities
        and takes_ids in (None, parts.IDS in part.abilities)
        and part.microamps >= 1000 * min(milliamps, 12)
    ]
    return _which_part(given, candidates)


def _primaries(strip: Strip, level: int) -> bool:
    colors = [(level, 0, 0), (0, level, 0), (0, 0, level)][: len(strip)]
    strip.fill(0)
    strip[: len(colors)] = colors
    strip.show()
    names = ", ".join(("red", "green", "blue")[: len(colors)])
    return _confirm("Does the strip start with pure %s, and is the rest dark?" % names)


def _suggest_other_family(part: Part) -> None:
    bits = 72 - part.bits
    names = [other.name for other in parts.PARTS if other.bits == bits]
    print("Hint: if these are %d-bit LEDs, pass part= one of %s." % (bits, ", ".join(names)))


def _darken(strip: Strip) -> None:
    strip.fill(0)
    strip.show()


def _idles_low(pin: object, wiring: Wiring) -> bool:
    """Listens without asking anything, so no LED drives the line."""
    pins = resolve_pins(pin, **wiring)
    line = Line(pins, frames.choose_timing(24, False, pins[2] is not None))
    try:
        heard = len(line.run(ask, line, frames.low(10, listen=True) + frames.RESET, 4))
        if heard:
            raise LineError("GPIO%d picks up noise: shorten the lead, and share ground" % line.gpio)
    except LineError as error:
        print("Idle level: not low. Hint: %s." % error)
        return False
    finally:
        line.close()
    print("Idle level: low, as it should be.")
    return True


def _report_widths(widths: list[float]) -> None:
    for milliamps, nominal in ((5, 10), (12, 20), (20, 40)):
        near = [width for width in widths if nominal * 0.7 < width <= nominal * 1.4]
        if near:
            low, high = nominal * 0.8, nominal * 1.2
            good = low - 0.5 <= min(near) and max(near) <= high + 0.5
            print(
                "  %d pulses of %g to %g us (%d mA; the limits are %g to %g us): %s"
                % (len(near), min(near), max(near), milliamps, low, high, "good" if good else "bad")
            )
            if not good:
                print(
                    "  Hint: slow edges change the widths. Shorten the lead, or pull down harder."
                )


def _describe(strip: Strip) -> None:
    found = strip.probe()
    print("%d LEDs answer, with the fixed ID %#x." % (found.count, strip.fixed_id()))
    heard = strip._own_functions().hear()  # noqa: SLF001 - raw widths are for this check alone
    _report_widths([pulses.width(word) / 2 for word in heard])


def _lights(strip: Strip, name_it: Callable[[], dict[str, object]]) -> dict[str, object] | None:
    """Returns what name_it() finds, if the colours are right. They stay lit meanwhile."""
    try:
        if _primaries(strip, 24):
            return name_it()
        others = [p.name for p in parts.PARTS if p.bits == 24 and p.order != strip.byteorder]
        print(_DARK_HINT, "If red and green are swapped, pass part= one of %s." % ", ".join(others))
        return None
    finally:
        _darken(strip)


def _check_bus(strips: list[Strip], part: Part) -> Advice:
    def name_them() -> dict[str, object]:
        return {"part": _answering_part(part, strips, True)}

    for strip in strips:
        print("Strip %s:" % strip.id, end=" ")
        _describe(strip)
        found = _lights(strip, name_them if strip is strips[-1] else dict)
        if found is None:
            return None
    return "Bus", dict(found or {}, leds=sum([len(strip) for strip in strips]))


def _check_answers(pin: object, n: int | None, part: Part, wiring: Wiring) -> Advice:
    takes_ids = None
    if parts.IDS in part.abilities:
        with Bus(pin, part=part.name, **wiring) as bus:
            takes_ids = bus.set_id(1)
            strips = bus.discover() if takes_ids else []
            print("IDs: %d taken." % len(strips) if strips else "IDs: no strip takes one.")
            if len(strips) > 1:
                return _check_bus(strips, part)
    with Strip(pin, part=part.name, auto_write=False, **wiring) as strip:
        _describe(strip)
        if n not in (None, len(strip)):
            print("Hint: you expected %s. Look at the LED after the last that answers." % n)
        found = _lights(
            strip, lambda: {"n": len(strip), "part": _answering_part(part, [strip], takes_ids)}
        )
    return ("Strip", found) if found else None


def _check_24(pin: object, n: int | None, part: Part, wiring: Wiring) -> Advice:
    listens = parts.FEEDBACK in part.abilities and (
        wiring or _confirm("LEDs answer at 5 V. Is the pin safe from that (docs/wiring.md)?")
    )
    plain = parts.find(_PLAIN)
    candidates = [plain] + [p for p in parts.PARTS if p.bits == 24 and p is not plain]
    if listens:
        try:
            return _check_answers(pin, n, part, wiring)
        except LineError as error:
            print("Feedback failed. Hint: %s." % error)
            if str(error).startswith("no LED answered"):
                print("These LEDs do not answer, so they are taken for %s." % _PLAIN)
                part, candidates = plain, [plain]
                wiring.pop("sense", None)
    print("Checking colours only.")
    with Strip(pin, n or _DEFAULT_COUNT, part=part.name, auto_write=False, **wiring) as strip:
        found = _lights(strip, lambda: {"n": _count(n), "part": _which_part(part, candidates)})
    if found and not parts.find(str(found["part"])).abilities:
        wiring.pop("sense", None)
    return ("Strip", found) if found else None


def _layout_works(strip: Strip, has_gain: bool) -> bool:
    if has_gain:
        strip.set_gain(0, 0, 0)
    # Shifted by one bit either way, 0x8001 goes dark or lights another channel.
    if not _primaries(strip, 0x8001):
        return False
    if not has_gain:
        return True
    lit = min(3, len(strip))
    strip[:lit] = [(0x1000, 0x1000, 0x1000)] * lit
    # 15 and 16 give nearly one current, but shifted by a bit they tint white green or purple.
    for gains, looks in (((31, 0, 0), "reddish"), ((15, 16, 15), "white, with no strong tint")):
        strip.set_gain(*gains)
        strip.show()
        if not _confirm("Are the same LEDs now all %s?" % looks):
            return False
    return True


def _check_48(pin: object, n: int | None, part: Part) -> Advice:
    print("These parts cannot answer. Trying the gain layout of the SK9814's datasheet.")
    count = n or _DEFAULT_COUNT
    for position, pad in _LAYOUTS:
        layout: dict[str, object] = {}
        if (position, pad) != _LAYOUTS[0]:
            print("Trying gain_position=%r, gain_pad=%r instead." % (position, pad))
            layout = {"gain_position": position, "gain_pad": pad}
        with Strip(
            pin,
            count,
            part=part.name,
            depth=16,
            auto_write=False,
            gain_position=position,
            gain_pad=pad,
        ) as strip:
            try:
                works = _layout_works(strip, position != "none")
            finally:
                _darken(strip)
        if works:
            layout.update(n=_count(n), part=part.name)
            return "Strip", layout
        if not layout:
            _suggest_other_family(part)
    print(_DARK_HINT, "At 5 V these parts need a level shifter.")
    return None


def _budget(arguments: dict[str, object]) -> int:
    """What USB can give, unless so many LEDs take nearly that while they are dark."""
    count = arguments.pop("leds", arguments.get("n"))
    each = parts.find(str(arguments["part"])).idle_microamps
    idle = each * count // 1000 if isinstance(count, int) else 0
    if idle <= _USB_MILLIAMPS - 100:
        print("This budget is what USB can give. With a supply of their own, you may raise it.")
        return _USB_MILLIAMPS
    print("These LEDs draw %d mA while they are dark, so they need a supply of their own." % idle)
    return idle + _USB_MILLIAMPS


def run(
    pin: object,
    n: int | None = None,
    part: str = parts.DEFAULT,
    *,
    sense: object = None,
    direction: object = None,
) -> bool:
    """Checks the LEDs on a pin, prints the constructor to use, and returns whether they work."""
    found = parts.find(part)
    if n is not None:
        check_int("the number of LEDs", n, 1, parts.MAX_LEDS)
    wiring: Wiring = {}
    if sense is not None:
        wiring["sense"] = sense
    if direction is not None:
        wiring["direction"] = direction
    if "sense" in wiring or (wiring and found.bits == 48):
        parts.require(found, parts.FEEDBACK)
    if not _idles_low(pin, wiring):
        return False
    result = _check_48(pin, n, found) if found.bits == 48 else _check_24(pin, n, found, wiring)
    if result is None:
        if found.bits == 24:
            _suggest_other_family(found)
        return False
    name, arguments = result
    arguments["max_milliamps"] = _budget(arguments)
    words = [repr(pin)] + ([str(arguments.pop("n"))] if "n" in arguments else [])
    arguments.update(wiring)
    words += ["%s=%r" % item for item in sorted(arguments.items())]
    print("Use: icled.%s(%s)" % (name, ", ".join(words)))
    return True
