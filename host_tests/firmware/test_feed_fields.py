"""The protocols' fields of several bytes, with values in which each byte counts."""

import pytest

from support.feeds import ART_POLL, Groups, Pool, Uart, adalight, artnet, awa, colors, ddp, sacn

PACKETS = {"SACN": sacn, "ArtNet": artnet}
LAST = {"SACN": 63999, "ArtNet": 32767}
A, B = b"\1\2\3", b"\4\5\6"
each_protocol = pytest.mark.parametrize("protocol", PACKETS)


@pytest.fixture
def pico(make_pico, runtime):
    return make_pico(runtime)


def listening(pico, protocol, count, **options):
    """Returns the strip, its receiver, and a call that says whether packets made a frame."""
    pool, strip = Pool(), pico.icled.Strip(2, count)
    receiver = getattr(pico.icled.feed, protocol)(strip, pool=pool, paced=True, **options)

    def shows(*packets):
        pool.arrive(*packets)
        return receiver.poll()

    return strip, receiver, shows


def picture(count):
    return bytes(1 + at % 251 for at in range(3 * count))


@each_protocol
@pytest.mark.parametrize("universe", [1, 255, 256, 0x1234, "last"])
def test_each_bit_of_a_universe_counts(pico, protocol, universe):
    universe, packet = LAST[protocol] if universe == "last" else universe, PACKETS[protocol]
    strip, receiver, shows = listening(pico, protocol, 1, universe=universe)
    others = {universe ^ 1 << bit for bit in range(16)} | {universe + 256, universe & 255}
    others |= {int.from_bytes(universe.to_bytes(2), "little")}
    assert [other for other in others - {universe} if shows(packet(B, other))] == []
    assert (list(strip), receiver.dropped) == ([(0, 0, 0)], 0)
    assert (shows(packet(A, universe)), list(strip)) == (True, colors(A))


@each_protocol
@pytest.mark.parametrize("first", [255, 0x12FF])
def test_a_frames_universes_may_cross_a_multiple_of_256(pico, protocol, first):
    packet = PACKETS[protocol]
    strip, receiver, shows = listening(pico, protocol, 2, universe=first, channels=3)
    assert not shows(packet(A, first), packet(A, first - 255), packet(A, first + 257))
    assert (shows(packet(B, first + 1)), list(strip), receiver.dropped) == (True, colors(A + B), 0)


@each_protocol
def test_the_universe_behind_the_last_is_refused(pico, protocol):
    with pytest.raises(ValueError, match=f"universe .*{LAST[protocol]}"):
        listening(pico, protocol, 1, universe=LAST[protocol] + 1)


@each_protocol
@pytest.mark.parametrize("size", [255, 256, 258, 510])
def test_a_universe_has_as_many_levels_as_it_says(pico, protocol, size):
    strip, _, shows = listening(pico, protocol, 170, universe=1)
    assert shows(PACKETS[protocol](picture(170)[:size], 1) + b"behind")
    assert list(strip) == colors(picture(170)[:size].ljust(510, b"\0"))


@each_protocol
def test_a_universe_that_lacks_256_of_its_levels_or_has_513_is_dropped(pico, protocol):
    _, receiver, shows = listening(pico, protocol, 1, universe=1)
    assert not shows(PACKETS[protocol](picture(86), 1)[:-256], PACKETS[protocol](picture(171), 1))
    assert receiver.dropped == 2


@pytest.mark.parametrize("address", [0, 1, 0x100, 0x0101, 0x1234])
def test_sacns_sync_address_is_no_universe_and_holds_no_frame_back(pico, address):
    strip, receiver, shows = listening(pico, "SACN", 1, universe=0x1234)
    assert not shows(sacn(B, 0x34, sync=address))
    assert (shows(sacn(A, 0x1234, sync=address)), list(strip)) == (True, colors(A))
    assert receiver.dropped == 0


@pytest.mark.parametrize(
    ("first", "ends"),
    [(0x1234, [(0x12, 0x34), (0x12, 0x35)]), (0xF8FF, [(0xF8, 0xFF), (0xF9, 0)])],
)
def test_a_multicast_group_ends_in_both_bytes_of_its_universe(pico, first, ends):
    pool, strip = Groups(), pico.icled.Strip(2, 2)
    with pico.icled.feed.SACN(strip, first, channels=3, multicast=True, pool=pool, paced=True):
        assert pool.groups == [(239, 255, *end, 0, 0, 0, 0) for end in ends]
    assert pool.groups == []


