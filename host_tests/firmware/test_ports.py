"""Claiming and giving back hardware, on each board and runtime version."""

import contextlib
import random
from dataclasses import replace

import pytest

from icled_host.boards import all_boards, find_board
from support import SMART, WIDE, claimed, shown


def lights(pico, pin, **options):
    leds = pico.attach(SMART, 2, pin, **{k: v for k, v in options.items() if k != "sm"})
    strip = pico.icled.Strip(pin, **{"sense": pin} | options)
    strip.fill(pin + 1)
    shown(strip)
    assert leds.colors == [(0, 0, pin + 1)] * 2
    return strip


def test_strips_share_a_program_and_deinit_gives_all_back(pico):
    strips = [lights(pico, pin) for pin in (2, 3, 4)]
    assert claimed(pico) == (3, 23, 3)
    strips[0].deinit()
    shown(strips[1])
    assert claimed(pico) == (2, 23, 2)
    for strip in strips:
        strip.deinit()
    assert claimed(pico) == (0, 0, 0)
    assert not pico.wire().level
    # CircuitPython cannot both give a pin back and drive it.
    assert pico.wire().output is (False if pico.runtime == "micropython" else None)


def test_both_families_fit_one_pio_block(pico):
    pico.icled.Strip(2, 1)
    pico.icled.Strip(3, 1, part=WIDE)
    assert sorted(block.used.bit_count() for block in pico.chip.blocks) == [0, 32]


def test_deinit_lets_the_last_frame_finish(pico):
    leds = pico.attach(SMART, 50)
    with pico.icled.Strip(2, 50) as strip:
        strip.fill(7)
        strip.show()
    assert leds.colors == [(0, 0, 7)] * 50


def test_a_new_strip_takes_the_pin_over(pico):
    leds = pico.attach(SMART, 30)
    first = pico.icled.Strip(2, 30)
    for level in range(100):
        strip = pico.icled.Strip(2, 30)
        strip[0] = level
        strip.show()
    strip.wait()
    assert (leds.frames, leds.colors[0], claimed(pico)) == (100, (0, 0, 99), (1, 23, 1))
    first.deinit()
    shown(strip)
    with pytest.raises(ValueError, match="taken over"):
        first.show()


def test_running_out_of_state_machines(pico):
    strips = [pico.icled.Strip(pin, 1) for pin in range(8)]
    before = claimed(pico)
    with pytest.raises(RuntimeError, match="no state machine"):
        pico.icled.Strip(8, 1)
    assert claimed(pico) == before
    strips[3].deinit()
    lights(pico, 8)


def test_running_out_of_dma_channels(pico):
    pico.attach(SMART, 1, 3)
    strip = pico.icled.Strip(3, 1, sense=3)
    while channel := pico.chip.claim_channel():
        last = channel
    before = claimed(pico)
    for attempt in (lambda: pico.icled.Strip(2, 1), strip.probe):
        with pytest.raises(RuntimeError, match="no DMA channel"):
            attempt()
    shown(strip)
    assert claimed(pico) == before
    last.claimed = False
    assert strip.probe().count == 1


@pytest.mark.parametrize("microseconds", [100, 333.3, 700.2, 1250])
@pytest.mark.parametrize(
    ("runtime", "version"),
    [("micropython", (1, 23, 0)), ("micropython", (1, 28, 0)), ("circuitpython", (9, 2, 7))],
)
def test_a_soft_reset_in_mid_frame(make_pico, runtime, version, microseconds):
    pico = make_pico(runtime, version=version)
    leds = pico.attach(SMART, 50)
    pico.icled.Strip(3, 1).wait()
    strip = pico.icled.Strip(2, 50)
    strip.wait()
    strip.fill(0xFFFFFF)
    strip.show()
    pico.advance(microseconds / 1e6)
    pico.restart()
    # In the other order, so that the abandoned DMA channel is not the first one claimed.
    other = pico.attach(SMART, 1, 4)
    strip, second = pico.icled.Strip(2, 50), pico.icled.Strip(4, 1)
    strip.wait()
    pico.wire().violations.clear()  # the frame that was cut short
    strip.fill(0x010203)
    shown(strip)
    second.wait()
    assert (leds.colors, other.frames) == ([(1, 2, 3)] * 50, 0)


