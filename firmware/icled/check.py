"""A first-light check for real hardware. At the REPL:

>>> from icled import check
>>> check.run(2)
"""

from ._loader import load_unit

load_unit("Bus")  # for `import icled.check`, which has not come through the loader

from micropython import const

from ._bus.bus import Bus
from ._line.conversations import ask
from ._protocol import frames, parts, pulses
from ._protocol.errors import LineError, check_int
from ._strip.strip import Strip, greet, open_line

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import TypedDict, TypeVar

    from ._protocol.types import Frame, Part

    class Wiring(TypedDict, total=False):
        sense: object
        direction: object

    class Options(Wiring, total=False):
        """Arguments of a Strip or a Bus."""

        part: str
        order: str
        gain_position: str
        gain_pad: str | None
        max_milliamps: int

    Answer = TypeVar("Answer")
    Advice = tuple[int, bool, Options]  # the count or 0, whether it is a Bus, and the arguments

__all__ = ("run",)

_FIRST = const(3)  # so many LEDs show the colours
_DIM = const(24)  # their level
_LEVELS_IN_100_MA = const(1250)  # the levels of WS2812Bs that add up to nearly that
_USB_MILLIAMPS = const(400)
_PLAIN = const("WS2812B")  # it draws the most, so a budget that counts on it holds for the others
_NAMES = {"R": "red", "G": "green", "B": "blue", "W": "white"}
_DARK_HINT = (
    "Hint: check the LEDs' supply, the shared ground, and that the pin goes to DIN, not DOUT. "
    "If some light, look at the first dark LED."
)


class _Guess(str):
    """The default part, where the user has not named it."""


_GUESS = _Guess(parts.DEFAULT)


class _Fault(Exception):
    """Ends the check, and says what to look at."""


def _confirm(question: str) -> bool:
    while True:
        answer = input(question + " [y/n] ").strip().lower()
        if answer in ("y", "yes", "n", "no"):
            return answer[0] == "y"


def _ask_count() -> int | None:
    for _ in range(3):
        answer = input("How many LEDs does the strip have? (Enter if you do not know) ").strip()
        if not answer:
            break
        if answer.isdigit() and 0 < int(answer) <= parts.MAX_LEDS:
            return int(answer)
    return None


def _written(arguments: Mapping[str, object]) -> str:
    return ", ".join(["%s=%r" % item for item in sorted(arguments.items())])


def _which_part(given: Part, named: bool, candidates: list[Part], order: str) -> Part:
    """Unless the user has named it, the part is only a guess, so then they are asked."""
    likely = [part for part in candidates if part.order in (given.order, order)] or [given]
    if named and given in likely:
        return given
    while len(likely) > 1:
        question = "Which part is it: %s? Type y for the first, another name, or n if unsure: "
        answer = input(question % ", ".join([part.name for part in likely])).strip().lower()
        if answer in ("y", "yes"):
            break
        if answer in ("", "n", "no"):
            safest = max(likely, key=lambda part: (part.rated, part.idle_microamps))
            print("Taking it for %s, which is the safest for a power budget." % safest.name)
            return safest
        try:
            if parts.find(answer) in candidates:
                return parts.find(answer)
        except ValueError:
            pass
    return likely[0]


def _while_lit(strip: Strip, put: Callable[[str], Answer], question: str) -> Answer:
    """Shows what is drawn for as long as it takes to put a question."""
    try:
        strip.show()
        return put(question)
    finally:
        strip.fill(0)
        strip.show()


def _colors_seen(sent: str) -> str:
    """Takes and returns a letter for each LED. Returns no letters unless the colours are pure."""
    names = ", ".join([_NAMES[letter] for letter in sent])
    if _confirm("Does the strip start with pure %s, and is the rest dark?" % names):
        return sent
    answer = input(
        "Which colours do the first LEDs show? Type them, like green red blue, or n if they "
        "are dark or mixed: "
    ).lower()
    for name in _NAMES.values():
        answer = answer.replace(name, name[0])
    seen = "".join(answer.upper().replace(",", " ").split())
    if seen == sent[: len(seen)] or seen.strip("RGBW"):  # none is swapped, or other words
        return ""
    if len(seen) == 2 < len(sent):  # two colours can settle the order, but may also mean a break
        return "" if _confirm("Is the third LED dark or missing?") else seen
    return seen if len(seen) == len(sent) else ""


