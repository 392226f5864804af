"""Timers, pin interrupts and the second core."""

import contextlib
import itertools
from functools import partial

import pytest

from support import SMART, WIDE, claimed, record_edges, shown
from support.interrupts import called_back_at

OLD, NEW = (1, 1, 1), (9, 9, 9)


@pytest.fixture
def pico(make_pico):
    """Only MicroPython has interrupts."""
    pico = make_pico()
    pico.chip.call_ns = 300_000
    return pico


def record_frames(leds):
    frames, latch = [], leds.latch

    def record(bits):
        before = leds.frames
        problem = latch(bits)
        if leds.frames > before:
            frames.append(set(leds.colors))
        return problem

    leds.latch = record
    return frames


def steps(pico, prepare, action, callback):
    """Runs the action once for each of its lines, with the callback there."""
    action(prepare())  # loads the modules
    for step in itertools.count(1):
        subject = prepare()
        if not called_back_at(step, lambda s=subject: action(s), lambda s=subject: callback(s)):
            break
        pico.settle()
        assert pico.violations == [], f"step {step}"
        yield step
    assert step > 10


STRIP_OPERATIONS = {
    "show": lambda strip: (strip.show(), strip.show()),
    "wait": lambda strip: (strip.show(), strip.wait()),
    "probe": lambda strip: strip.probe(),
    "fixed_id": lambda strip: strip.fixed_id(),
    "set_gain": lambda strip: strip.set_gain(31, 31, 31),
    "configure": lambda strip: strip.configure(pwm_hz=2500),
    "wake": lambda strip: strip.wake(),
}


def paint(strip):
    strip.fill(NEW)
    strip.show()


def opened(pico, on_bus, **options):
    """Returns a function that gives the one strip, with the old colour on show."""
    strip = (
        pico.icled.Bus(2, sense=2).discover()[0]
        if on_bus
        else pico.icled.Strip(2, 2, sense=None if options else 2, **options)
    )

    def prepare():
        strip.fill(OLD)
        shown(strip)
        return strip

    return prepare


@pytest.mark.parametrize("on_bus", [False, True])
@pytest.mark.parametrize("name", STRIP_OPERATIONS)
@pytest.mark.parametrize("background", [False, True])
def test_a_show_at_any_step_goes_out_whole(pico, name, on_bus, background):
    leds = pico.attach(SMART, 2)
    frames, prepare = record_frames(leds), opened(pico, on_bus)
    prepare().background = background

    def action(strip):
        STRIP_OPERATIONS[name](strip)
        assert background or not pico.chip.sending

    for step in steps(pico, prepare, action, paint):
        assert frames[-1] == {NEW}, f"step {step}"
        assert all(frame in ({OLD}, {NEW}) for frame in frames), f"step {step}"
        frames.clear()


def test_a_show_at_any_step_of_a_48_bit_frame(pico):
    leds = pico.attach(WIDE, 2)
    frames = record_frames(leds)
    for step in steps(pico, opened(pico, False, part=WIDE), STRIP_OPERATIONS["show"], paint):
        assert (frames[-1], max(map(len, frames))) == ({(9 * 257,) * 3}, 1), f"step {step}"


@pytest.mark.parametrize("outer", ["bus", "strip", "check_id"])
@pytest.mark.parametrize("inner", ["bus", "strip", "broadcast"])
def test_shows_on_one_bus_interrupt_each_other(pico, outer, inner):
    chains = [pico.attach(SMART, 1, fixed_id=number) for number in (0, 1)]
    bus = pico.icled.Bus(2, max_milliamps=100, sense=2)
    strips = bus.discover()
    everyone = bus.strip(0)
    everyone.fill(NEW)

    def prepare():
        strips[1].fill(OLD)
        shown(bus)

    def callback(_):
        strips[1].fill(NEW)
        {"bus": bus, "strip": strips[1], "broadcast": everyone}[inner].show()

    action = {"bus": bus.show, "strip": strips[0].show, "check_id": lambda: bus.check_id(1)}[outer]
    for step in steps(pico, prepare, lambda _: action(), callback):
        assert chains[1].colors == [NEW], f"step {step}"


@pytest.mark.parametrize("on_bus", [False, True])
def test_a_show_that_interrupts_deinit_is_sent_or_refused(pico, on_bus):
    leds = pico.attach(SMART, 2)
    taken = []

    def callback(strip):
        with contextlib.suppress(ValueError):
            paint(strip)
            taken.append(True)

    for step in steps(pico, lambda: opened(pico, on_bus)(), lambda s: s.deinit(), callback):
        assert leds.colors == [NEW if taken else OLD] * 2, f"step {step}"
        taken.clear()


def test_a_nested_show_returns_at_once(pico):
    leds = pico.attach(SMART, 50)
    strip = pico.icled.Strip(2, 50, sense=2)
    seen = []

    def callback():
        start = pico.chip.now
        paint(strip)
        seen.extend([pico.chip.now - start, strip.busy])

    leds.alter_answer = lambda _: pico.chip.at(0, callback)
    assert strip.probe().count == 50
    strip.wait()
    assert (seen, leds.colors) == ([0, True], [NEW] * 50)


