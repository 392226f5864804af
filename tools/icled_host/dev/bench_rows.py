"""The rows of `make bench`. Each takes a function that evaluates an expression on the board."""

from collections.abc import Callable
from typing import Any

Ask = Callable[[str], Any]
Row = Callable[[Ask], str]

# Frames a second that the datasheets' times allow.
_WIRE_48 = 1e6 / ((430 * 48 + 15) * 0.72 + 80)
_WIRE_BUS = 1e6 / (15 * (40 + 10 + 8 * 1.2 + 40 + 20 * 24 * 1.2 + 250))


def wire(count: int = 300) -> float:
    return 1e6 / (count * 24 * 1.2 + 250)


def _on(ask: Ask, kind: str, job: str, options: str = "", count: int = 300) -> Any:
    return ask(f"measured({kind!r}, {count}, lambda s: {job}, {options})")


def _ratio(ours: float, peers: float) -> str:
    return f"{peers / ours:.1f}x faster" if ours <= peers else f"{ours / peers:.1f}x slower"


def _against(ours: float, peers: float) -> str:
    return f"{ours:,.0f} µs; peer {peers:,.0f}; {_ratio(ours, peers)}"


def of_wire(rate: float, limit: float) -> str:
    return f"{rate:.1f}/s, {100 * rate / limit:.1f} %"


def _timed(action: str) -> str:
    return f"once(lambda: {action})"


_STORES = _timed("stores(s)")


def _beside_peer(job: str, options: str = "") -> Row:
    return lambda ask: _against(_on(ask, "Strip", job, options), _on(ask, "peer", job))


def _odd_stores(ask: Ask) -> str:
    kinds = [
        (_timed("stores(s, COLOR, -100)"), ""),
        (_STORES, "part=WIDE, depth=16"),
        (_timed("stores(s, (10.2, 20.4, 30.6))"), ""),
    ]
    plain = _on(ask, "Strip", _STORES, count=100)
    return ", ".join(f"{_on(ask, 'Strip', *kind, 100) / plain:.1f}x" for kind in kinds)


def _slice(colors: str, key: str = "[:]") -> str:
    return (
        f"(lambda c, k: microseconds(lambda: icled.Strip.__setitem__(s, k, c)))({colors}, KEY{key})"
    )


def _whole_slice(ask: Ask) -> str:
    ours = _on(ask, "Strip", _slice("[(i & 255, 2, 3) for i in range(300)]"))
    return _against(ours, _on(ask, "peer", _STORES))


def _short_slice(ask: Ask) -> str:
    job = _slice("[COLOR] * 2", "[4:6]")
    return ", ".join(f"{_on(ask, 'Strip', job, count=n):,.0f}" for n in (300, 3000)) + " µs"


def _call(name: str) -> Row:
    job = f"({name}(1), once(lambda: {name}(100)))[1]"
    return lambda ask: _against(ask(job) / 100, _on(ask, "peer", _STORES) / 300)


def _only_micropython(row: Row) -> Row:
    return lambda ask: row(ask) if ask("MICROPYTHON") else ""


def _brightness(ask: Ask) -> str:
    steps = [ask(f"brightness_step({gammas})") for gammas in ((1, 1), (2.2, 2.2), (2.2, 1.8))]
    shows = [_on(ask, "Strip", "show_time(s)", f"brightness=0.5, gamma={g}", 150) for g in (1, 2.2)]
    return "{:,.0f}, {:,.0f}, {:,.0f} µs; a show {:,.0f}, {:,.0f}".format(*steps, *shows)


def _whole_strip(ask: Ask) -> str:
    actions = "lambda b=bytearray(900): s.load(b), s.rotate, lambda: s.fade(0.9), s.rainbow"
    times = _on(ask, "Strip", f"[microseconds(action) for action in ({actions})]")
    return ", ".join(f"{time:,.0f}" for time in times) + " µs"


def _heap(ask: Ask) -> str:
    frames = [
        _on(ask, "Strip", "frame_heap(s)", o)
        for o in ("", "gamma=2.2, max_milliamps=400, dither=MICROPYTHON")
    ]
    whole = "allocated(lambda b=bytes(900): s.rotate() or s.load(b))"
    return f"{max(frames):,} B; {_on(ask, 'Strip', whole):,} B"


