"""A right answer or a prompt error that names the cause, and then the next operation works."""

import pytest

from support import SMART, claimed, shown
from support.interrupts import interrupted_at

US = 1000


def recovers(pico, strip, leds):
    strip.fill(0x0A0B0C)
    shown(strip)
    assert leds.colors == [(10, 11, 12)] * leds.count
    assert strip.probe().milliamps == (12,) * leds.count


def test_nothing_connected(pico):
    for attempt in (
        lambda: pico.icled.Strip(2, sense=2),
        lambda: pico.icled.Bus(2, sense=2).discover(),
    ):
        with pytest.raises(pico.icled.LineError, match="nothing is connected"):
            attempt()
    assert pico.seconds < 0.05
    leds = pico.attach(SMART, 3)
    recovers(pico, pico.icled.Strip(2, sense=2), leds)


def test_a_failed_count_gives_the_hardware_back(pico):
    with pytest.raises(pico.icled.LineError):
        pico.icled.Strip(2, sense=2)
    assert claimed(pico) == (0, 0, 0)


def test_plain_ws2812s_get_no_setup_frame(pico):
    leds = pico.attach("WS2812B", 3)
    strip = pico.icled.Strip(2, 3, sense=2)
    for attempt in (strip.probe, strip.fixed_id):
        with pytest.raises(pico.icled.LineError, match="plain WS2812s"):
            attempt()
    assert leds.frames == 0
    strip.fill(5)
    shown(strip)
    assert leds.colors == [(0, 0, 5)] * 3


@pytest.mark.parametrize("cleared", [True, False])
def test_a_line_stuck_high(pico, cleared):
    leds = pico.attach(SMART, 3)
    strip = pico.icled.Strip(2, 3, sense=2)
    pico.wire().stick_high()
    with pytest.raises(pico.icled.LineError, match="stuck high"):
        strip.probe()
    assert pico.seconds < 0.02
    if not cleared:
        shown(strip)
        assert leds.frames == 1
    pico.wire().stick_high(False)
    recovers(pico, strip, leds)


@pytest.mark.parametrize("count", [3, 400])
def test_a_pause_before_a_question_is_not_taken_for_a_stuck_line(make_pico, runtime, count):
    """A garbage collection takes up to 30 ms, and claiming the reader may start one."""
    pico = make_pico(runtime)
    leds, strip = pico.attach(SMART, count), pico.icled.Strip(2, count, sense=2)
    read_into = strip._line.port.read_into
    strip._line.port.read_into = lambda words: (pico.advance(0.03), read_into(words))
    recovers(pico, strip, leds)


def test_pulses_that_never_end(make_pico, runtime):
    pico = make_pico(runtime)
    pico.chip.call_ns = 100_000
    strip = pico.icled.Strip(2, 3, sense=2)
    pico.wire().pulse_endlessly()
    with pytest.raises(pico.icled.LineError, match="never end"):
        strip.probe()
    assert pico.seconds < 1
    bus = pico.icled.Bus(2, sense=2)
    with pytest.raises(pico.icled.LineError, match="never end"):
        bus.check_id(1)
    assert pico.seconds < 1.1
    pico.wire().pulse_endlessly(False)
    leds = pico.attach(SMART, 3)
    recovers(pico, bus.discover()[0], leds)


def add(start, width):
    return lambda pulses: pulses.append((start * US, width * US))


def resize(width):
    return lambda pulses: pulses.__setitem__(2, (pulses[2][0], width * US))


@pytest.mark.parametrize(
    ("fault", "text"),
    [
        (add(140, 1), "pulse 3 is 1 us wide"),
        (add(6, 2), "pulse 1 is 2 us wide"),
        (add(135, 20), "pulse 3 came (39.5|40) us after"),
        (add(480, 20), "pulse 6 came 14[45].* us after"),
        (resize(3), "pulse 3 is 3 us wide"),
        (resize(65), "pulse 3 is 65 us wide"),
        (resize(500), "pulse 3 is 500 us wide"),
        (lambda pulses: pulses.pop(2), "pulse 3 came (159.5|160) us after"),
        (lambda pulses: pulses.pop(0), "first pulse came too late"),
    ],
)
def test_damaged_answers_are_never_counted(pico, fault, text):
    leds = pico.attach(SMART, 5)
    strip = pico.icled.Strip(2, 5, sense=2)
    leds.alter_answer = fault
    with pytest.raises(pico.icled.LineError, match="noise.*" + text):
        strip.probe()
    leds.alter_answer = None
    recovers(pico, strip, leds)