def _order_seen(strip: Strip, level: int) -> str | None:
    """Returns the LEDs' order, if they show pure colours. Too few LEDs show them in turns."""
    tried, lit, seen = strip.byteorder, min(len(strip), _FIRST), ""
    # Only white tells a lone RGBW LED from an RGB one.
    letters = "RGBW"[: len(tried) if lit == 1 else 3]
    for start in range(0, len(letters), lit):
        sent = letters[start : start + lit]
        for index, letter in enumerate(sent):
            strip[index] = [level * (letter in (channel, "W")) for channel in "RGB"]
        answer = _while_lit(strip, _colors_seen, sent)
        if not answer:
            return None
        seen += answer
    seen += "".join([letter for letter in tried if letter not in seen][:1])
    if sorted(seen) != sorted(tried):
        return None
    order = "".join([seen["RGBW".index(letter)] for letter in tried])
    if order != tried:
        print("So these LEDs take their colours in the order %s." % order)
    return order


def _prepare_line(pin: object, part: Part, wiring: Wiring) -> None:
    """Checks that the line rests low, and wakes the LEDs. It asks nothing, so none drives it."""
    ablest = parts.find(parts.DEFAULT)
    line = open_line(pin, ablest, **wiring)
    try:
        if len(line.run(ask, line, frames.low(10, listen=True) + frames.RESET, 4)):
            raise LineError("GPIO%d picks up noise: shorten the lead, and share ground" % line.gpio)
        if part.bits != 48:  # whatever the user calls them, they may be asleep or hold IDs
            line.run(greet, line, ablest)
    except LineError as error:
        raise _Fault("Idle level: not low. Hint: %s." % error) from None
    finally:
        line.close()
    print("Idle level: low, as it should be.")


def _send_long(pin: object, count: int, trial: Options, green: int = 0) -> bool:
    """Sends black. Or it sends green with a red end, and returns whether the user sees that.

    It takes one buffer. A Strip takes three, and the longest would not fit beside the check.
    """
    part = parts.find(trial["part"])
    size = part.bits // 8
    frame: Frame = frames.Frame24(0, size * count)
    if size == 6:
        position = trial.get("gain_position", "after")
        weave = load_unit("weaving").weave if position in ("before", "each") else None
        frame = load_unit("48-bit").Frame48(count, position, trial.get("gain_pad"), weave)
    buffer = bytearray(frame.size)
    levels = frame.lay_out(buffer)
    step = count // (4 * _LEVELS_IN_100_MA) + 1  # even the dimmest green could take over 400 mA
    if green:
        green_at, red_at = [trial["order"].index(letter) * frame.channel_bytes for letter in "GR"]
        for at in range(green_at, size * (count - 1), size * step):
            levels[at] = green
        levels[red_at - size] = _DIM
    frame.finish(buffer)
    line = open_line(pin, part, direction=trial.get("direction"))
    try:
        line.send(buffer)
        line.wait()
        others = "all the others" if step == 1 else "every second LED"
        return not green or _confirm("Is the last LED red, with %s dim green?" % others)
    finally:
        line.close()


def _darken_all(pin: object, trial: Options) -> None:
    """LEDs keep what an earlier script showed, so this sends black for the longest strip."""
    fours = parts.MAX_LEDS // 3 + 1  # four LEDs cover three that have a white or a gain each
    while fours:
        try:
            _send_long(pin, 4 * fours, trial)
            return
        except MemoryError:  # a script would hardly have had room for so long a strip
            fours = fours * 7 // 8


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