def test_a_named_state_machine(make_pico):
    pico = make_pico()
    lights(pico, 2, sm=1)
    pico.icled.Strip(2, 2, sm=1)
    assert [m.enabled for m in pico.chip.machines].index(True) == 1
    with pytest.raises(RuntimeError, match="state machine 1 is in use"):
        pico.icled.Strip(3, 2, sm=1)
    with pytest.raises(ValueError, match="0 to 7"):
        pico.icled.Strip(3, 2, sm=8)


def test_other_codes_state_machines_and_programs_are_left_alone(make_pico):
    pico = make_pico()
    pico.load("rp2").StateMachine(3).active(1)
    pico.chip.blocks[1].load(20)
    strip = lights(pico, 2)
    assert [m.enabled for m in pico.chip.machines[:5]] == [False, False, True, True, False]
    strip.deinit()
    assert claimed(pico) == (1, 20, 0)


@pytest.mark.parametrize("background", [False, True])
def test_a_stopped_state_machine_times_out(pico, background):
    leds = pico.attach(SMART, 30)
    strip = pico.icled.Strip(2, 30, background=background)
    strip.wait()
    for machine in pico.chip.machines:
        machine.enable(False)
    start = pico.seconds
    if background:
        strip.show()
    with pytest.raises(pico.icled.LineError, match="did not finish"):
        strip.wait() if background else strip.show()
    assert pico.seconds - start < 0.1
    shown(strip)
    assert leds.frames == 1


def test_pin_objects(pico):
    leds = pico.attach(SMART, 1, 5)
    pin = pico.load("machine").Pin(5) if pico.runtime == "micropython" else pico.load("board").GP5
    shown(pico.icled.Strip(pin, 1))
    assert leds.frames == 1


@pytest.mark.parametrize("name", all_boards())
def test_each_board_fills_its_state_machines_and_guards_its_pins(make_pico, runtime, name):
    board = find_board(name)
    pico = make_pico(runtime, name)
    count = len(pico.chip.machines) - (board.wifi_state_machine is not None)
    for pin in board.pins[:count]:
        lights(pico, pin)
    for pin in set(range(30)) - set(board.pins):
        reason = board.reserved_pins.get(pin)
        text = f"reserves GPIO{pin} for {reason}" if reason else f"has no GPIO{pin}"
        with pytest.raises(ValueError, match=f"{board.title} {text}"):
            pico.icled.Strip(pin, 1)


@pytest.mark.parametrize("version", [(1, 24, 0), (1, 26, 0), (1, 28, 0)])
def test_an_abort_on_an_rp2350_starts_no_other_channel(make_pico, version):
    pico = make_pico(board="pico2", version=version)
    lights(pico, 2)
    strip = lights(pico, 3)
    strip.fixed_id()
    strip.deinit()
    assert [channel.chained_starts for channel in pico.chip.channels] == [0] * 16


def start_wifi(pico):
    pico.load("network").WLAN().active(True)
    return pico.chip.wifi_machine is not None


@pytest.mark.parametrize("version", [(1, 23, 0), (1, 24, 0), (1, 28, 0)])
@pytest.mark.parametrize("first", [{}, {"direction": 4}])
def test_wifi_starts_after_two_unlike_strips(make_pico, version, first):
    pico = make_pico(board="pico_w", version=version)
    strips = [lights(pico, 2, **first), lights(pico, 3, **({} if first else {"direction": 4}))]
    assert start_wifi(pico)
    assert [strip.probe().count for strip in strips] == [2, 2]


@pytest.mark.parametrize(
    ("board", "version"), [("pico_w", (1, 23, 0)), ("pico_w", (1, 28, 0)), ("pico2_w", (1, 28, 0))]
)
def test_wifi_starts_before_or_after_any_strips(make_pico, board, version):
    for seed in range(40):
        chance = random.Random(seed)
        pico = make_pico(board=board, version=version)
        wifi_at, opened = chance.randrange(30), 0
        for step in range(30):
            assert step != wifi_at or start_wifi(pico), seed
            pin = chance.randrange(11)
            options = chance.choice([{}, {}, {"part": WIDE}, {"direction": pin + 11}])
            options |= chance.choice([{}, {}, {"sm": chance.randrange(4, 8)}])
            with contextlib.suppress(RuntimeError):
                strip = pico.icled.Strip(pin, 1, **options)
                opened += 1
                if chance.random() < 0.3:
                    strip.deinit()
        assert opened > 5


