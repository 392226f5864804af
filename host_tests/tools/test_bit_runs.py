"""Bits that reach the LEDs in runs must do all that they do edge by edge."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from icled_host import VirtualPico
from icled_host.leds.chains import make_leds
from icled_host.leds.datasheets import Limit, find_datasheet
from icled_host.leds.wire import Wire
from icled_host.virtual.chip import StateMachine
from support import SMART, WIDE, record_edges

CLOCKS = st.sampled_from([48, 125, 133, 150, 200])
DATA = bytes(range(7, 247, 4))  # for 20 LEDs


def both_ways(runtime, scenario, megahertz=125, exact=False):
    """Returns the outcome, having compared it with the one where every edge is sent."""
    outcomes = []
    for in_runs in (True, False):
        with pytest.MonkeyPatch.context() as patch:
            if not in_runs:
                patch.setattr(StateMachine, "takes_run", lambda *_: False)
            pico = VirtualPico(runtime, exact=exact and not in_runs)
            pico.chip.set_hz(megahertz * 10**6)
            result = scenario(pico)
            pico.settle()
            pico.advance(0.001)
            leds = [(leds.colors, leds.frames, leds.milliamps, leds.id) for leds in pico.strips]
            outcomes.append((result, pico.violations, leds, pico.seconds))
    assert outcomes[0] == outcomes[1]
    return outcomes[0]


def sending(pico, part=SMART, pin=2, data=DATA):
    strip = pico.icled.Strip(pin, len(data) // 3, part=part, background=True)
    strip.wait()
    strip.load(data)
    strip.show()
    return strip


def poll(pico, ticks):
    for _ in range(ticks):
        pico.chip.tick()


def plain(pico):
    pico.attach(SMART, 20)
    sending(pico).wait()


def wide(pico):
    pico.attach(WIDE, 20)
    sending(pico, WIDE).wait()


def shifted(pico):
    pico.attach(SMART, 20, direction=3)
    strip = pico.icled.Strip(2, direction=3)
    strip.load(DATA)
    strip.show()
    strip.wait()


def bus(pico):
    for _ in range(2):
        pico.attach(SMART, 20)
    line = pico.icled.Bus(2, sense=2)
    for strip in line.discover():
        strip.load(DATA)
    line.show()
    line.wait()


def several(pico):
    strips = []
    for pin, part in enumerate([SMART, WIDE, "WS2812B"], 2):
        pico.attach(part, 20, pin)
        strips.append(sending(pico, part, pin))
    for strip in strips:
        strip.show()


@pytest.mark.parametrize("scenario", [plain, wide, shifted, bus, several])
def test_most_bits_go_in_runs(runtime, scenario, monkeypatch):
    runs, run = [], Wire.run
    monkeypatch.setattr(Wire, "run", lambda wire, *args: (runs.append(args[1]), run(wire, *args)))
    _, violations, leds, _ = both_ways(runtime, scenario)
    assert not violations
    assert sum(map(len, runs)) > 0.9 * 20 * 24 * len(leds)


@settings(max_examples=6)
@given(clock=CLOCKS, part=st.sampled_from([SMART, WIDE]), data=st.binary(min_size=12, max_size=12))
def test_runs_match_the_exact_engine(runtime, clock, part, data):
    def scenario(pico):
        pico.attach(part, 4)
        sending(pico, part, data=data).show()

    both_ways(runtime, scenario, clock, exact=True)


def overwrite(pico):
    for channel in pico.chip.channels:
        if channel.active:
            for index in range(channel.count - 2):  # the last words are not colours
                channel.words[index] = 0xFFFFFFFF


UPSETS = {
    "clock": lambda pico: pico.chip.set_hz(100_000_000),
    "pin taken": lambda pico: pico.chip.take_pad(2, False),
    "pin read": lambda pico: pico.chip.read_pad(2, False),
    "DMA stopped": lambda pico: [channel.abort() for channel in pico.chip.channels],
    "restart": lambda pico: pico.restart(),
    "answer": lambda pico: pico.wire().answer([], pico.chip.now + 5e4, pico.chip.now + 6e4),
    "overwritten": overwrite,
}


@pytest.mark.parametrize("upset", UPSETS)
@pytest.mark.parametrize("part", [SMART, WIDE])
def test_an_upset_within_a_frame(runtime, sample, part, upset):
    def scenario(pico):
        pico.attach(part, 20)
        sending(pico, part)
        poll(pico, ticks)
        return UPSETS[upset](pico), [channel.index for channel in pico.chip.channels]

    for ticks in sample(range(8, 20)):  # noqa: B007 - the scenario reads it
        both_ways(runtime, scenario)


def test_a_frame_tears(runtime):
    def scenario(pico):
        pico.attach(SMART, 20)
        sending(pico)
        poll(pico, 10)
        overwrite(pico)

    colors = both_ways(runtime, scenario)[2][0][0]
    assert (colors[0], colors[15]) == (tuple(DATA[:3]), (255, 255, 255))


@pytest.mark.parametrize("name", ["T0H", "T0L", "T1H", "T1L"])
@pytest.mark.parametrize("side", [-1, 1])
def test_a_limit_that_only_the_dividers_jitter_breaks(runtime, name, side):
    """A fractional divider moves some pulses by a system clock, and others not."""
    sheet = find_datasheet(SMART)
    limits = sheet.timing.limits
    nominal = limits[name].nominal
    limits[name] = Limit(nominal - 50 * (side > 0), nominal, nominal + 50 * (side < 0))
    timing = replace(
        sheet.timing, short=limits["T0H"], long=limits["T1H"], lows=(limits["T0L"], limits["T1L"])
    )

    def scenario(pico):
        pico.attach(SMART, 20)  # one content receiver must not speak for another
        pico.connect(make_leds(replace(sheet, timing=timing), 20, 0), pico.wire())
        strip = pico.icled.Strip(2, 5)
        strip.load(DATA[:15])
        for shift in range(2):
            pico.chip.set_hz((125 - 2 * shift) * 10**6)
            strip.show()
            strip.wait()

    violations = both_ways(runtime, scenario)[1]
    assert {violation.message[:3] for violation in violations} == {name}


@pytest.mark.parametrize("part", [SMART, WIDE])
@pytest.mark.parametrize("line", range(4))
def test_a_wrong_delay_in_the_bit_loop(runtime, part, line, monkeypatch):
    configure = StateMachine.configure

    def broken(machine, program, *rest, **named):
        opcodes = list(program.opcodes)
        first = next(at for at, opcode in enumerate(opcodes) if opcode & 0xE0FF == 0xE001)
        opcodes[first + line] += 4 << 8
        configure(machine, replace(program, opcodes=tuple(opcodes)), *rest, **named)

    def scenario(pico):
        pico.attach(part, 4)
        sending(pico, part, data=DATA[:12])

    monkeypatch.setattr(StateMachine, "configure", broken)
    assert len(both_ways(runtime, scenario, exact=True)[1]) > 20


def test_a_watcher_that_joins_within_a_frame_misses_no_edge(runtime):
    def scenario(pico):
        pico.attach(SMART, 20)
        sending(pico)
        poll(pico, 13)
        joined, edges = pico.chip.now, record_edges(pico.wire())
        pico.settle()
        return [edge for edge in edges if edge[0] >= joined]

    assert len(both_ways(runtime, scenario)[0]) > 600
