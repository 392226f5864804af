"""Waveforms, always from the exact emulator and the divider that the port programmed."""

import shutil
from itertools import pairwise

import pytest

from icled_host.dev import generate
from icled_host.resources import FIRMWARE
from support import LAYOUTS, ROOT, SMART, WIDE, record_edges, shown

PATTERN = [(0xFF, 0x00, 0xA5), (0x5A, 0x0F, 0xF0), (0x80, 0x01, 0x7E)]


def pulses(edges):
    """Each pulse's high, and the low after it."""
    times = [time for time, _ in edges] + [float("inf")]
    lengths = [later - earlier for earlier, later in pairwise(times)]
    return list(zip(lengths[::2], lengths[1::2], strict=True))


def two_frames(pico, part, model=None, **options):
    leds = pico.attach(part, 3, **(model or {}))
    strip = pico.icled.Strip(2, 3, part=part, background=True, **options)
    strip.wait()
    edges = record_edges(pico.wire())
    strip[:] = PATTERN
    strip.show()
    shown(strip)
    return leds, pulses(edges)


@pytest.mark.parametrize("megahertz", [48, 125, 133, 150, 200])
@pytest.mark.parametrize(
    ("part", "short", "long", "bits", "reset"),
    [(SMART, 300, 900, 72, 250e3), ("WS2812B", 300, 900, 72, 280e3), (WIDE, 240, 480, 159, 80e3)],
)
def test_pulses_are_within_one_clock(make_pico, runtime, megahertz, part, short, long, bits, reset):
    pico = make_pico(runtime, exact=True)
    pico.chip.set_hz(megahertz * 10**6)
    _, seen = two_frames(pico, part)
    clock = 1000 / megahertz + 1e-6
    assert len(seen) == 2 * bits
    for index, (high, low) in enumerate(seen):
        nominal = (long, short) if high > (short + long) / 2 else (short, long)
        assert abs(high - nominal[0]) <= clock
        if index % bits < bits - 1:
            assert abs(low - nominal[1]) <= clock
    assert reset < seen[bits - 1][1] < 1.25 * reset


@pytest.mark.parametrize("megahertz", [125, 133, 150, 200])
def test_the_slow_rate_is_at_most_1_3_mbit(make_pico, runtime, megahertz):
    pico = make_pico(runtime, exact=True)
    pico.chip.set_hz(megahertz * 10**6)
    _, seen = two_frames(pico, WIDE, slow=True)
    assert 1.29 < 158e3 / sum(high + low for high, low in seen[:158]) <= 1.3


@pytest.mark.parametrize(("position", "pad"), LAYOUTS)
def test_a_48_bit_frame_has_exactly_its_layouts_bits(make_pico, position, pad):
    layout = {"gain_position": position, "gain_pad": pad}
    _, seen = two_frames(make_pico(exact=True), WIDE, layout, **layout)
    gain = {None: "010000100001000", "leading": "0010000100001000", "trailing": "0100001000010000"}
    leds = ["".join(f"{257 * value:016b}" for value in color) for color in PATTERN]
    expected = {
        "after": "".join(leds) + gain[pad],
        "before": gain[pad] + "".join(leds),
        "each": "".join(led + gain[pad] for led in leds),
        "none": "".join(leds),
    }[position]
    assert "".join("01"[high > 360] for high, _ in seen) == 2 * expected


def test_advanced_mode_signals_are_nominal(make_pico, runtime):
    pico = make_pico(runtime, exact=True)
    pico.attach(SMART, 1)
    edges = record_edges(pico.wire())
    pico.icled.Strip(2, sense=2).set_gain(1, 2, 3)
    pico.settle()
    wake, command, *rest = [(high / 1000, low / 1000) for high, low in pulses(edges)]
    assert wake[0] < 1
    assert wake[1] > 1000
    assert command == pytest.approx((40, 10), abs=0.3)
    th20, th50, _answer, setup = rest[8:12]
    assert (*th20, th50[0], setup[0]) == pytest.approx((20, 10, 50, 20), abs=0.01)
    assert setup[1] > 250


