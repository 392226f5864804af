"""sACN's own rules: sources, priorities, sequence numbers and groups."""

import errno

import pytest

from support import SMART
from support.feeds import Groups, Pool, sacn


@pytest.fixture
def pico(make_pico, runtime):
    return make_pico(runtime)


@pytest.fixture
def takes(pico):
    pool = Pool()
    receiver = pico.icled.feed.SACN(pico.icled.Strip(2, 1), pool=pool)
    assert pool.address == ("0.0.0.0", 5568)

    def takes(sequence, **fields):
        pool.arrive(sacn(b"\1\2\3", 1, sequence, **fields))
        return receiver.poll()

    return takes


def test_previews_and_other_start_codes_are_ignored(takes):
    assert [takes(1, options=0x80), takes(2, code=0xDD), takes(3, options=0x20)] == [0, 0, 1]


def test_late_packets_are_ignored_but_a_new_start_is_not(pico, takes):
    assert [takes(number) for number in (250, 250, 231, 5, 255, 6, 242)] == [1, 0, 0, 1, 0, 1, 1]
    pico.advance(2.6)
    assert takes(242)


def test_it_follows_the_highest_priority_while_that_source_lives(pico, takes):
    assert [takes(1), takes(50, source=b"B"), takes(51, source=b"B", priority=101)] == [1, 0, 1]
    pico.advance(2.4)
    assert not takes(2)
    pico.advance(0.2)
    assert [takes(3), takes(4, priority=10), takes(52, source=b"B", priority=11)] == [1, 1, 1]


def test_a_source_that_ends_its_stream_gives_way_at_once(takes):
    assert [takes(1, priority=200), takes(9, source=b"B", options=0x40)] == [1, 0]
    assert [takes(10, source=b"B"), takes(2, priority=200, options=0x40)] == [0, 0]
    assert [takes(11, source=b"B"), takes(3, priority=200, options=0x40)] == [1, 0]


def test_it_joins_each_universes_group_and_leaves_them(pico):
    pool, strip = Groups(), pico.icled.Strip(2, 171)
    with pico.icled.feed.SACN(strip, 255, multicast=True, host="10.0.0.2", pool=pool) as receiver:
        assert pool.groups == [(239, 255, 0, 255, 10, 0, 0, 2), (239, 255, 1, 0, 10, 0, 0, 2)]
    receiver.deinit()
    assert (pool.groups, pool.closed, pool.address) == ([], True, ("0.0.0.0", 5568))


@pytest.mark.parametrize(
    ("count", "pool", "text"),
    [
        (851, {}, "need 6 multicast groups, but the board can join only 5"),
        (400, {"room": 2}, "need 3 multicast groups, but the board can join only 2"),
        (1, {"room": 0, "error": errno.EINVAL}, "join a network"),
    ],
)
def test_a_join_that_fails_says_why_and_keeps_nothing(pico, count, pool, text):
    pool = Groups(**pool)
    with pytest.raises((ValueError, OSError), match=text):
        pico.icled.feed.SACN(pico.icled.Strip(2, count), multicast=True, pool=pool)
    assert (pool.groups, pool.closed) == ([], True)


def test_a_bus_that_is_found_later_joins_then(pico):
    pool = Groups()
    receiver = pico.icled.feed.SACN(
        pico.icled.Bus(2, sense=2), multicast=True, pool=pool, wait=True
    )
    pico.attach(SMART, 2)
    pico.advance(1.1)
    assert (pool.groups, receiver.poll(), receiver.poll()) == ([(239, 255, 0, 1, 0, 0, 0, 0)], 0, 0)


def test_circuitpython_says_that_it_cannot_join(make_pico):
    pico = make_pico("circuitpython", "pico_w")
    with pytest.raises(pico.icled.UnsupportedError, match="only MicroPython"):
        pico.icled.feed.SACN(pico.icled.Strip(2, 1), multicast=True, port=0)
    assert pico.outside.udp_ports == []