def _ram(ask: Ask) -> str:
    kinds = ("", "setup=True", "part=WIDE, depth=16")
    sizes = [[ask(f"strip_bytes({n}, {options})") for n in (300, 1300)] for options in kinds]
    each = ", ".join(f"{(large - small) / 1000:.1f}" for small, large in sizes)
    return f"{each} B; 300 take {sizes[0][0]:,} B"


def _growth(ask: Ask) -> str:
    tenth = _timed("stores(s, COLOR, 0, len(s) // 10)")
    jobs = [("microseconds(lambda: s.fill(COLOR))", ""), (tenth, "")]
    # The first shading makes a table, which would skew only the short strip's time.
    shaded = "once(s.show, s.wait) if len(s) > 300 or s.estimate_milliamps() else 0"
    jobs += [("once(s.show, s.wait)", ""), (shaded, "**SHADED")]
    ratios = [_on(ask, "Strip", *job, 3000) / 10 / _on(ask, "Strip", *job) for job in jobs]
    return f"{max(ratios):.2f}"


def _script(name: str, options: str = "") -> Row:
    def row(ask: Ask) -> str:
        job = f"rate(s.write, lambda frame, draw=scripts().{name}: draw(s, frame), 2, 1)"
        peer = _on(ask, "peer", job, count=60)
        ours, strip = (_on(ask, kind, job, options, 60) for kind in ("neopixel", "Strip"))
        return f"Strip {strip / peer:.2f}, neopixel {ours / peer:.2f}; peer {peer:.0f}/s"

    return row


def _animation(name: str) -> Row:
    def row(ask: Ask) -> str:
        if ask("MICROPYTHON"):
            return ""
        job = f"rate(scripts().animation({name!r}, s), None, 4)"
        peer, ours = (_on(ask, kind, job, "brightness=0.3", 150) for kind in ("peer", "neopixel"))
        full, dim = (_on(ask, "Strip", job, f"brightness={b}", 150) / peer for b in (1, 0.3))
        return f"Strip {full:.2f}, at 0.3 {dim:.2f}; neopixel {ours / peer:.2f}"

    return row


def _animations(names: str) -> dict[str, Row]:
    return {f"animation: {name}": _animation(name) for name in names.split()}


def _rate(job: str, options: str = "", count: int = 300, limit: float = 0) -> Row:
    return lambda ask: of_wire(_on(ask, "Strip", job, options, count), limit or wire(count))


def _rainbow(ask: Ask) -> str:
    peer = _on(ask, "peer", "rate(s.write, lambda frame: peer_rainbow(s, frame), 1, 1)")
    return f"{_rate('rainbow_rate(s)')(ask)}; peer {peer:.1f}"


def _waiting(ask: Ask) -> str:
    shapes = [(8, 1), (300, 1), (2000, 1), (300, 4)]
    costs = [ask(f"waiting_cost({count}, {pins})") - 1e6 / wire(count) for count, pins in shapes]
    costs.append(ask("waiting_cost(430, 1, part=WIDE)") - 1e6 / _WIRE_48)
    return ", ".join(f"{cost:,.0f}" for cost in costs) + " µs"


def _calibration(ask: Ask) -> str:
    kinds = ["", "**SHADED", "part=WIDE", "part=WIDE, depth=16", "part='SK6812RGBW', **SHADED"]
    kinds += ["dither=True, **SHADED", "dither=True"]
    return ", ".join(f"{_on(ask, 'Strip', 'calibration_cost(s)', o):,.0f}" for o in kinds) + " µs"


def _fed(protocol: str, count: int) -> Row:
    def row(ask: Ask) -> str:
        microseconds = ask(f"feeds().frame_microseconds({protocol!r}, {count})")
        return f"{microseconds:,.0f} µs, {microseconds * wire(count) / 1e4:.0f} %"

    return row


def _figures(job: str, form: str, count: int = 300) -> Row:
    return lambda ask: form.format(*_on(ask, "Strip", job, count=count))


