"""Each mode at the amounts 0, 1 and nearly 0, through each call that takes a mode."""

import inspect
import math
from statistics import fmean

import pytest

from support import WIDE

# Multiples of 4, which blur without rounding. Black lies beside light, and sums overflow.
OLD = [0, 0, 0, 240, 120, 8, 0, 252, 4, 0, 0, 200]
TARGET = [255, 100, 0, 30, 200, 8, 77, 1, 255, 160, 9, 199]
REPEATS = 24
SLACK = 0.05  # of a step, for the kernels' fixed point
FIELD_CALLS = {
    "fill": lambda rig, **how: rig.field.fill(rig.values, **how),
    "wave": lambda rig, **how: rig.field.wave(0.1, **how),
    "ramp": lambda rig, **how: rig.field.ramp(0.3, **how),
    "noise": lambda rig, **how: rig.field.noise(0.4, scale=0.7, **how),
    "blur": lambda rig, **how: rig.field.blur(**how),
}
LED_CALLS = {
    "paint": lambda rig, **how: rig.values.paint(rig.palette, **how),
    "blend": lambda rig, **how: rig.effects.blend(rig.strip, rig.color, **how),
    "blur": lambda rig, **how: rig.effects.blur(rig.strip, **how),
}
CALLS = [("field", name) for name in FIELD_CALLS] + [("leds", name) for name in LED_CALLS]


class Rig:
    def __init__(self, pico, depth, on, name):
        self.effects, self._on_field = pico.icled.effects, on == "field"
        self._call = (FIELD_CALLS if self._on_field else LED_CALLS)[name]
        self.strip = pico.icled.Strip(2, 12 if self._on_field else 4, part=WIDE, depth=depth)
        self.field, self.values = self.effects.Field(self.strip), self.effects.Field(self.strip)
        self.values.buf[:] = bytes(TARGET[: len(self.strip)])
        unit = 1 if self._on_field or depth == 8 else 257
        self.full, self.old = 255 * unit, [unit * level for level in OLD]
        self.palette = self.effects.Palette("heat")
        self.color = [unit * level for level in (255, 100, 7)]
        self.adds_up = name in ("blend", "blur")  # these round up in only some calls
        self.new = self.draw(1, "mix")

    def everywhere(self, value):
        field = self.effects.Field(self.strip)
        field.fill(value)
        return field

    def waver(self, amount):
        """The manual lets a blend or blur waver by a step. With 16 bits, a Field's 255 does."""
        return int(self.adds_up and self.full > 255 and isinstance(amount, self.effects.Field))

    def draw(self, amount, mode):
        """Draws over the old picture, and returns the levels."""
        if self._on_field:
            self.field.buf[:] = bytes(self.old)
        else:
            self.strip[:] = list(zip(*[iter(self.old)] * 3, strict=True))
        self._call(self, amount=amount, mode=mode)
        return list(self.field.buf) if self._on_field else [x for rgb in self.strip for x in rgb]

    def exact(self, share, mode):
        rule = {
            "mix": lambda old, new: old + (new - old) * share,
            "add": lambda old, new: min(self.full, old + new * share),
            "max": lambda old, new: max(old, new * share),
        }[mode]
        return list(map(rule, self.old, self.new))


@pytest.fixture(params=CALLS, ids="-".join)
def rig(request, make_pico, runtime, depth):
    return Rig(make_pico(runtime), depth, *request.param)


every_depth = pytest.mark.parametrize("depth", [8, 16])


def test_these_are_all_the_calls_that_take_a_mode(make_pico):
    effects = make_pico().icled.effects
    takers = [
        name
        for owner in (effects.Field, effects)
        for name, found in inspect.getmembers(owner, inspect.isfunction)
        if not name.startswith("_") and (owner is effects.Field or name in effects.__all__)
        if "mode" in inspect.signature(found).parameters
    ]
    assert sorted(takers) == sorted(name for _, name in CALLS)


@every_depth
def test_nothing_and_all_are_exact_every_time(rig):
    assert rig.new != rig.old
    for mode in ("mix", "add", "max"):
        for share, amounts in (0, (0, 0.0, rig.everywhere(0))), (1, (1, 1.0, rig.everywhere(255))):
            for amount in amounts * (4 if rig.adds_up else 1):
                exact = pytest.approx(rig.exact(share, mode), abs=share * rig.waver(amount))
                assert rig.draw(amount, mode) == exact, (mode, amount)


@every_depth
def test_a_tiny_amount_rounds_as_the_manual_says(rig):
    for share, amount in (1e-9, 1e-9), (0.001, 0.001), (0.003, 0.003), (1 / 255, rig.everywhere(1)):
        for mode in ("mix", "add", "max"):
            draws = [rig.draw(amount, mode) for _ in range(REPEATS if rig.adds_up else 2)]
            rows = zip(rig.old, rig.exact(share, mode), zip(*draws, strict=True), strict=True)
            for old, exact, levels in rows:
                case = mode, share, old, exact, levels
                if rig.adds_up and mode != "max":  # a maximum would keep the highest rounding
                    assert max(abs(level - exact) for level in levels) < 1 + SLACK, case
                    assert fmean(levels) == pytest.approx(exact, abs=0.2), case
                    continue
                assert len(set(levels)) == 1, case
                if mode == "mix":
                    ways = (abs(exact - old) * near for near in (0.999, 1.001))
                    steps = {math.copysign(math.ceil(way), exact - old) for way in ways}
                    assert levels[0] - old in steps, case
                else:
                    assert levels[0] == pytest.approx(exact, abs=0.5 + SLACK), case


@every_depth
def test_a_field_of_255_is_all_at_every_rounding_of_a_blend(make_pico, runtime, depth):
    rig = Rig(make_pico(runtime), depth, "leds", "blend")
    whole = rig.everywhere(255)
    for _ in range(400):
        assert rig.draw(whole, "mix") == pytest.approx(rig.new, abs=rig.waver(whole))