def test_a_fault_inside_fixed_id_still_restores_the_setup(pico):
    leds = pico.attach(SMART, 5)
    strip = pico.icled.Strip(2, 5, sense=2)
    leds.alter_answer = lambda pulses: leds.setup_words[0] & 0x2000 and pulses.pop()
    with pytest.raises(pico.icled.LineError, match="5 LEDs answered on GPIO2, then 4"):
        strip.fixed_id()
    strip.wait()
    assert leds.setup_words == [0xDF1F1F] * 5


def test_a_glitch_is_not_taken_for_an_id_answer(pico):
    bus = pico.icled.Bus(2, sense=2)
    wire = pico.wire()
    wire.expect_release = lambda time: wire.glitch(time + 20 * US, 5 * US)
    pico.attach(SMART, 1)
    with pytest.raises(pico.icled.LineError, match="noise"):
        bus.check_id(3)


@pytest.mark.parametrize("milliseconds", range(2, 34, 3))
def test_a_strip_unplugged_during_discovery(make_pico, runtime, milliseconds):
    pico = make_pico(runtime)
    chains = [pico.attach(SMART, count) for count in (3, 4, 5)]
    pico.chip.at(milliseconds * 1e6, lambda: setattr(chains[1], "connected", False))
    bus = pico.icled.Bus(2, sense=2)
    assert {3, 5} <= set(map(len, bus.discover())) <= {3, 4, 5}
    pico.advance(0.05)
    assert sorted(map(len, bus.discover())) == [3, 5]


OPERATIONS = {
    "open": lambda icled, strip: icled.Strip(2, sense=2),
    "show": lambda icled, strip: (strip.show(), strip.show(), strip.wait()),
    "probe": lambda icled, strip: strip.probe(),
    "fixed_id": lambda icled, strip: strip.fixed_id(),
    "set_gain": lambda icled, strip: strip.set_gain(1, 2, 3),
    "sleep": lambda icled, strip: (strip.sleep(), strip.wake()),
    "discover": lambda icled, strip: icled.Bus(2, sense=2).discover(),
    "deinit": lambda icled, strip: (strip.show(), strip.deinit()),
}


@pytest.mark.parametrize("name", OPERATIONS)
def test_ctrl_c_at_any_point(make_pico, runtime, sample, name):
    pico = make_pico(runtime)
    pico.chip.call_ns = 150_000
    leds = pico.attach(SMART, 3)
    icled = pico.icled
    OPERATIONS[name](icled, icled.Strip(2, 3, sense=2))  # loads the modules
    step, interrupted = 0, True
    tried = sample(range(3), 1)  # every third step, or all
    while interrupted:
        step += 1
        if step % 3 not in tried:
            continue
        strip = icled.Strip(2, 3, sense=2)
        interrupted = interrupted_at(step, lambda strip=strip: OPERATIONS[name](icled, strip))
        if name in ("open", "discover", "deinit"):
            strip = icled.Strip(2, 3, sense=2)
        leds.colors = [(0, 0, 0)] * 3
        recovers(pico, strip, leds)
        assert (claimed(pico), pico.violations) == ((1, 23, 1), []), f"step {step}"
    assert step > 10


def test_ctrl_c_in_a_long_answer_does_not_drive_against_it(pico):
    leds = pico.attach(SMART, 400)
    strip = pico.icled.Strip(2, 400, sense=2)

    def press():
        raise KeyboardInterrupt

    pico.chip.at(pico.chip.now + 5e6, press)
    with pytest.raises(KeyboardInterrupt):
        strip.probe()
    recovers(pico, strip, leds)