def test_the_pin_is_released_1_to_2_us_after_a_request(make_pico, runtime):
    pico = make_pico(runtime, exact=True)
    pico.attach(SMART, 1)
    wire, changes = pico.wire(), []
    bus = pico.icled.Bus(2, sense=2)
    drive = wire.drive
    wire.drive = lambda time, pin, level: (changes.append((time, level)), drive(time, pin, level))
    assert (bus.set_id(1), bus.check_id(1), len(bus.strip(1))) == (True, True, 1)
    releases = [(a[1], b[0] - a[0]) for a, b in pairwise(changes) if b[1] is None]
    assert [level for level, _ in releases] == [False] * 4  # the fourth reads the fixed ID
    assert all(1000 <= delay <= 2200 for _, delay in releases)  # a final 0 bit adds 0.6 us


def test_a_clock_change_between_frames_is_followed(pico):
    leds = pico.attach(WIDE, 3)
    strip = pico.icled.Strip(2, 3, part=WIDE)
    for megahertz in (200, 48, 133):
        pico.chip.set_hz(megahertz * 10**6)
        strip.fill(megahertz)
        shown(strip)
        assert leds.colors == [(0, 0, 257 * megahertz)] * 3


def test_wait_repeats_a_frame_that_a_clock_change_spoiled(pico):
    leds = pico.attach(SMART, 50)
    strip = pico.icled.Strip(2, 50, background=True)
    strip.wait()
    strip.fill(0x123456)
    strip.show()
    pico.chip.set_hz(48_000_000)
    pico.advance(0.01)
    assert pico.violations
    pico.wire().violations.clear()
    strip.wait()
    assert leds.colors == [(0x12, 0x34, 0x56)] * 50


@pytest.mark.parametrize(("megahertz", "slow"), [(18, False), (48, True)])
def test_a_clock_that_cannot_time_the_leds_is_refused(pico, megahertz, slow):
    leds = pico.attach(WIDE, 1)
    strip = pico.icled.Strip(2, 1, part=WIDE, slow=slow)
    strip.wait()
    pico.chip.set_hz(megahertz * 10**6)
    for attempt in (strip.show, lambda: pico.icled.Strip(3, 1, part=WIDE, slow=slow)):
        with pytest.raises(ValueError, match=f"clock of {megahertz}000000 Hz"):
            attempt()
    pico.settle()
    assert leds.frames == 0
    pico.chip.set_hz(125_000_000)
    shown(strip)
    assert leds.frames == 1


def with_changed_firmware(pico, folder, name, text):
    shutil.copytree(FIRMWARE / "icled", folder / "icled")
    (folder / "icled" / name).write_text(text)
    pico.interpreter.path[:] = [folder]


@pytest.mark.parametrize(
    ("name", "part", "good", "bad"),
    [("family24.pio", SMART, "side 1 [5]", "side 1 [2]"), ("family48.pio", WIDE, "[1]", "[2]")],
)
def test_the_models_catch_a_broken_delay(make_pico, tmp_path, name, part, good, bad):
    pio = shutil.copytree(ROOT / "pio", tmp_path / "pio")
    (pio / name).write_text((pio / name).read_text().replace(good, bad))
    pico = make_pico(exact=True)
    with_changed_firmware(pico, tmp_path, "_protocol/frames.py", generate.frames_module(pio))
    two_frames(pico, part)
    assert "out of range" in pico.violations[0].message
    pico.wire().violations.clear()


def test_the_models_catch_a_broken_colour_order(make_pico, tmp_path):
    pico = make_pico()
    source = (FIRMWARE / "icled/_protocol/parts.py").read_text()
    with_changed_firmware(pico, tmp_path, "_protocol/parts.py", source.replace('"GRB"', '"RGB"'))
    assert two_frames(pico, SMART)[0].colors == [(g, r, b) for r, g, b in PATTERN]
