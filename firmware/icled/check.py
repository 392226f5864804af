"""A first-light check for real hardware. At the REPL:

>>> from icled import check
>>> check.run(2)
"""

from ._loader import load_unit

load_unit("Bus")  # for `import icled.check`, which has not come through the loader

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
_PRIMARIES = ("R", "G", "B", "RED", "GREEN", "BLUE")
_DARK_HINT = (
    "Hint: check the LEDs' supply, the shared ground, and that the pin goes to DIN, not DOUT."
)


class _Guess(str):
    """The default part, where the user has not named it."""


_GUESS = _Guess(parts.DEFAULT)


class _Fault(Exception):
    """Ends the check with a verdict that needs no guess at the kind of LED."""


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


def _which_part(given: Part, named: bool, candidates: list[Part]) -> str:
    """Unless the user has named it, the part is only a guess, so then they are asked."""
    candidates = [part for part in candidates if part.order == given.order]  # as was seen to work
    names = [part.name for part in candidates]
    if named and (given in candidates or not names):
        return given.name
    while len(names) > 1:
        question = "Which part is it: %s? Type y for the first, another name, or n if unsure: "
        answer = input(question % ", ".join(names)).strip()
        if answer.lower() in ("y", "yes"):
            break
        if answer.lower() in ("", "n", "no"):
            safest = max(candidates, key=lambda part: (part.rated, part.idle_microamps)).name
            print("Taking it for %s, which is the safest for a power budget." % safest)
            return safest
        try:
            if parts.find(answer) in candidates:
                return parts.find(answer).name
        except ValueError:
            pass
    return names[0] if names else given.name


def _answering_part(given: Part, named: bool, strips: list[Strip], takes_ids: bool | None) -> str:
    """None means that IDs were not tried."""
    milliamps = max([max(strip.probe().milliamps) for strip in strips])
    if 1000 * milliamps > given.rated:
        print("These LEDs report %d mA. Call probe() once, for a budget to count that." % milliamps)
    candidates = [
        part
        for part in parts.all_parts()
        if parts.FEEDBACK in part.abilities
        and takes_ids in (None, parts.IDS in part.abilities)
        and part.rated >= 1000 * min(milliamps, 12)
    ]
    return _which_part(given, named, candidates)


def _primaries(strip: Strip, level: int) -> bool:
    colors = [(level, 0, 0), (0, level, 0), (0, 0, level)][: len(strip)]
    strip.fill(0)
    strip[: len(colors)] = colors
    strip.show()
    names = ", ".join(("red", "green", "blue")[: len(colors)])
    return _confirm("Does the strip start with pure %s, and is the rest dark?" % names)


def _order_seen(strip: Strip) -> str | None:
    """After _primaries() has failed, returns the LEDs' order if they only swap the colours."""
    if len(strip) < 2:
        return None
    question = "Which colours do the first LEDs show? Type them, like green red blue, or n if they "
    words = input(question + "are dark or mixed: ").upper().replace(",", " ").split()
    seen = (
        [word[0] for word in words if word in _PRIMARIES]
        if len(words) > 1
        else list("".join(words))
    )
    if len(seen) < max(2, len(words)):
        return None
    seen += [letter for letter in "RGB" if letter not in seen]
    if sorted(seen) != ["B", "G", "R"] or seen == ["R", "G", "B"]:
        return None
    order = "".join([seen["RGB".index(letter)] for letter in strip.byteorder])
    print("So these LEDs take their colours in the order %s." % order)
    return order


def _suggest_other_family(part: Part) -> None:
    bits = 48 if part.bits == 24 else 24
    names = [other.name for other in parts.all_parts() if other.bits == bits]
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
        order = _order_seen(strip)
        if order:
            return dict(name_it(), order=order)
        print(_DARK_HINT)
        return None
    finally:
        _darken(strip)


def _check_bus(strips: list[Strip], part: Part, named: bool) -> Advice:
    def name_them() -> dict[str, object]:
        return {"part": _answering_part(part, named, strips, True)}

    for strip in strips:
        print("Strip %s:" % strip.id, end=" ")
        _describe(strip)
        found = _lights(strip, name_them if strip is strips[-1] else dict)
        if found is None:
            return None
        if "order" in found:  # each strip of a bus has its own
            print("Pass order=%r to bus.strip(%s)." % (found.pop("order"), strip.id))
    return "Bus", dict(found or {}, leds=sum([len(strip) for strip in strips]))


def _check_answers(pin: object, n: int | None, part: Part, named: bool, wiring: Wiring) -> Advice:
    takes_ids = None
    if parts.IDS in part.abilities:
        with Bus(pin, part=part.name, **wiring) as bus:
            takes_ids = bus.set_id(1)
            strips = bus.discover() if takes_ids else []
            print("IDs: %d taken." % len(strips) if strips else "IDs: no strip takes one.")
            if len(strips) > 1:
                return _check_bus(strips, part, named)
    with Strip(pin, part=part.name, auto_write=False, **wiring) as strip:
        _describe(strip)
        if n and n > len(strip):
            raise _Fault(
                "Fault: you expected %d. Look at LED number %d, counting from 1, and at the joint "
                "before it." % (n, len(strip) + 1)
            )
        if n and n < len(strip):
            print("Hint: you expected only %d." % n)
        found = _lights(
            strip,
            lambda: {"n": len(strip), "part": _answering_part(part, named, [strip], takes_ids)},
        )
    return ("Strip", found) if found else None


