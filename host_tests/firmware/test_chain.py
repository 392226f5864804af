"""Feedback, setup and sleep on one strip."""

import pytest

from support import SMART, WIDE, record_edges, shown

DEFAULT_WORD = 0xDF1F1F


@pytest.mark.parametrize("clock_error", [-0.2, 0.2])
@pytest.mark.parametrize("count", [1, 2, 300])
@pytest.mark.parametrize("milliamps", [5, 12, 20])
def test_probe_is_exact(pico, count, milliamps, clock_error):
    leds = pico.attach(SMART, count, clock_error=clock_error)
    leds.rated_ma = [milliamps] * count
    found = pico.icled.Strip(2, 1, sense=2).probe()
    assert (found.count, found.milliamps) == (count, (milliamps,) * count)


@pytest.mark.parametrize("clock_error", [-0.2, 0.2])
def test_3000_leds_count_themselves(make_pico, runtime, clock_error):
    pico = make_pico(runtime)
    pico.chip.call_ns = 100_000
    leds = pico.attach(SMART, 3000, clock_error=clock_error)
    strip = pico.icled.Strip(2, sense=2)
    assert (len(strip), strip.probe().milliamps) == (3000, (12,) * 3000)
    assert strip.fixed_id() == leds.fixed_id


def test_a_mixed_chain(pico):
    leds = pico.attach(SMART, 4)
    leds.rated_ma = [12, 5, 20, 5]
    found = pico.icled.Strip(2, 4, sense=2).probe()
    assert (found.milliamps, repr(found)) == (
        (12, 5, 20, 5),
        f"<4 LEDs of 5/12/20 mA, driven as {SMART} on GPIO2>",
    )


@pytest.mark.parametrize("part", [SMART, "N0M59S12ICSV"])
def test_probing_300_leds_takes_at_most_1_3_times_the_wire(pico, part):
    pico.attach(part, 300)
    strip = pico.icled.Strip(2, 300, part=part, sense=2)
    strip.wait()
    start = pico.seconds
    assert strip.probe().count == 300
    assert pico.seconds - start <= 1.3 * 0.0245


@pytest.mark.parametrize("clock_error", [-0.2, 0, 0.2])
@pytest.mark.parametrize("widths", [(8e3, 32e3), (10e3, 40e3)])
def test_fixed_id_covers_the_chain_and_keeps_the_setup(pico, widths, clock_error):
    leds = pico.attach(SMART, 70, clock_error=clock_error)
    leds.id_bit_widths = widths
    strip = pico.icled.Strip(2, 5, sense=2)
    strip.set_gain(1, 2, 3, index=2)
    strip.configure(pwm_hz=2500)
    strip.wait()
    words = list(leds.setup_words)
    assert strip.fixed_id() == leds.fixed_id
    strip.wait()
    assert leds.setup_words == words


def test_each_setting_keeps_the_others(pico):
    leds = pico.attach(SMART, 3)
    strip = pico.icled.Strip(2, 3, sense=2)
    strip.set_gain(1, 2, 3)
    strip.configure(pwm_hz=10000, pwm_sync=True)
    strip.set_gain(31, 0, 16, index=-1)
    strip.configure(immediate=True)
    strip.wait()
    assert leds.setup_words == [0x828143, 0x828143, 0x809F50]
    strip.configure(pwm_sync=False)
    strip.wait()
    assert (leds.setup_words[0], leds.frames) == (0x828103, 0)


@pytest.mark.parametrize("part", [SMART, "N0M59S10IC", "N0M59S12ICSV", "ARGB_GEN2"])
def test_each_parts_rates_and_currents(pico, part):
    leds = pico.attach(part, 2)
    strip = pico.icled.Strip(2, 2, part=part)
    for hz in leds.sheet.pwm_hz:
        strip.configure(pwm_hz=hz)
        strip.wait()
        assert leds.pwm_hz == [hz] * 2
    full = leds.sheet.channel_ma
    got = strip.set_current(full, 0.75 * full + 0.01, full / 2, index=1)
    strip.wait()
    assert got == pytest.approx(leds.channel_milliamps(1))
    assert leds.gains == [(31, 31, 31), (31, 16, 0)]


