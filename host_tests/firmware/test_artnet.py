"""Art-Net's answer to a poll."""

import errno
import socket

import pytest

from support.feeds import ART_POLL, Pool


@pytest.fixture
def pico(make_pico, runtime):
    return make_pico(runtime, "pico_w")


def answers(pico, count, *arguments, asker="10.0.0.5", **options):
    pool = Pool()
    receiver = pico.icled.feed.ArtNet(pico.icled.Strip(2, count), *arguments, pool=pool, **options)
    pool.arrive(ART_POLL, sender=asker)
    assert not receiver.poll()
    return pool, receiver


def test_the_asker_gets_a_reply_for_each_universe(pico):
    pool, _ = answers(pico, 171, 0x12FF, name="The Bühne's big Ürsula", host="10.0.0.2")
    assert [address for _, address in pool.sent] == [("10.0.0.5", 6454)] * 2
    replies = [reply for reply, _ in pool.sent]
    assert [(r[18], r[19], r[190], r[211]) for r in replies] == [(0x12, 15, 15, 1), (0x13, 0, 0, 2)]
    for reply in replies:
        assert (len(reply), reply[:16]) == (239, b"Art-Net\0\0\x21\x0a\0\0\2\x36\x19")
        assert reply[26:44].rstrip(b"\0").decode() == "The Bühne's big "
        assert reply[44:108].rstrip(b"\0").decode() == "The Bühne's big Ürsula"
        assert reply[172:178] == b"\0\1\x80\0\0\0"


def test_a_flood_of_polls_gets_few_replies(pico):
    pool, receiver = answers(pico, 3000)
    for number in range(250):
        pool.arrive(ART_POLL, pool.sent[0][0], sender=f"10.0.1.{number}")
        pico.advance(0.01)
        receiver.poll()
    assert (len(pool.sent), receiver.dropped) == (3 * 8, 0)


@pytest.mark.parametrize("asker", ["255.255.255.255", "239.255.0.1", "0.0.0.0"])
def test_no_reply_goes_to_a_group(pico, asker):
    pool, receiver = answers(pico, 1, asker=asker)
    assert (pool.sent, receiver.dropped) == ([], 1)


def test_only_the_named_sender_is_answered(pico):
    assert answers(pico, 1, sender="10.0.0.7")[0].sent == []


def test_a_reply_that_cannot_be_sent_is_only_counted(pico, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EHOSTUNREACH, "no route")

    monkeypatch.setattr(Pool, "sendto", refuse)
    assert answers(pico, 1)[1].dropped == 1


@pytest.mark.parametrize("name", ["", "x" * 64, b"bytes"])
def test_a_bad_name_is_refused(pico, name):
    with pytest.raises((TypeError, ValueError), match="name must"):
        answers(pico, 1, name=name)


def test_the_simulator_answers_on_the_loopback_address(pico):
    receiver = pico.icled.feed.ArtNet(pico.icled.Strip(2, 1), port=0)
    with socket.socket(type=socket.SOCK_DGRAM) as asker:
        asker.settimeout(5)
        asker.sendto(ART_POLL, ("127.0.0.1", pico.outside.udp_ports[0]))
        receiver.poll()
        reply = asker.recv(999)
    assert (tuple(reply[10:14]), reply[26:32]) == ((127, 0, 0, 1), b"icled\0")