def _screen(side: int, pins: int, budget: int | None = None) -> Row:
    limit = wire(side * side // pins)
    return _only_micropython(
        lambda ask: of_wire(ask(f"bench_screens.screen_rate({side}, {pins}, {budget})"), limit)
    )


def _effect(name: str, count: int, module: str = "fx()", options: str = "") -> Row:
    def row(ask: Ask) -> str:
        usual, mean = _on(ask, "Strip", f"usual_and_mean({module}.{name}, s)", options, count)
        return f"{of_wire(usual, wire(count))}; {mean:.1f}/s with collections"

    return row


def _loop(name: str, count: int) -> Row:
    job = f"fx().frames_a_second(fx().{name}_loop, s, 1)"
    return lambda ask: f"{_on(ask, 'peer', job, count=count):.1f}/s"


CALLS: dict[str, Row] = {
    "fill": _beside_peer("microseconds(lambda: s.fill(COLOR))"),
    "300 stores": _beside_peer(_STORES),
    "300 reads": _beside_peer(_timed("reads(s)")),
    "a slice of 300 tuples, against the peer's loop": _whole_slice,
    "CPU time of show()": _beside_peer("show_time(s)"),
    "show() with brightness, gamma, budget": _beside_peer("show_time(s)", "**SHADED"),
    "load, rotate, fade, rainbow": _whole_strip,
    "frame rate": _rate("rate(s.show)"),
    "moving rainbow": _rainbow,
    "shaded moving rainbow": _rate("rainbow_rate(s)", "**SHADED"),
    "dithered, 60 LEDs": _rate("rate(s.show)", "dither=True, **SHADED", 60),
    "dithered, 300 LEDs": _rate("rate(s.show)", "dither=True, **SHADED"),
    "moving gradient of 5 colours": _rate(
        "rate(s.show, lambda f: s.gradient(STOPS, f / 77, True))"
    ),
    "heap per frame; for rotate and load": _heap,
}
FEEDS: dict[str, Row] = {
    "one DDP frame, and its share of the time on the wire": _fed("DDP", 300),
    "one sACN frame for 510 LEDs, likewise": _fed("SACN", 510),
    "one Art-Net frame for 510 LEDs, likewise": _fed("ArtNet", 510),
}
FRAMES: dict[str, Row] = {
    "scrolling text, 32 x 8": _only_micropython(_rate("scrolling_rate(s)", "", 256)),
    "longest stall beside two drawing tasks": _only_micropython(
        lambda ask: f"{_on(ask, 'Strip', 'longest_stall(s)'):,} µs"
    ),
    "430 48-bit LEDs": _rate("rate(s.show)", "part=WIDE", 430, _WIRE_48),
    "48-bit moving rainbow": _rate("rainbow_rate(s)", "part=WIDE", 430, _WIRE_48),
    "300 RGBW LEDs, with gamma and a budget that is reached": _rate(
        "rainbow_rate(s)", "part='SK6812RGBW', gamma=2.2, max_milliamps=2000", 300, wire(400)
    ),
}
MANY_STRIPS: dict[str, Row] = {
    "8 strips on 8 pins": lambda ask: of_wire(ask("parallel_rate()"), wire()) + " each",
    "RAM per further LED: 24-bit, with setup, 48-bit": _ram,
    "bus, 15 strips of 20": lambda ask: of_wire(ask("bus_rate()"), _WIRE_BUS),
    "that bus with a moving rainbow: no budget, and one that is reached": lambda ask: "; ".join(
        of_wire(ask(f"bus_rainbow_rate({budget})"), _WIRE_BUS) for budget in (None, 900)
    ),
}
JOINING: dict[str, Row] = {
    "discover_new() with nothing new: 1, 6 and 14 strips, and 14 with options": lambda ask: (
        ", ".join(f"{ask(f'nothing_new({case})'):,.0f}" for case in (1, 6, 14, "14, **SHADED"))
        + " µs"
    ),
}
CALIBRATION: dict[str, Row] = {
    "calibration adds to show(): plain, shaded, 48-bit at depths 8 and 16, RGBW, "
    "dithered with and without shading": _calibration,
    "calibration: setting it": _figures(
        "[once(lambda c=[0.83] * 300: setattr(s, 'calibration', c)) / 1000 for _ in 'ab']",
        "{1:.0f} ms",
    ),
}
SCALE: dict[str, Row] = {"time per LED, 3,000 over 300, worst of four": _growth}
VIEWS: dict[str, Row] = {
    "Matrix.load() of 16 x 16: in rows, in columns, in four tiles": _figures(
        "[views().matrix_load(s, **o) for o in ({}, {'columns': True}, {'tiles': (2, 2)})]",
        "{:,.0f}, {:,.0f}, {:,.0f} µs",
        256,
    ),
    "a View's fill and load, over a Strip's": _figures(
        "views().over_a_strips(s)", "{:.2f}x, {:.2f}x"
    ),
    "a store through a View, a Matrix and a mirror, over a Strip's": _figures(
        "views().stores_over_a_strips(s)", "{:.2f}x, {:.2f}x, {:.2f}x"
    ),
    "heap per frame of a View and a Matrix": _figures("[views().frame_heap(s)]", "{:,} B"),
}
SCREENS: dict[str, Row] = {
    "screen of 64 x 64 on eight pins, from a framebuf": _screen(64, 8),
    "screen of 32 x 32 on four pins, from a framebuf": _screen(32, 4),
    "the same with gamma and a shared budget that is reached": _screen(32, 4, 3600),
}
BUILDING: dict[str, Row] = {
    f"building a View of {count:,}, for each LED": _figures(
        "views().building(s)", "{:,.0f} µs, {:.1f} B", count
    )
    for count in (400, 4000)
}
EFFECTS: dict[str, Row] = {
    "effect: a plasma of 16 x 16": _effect("plasma", 256),
    "effect: two waves and noise, 20 x 12": _effect("sea", 240),
    "effect: a fire": _effect("fire", 300),
    "effect: twinkles": _effect("twinkles", 300),
    "effect: a wave whose turns change in each frame, 16 x 16": _effect("breathing", 256),
    "effect: an ocean of four layers": _effect("ocean", 300),
    "effect: noise() of 16 x 16, at scales 0.1, -0.1 and 0.3": _figures(
        "fx().noise_times(s)", "{:.1f}, {:.1f}, {:.1f} ms"
    ),
    "effect: heap per frame of the two waves and noise": _only_micropython(
        _figures("[fx().frame_heap(s)]", "{:,} B")
    ),
}
DRAW: dict[str, Row] = {
    "draw: a sentence scrolls over 32 x 8": _effect("sign", 256, "signs()"),
    "draw: 2,000 characters do so": _effect("long_sign", 256, "signs()"),
    "draw: four keyed sprites over 16 x 16": _effect("sprites", 256, "signs()"),
    "draw: a plasma through scrolling letters": _effect("plasma_letters", 256, "signs()"),
}
LOOPS: dict[str, Row] = {
    "effect: the plasma as a loop, with neopixel": _loop("plasma", 256),
    "effect: the fire as a loop, with neopixel": _loop("fire", 300),
}
_SCRIPT_NAMES = ("shift", "decay", "mirror", "hues")
SCRIPTS = {f"script: {name}": _script(name) for name in _SCRIPT_NAMES}
# All other rows send in the background.
_WAITS = "background=False"
WAITING: dict[str, Row] = {
    "waiting: beyond the wire's time, for 8, 300, 2,000, 4 x 300 and 430 48-bit LEDs": _waiting,
    "waiting: all of show()": _beside_peer("show_time(s)", _WAITS),
    "waiting: a still picture": _rate("rate(s.show)", _WAITS),
    "waiting: moving rainbow": _rate("rainbow_rate(s)", _WAITS),
    "waiting: shaded moving rainbow": _rate("rainbow_rate(s)", f"{_WAITS}, **SHADED"),
    "waiting: dithered, 60 LEDs": _rate("rate(s.show)", f"{_WAITS}, dither=True, **SHADED", 60),
    "waiting: a plasma of 16 x 16": _effect("plasma", 256, options=_WAITS),
}
WAITING_SCRIPTS = {f"waiting: script {name}": _script(name, _WAITS) for name in _SCRIPT_NAMES}
ANIMATIONS = _animations("Comet Sparkle Pulse Chase Rainbow RainbowSparkle")

# The rest would take a run past ten minutes, so they run on request.
MORE_ANIMATIONS = _animations(
    "Blink Solid ColorCycle SparklePulse RainbowChase CustomColorChase MulticolorComet Pacman "
    "RainbowComet Volume Rain RainbowRain"
)
MORE_CALLS: dict[str, Row] = {
    "iteration": _beside_peer(_timed("iterate(s)")),
    "stores at negative indexes, at depth 16, of floats, over plain ones": _odd_stores,
    "a slice of 2, in 300 and in 3,000": _short_slice,
    "hsv(), against one of the peer's stores": _call("hues"),
    "wheel(), against the same": _call("wheels"),
    "a brightness step, 150 LEDs: no gamma, equal gammas, unequal": _brightness,
}
