"""Every call that sends returns with its line at rest, unless the background was asked for."""

from types import SimpleNamespace

import pytest

from support import SMART, WIDE
from support.feeds import Pool, ddp

FRAME_SECONDS = 300 * 24 * 1.2e-6 + 250e-6


def automatically(leds, change):
    leds.auto_write = True
    change(leds)


CALLS = {
    "show": lambda r: r.strip.show(),
    "write": lambda r: r.strip.write(),
    "a store": lambda r: automatically(r.strip, lambda s: s.__setitem__(0, 1)),
    "brightness": lambda r: automatically(r.strip, lambda s: setattr(s, "brightness", 0.5)),
    "an effect": lambda r: automatically(r.strip, lambda s: r.icled.effects.blend(s, 0, 0.5)),
    "set_gain": lambda r: r.strip.set_gain(1, 2, 3),
    "set_current": lambda r: r.fan.set_current(7, 7, 7),
    "configure": lambda r: r.strip.configure(pwm_hz=2500),
    "refresh": lambda r: (r.strip.set_gain(1, 2, 3), r.strip.wait(), r.strip.refresh()),
    "fixed_id": lambda r: r.strip.fixed_id(),
    "a 48-bit gain": lambda r: automatically(r.wide, lambda s: s.set_gain(1, 2, 3)),
    "a bus": lambda r: r.bus.show(),
    "a bus's strip": lambda r: r.fan.show(),
    "a broadcast": lambda r: r.bus.strip(0).show(),
    "plain LEDs": lambda r: r.bus.plain(20).show(),
    "a bus's budget": lambda r: setattr(r.bus, "max_milliamps", 50),
    "a budget of a bus's strip": lambda r: setattr(r.fan, "max_milliamps", 50),
    "select": lambda r: r.bus.select(1),
    "clean_id": lambda r: r.bus.clean_id(),
    "a view": lambda r: r.view.show(),
    "a view's fill": lambda r: automatically(r.view, lambda v: v.fill(1)),
    "a matrix": lambda r: r.icled.Matrix(r.view, 6, 10).show(),
    "a shared budget": lambda r: setattr(r.view, "max_milliamps", 99),
    "a view under one": lambda r: (setattr(r.view, "max_milliamps", 9999), r.view.show()),
}


def rig(pico, **options):
    """Three lines, all white, and one view of them."""
    icled = pico.icled
    for part, pin in (SMART, 2), (WIDE, 3), (SMART, 4):
        pico.attach(part, 20, pin)
    strip, wide = icled.Strip(2, 20, sense=2, **options), icled.Strip(3, 20, part=WIDE, **options)
    bus = icled.Bus(4, sense=4, **options)
    [fan] = bus.discover()
    view = icled.View([strip, wide, fan])
    view.fill("white")
    view.show()
    view.wait()
    return SimpleNamespace(icled=icled, strip=strip, wide=wide, bus=bus, fan=fan, view=view)


@pytest.mark.parametrize("background", [False, True])
@pytest.mark.parametrize("name", CALLS)
def test_a_call_leaves_its_lines_busy_only_in_the_background(make_pico, runtime, name, background):
    pico = make_pico(runtime)
    CALLS[name](rig(pico, **{"background": True} if background else {}))
    assert pico.chip.sending == background


@pytest.mark.parametrize("part", [SMART, WIDE, "WS2812B"])
def test_opening_leaves_the_line_at_rest(pico, part):
    strip = pico.icled.Strip(2, 9, part=part)
    assert (strip.background, pico.chip.sending) == (False, False)


@pytest.mark.parametrize("budget", [None, 2000])
def test_four_pins_take_as_long_as_one_and_little_more_than_the_wire(make_pico, runtime, budget):
    pico = make_pico(runtime)
    models = [pico.attach(SMART, 300, pin) for pin in range(2, 6)]
    strips = [pico.icled.Strip(pin, 300) for pin in range(2, 6)]
    view = pico.icled.View(strips)
    view.max_milliamps = budget
    before = models[0].frames
    for leds, most in (strips[0], 1.05), (view, 1.2):  # the simulator charges for loops, too
        pico.chip._owed, start = 0, pico.seconds
        leds.show()
        assert 1 < (pico.seconds - start) / FRAME_SECONDS < most
    assert [leds.frames - before for leds in models] == [2, 1, 1, 1]


def test_the_property_goes_through_views_and_belongs_to_a_whole_bus(pico):
    r = rig(pico)
    matrix, everything = r.icled.Matrix(r.view, 6, 10), (r.strip, r.wide, r.bus, r.fan, r.view)
    matrix.background = True
    assert [leds.background for leds in (*everything, matrix, r.bus.strip(0))] == [True] * 7
    r.fan.background = r.strip.background = False
    assert [leds.background for leds in everything] == [False, True, False, False, False]
    r.wide.show()
    r.wide.background = False  # from here on, nothing is on its way
    assert not pico.chip.sending