def _check_strips(
    strips: list[Strip], n: int | None, part: Part, named: bool, takes_ids: bool | None
) -> Advice:
    """For LEDs that answer. takes_ids is None if IDs were not tried."""
    orders, count, on_bus = [], 0, len(strips) > 1
    for strip in strips:
        if on_bus:
            print("Strip %s:" % strip.id, end=" ")
        _describe(strip)
        count += len(strip)
        if n and n > count:
            raise _Fault(
                "Fault: you expected %d. Look at LED number %d, counting from 1, and at the joint "
                "before it." % (n, count + 1)
            )
        if n and n < count:
            print("Hint: you expected only %d." % n)
        order = _order_seen(strip, _DIM)
        if not order:
            raise _Fault(_DARK_HINT)
        orders.append(order)
    milliamps = max([max(strip.probe().milliamps) for strip in strips])
    if 1000 * milliamps > part.rated:
        print("These LEDs report %d mA. Call probe() once, for a budget to count that." % milliamps)
    candidates = [
        other
        for other in parts.all_parts()
        if parts.FEEDBACK in other.abilities
        and takes_ids in (None, parts.IDS in other.abilities)
        and other.rated >= 1000 * min(milliamps, 12)
    ]
    part = _which_part(part, named, candidates, orders[0])
    if not on_bus:
        return count, False, {"part": part.name, "order": orders[0]}
    for strip, order in zip(strips, orders):
        if order != part.order:
            print("Pass order=%r to bus.strip(%s)." % (order, strip.id))
    return count, True, {"part": part.name}


def _check_answers(pin: object, n: int | None, part: Part, named: bool, wiring: Wiring) -> Advice:
    takes_ids = None
    if parts.IDS in part.abilities:
        with Bus(pin, part=part.name, **wiring) as bus:
            takes_ids = bus.set_id(1)
            strips = bus.discover() if takes_ids else []
            print("IDs: %d taken." % len(strips) if strips else "IDs: no strip takes one.")
            if len(strips) > 1:
                bus.show()  # an earlier script may have left them lit
                return _check_strips(strips, None, part, named, True)
    with Strip(pin, part=part.name, auto_write=False, **wiring) as strip:
        return _check_strips([strip], n, part, named, takes_ids)


def _try_out(pin: object, lit: int, trial: Options) -> str | None:
    """Returns the LEDs' order, if a Strip with these arguments suits them otherwise."""
    wide = parts.find(trial["part"]).bits == 48
    has_gain = wide and trial.get("gain_position") != "none"
    with Strip(pin, lit, depth=16 if wide else 8, auto_write=False, **trial) as strip:
        if has_gain:
            strip.set_gain(0, 0, 0)
        # Shifted by one bit either way, 0x8001 goes dark or lights another channel.
        order = _order_seen(strip, 0x8001 if wide else _DIM)
    if order and has_gain:
        trial["order"] = order
        # 15 and 16 give nearly one current, but shifted by a bit they tint white green or purple.
        for gains, looks in (((31, 0, 0), "reddish"), ((15, 16, 15), "white, with no strong tint")):
            with Strip(pin, lit, auto_write=False, **trial) as strip:
                strip.set_gain(*gains)
                strip.fill(0x101010)
                if not _while_lit(strip, _confirm, "Are the same LEDs now all %s?" % looks):
                    return None
    return order