def test_every_other_nested_operation_is_refused_and_changes_nothing(pico):
    leds = pico.attach(SMART, 3)
    bus = pico.icled.Bus(2, sense=2)
    strip = bus.discover()[0]
    attempts = [
        *(strip.wait, strip.probe, strip.fixed_id, strip.sleep, strip.wake, strip.deinit),
        *(strip.configure, bus.wait, bus.discover, bus.clean_id, bus.deinit),
        lambda: strip.set_gain(1, 2, 3),
        lambda: strip.set_current(7, 7, 7),
        lambda: bus.strip(1, 3),
        lambda: bus.plain(3),
        lambda: bus.set_id(2),
        lambda: bus.check_id(1),
        lambda: bus.select(1),
        lambda: pico.icled.Strip(2, 3),
        lambda: pico.icled.Bus(2, sense=2),
    ]
    strip.wait()
    edges = record_edges(pico.wire())
    strip.probe()
    usual, before = len(edges), claimed(pico)

    def callback():
        while attempts:
            with pytest.raises(RuntimeError, match="interrupted another operation on GPIO2"):
                attempts.pop()()

    leds.alter_answer = lambda _: pico.chip.at(0, callback)
    assert strip.probe().count == 3
    assert (attempts, len(edges), claimed(pico), leds.id) == ([], 2 * usual, before, 1)


def test_a_nested_probe_at_any_step_is_right_or_refused(pico):
    leds = pico.attach(SMART, 2)
    outcomes = set()

    def callback(strip):
        try:
            outcomes.add(strip.probe().count)
        except RuntimeError as error:
            outcomes.add("interrupted" in str(error))

    for _ in steps(pico, opened(pico, False), lambda s: (paint(s), s.probe()), callback):
        assert leds.colors == [NEW] * 2
    assert outcomes == {2, True}


@pytest.mark.parametrize("options", [{}, {"part": WIDE}, {"direction": 4}], ids=str)
def test_a_show_while_another_strip_is_opened(pico, options):
    leds = pico.attach(SMART, 2)

    def action(_):
        pico.icled.Strip(3, 1, **options).deinit()

    for step in steps(pico, opened(pico, False), action, paint):
        assert leds.colors == [NEW] * 2, f"step {step}"


def test_a_show_while_a_program_is_assembled(pico):
    leds = pico.attach(SMART, 2)
    strip = opened(pico, False)()
    pico.chip.at(pico.chip.now, lambda: paint(strip))
    pico.icled.Strip(3, 1, part=WIDE)
    strip.wait()
    assert leds.colors == [NEW] * 2


def test_opening_at_any_step_of_another_opening_works_or_is_refused(pico):
    chains = [pico.attach("WS2812B", 1, pin) for pin in (2, 3)]
    strips = []

    def prepare():
        while strips:
            strips.pop().deinit()
        assert claimed(pico) == (0, 0, 0)
        for leds in chains:
            leds.power_cycle()

    def open_and_paint(pin):
        strips.append(pico.icled.Strip(pin, 1, part="WS2812B"))
        paint(strips[-1])

    def callback(_):
        with contextlib.suppress(RuntimeError):
            open_and_paint(3)

    for step in steps(pico, prepare, lambda _: open_and_paint(2), callback):
        assert sum(leds.colors == [NEW] for leds in chains) == len(strips), f"step {step}"
        assert claimed(pico) == (len(strips), 23, len(strips)), f"step {step}"


def test_a_timer_that_outruns_the_wire_leaves_the_main_code_running(make_pico):
    pico = make_pico()
    leds = pico.attach(SMART, 100)
    strip = pico.icled.Strip(2, 100)
    strip.wait()
    with pico.chip.every(1e9 / 370, strip.show):
        for level in range(5):
            strip.fill(level)
            strip.show()
    pico.settle()
    assert (leds.colors, pico.seconds < 0.2) == ([(0, 0, 4)] * 100, True)


def test_the_other_core_opens_and_shades_a_strip_at_any_step(make_pico):
    """The second core starts at one step, and runs until it ends or has waited for 20 ms."""

    def light(icled, pin, gamma):
        strip = icled.Strip(pin, 1, gamma=gamma)
        strip.fill(128)
        strip.rotate()
        strip.show()

    def start(pico):
        pico.load("_thread").start_new_thread(light, (pico.icled, 3, 3))
        pico.advance(0.02)

    for step in itertools.count(1, 29):
        pico = make_pico()
        pico.chip.call_ns = 300_000
        chains = [pico.attach(SMART, 1, pin) for pin in (2, 3)]
        icled = pico.icled
        if not called_back_at(step, partial(light, icled, 2, 2), partial(start, pico)):
            break
        pico.advance(0.03)
        assert [leds.colors for leds in chains] == [[(0, 0, 64)], [(0, 0, 32)]], f"step {step}"
        assert claimed(pico) == (2, 23, 2)
    assert step > 100
