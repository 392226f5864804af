"""show_async(), beside a task that notes how long it was kept waiting."""

import pytest

from support import SMART, claimed


def run(pico, *coroutines, seconds=0.06):
    """Cancels the coroutines after a time, and returns the longest stall, in seconds."""
    asyncio = pico.load("asyncio")

    async def main():
        tasks = [asyncio.create_task(coroutine) for coroutine in coroutines]
        end, longest = pico.seconds + seconds, 0
        while (before := pico.seconds) < end:
            await asyncio.sleep(0)
            longest = max(longest, pico.seconds - before)
        for task in tasks:
            assert task.cancel(), task.result()
        await asyncio.sleep(0)
        return longest

    return asyncio.run(main())


async def draw(strip, sender=None):
    for level in range(1, 256):
        strip.fill(level)
        await (sender or strip).show_async()


def test_two_drawing_tasks_stall_no_third(make_pico, runtime):
    pico = make_pico(runtime)
    leds = pico.attach(SMART, 300)
    strip = pico.icled.Strip(2, 300)
    assert run(pico, draw(strip), draw(strip)) < 0.001
    strip.wait()
    assert (leds.frames >= 6, len(set(leds.colors)), claimed(pico)) == (True, 1, (1, 23, 1))
    assert run(pico, draw(strip), seconds=0.001) < 0.001


@pytest.mark.parametrize("seconds", [0.03, 0.032])
def test_a_bus_with_plain_leds_serves_every_task_in_turn(make_pico, runtime, seconds):
    pico = make_pico(runtime)
    dumb = pico.attach("WS2812B", 3)
    chains = [pico.attach(SMART, 80) for _ in range(2)]
    bus = pico.icled.Bus(2, sense=2)
    strips = bus.discover()
    plain = bus.plain(3)
    plain.fill(0x010203)
    plain.show()
    assert run(pico, *map(draw, strips), draw(strips[0], bus), seconds=seconds) < 0.001
    bus.wait()
    assert min(leds.frames for leds in chains) >= 3
    assert dumb.colors == [(1, 2, 3)] * 3


def test_a_stopped_line_and_a_closed_strip_raise(make_pico, runtime):
    pico = make_pico(runtime)
    strip = pico.icled.Strip(2, 300)
    strip.show()
    for machine in pico.chip.machines:
        machine.enable(False)
    asyncio = pico.load("asyncio")
    with pytest.raises(pico.icled.LineError, match="did not finish"):
        asyncio.run(strip.show_async())
    strip.deinit()
    with pytest.raises(ValueError, match="deinit"):
        asyncio.run(strip.show_async())