def _check_last(pin: object, count: int, trial: Options) -> None:
    """LEDs that do not answer can show a break only by staying dark."""
    try:
        # A budget would dim a long strip's green to nothing.
        if not _send_long(pin, count, trial, max(1, min(4, _LEVELS_IN_100_MA // count))):
            raise _Fault(
                "Fault: if the green ends early, look for a break there, at the first dark LED. "
                "If not, the strip does not have %d LEDs." % count
            )
    finally:
        _send_long(pin, count, trial)


def _check_colors(pin: object, n: int | None, part: Part, named: bool, wiring: Wiring) -> Advice:
    """For LEDs that do not answer. It tries each kind of frame until the user sees it work."""
    wide = part.bits == 48
    trials: list[Options] = [{"part": part.name}]
    if wide:  # the gain goes where the SK9814's datasheet says, or else anywhere
        for position in ("after", "before", "each", "none"):
            for pad in (None, "leading", "trailing"):
                trials.append({"part": part.name, "gain_position": position, "gain_pad": pad})
        del trials[1], trials[-2:]  # the default is there already, and no gain needs no pad
    else:
        trials.append({"part": "SK6812RGBW" if part.bits == 24 else _PLAIN})
    trials[0].update(wiring)  # type: ignore[typeddict-item]
    print("Checking colours only.")
    _darken_all(pin, trials[0])
    n = n or _ask_count()
    for trial in trials:
        if trial is not trials[0]:
            print("Trying %s instead." % _written(trial))
        trial.update(wiring)  # type: ignore[typeddict-item]
        order = _try_out(pin, min(n or _FIRST, _FIRST), trial)
        if order:
            break
        if trial is trials[0 if wide else -1]:  # for 48 bits, ahead of nine more trials
            names = [other.name for other in parts.all_parts() if (other.bits == 48) != wide]
            kind = "24-bit or RGBW" if wide else "48-bit"
            print("Hint: if these are %s LEDs, pass part= one of %s." % (kind, ", ".join(names)))
    else:
        raise _Fault(_DARK_HINT + " At 5 V these parts need a level shifter." * wide)
    trial["order"] = order
    if not n:
        print("Count the LEDs, and put their number in place of COUNT.")
    elif n > _FIRST:
        _check_last(pin, n, trial)
    used = parts.find(trial["part"])
    others = [other for other in parts.all_parts() if other.bits == used.bits and other != used]
    trial["part"] = _which_part(used, named and used == part, [used] + others, order).name
    return n or 0, False, trial


def _check(pin: object, n: int | None, part: Part, named: bool, wiring: Wiring) -> Advice:
    _prepare_line(pin, part, wiring)
    can_answer = parts.FEEDBACK in part.abilities
    question = "LEDs answer at 5 V. Is the pin safe from that (docs/wiring.md)?"
    if can_answer and not wiring and _confirm(question):
        wiring["sense"] = pin
    plain = parts.find(_PLAIN)
    if not (can_answer and wiring):
        return _check_colors(pin, n, part if named else plain, named, wiring)
    try:
        return _check_answers(pin, n, part, named, wiring)
    except LineError as error:
        print("Feedback failed. Hint: %s." % error)
        silent = isinstance(error, pulses.Silence)
    wiring.pop("sense", None)
    if silent:
        print("These LEDs do not answer, so they are taken for %s." % _PLAIN)
        return _check_colors(pin, n, plain, True, wiring)
    _check_colors(pin, n, part, True, wiring)
    raise _Fault(
        "Fault: only the colours work, and the LEDs' answers are garbled. To see what they "
        "send, use `icled record` on your computer, as docs/hardware.md explains."
    )


def _budget(part: Part, count: int) -> int:
    """What USB can give, unless so many LEDs take nearly that while they are dark."""
    idle = part.idle_microamps * count // 1000
    if idle <= _USB_MILLIAMPS - 100:
        print("This budget is what USB can give. With a supply of their own, you may raise it.")
        return _USB_MILLIAMPS
    print("These LEDs draw %d mA while they are dark, so they need a supply of their own." % idle)
    return idle + max(_USB_MILLIAMPS, count // 4)  # with less, a white strip would dim to nothing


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
    try:
        count, on_bus, arguments = _check(pin, n, found, named, wiring)
    except _Fault as fault:
        print(fault)
        return False
    found = parts.find(arguments["part"])
    if arguments.get("order") == found.order:
        del arguments["order"]
    arguments.update(wiring)  # type: ignore[typeddict-item]
    arguments["max_milliamps"] = _budget(found, count)
    start = "Bus(%r" % (pin,) if on_bus else "Strip(%r, %s" % (pin, count or "COUNT")
    print("Use: icled.%s, %s)" % (start, _written(arguments)))
    return True
