"""View and Matrix, against plain lists, with the LED models as the judge."""

import itertools
import random
from array import array

import pytest

from support import ON_BOARD, SMART, WIDE, shown
from support.interrupts import called_back_at, cuts

BLACK, RED, BLUE = (0, 0, 0), (255, 0, 0), (0, 0, 255)


class Rig:
    """Strips of several parts and orders. An LED is its strip's number and its index."""

    def __init__(self, pico, chance, depth):
        icled = self.icled = pico.icled
        parts = [WIDE, "SK9814"] if depth == 16 else [SMART, "WS2812B"]
        self.models, self.strips = [], []
        for pin, part in enumerate(parts, 2):
            self.models.append(pico.attach(part, chance.choice([1, 7, 30, 90]), pin=pin))
            self.strips.append(icled.Strip(pin, self.models[-1].count, part=part, depth=depth))
        if depth == 8:
            fans = [pico.attach(SMART, count, pin=5) for count in (5, 12)]
            self.models += fans
            self.strips += sorted(icled.Bus(5, sense=5).discover(), key=len)
        self.colors = {
            (number, index): BLACK
            for number, strip in enumerate(self.strips)
            for index in range(len(strip))
        }
        self.chance, self.depth = chance, depth

    def color(self):
        return tuple(self.chance.randrange(1 << self.depth) for _ in range(3))

    def entries(self, count):
        chance = self.chance
        start, step = chance.randrange(count), chance.choice([1, 1, -1, 2, -3])
        indexes = [*range(start, count), *range(start)]  # across a ring's join
        indexes = indexes[::step][: chance.randint(count // 2 + 1, count)]
        if chance.random() < 0.3:
            chance.shuffle(indexes)
        if chance.random() < 0.4:
            return indexes
        entries = []
        while indexes:
            taken = chance.choice([0, 1, 1, 1, 1, 1, 2, 3])
            group, indexes = tuple(indexes[:taken]), indexes[taken:]
            entries.append(group[0] if taken == 1 else group or None)
        return entries

    def view(self, numbers, levels):
        """Returns a random view, and the LEDs of each of its places."""
        if levels == 0 and len(numbers) == 1:
            strip = self.strips[numbers[0]]
            return strip, [[(numbers[0], index)] for index in range(len(strip))]
        cut = self.chance.randint(1, max(1, len(numbers) - 1))
        halves = [self.view(n, max(0, levels - 1)) for n in (numbers[:cut], numbers[cut:]) if n]
        sources, row = [leds for leds, _ in halves], sum((places for _, places in halves), [])
        if self.chance.random() < 0.3:
            return self.icled.View(sources), row
        entries = self.entries(len(row))
        groups = [() if e is None else e if isinstance(e, tuple) else (e,) for e in entries]
        return self.icled.View(sources, entries), [sum((row[i] for i in g), []) for g in groups]

    def read(self, places):
        return [self.colors[leds[0]] if leds else BLACK for leds in places]

    def write(self, places, colors):
        for leds, color in zip(places, colors, strict=True):
            self.colors.update(dict.fromkeys(leds, color))


def draw_at_random(rig, view, places, twin):
    """The twin is a Strip of the view's length, which says what a whole-strip call must give."""
    chance, count = rig.chance, len(places)
    colors = [rig.color() for _ in places]
    kind = chance.choice(["store", "part", "slice", "slice", "whole", "whole", "whole"])
    if kind == "store":
        index = chance.randrange(-count, count)
        view[index] = colors[0]
        rig.write([places[index]], colors[:1])
    elif kind == "part":
        start = chance.randint(-count, count)
        stop = chance.choice([None, start + 1, chance.randint(-count, count + 2)])
        view.fill(colors[0], start=start, stop=stop)
        rig.write(places[start:stop], colors[:1] * len(places[start:stop]))
    elif kind == "slice":
        start = chance.randrange(count)
        end, step = chance.choice([None, start + 1]), chance.choice([None, 2, -1])
        key = slice(chance.choice([None, start]), end, step)
        view[key] = colors[key]
        rig.write(places[key], colors[key])
    else:
        values = array("BH"[rig.depth // 16], itertools.chain(*colors))
        name, *arguments = chance.choice(
            [
                ("fill", colors[0]),
                ("load", values),
                ("rotate", chance.randint(-9, 9)),
                ("fade", 0.75),
                ("rainbow", 0.25, 2),
                ("gradient", colors[:3], 0.125, True),
            ]
        )
        twin[:] = rig.read(places)
        for leds in (twin, view):
            getattr(leds, name)(*arguments)
        rig.write(places, list(twin))


@pytest.mark.parametrize(("seed", "depth"), [(1, 8), (2, 8), (3, 16)])
def test_random_drawing_on_random_nested_views(pico, sample, seed, depth):
    chance = random.Random(seed)
    rig, calls = Rig(pico, chance, depth), pico.load("saving_call", ON_BOARD)
    everything, numbers = pico.icled.View(rig.strips), list(range(len(rig.strips)))
    for _ in sample(range(200), 10):
        chance.shuffle(numbers)
        view, places = rig.view(numbers[: chance.randint(1, 4)], chance.randint(1, 3))
        twin = pico.icled.Strip(9, len(places), part=WIDE, depth=depth)
        for _ in range(8):
            number, index = chance.choice(list(rig.colors))  # so that mirrored LEDs can differ
            rig.strips[number][index] = rig.colors[number, index] = rig.color()
            draw_at_random(rig, view, places, twin)
            assert list(everything) == list(rig.colors.values())
        expected = rig.read(places)
        assert list(view) == calls.saved(view, len(view)) == view[::-1][::-1] == expected
        shown(view)
        for number in {number for leds in places for number, _ in leds}:
            model = rig.models[number]
            assert model.colors == [rig.colors[number, index] for index in range(model.count)]


@pytest.mark.parametrize("depth", [8, 16])
def test_a_view_refuses_what_a_strip_refuses_in_the_same_words(pico, depth):
    icled = pico.icled
    twin, strip = (icled.Strip(pin, n, part=WIDE, depth=depth) for pin, n in ((2, 4), (3, 9)))
    view = icled.View(strip, [8, None, (1, 2), 0])
    strip.rainbow()
    before = list(strip)
    calls = [
        ("__setitem__", i, bad) for i in range(4) for bad in ((1, 2), (0, 0, -1), 1 << 24, 1.5)
    ]
    calls += [("__setitem__", index, 0) for index in (4, -5, 1 << 40, 0.5, None)]
    calls += [("__getitem__", index) for index in (4, -5, "0")]
    calls += [("__setitem__", slice(0, 2), bad) for bad in ([1], [1, -1], 5)]
    calls += [
        ("fill", None),
        ("fill", -1, {"start": 2, "stop": 2}),
        ("fill", 0, {"start": 0.5}),
        ("load", bytes(5)),
        ("load", [0] * 12),
        ("save", bytes(12)),
    ]
    calls += [
        ("rotate", 0.5),
        ("fade", 2),
        ("rainbow", "a"),
        ("gradient", []),
        ("gradient", [0, -1]),
    ]
    for name, *arguments in calls:
        errors, options = [], arguments.pop() if isinstance(arguments[-1], dict) else {}
        for leds in (twin, view):
            with pytest.raises((TypeError, ValueError, IndexError)) as caught:
                getattr(leds, name)(*arguments, **options)
            errors.append(repr(caught.value))
        assert errors[0] == errors[1]
    assert list(strip) == before


def test_a_view_that_cannot_be_made_names_the_cause(pico):
    pico.attach(SMART, 3, pin=5)
    icled = pico.icled
    strip, wide, closed = (
        icled.Strip(2, 6),
        icled.Strip(3, 6, part=WIDE, depth=16),
        icled.Strip(4, 1),
    )
    closed.deinit()
    bus = icled.Bus(5, sense=5)
    with pytest.raises(ValueError, match="discover"):
        icled.View(bus)
    fan, left = bus.discover()[0], icled.View(strip, range(4))
    for arguments, error, text in [
        ((strip, [0, 6]), IndexError, "from 0 to 5, not 6"),
        ((strip, [0, -1]), IndexError, "gap as None"),
        ((strip, [(1, -2)]), IndexError, "gap as None"),
        ((strip, [1, (2, 1)]), ValueError, "LED 1 of the strip on GPIO2 is used twice"),
        (([left, icled.View(strip, [5, 3])],), ValueError, "LED 3 .* used twice"),
        (([bus, fan],), ValueError, "with ID 1 on GPIO5 is used twice"),
        (([fan, bus.strip(0)],), ValueError, "broadcast"),
        (([strip, wide],), ValueError, "depths 8 and 16"),
        (([strip, closed],), ValueError, "GPIO4 was released"),
        ((strip, []), ValueError, "from 1 to"),
        (([],), ValueError, "at least one strip"),
        ((strip, 3), TypeError, "list or a range"),
        (([strip, 5],), TypeError, "takes a Strip"),
        *[((strip, [bad]), TypeError, "an index is") for bad in (1.0, "1", (), (1, None), True)],
    ]:
        with pytest.raises(error, match=text):
            icled.View(*arguments)


def test_an_odd_count_is_mirrored_around_its_middle(pico):
    strip = pico.icled.Strip(2, 5)
    pico.icled.View(strip, [2, (1, 3), [0, 4]]).gradient([0, 200])
    assert [blue for _, _, blue in strip] == [200, 100, 0, 100, 200]


def test_a_long_view_with_hundreds_of_runs(pico):
    strip = pico.icled.Strip(2, 1600)
    indexes = [row * 5 + x for row in range(319, -1, -1) for x in range(5)]
    view, values = pico.icled.View(strip, indexes), random.Random(1).randbytes(4800)
    view.load(values)
    view[7:9] = [1, 2]
    view.rotate(5)
    expected = list(zip(*[iter(values)] * 3, strict=True))
    expected[7:9] = [(0, 0, 1), (0, 0, 2)]
    stored = list(strip)
    assert [stored[index] for index in indexes] == expected[-5:] + expected[:-5]


def test_a_closed_strip_changes_nothing_and_keeps_no_other_pin_dark(pico):
    leds = pico.attach(SMART, 2, pin=3)
    first, second = pico.icled.Strip(2, 2), pico.icled.Strip(3, 2)
    view = pico.icled.View([first, second], [(2, 0), 1, 3])
    view.fill(BLUE)
    first.deinit()
    for name, *arguments in [
        ("fill", RED),
        ("__setitem__", 0, RED),
        ("__setitem__", slice(1, 3), [RED, RED]),
        ("load", bytes(9)),
        ("rainbow",),
        ("fade", 0.5),
        ("show",),
        ("wait",),
    ]:
        with pytest.raises(ValueError, match="GPIO2 was released"):
            getattr(view, name)(*arguments)
    assert leds.colors == list(second) == [BLUE, BLUE]


def test_a_stuck_pin_keeps_no_other_dark(make_pico, runtime):
    pico = make_pico(runtime)
    leds = pico.attach(SMART, 40, pin=3)
    strips = [pico.icled.Strip(pin, 40) for pin in (2, 3)]
    view = pico.icled.View(strips)
    shown(view)
    strips[0]._line.port.start = strips[0]._line.start = lambda _: False
    view.fill(RED)
    with pytest.raises(pico.icled.LineError, match="GPIO2 did not finish"):
        view.show()
    strips[1].wait()
    assert leds.colors == [RED] * 40


def test_each_pin_is_sent_once_and_all_side_by_side(make_pico, runtime):
    pico = make_pico(runtime)
    models = [pico.attach(SMART, 300, pin=pin) for pin in (2, 3, 4)]
    strips = [pico.icled.Strip(pin, 300, background=True) for pin in (2, 3, 4)]
    halves = [pico.icled.View(strip, range(at, 300, 2)) for at in (0, 1) for strip in strips]
    view = pico.icled.View(halves)
    view.wait()
    start = pico.seconds
    view.show()
    assert view.busy
    view.wait()
    assert (pico.seconds - start < 0.011, view.busy) == (True, False)
    assert [leds.frames for leds in models] == [1, 1, 1]


def fans(pico, **options):
    models = [pico.attach(SMART, count) for count in (4, 5, 6)]
    bus = pico.icled.Bus(2, sense=2, **options)
    return models, bus, sorted(bus.discover(), key=len)


def test_strips_of_a_bus_share_what_the_others_leave_and_the_others_keep_their_frames(pico):
    models, _, strips = fans(pico, max_milliamps=100)
    strips[2].fill((0, 0, 100))
    strips[2].show()
    strips[2].fill(RED)
    view = pico.icled.View(strips[:2])
    view.fill(0xFFFFFF)
    shown(view)
    assert len({*models[0].colors, *models[1].colors}) == 1
    assert models[2].colors == [(0, 0, 100)] * 6
    assert 95 < sum(leds.milliamps for leds in models) <= 100


def test_a_cut_show_keeps_a_bus_within_its_budget(make_pico, runtime, sample):
    pico = make_pico(runtime)
    models, bus, strips = fans(pico, max_milliamps=100)
    view = pico.icled.View(strips[:2])

    def prepare():
        view.fill(0)
        strips[2].fill(100)
        shown(bus)
        view.fill(0xFFFFFF)

    for _ in cuts(lambda all: sample(all, 12), prepare, lambda _: view.show()):
        shown(strips[2])
        assert sum(leds.milliamps for leds in models) <= 100
        shown(view)
        assert 95 < sum(leds.milliamps for leds in models) <= 100


def test_a_show_from_an_interrupt_is_not_lost(make_pico, sample):
    pico = make_pico()
    models, bus, strips = fans(pico)
    view = pico.icled.View(strips[:2])
    for level in sample(range(1, 60), 12):

        def callback(level=level):
            view.fill(level)
            view.show()

        assert called_back_at(level, strips[2].show, callback)
        bus.wait()
        assert {*models[0].colors, *models[1].colors} == {(0, 0, level)}


def test_show_async_sends_one_moment_to_all_pins(make_pico, runtime):
    pico = make_pico(runtime)
    models = [pico.attach(SMART, count, pin=pin) for pin, count in ((2, 1), (3, 300))]
    view = pico.icled.View([pico.icled.Strip(2, 1), pico.icled.Strip(3, 300)])
    asyncio, turns = pico.load("asyncio"), []

    async def main():
        view.show()
        task = asyncio.create_task(view.show_async())
        while not task.done():
            turns.append(len(turns) + 1)
            view.fill(turns[-1])
            await asyncio.sleep(0.001)

    asyncio.run(main())
    view.wait()
    assert len(turns) > 5
    assert models[0].colors[0] == models[1].colors[0] != BLACK


def test_a_view_has_an_auto_write_of_its_own(pico):
    leds = pico.attach(SMART, 4)
    icled = pico.icled
    strip = icled.Strip(2, 4, auto_write=True)
    assert not icled.View([strip, icled.Strip(3, 1)]).auto_write
    view = icled.View(strip)
    matrix = icled.Matrix(view, 2, 2)
    changes = [
        lambda: view.__setitem__(0, RED),
        lambda: view.__setitem__(slice(2), [RED, BLUE]),
        view.rotate,
        lambda: matrix.__setitem__((0, 1), RED),
        lambda: matrix.fill(BLUE),
    ]
    for strips_own, views_own in [(True, True), (True, False), (False, True), (False, False)]:
        strip.auto_write, view.auto_write = strips_own, views_own
        strip.wait()
        before = leds.frames
        for change in changes:
            change()
        strip.wait()
        assert (leds.frames - before, matrix.auto_write) == (len(changes) * views_own, views_own)


def numbered(matrix):
    matrix.load(bytes(place for place in range(matrix.width * matrix.height) for _ in range(3)))


@pytest.mark.parametrize(
    ("options", "first_panel"),
    [
        ({}, [0, 1, 2, 8, 7, 6]),
        ({"serpentine": False, "flip_y": True}, [6, 7, 8, 0, 1, 2]),
        ({"columns": True, "flip_x": True}, [2, 8, 7, 1, 0, 6]),
    ],
)
def test_tiles_that_are_not_square(pico, options, first_panel):
    strips = [pico.icled.Strip(pin, 18) for pin in (2, 3)]
    matrix = pico.icled.Matrix(pico.icled.View(strips), 6, 6, tiles=(2, 3), **options)
    numbered(matrix)
    corners = [0, 3, 12, 15, 24, 27]
    found = [red for strip in strips for red, _, _ in strip]
    assert found == [corner + place for corner in corners for place in first_panel]
    matrix[4, 5] = (99, 0, 0)
    assert matrix[4, 5] == strips[1][found.index(34) - 18] == (99, 0, 0)


def test_every_second_row_of_panels_is_upside_down(pico):
    icled = pico.icled
    strip = icled.Strip(2, 16)
    panels = [
        icled.Matrix(icled.View(strip, range(at, at + 4)), 2, 2, flip_x=at > 7, flip_y=at > 7)
        for at in (0, 4, 12, 8)
    ]
    numbered(icled.Matrix(icled.View(panels), 4, 4, serpentine=False, tiles=(2, 2)))
    assert [red for red, _, _ in strip] == [0, 1, 5, 4, 2, 3, 7, 6, 15, 14, 10, 11, 13, 12, 8, 9]


def test_a_missing_row(pico):
    strip = pico.icled.Strip(2, 6)
    view = pico.icled.View(strip, [0, 1, 2, None, None, None, 3, 4, 5])
    matrix = pico.icled.Matrix(view, 3, 3, serpentine=False)
    numbered(matrix)
    matrix[1, 1] = RED
    matrix.fade(0.5)
    saved = pico.load("saving_call", ON_BOARD).saved(matrix, 9)
    assert [red for red, _, _ in saved] == [0, 0, 1, 0, 0, 0, 3, 3, 4]


def test_tiles_that_do_not_fit_are_refused(pico):
    strip = pico.icled.Strip(2, 12)
    for arguments, tiles, error, text in [
        ((4, 3), (2, 2), ValueError, "2 x 2 tiles do not divide 4 x 3"),
        ((4, 4), (2, 2), ValueError, "4 x 4 does not fit 12 LEDs"),
        ((4, 3), (0, 1), ValueError, "tiles"),
        ((4, 3), 2, TypeError, "across and down"),
    ]:
        with pytest.raises(error, match=text):
            pico.icled.Matrix(strip, *arguments, tiles=tiles)


@pytest.mark.parametrize("auto_write", [False, True])
@pytest.mark.parametrize(("width", "height"), [(3, 2), (2, 3), (1, 4)])
def test_no_point_outside_a_matrix_or_a_field_reaches_an_led(pico, width, height, auto_write):
    """The strip is longer than the matrix, so a write past its end would be seen."""
    strip = pico.icled.Strip(2, 12, auto_write=auto_write)
    matrix = pico.icled.Matrix(strip, width, height)
    field = pico.icled.effects.Field(matrix)
    around = itertools.product(range(-2, width + 2), range(-2, height + 2))
    outside = [(x, y) for x, y in around if not (0 <= x < width and 0 <= y < height)]
    for point in [*outside, (1 << 15, 0), (0, 1 << 32), (-(1 << 32), 0)]:
        for grid in (matrix, field):
            with pytest.raises(IndexError, match=f"outside {width} x {height}"):
                grid[point] = 9
            with pytest.raises(IndexError):
                grid[point]
    for point in [(0.0, 0), (0, None), (0, 0, 0), ("0", 0)]:
        for grid in (matrix, field):
            with pytest.raises(TypeError, match="two integers"):
                grid[point] = 9
    assert (list(strip), bytes(field.buf)) == ([BLACK] * 12, bytes(width * height))


def test_no_index_outside_a_view_reaches_an_led(pico):
    strip = pico.icled.Strip(2, 9)
    view = pico.icled.View(strip, range(3, 6))
    for index in (3, 4, -4, -5, 1 << 15, 1 << 32, -(1 << 32)):
        with pytest.raises(IndexError):
            view[index] = RED
    assert list(strip) == [BLACK] * 9


@pytest.mark.parametrize("order", ["RGB", "GRB", "BRG"])
@pytest.mark.parametrize("indexes", [[3, 2, 1, 0], [1, 2, 3, 0], [0, 1, 3, 2]], ids=str)
def test_a_view_may_load_from_and_save_to_its_own_strips_buf(make_pico, runtime, order, indexes):
    icled = make_pico(runtime).icled
    for call in ("load", "save"):
        found = []
        for aliased in (False, True):
            strip = icled.Strip(2, 4, order=order)
            strip.load(bytes(range(12)))
            for leds in (icled.View(strip, indexes), icled.Matrix(strip, 2, 2), strip):
                buffer = strip.buf if aliased else bytearray(strip.buf)
                getattr(leds, call)(buffer)
                strip.buf = buffer if call == "save" else strip.buf
            found.append(list(strip))
        assert found[0] == found[1], call


def test_an_led_that_a_tuple_names_twice_counts_once(pico):
    strip = pico.icled.Strip(2, 5)
    view = pico.icled.View(strip, [(at, 4 - at) for at in range(3)])
    nested = pico.icled.View(view, [(0, 1, 0), [2, 2]])
    nested[:] = [RED, BLUE]
    assert list(strip) == [RED, RED, BLUE, RED, RED]


@pytest.mark.parametrize("pico", ["real-micropython"], indirect=True)
@pytest.mark.parametrize(("part", "depth"), [(SMART, 8), (WIDE, 16)])
def test_no_drawing_call_spoils_another_that_it_interrupts(pico, part, depth):
    tries, spoilt = pico.load("callback_call").spoilt(part, depth, 0, 1)
    assert (tries > 5000, list(spoilt)) == (True, [])


def test_a_call_that_fails_inside_another_leaves_its_picture_whole(make_pico, runtime):
    icled = make_pico(runtime).icled
    view = icled.View(icled.Strip(2, 3), [2, 1, 0])

    def colors():
        with pytest.raises(ValueError, match="colour"):
            view[:] = [1, 2, -3]
        view.rainbow()
        yield from (RED, BLUE, RED)

    for _ in range(1000):
        view[:] = colors()
    assert (list(view), view._picture._kept) == ([RED, BLUE, RED], [])


def test_load565_takes_a_buffer_at_an_odd_address(make_pico, runtime):
    icled = make_pico(runtime).icled
    matrix = icled.Matrix(icled.Strip(2, 2), 2, 1)
    matrix.load565(memoryview(bytearray(b"?\x00\xf8\x1f\x00"))[1:])
    assert list(matrix.strip) == [(255, 0, 0), (0, 0, 255)]


@pytest.mark.parametrize("depth", [8, 16])
def test_joined_strips_act_as_the_same_leds_picked_one_by_one(pico, depth):
    """Joining has a table of its own kind. Views of it have to read that, too."""
    rig = Rig(pico, random.Random(3), depth)
    icled, strips = rig.icled, rig.strips[::-1]
    count, color = sum(map(len, strips)), rig.color()
    picture = array("BH"[depth // 16], [at * 7 % 256 for at in range(3 * count)])
    steps = [
        lambda view: view.load(picture),
        lambda view: [view.__setitem__(at, (at % 256, 1, 2)) for at in range(-1, count, 3)],
        lambda view: view.fill(color, start=2, stop=-3),
        lambda view: view.__setitem__(slice(1, None, 2), [color] * (count // 2)),
        lambda view: view.rotate(5),
        lambda view: icled.View(view, range(count - 1, 0, -2)).rainbow(),
        lambda view: view.fade(0.5),
    ]
    results = []
    for view in (icled.View(strips), icled.View(strips, range(count))):
        results.append([])
        for step in steps:
            step(view)
            results[-1].append([led for strip in strips for led in strip])
            assert list(view) == results[-1][-1]
    assert results[0] == results[1]
    with pytest.raises(ValueError, match="used twice"):
        icled.View(strips + strips[:1])


@pytest.mark.parametrize("form", [list, tuple, "bus", "nested"])
def test_a_matrix_joins_a_list_or_a_bus_as_a_view_does(pico, form):
    icled, models = pico.icled, [pico.attach(SMART, 4, pin=5, fixed_id=n) for n in (1, 2)]
    bus = icled.Bus(5, sense=5)
    strips = bus.discover()
    given = {"bus": bus, "nested": [icled.Matrix(strips[0], 4, 1), strips[1:]]}.get(form)
    screen = icled.Matrix(given or form(strips), 4, 2, tiles=(2, 1))
    screen.load(bytes(level for place in range(8) for level in (place, 0, 0)))
    screen.auto_write = True
    screen[3, 1] = 9 << 16
    assert [[led[0] for led in leds.colors] for leds in models] == [[0, 1, 5, 4], [2, 3, 9, 6]]
    assert (len(screen.strip), screen.strip.auto_write, strips[0].auto_write) == (8, True, False)


def test_a_matrix_names_what_is_wrong_with_its_list(pico):
    icled = pico.icled
    strip, wide = icled.Strip(2, 4), icled.Strip(3, 4, part=WIDE, depth=16)
    for given, error, text in [
        (2, TypeError, "takes a Strip, View, Matrix, Bus or list"),
        ([], ValueError, "at least one strip"),
        ([strip], ValueError, "4 x 2 does not fit 4 LEDs"),
        ([strip, strip], ValueError, "used twice"),
        ([strip, wide], ValueError, "depths 8 and 16"),
        (icled.Bus(5, sense=5), ValueError, "discover"),
    ]:
        with pytest.raises(error, match=text):
            icled.Matrix(given, 4, 2)
