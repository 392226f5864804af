"""What a subclass overrides changes that method, and no other."""

import sys

import pytest

from support import SMART, WIDE, feeds, interface

RED = (9, 0, 0)


def test_a_strip_mounted_backwards(make_pico, runtime):
    pico = make_pico(runtime)
    leds = pico.attach(SMART, 3)

    class Backwards(pico.icled.Strip):
        def __setitem__(self, index, color):
            super().__setitem__(len(self) - 1 - index, color)

    strip = Backwards(2, 3)
    strip.fill(RED)
    strip[0] = 5
    strip.show()
    strip.wait()
    assert leds.colors == [RED, RED, (0, 0, 5)]


def overriding_everything(base):
    def refuse(*_):
        raise AssertionError("an overridden method was called")

    names = [name for name in dir(base) if not name.startswith("_") and name != "ORDER"]
    names += {"__len__", "__iter__", "__getitem__", "__setitem__"} & set(dir(base))
    overrides = {
        name: property(refuse, refuse) if isinstance(getattr(base, name), property) else refuse
        for name in names
        if callable(getattr(base, name)) or isinstance(getattr(base, name), property)
    }
    return type("Hostile", (base,), overrides)


@pytest.mark.parametrize("auto_write", [False, True])
@pytest.mark.parametrize("part", [SMART, WIDE])
def test_no_strip_method_calls_an_overridden_one(make_pico, runtime, part, auto_write):
    pico = make_pico(runtime)
    leds = pico.attach(part, 3)
    base = pico.icled.Strip
    with overriding_everything(base)(2, 3, part=part, auto_write=auto_write) as strip:
        base.rainbow(strip)
        base.load(strip, bytes(9))
        base.rotate(strip)
        base.fade(strip, 0.5)
        base.set_current(strip, 7, 7, 7)
        base.fill(strip, RED)
        base.__setitem__(strip, slice(1, 2), [RED])
        base.brightness.fset(strip, 1)
        assert list(base.__iter__(strip)) == base.__getitem__(strip, slice(None)) == [RED] * 3
        assert base.estimate_milliamps(strip) > 0
        base.show(strip)
        base.write(strip)
    assert leds.colors == [(9 * leds.full_scale // 255, 0, 0)] * 3


def test_no_bus_method_calls_an_overridden_one(make_pico, runtime):
    pico = make_pico(runtime)
    leds = pico.attach(SMART, 2)
    base = pico.icled.Bus
    with overriding_everything(base)(2, sense=2) as bus:
        base.discover(bus)[0].fill(RED)
        base.show(bus)
    assert leds.colors == [RED] * 2


def watched(base, taken):
    """A hostile subclass, which notes what other rooms than its own take from it."""

    def take(self, name):
        caller = sys._getframe(1)
        is_own = caller.f_locals.get("self") is self or "python/" in caller.f_code.co_filename
        if "firmware/icled/" in caller.f_code.co_filename and not is_own:
            taken.add(name)
        return object.__getattribute__(self, name)

    extras = {"__getattribute__": take, "load565": None}
    return type("Watched", (overriding_everything(base),), extras)


@pytest.mark.parametrize("shape", ["strip", "view", "matrix", "matrix on a view"])
def test_views_effects_and_feeds_use_the_private_interface_alone(make_pico, runtime, shape):
    pico, taken = make_pico(runtime), set()
    chain, icled = pico.attach(SMART, 4), pico.icled
    leds = watched(icled.Strip, taken)(2, 4, auto_write=True, max_milliamps=200)
    if "view" in shape:
        leds = watched(icled.View, taken)(leds)
    if "matrix" in shape:
        leds = watched(icled.Matrix, taken)(leds, 2, 2)
    effects = icled.effects
    effects.Field(leds).paint(effects.Palette([(8, 0, 0)]))
    effects.Field(leds).paint(effects.Palette([(4, 0, 0)]), amount=0.5)
    effects.blend(leds, (0, 0, 8), 0.5)
    effects.blur(leds, 1)
    pico.settle()
    assert chain.colors == [(3, 0, 4)] * 4
    for fed in (leds, [leds]):
        pool = feeds.Pool()
        receiver = icled.feed.DDP(fed, pool=pool)
        pool.arrive(feeds.ddp(bytes(RED * 4)))
        assert receiver.poll()
        pico.advance(1.1)
        assert not receiver.poll()  # it refreshes the LEDs, and shows them again
    pico.settle()
    assert chain.colors == [RED] * 4
    assert (
        {"_store_picture", "_outlet"}
        <= taken
        <= interface() | {"_table", "_picture", "_senders", "__class__"}
    )