def test_a_view_waits_only_for_the_strips_that_want_it(make_pico, runtime):
    icled = make_pico(runtime).icled
    strips = [icled.Strip(2, 300, background=True), icled.Strip(3, 30)]
    icled.View(strips).show()
    assert [strip.busy for strip in strips] == [True, False]


def test_a_bad_value_or_a_closed_strip_changes_nothing(pico):
    r = rig(pico)
    for leds in (r.strip, r.bus, r.view):
        with pytest.raises(ValueError, match="background must be False or True"):
            leds.background = "black"
    for open_it in (lambda **o: r.icled.Strip(2, 1, **o), lambda **o: r.icled.Bus(4, sense=4, **o)):
        with pytest.raises(ValueError, match="background must be"):
            open_it(background=(0, 0, 0))
    r.view.show()
    r.fan.deinit()
    for leds in (r.fan, r.view):
        with pytest.raises(ValueError, match="closed"):
            leds.background = True
    assert [leds.background for leds in (r.strip, r.wide, r.bus)] == [False] * 3


def test_a_view_waits_for_its_other_pins_before_it_raises(pico):
    r = rig(pico)
    r.strip.deinit()
    with pytest.raises(ValueError, match="deinit"):
        r.view.show()
    assert ([leds.frames for leds in pico.strips], pico.chip.sending) == ([1, 2, 2], False)


@pytest.mark.parametrize("background", [False, True])
@pytest.mark.parametrize("name", ["strip", "wide", "bus", "fan", "view", "beside plain LEDs"])
def test_show_async_lets_other_tasks_run_until_then(make_pico, runtime, name, background):
    pico = make_pico(runtime)
    r, asyncio, turns = rig(pico, background=background), pico.load("asyncio"), []
    if not hasattr(r, name):
        r.bus.plain(20)

    async def watch():
        while True:
            turns.append(pico.chip.sending)
            await asyncio.sleep(0)

    async def main():
        task = asyncio.create_task(watch())
        await getattr(r, name, r.fan).show_async()
        task.cancel()
        return pico.chip.sending

    assert asyncio.run(main()) == background
    assert background or sum(turns) > 3


def test_another_task_may_close_a_strip_whose_frame_is_awaited(make_pico, runtime):
    pico = make_pico(runtime)
    leds, strip = pico.attach(SMART, 300), pico.icled.Strip(2, 300)
    asyncio = pico.load("asyncio")

    async def main():
        task = asyncio.create_task(strip.show_async())
        await asyncio.sleep(0.003)
        strip.deinit()
        await task

    asyncio.run(main())
    assert leds.frames == 1


@pytest.mark.parametrize("then", ["show", "sleep", "deinit"])
def test_a_button_darkens_the_leds_while_the_main_code_waits(make_pico, then):
    pico = make_pico()
    leds, strip, seen = pico.attach(SMART, 300), pico.icled.Strip(2, 300), []

    def pressed():
        strip.fill(0)
        strip.show()
        getattr(strip, then)()
        seen.extend([pico.chip.sending, set(leds._colors)])

    strip.fill(9)
    pico.chip.at(pico.chip.now + 4e6, pressed)
    strip.show()
    assert seen == [False, {(0, 0, 0)}]


def test_ctrl_c_in_the_wait_spoils_no_frame_and_no_later_wait(make_pico, runtime):
    pico = make_pico(runtime)
    leds, strip = pico.attach(SMART, 300), pico.icled.Strip(2, 300)

    def press():
        raise KeyboardInterrupt

    pico.chip.at(pico.chip.now + 4e6, press)
    with pytest.raises(KeyboardInterrupt):
        strip.show()
    strip.fill(3)
    strip.show()
    assert (pico.chip.sending, leds.frames, set(leds.colors)) == (False, 2, {(0, 0, 3)})


def test_a_thousand_frames_each_arrive_before_the_next(make_pico, runtime):
    pico = make_pico(runtime)
    leds, strip = pico.attach(WIDE, 2), pico.icled.Strip(2, 2, part=WIDE)
    for frame in range(1, 1001):
        strip.show()
        assert leds.frames == frame


@pytest.mark.parametrize("background", [False, True])
@pytest.mark.parametrize("name", ["strip", "bus", "view"])
def test_a_receiver_sends_in_the_background_and_its_deinit_waits(
    make_pico, runtime, name, background
):
    pico = make_pico(runtime)
    r, pool = rig(pico, background=background), Pool()
    r.strip.set_gain(1, 2, 3)
    receiver = r.icled.feed.DDP(getattr(r, name), pool=pool)
    pico.advance(1.1)
    assert (receiver.poll(), pico.chip.sending) == (False, name != "bus")  # a refresh
    pool.arrive(ddp(b"\1\2\3" * 60))
    assert (receiver.poll(), pico.chip.sending) == (True, True)
    receiver.deinit()
    assert (pico.chip.sending, r.view.background) == (False, background)
    r.strip.deinit()
    r.bus.deinit()
    receiver.deinit()