def test_bad_setup_is_refused_before_anything_is_sent(pico):
    pico.attach("N0M59S12ICSV", 2)
    strip = pico.icled.Strip(2, 2, part="N0M59S12ICSV")
    edges = record_edges(pico.wire())
    for attempt, error, text in [
        (lambda: strip.set_gain(0, 0, 32), ValueError, "0 to 31"),
        (lambda: strip.set_gain(0, 0.5, 0), TypeError, "0 to 31"),
        (lambda: strip.set_gain(0, 0, 0, index=2), IndexError, "-2 to 1"),
        (lambda: strip.set_current(5, 5, 5.1), ValueError, "2.5 to 5"),
        (lambda: strip.set_current(2, 5, 5), ValueError, "2.5 to 5"),
        (lambda: strip.configure(pwm_hz=20000), ValueError, "1250 or 2500 or 5000 or 10000"),
        (lambda: strip.configure(pwm_hz=1250, pwm_sync="no"), ValueError, "False or True"),
    ]:
        with pytest.raises(error, match=text):
            attempt()
    pico.settle()
    assert edges == []


@pytest.mark.parametrize(
    ("part", "method", "ability"),
    [
        ("WS2812B", "probe", "feedback"),
        (WIDE, "fixed_id", "feedback"),
        (WIDE, "configure", "setup"),
        ("N0M59S10IC", "sleep", "sleep"),
        ("ARGB_GEN2", "wake", "sleep"),
    ],
)
def test_a_missing_ability_is_refused_by_name(pico, part, method, ability):
    with pytest.raises(pico.icled.UnsupportedError, match=f"{part} has no {ability}"):
        getattr(pico.icled.Strip(2, 1, part=part), method)()


def test_sleep_keeps_the_first_leds_lit(pico):
    leds = pico.attach(SMART, 4)
    strip = pico.icled.Strip(2, 4, brightness=0.5)
    strip.fill((0, 0, 0xB4))
    shown(strip)
    assert not any(leds.asleep)  # though the frame ended in the sleep byte
    strip.sleep(keep=1)
    assert leds.asleep == [False, True, True, True]
    assert leds.colors == [(0, 0, 0x5A)] + [(0, 0, 0)] * 3
    start = pico.seconds
    strip.wake()
    assert (any(leds.asleep), pico.seconds - start >= 0.001) == (False, True)
    with pytest.raises(ValueError, match="0 to 4"):
        strip.sleep(5)


@pytest.mark.parametrize("layout", [{}, {"gain_position": "each"}], ids=str)
def test_48_bit_leds_sleep_by_a_black_frame(pico, layout):
    leds = pico.attach(WIDE, 3, **layout)
    strip = pico.icled.Strip(2, 3, part=WIDE, **layout)
    strip.fill(1)
    strip.set_gain(1, 2, 3)
    strip.sleep(keep=1)
    assert (leds.asleep, leds.colors[0]) == ([False, True, True], (0, 0, 257))
    strip.sleep()
    strip.wake()
    assert leds.milliamps == pytest.approx(3 * 0.005)
    shown(strip)
    assert (leds.colors, leds.gains) == ([(0, 0, 257)] * 3, [(1, 2, 3)] * 3)
    with pytest.raises(ValueError, match="0 to 3"):
        strip.sleep(4)


@pytest.mark.parametrize("method", ["show", "probe", "fixed_id", "configure", "sleep"])
def test_any_operation_wakes_first(pico, method):
    leds = pico.attach(SMART, 2)
    strip = pico.icled.Strip(2, 2, sense=2)
    strip.sleep()
    getattr(strip, method)()
    strip.wait()
    assert leds.asleep == [method == "sleep"] * 2
    assert leds.ready_at > 0


@pytest.mark.parametrize(("count", "fixed_id"), [(1, 0), (1, 1), (5, 0b10110), (40, 0), (40, -1)])
def test_a_restart_finds_leds_asleep_with_an_id_and_in_id_mode(pico, count, fixed_id):
    leds = pico.attach(SMART, count, fixed_id=fixed_id)
    bus = pico.icled.Bus(2, sense=2)
    bus.discover()[0].sleep()
    leds.setup_words = [DEFAULT_WORD | 0x2000] * count
    pico.restart()
    strip = pico.icled.Strip(2, count, sense=2)
    strip.fill(0x010203)
    shown(strip)
    assert leds.colors == [(1, 2, 3)] * count
    assert strip.probe().milliamps == (12,) * count


def test_a_count_never_makes_the_leds_answer(pico):
    leds = pico.attach(SMART, 2)
    answers = []
    leds.alter_answer = answers.append
    strip = pico.icled.Strip(2, 2, sense=2)
    strip.set_gain(1, 1, 1)
    strip.sleep()
    shown(strip)
    assert (answers, leds.frames) == ([], 2)