def _check_24(pin: object, n: int | None, part: Part, named: bool, wiring: Wiring) -> Advice:
    can_answer = parts.FEEDBACK in part.abilities
    question = "LEDs answer at 5 V. Is the pin safe from that (docs/wiring.md)?"
    if can_answer and not wiring and _confirm(question):
        wiring["sense"] = pin
    plain, garbled = parts.find(_PLAIN), False
    candidates = [plain] + [p for p in parts.all_parts() if p.bits == part.bits and p != plain]
    if can_answer and wiring:
        try:
            return _check_answers(pin, n, part, named, wiring)
        except LineError as error:
            print("Feedback failed. Hint: %s." % error)
            garbled = not isinstance(error, pulses.Silence)
        if not garbled:
            print("These LEDs do not answer, so they are taken for %s." % _PLAIN)
            part, candidates = plain, [plain]
            wiring.pop("sense", None)
    print("Checking colours only.")

    def name_it() -> dict[str, object]:
        if garbled:
            raise _Fault(
                "Fault: only the colours work, and the LEDs' answers are garbled. To see what they "
                "send, use `icled record` on your computer, as docs/hardware.md explains."
            )
        return {"n": _count(n), "part": _which_part(part, named, candidates)}

    with Strip(pin, n or _DEFAULT_COUNT, part=part.name, auto_write=False, **wiring) as strip:
        found = _lights(strip, name_it)
    if not found:
        return None
    if not parts.find(str(found["part"])).abilities:
        wiring.pop("sense", None)
    _check_last(pin, found, wiring)
    return "Strip", found


def _check_last(pin: object, found: dict[str, object], wiring: Wiring) -> None:
    """LEDs that do not answer can show a break only by staying dark."""
    count = found["n"]
    if isinstance(count, int) and count > _DEFAULT_COUNT:
        idle = parts.find(str(found["part"])).idle_microamps * count // 1000
        options = dict(found, auto_write=False, max_milliamps=max(idle + 100, _USB_MILLIAMPS))
        options.update(wiring)
        with Strip(pin, **options) as strip:  # type: ignore[arg-type]
            try:
                strip.fill((0, 4, 0))
                strip[-1] = (24, 0, 0)
                strip.show()
                if not _confirm("Is the last LED red, with all the others dim green?"):
                    raise _Fault(
                        "Fault: if the green ends early, look at the first dark LED and at the "
                        "joint before it. If not, the strip does not have %d LEDs." % count
                    )
            finally:
                _darken(strip)


def _layout_works(strip: Strip, has_gain: bool, asks_order: bool) -> bool | str:
    """Returns an order in place of False, if the colours are only swapped."""
    if has_gain:
        strip.set_gain(0, 0, 0)
    # Shifted by one bit either way, 0x8001 goes dark or lights another channel.
    if not _primaries(strip, 0x8001):
        return (asks_order and _order_seen(strip)) or False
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
    order: dict[str, object] = {}

    def attempt(position: str, pad: str | None) -> bool | str:
        options = dict(order, part=part.name, gain_position=position, gain_pad=pad)
        with Strip(pin, n or _DEFAULT_COUNT, depth=16, auto_write=False, **options) as strip:  # type: ignore[arg-type]
            try:
                return _layout_works(strip, position != "none", not order)
            finally:
                _darken(strip)

    for position, pad in _LAYOUTS:
        layout: dict[str, object] = {}
        if (position, pad) != _LAYOUTS[0]:
            print("Trying gain_position=%r, gain_pad=%r instead." % (position, pad))
            layout = {"gain_position": position, "gain_pad": pad}
        works = attempt(position, pad)
        if isinstance(works, str):
            order["order"] = works
            works = attempt(position, pad)
        if works:
            layout.update(order, n=_count(n), part=part.name)
            _check_last(pin, layout, {})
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
    part: str = _GUESS,
    *,
    sense: object = None,
    direction: object = None,
) -> bool:
    """Checks the LEDs on a pin, prints the constructor to use, and returns whether they work."""
    named = part is not _GUESS
    found = parts.find(part if named else parts.DEFAULT)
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
    try:
        if found.bits == 48:
            result = _check_48(pin, n, found)
        else:
            result = _check_24(pin, n, found, named, wiring)
    except _Fault as fault:
        print(fault)
        return False
    if result is None:
        if found.bits != 48:
            _suggest_other_family(found)
        return False
    name, arguments = result
    arguments["max_milliamps"] = _budget(arguments)
    words = [repr(pin)] + ([str(arguments.pop("n"))] if "n" in arguments else [])
    arguments.update(wiring)
    words += ["%s=%r" % item for item in sorted(arguments.items())]
    print("Use: icled.%s(%s)" % (name, ", ".join(words)))
    return True
