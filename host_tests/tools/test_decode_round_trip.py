"""What the driver sends and the models answer decodes to what was asked for."""

import random

import pytest

from icled_host.render.waveform import recording
from support import SMART, WIDE
from support.captures import FORMATS, Sampled


@pytest.fixture
def recorded(make_pico, events, tmp_path):
    """Runs operations, and checks their events in the VCD and in samples of it."""

    def run(operate, seed, rates):
        chance, path = random.Random(seed), tmp_path / "line.vcd"
        pico = make_pico(exact=True, seed=seed)
        with recording(pico, path):
            check = operate(pico, chance)
            pico.settle()
            pico.advance(0.001)
        steps = [step.split() for step in path.read_text().partition("$enddef")[2].split("#")[1:]]
        edges = [int(step[0]) for step in steps if step[1:] in (["0!"], ["1!"])]
        lines = [Sampled(edges, mhz, chance.random()) for mhz in rates]
        for data in [path.read_bytes(), *(chance.choice(FORMATS[:3])(line) for line in lines)]:
            check(events(data))

    return run


def paint(strip, chance, digits=2):
    colors = [[chance.getrandbits(4 * digits) for _ in "rgb"] for _ in range(len(strip))]
    strip[:] = colors
    return ["".join(f"{level:0{digits}x}" for level in color) for color in colors]


def ends_with(found, expected):
    pairs = zip(found[-len(expected) :], expected, strict=True)
    assert [{name: event.get(name) for name in wanted} for event, wanted in pairs] == expected


@pytest.mark.parametrize("seed", range(4))
def test_a_24_bit_strip(recorded, seed):
    def operate(pico, chance):
        count = chance.randint(2, 6)
        leds = pico.attach(SMART, count, clock_error=chance.uniform(-0.1, 0.1))
        strip, expected, gains = pico.icled.Strip(2, count, sense=2), [], []
        operations = ["show", "show", "gain", "probe", "sleep", "fixed_id"]
        for operation in chance.sample(operations, len(operations)):
            if operation == "show":
                expected.append({"kind": "frame", "colors": paint(strip, chance)})
                strip.show()
            elif operation == "gain":
                gains += [chance.randrange(32) for _ in "rgb"]
                strip.set_gain(*gains)
            elif operation == "probe":
                strip.probe()
                expected.append({"kind": "feedback", "count": count, "milliamps": [12] * count})
            elif operation == "fixed_id":
                strip.fixed_id()
                expected.append({"kind": "feedback", "fixed_id": f"{leds.fixed_id:0{count}b}"})
            else:
                strip.sleep()
                strip.wake()
                expected += [{"kind": "sleep", "asleep": count}, {"kind": "wake"}]

        def check(found):
            rest = iter(found)  # the driver adds setups, and a count before the fixed ID
            for wanted in expected:
                assert any(wanted.items() <= event.items() for event in rest), wanted
            assert sum(event["kind"] == "frame" for event in found) == 2
            last_setup = [event for event in found if event["kind"] == "setup"][-1]
            assert [word["gain"] for word in last_setup["words"]] == [gains] * count

        return check

    recorded(operate, seed, (4, 5, 8, 12, 24))


@pytest.mark.parametrize("seed", range(3))
def test_a_bus_with_its_discovery(recorded, seed):
    def operate(pico, chance):
        chains = [pico.attach("ARGB_GEN2", count) for count in chance.sample(range(1, 5), 2)]
        bus, expected = pico.icled.Bus(2, sense=2), []
        for strip in bus.discover():
            colors = paint(strip, chance)
            strip.show()
            expected.append({"kind": "specify", "id": strip.id})
            expected.append({"kind": "frame", "id": strip.id, "colors": colors})
        for number in (1, 9):
            bus.check_id(number)
            expected.append({"kind": "check_id", "id": number, "answered": number == 1})
        counts = {(chain.id, chain.count) for chain in chains}
        bus.clean_id(2)
        expected.append({"kind": "clean_id", "id": 2})

        def check(found):
            ends_with(found, expected)
            assert {e["id"] for e in found if e["kind"] == "set_id" and e["answered"]} == {1, 2}
            assert {(e["id"], e["count"]) for e in found if e["kind"] == "feedback"} == counts

        return check

    recorded(operate, seed, (4, 10, 24))


@pytest.mark.parametrize("seed", range(4))
def test_a_48_bit_strip(recorded, seed):
    def operate(pico, chance):
        count, expected = chance.randint(1, 5), []
        pico.attach(WIDE, count)
        strip = pico.icled.Strip(2, count, part=WIDE, depth=16, slow=bool(seed % 2))
        for _ in range(3):
            gain = [chance.randrange(32) for _ in "rgb"]
            strip.set_gain(*gain)
            expected.append({"kind": "frame", "colors16": paint(strip, chance, 4)})
            expected.append({"kind": "gain", "gain": gain})
            strip.show()
        return lambda found: ends_with(found, expected)

    recorded(operate, seed, (8, 12, 16, 24, 100))
