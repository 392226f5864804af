"""The quick path must give the edges, times and results of rp2040-pio-emulator."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from icled_host import VirtualPico
from icled_host.virtual.engines import ExactEngine, Program, QuickEngine
from support import LAYOUTS, SMART, WIDE, record_edges

CLOCKS = st.sampled_from([48, 125, 133, 150, 200])


def observe(exact, runtime, megahertz, scenario):
    pico = VirtualPico(runtime, exact=exact)
    pico.chip.set_hz(megahertz * 10**6)
    edges, result = scenario(pico)
    pico.settle()
    engines = {type(m._engine) for m in pico.chip.machines if m.program}
    assert engines == {ExactEngine if exact else QuickEngine}
    assert edges
    return edges, result, pico.seconds, pico.violations, [leds.colors for leds in pico.strips]


@settings(max_examples=20)
@given(
    clock=CLOCKS,
    data=st.binary(min_size=3, max_size=12),
    layout=st.sampled_from(LAYOUTS),
    pause=st.floats(0, 0.0004),
)
def test_48_bit_frames(runtime, clock, data, layout, pause):
    def scenario(pico):
        count, options = len(data) // 3, {"gain_position": layout[0], "gain_pad": layout[1]}
        pico.attach(WIDE, count, **options)
        edges = record_edges(pico.wire())
        strip = pico.icled.Strip(2, count, part=WIDE, **options)
        strip.load(data[: 3 * count])
        strip.show()
        pico.advance(pause)
        strip.show()
        return edges, strip.busy

    assert observe(False, runtime, clock, scenario) == observe(True, runtime, clock, scenario)


@settings(max_examples=10)
@given(
    clock=CLOCKS,
    data=st.binary(min_size=9, max_size=9),
    error=st.floats(-0.2, 0.2),
    wiring=st.sampled_from([{"sense": 2}, {"direction": 3}, {"sense": 4}]),
    glitches=st.lists(st.tuples(st.floats(0, 4e5), st.floats(100, 9e4)), max_size=2),
)
def test_24_bit_frames_and_answers(runtime, clock, data, error, wiring, glitches):
    def scenario(pico):
        leds = pico.attach(SMART, 3, clock_error=error, **wiring)
        leds.alter_answer = lambda pulses: pulses.extend(glitches)
        edges = record_edges(pico.wire())
        strip = pico.icled.Strip(2, 3, **wiring)
        strip.load(data)
        strip.show()
        words = list(strip._own_functions().hear())
        with contextlib.suppress(pico.icled.LineError):
            words.append(strip.probe().milliamps)
        return edges, words

    assert observe(False, runtime, clock, scenario) == observe(True, runtime, clock, scenario)


@pytest.mark.parametrize("opcode", [0x2080, 0xA041, 0x80A0, 0x60A5], ids=hex)
def test_other_opcodes_are_left_to_the_exact_emulator(opcode):
    assert not QuickEngine.can_run(Program((opcode,), 0, 0, False))