@pytest.mark.parametrize(
    ("first", "outputs"),
    [
        (255, [(0, 15, 15), (1, 0, 0)]),
        (0x5A3C, [(0x5A, 3, 12), (0x5A, 3, 13)]),
        (32767, [(127, 15, 15)]),
    ],
)
def test_a_polls_reply_has_the_net_the_subnet_and_the_universe(pico, first, outputs):
    pool, strip = Pool(), pico.icled.Strip(2, 2)
    options = {"channels": 3, "host": "10.0.0.2", "pool": pool, "paced": True}
    receiver = pico.icled.feed.ArtNet(strip, first, **options)
    pool.arrive(ART_POLL)
    receiver.poll()
    assert [(reply[18], reply[19], reply[190]) for reply, _ in pool.sent] == outputs


def test_both_bytes_of_an_art_net_opcode_count(pico):
    pool = Pool()
    receiver = pico.icled.feed.ArtNet(pico.icled.Strip(2, 1), host="10.0.0.2", pool=pool)
    for packet in (artnet(A), ART_POLL):
        pool.arrive(*(packet[:at] + bytes([packet[at] | 1]) + packet[at + 1 :] for at in (8, 9)))
    assert (receiver.poll(), pool.queue, pool.sent) == (False, [], [])


@pytest.mark.parametrize("offset", [0, 0x01020304, 0xFEDCBA98])
def test_each_bit_of_a_ddp_offset_counts(pico, offset):
    strip, _, shows = listening(pico, "DDP", 1, offset=offset)
    assert [bit for bit in range(2, 32) if shows(ddp(B, offset ^ 1 << bit))] == []
    assert (shows(ddp(A, offset)), list(strip)) == (True, colors(A))


@pytest.mark.parametrize("edge", [1 << 8, 1 << 16, 1 << 24])
def test_a_ddp_frame_may_cross_a_carry_of_its_offset(pico, edge):
    strip, receiver, shows = listening(pico, "DDP", 2, offset=edge - 3)
    assert shows(ddp(A, edge - 3, flags=0x40), ddp(B, edge))
    assert (list(strip), receiver.dropped) == (colors(A + B), 0)


@pytest.mark.parametrize("count", [85, 86, 256, 480])
def test_a_ddp_packet_has_as_many_bytes_as_it_says(pico, count):
    strip, receiver, shows = listening(pico, "DDP", 480)
    assert shows(ddp(picture(count)) + b"behind")
    assert list(strip) == colors(picture(count).ljust(1440, b"\0"))
    before = receiver.dropped
    assert (shows(ddp(picture(100))[:-256]), receiver.dropped) == (False, before + 1)


@pytest.mark.parametrize("count", [256, 257, 514])
@pytest.mark.parametrize(
    "frame", [adalight, lambda pixels: adalight(pixels, True), awa], ids=["n-1", "n", "awa"]
)
def test_an_adalight_count_has_two_bytes(pico, count, frame):
    uart, strip = Uart(), pico.icled.Strip(2, count)
    receiver = pico.icled.feed.Adalight(strip, uart)
    for pixels in (picture(count), picture(count)[::-1]):
        uart.data += frame(pixels)
        assert (receiver.poll(), list(strip), receiver.dropped) == (True, colors(pixels), 0)


@pytest.mark.parametrize("at", [3, 4])
def test_adalights_checksum_covers_both_bytes_of_the_count(pico, at):
    uart, strip = Uart(), pico.icled.Strip(2, 1)
    receiver = pico.icled.feed.Adalight(strip, uart)
    uart.data += adalight(B) + adalight(A)
    uart.data[at] ^= 1
    assert (receiver.poll(), list(strip), receiver.dropped) == (True, colors(A), 1)


def test_a_long_adalight_frames_header_ends_a_cut_frame_after_a_gap_in_polling(pico):
    uart, strip = Uart(), pico.icled.Strip(2, 300)
    receiver = pico.icled.feed.Adalight(strip, uart)
    uart.data += adalight(bytes(900))[:99]
    assert not receiver.poll()
    pico.advance(0.3)
    uart.data += adalight(picture(300))
    assert (receiver.poll(), list(strip), receiver.dropped) == (True, colors(picture(300)), 1)