def test_an_rp2350_before_1_26_has_two_usable_blocks(make_pico):
    pico = make_pico(board="pico2", version=(1, 24, 0))
    for pin in range(8):
        lights(pico, pin)
    with pytest.raises(RuntimeError, match="no state machine"):
        pico.icled.Strip(9, 1)


RP2350B = replace(find_board("pico2"), title="Big Board", chip="RP2350B", pins=tuple(range(48)))


def test_pins_above_31_get_a_block_of_their_own(make_pico, runtime):
    pico = make_pico(runtime, RP2350B)
    lights(pico, 2)
    high = lights(pico, 40, sense=20)
    lights(pico, 3)
    assert sorted(block.gpio_base for block in pico.chip.blocks) == [0, 0, 16]
    high.deinit()
    with pytest.raises(ValueError, match="GPIO16 and up"):
        pico.icled.Strip(41, 1, sense=4)


def test_pins_above_31_need_micropython_1_27(make_pico):
    with pytest.raises(ValueError, match="GPIO40 needs MicroPython 1.27"):
        make_pico(board=RP2350B, version=(1, 26, 0)).icled.Strip(40, 1)


@pytest.mark.parametrize(
    ("runtime", "version", "platform", "found"),
    [
        ("micropython", (1, 22, 2), "rp2", "version 1.22.2"),
        ("circuitpython", (9, 2, 6), "RP2040", "version 9.2.6"),
        ("micropython", (1, 28, 0), "esp32", "the platform 'esp32'"),
    ],
)
def test_an_unfit_runtime_gets_one_sentence(make_pico, runtime, version, platform, found):
    pico = make_pico(runtime, version=version)
    pico.load("sys").platform = platform
    with pytest.raises(ImportError, match=f"^icled needs an RP2040 .* not {found}$"):
        pico.load("icled")


@pytest.mark.parametrize("wiring", [{"sense": 3}, {"direction": 4}, {"sense": 3, "direction": 4}])
def test_sense_and_direction_pins(pico, wiring):
    strip = lights(pico, 2, **wiring)
    assert strip.fixed_id() == pico.strips[0].fixed_id
    with pytest.raises(ValueError, match="in use by the LEDs on GPIO2"):
        pico.icled.Strip(max(wiring.values()), 1)
    pico.attach(SMART, 3)
    assert sorted(map(len, pico.icled.Bus(2, **wiring).discover())) == [2, 3]


@pytest.mark.parametrize("wiring", [{"sense": 3}, {"direction": 4}])
def test_answers_are_not_heard_without_the_wirings_pin(pico, wiring):
    pico.attach(SMART, 2, **wiring)
    with pytest.raises(pico.icled.LineError, match="no LED answered"):
        pico.icled.Strip(2, sense=2)
    pico.wire().violations.clear()


@pytest.mark.parametrize(
    ("runtime", "name", "level"),
    [
        ("micropython", "NEOPIXEL_POWER", True),
        ("circuitpython", "NEOPIXEL_POWER", True),
        ("circuitpython", "NEOPIXEL_POWER_INVERTED", False),
    ],
)
def test_the_boards_own_led_gets_its_power(make_pico, runtime, name, level):
    board = replace(find_board("pico"), pin_names={"NEOPIXEL": 12, name: 11})
    pico = make_pico(runtime, board)
    pico.icled.Strip(2, 1)
    assert pico.chip.pads.get(11) is None
    for make in (pico.icled.Strip, pico.icled.Strip, pico.icled.neopixel.NeoPixel):
        own = pico.load("board").NEOPIXEL if runtime == "circuitpython" else 12
        pixels = make(own, 1)
        assert pico.chip.pads[11] is level
    if runtime == "circuitpython":
        pixels.deinit()
        pico.icled.Strip(12, 1).deinit()
        pico.load("digitalio").DigitalInOut(getattr(pico.load("board"), name))
        lights(pico, 12)  # a script may switch the power itself
