"""Real senders of sACN and Art-Net, by unicast to the virtual board's port on 127.0.0.1."""

import asyncio
import socket
from functools import partial

import pytest
from ledfx_senders import ArtNetSender
from pyartnet import ArtNetNode, SacnNode
from stupidArtnet import StupidArtnet

from support.feeds import colors

LOOPBACK = "127.0.0.1"


def universes(pixels):
    return enumerate((pixels[at : at + 510] for at in range(0, len(pixels), 510)), 1)


def by_pyartnet(kind, port, pixels):
    async def send():
        async with kind.create(LOOPBACK, port) as node:
            for number, levels in universes(pixels):
                universe = node.add_universe(number)
                universe.add_channel(1, len(levels)).set_values(levels)
                universe.send_data()

    asyncio.run(send())


def by_stupid_artnet(port, pixels):
    for number, levels in universes(pixels):
        sender = StupidArtnet(LOOPBACK, number, 512, port=port)
        sender.set(levels.ljust(512, b"\xff"))
        sender.show()
    sender.send_artsync()


def by_ledfx(port, pixels):
    sender = ArtNetSender(
        **{"destination": LOOPBACK, "port": port, "broadcast": False, "universe": 1},
        **{"packet_size": 510, "even_packet_size": True, "dmx_start_address": 1},
        **{"pixel_count": len(pixels) // 3, "pixels_per_device": 0},
        **{"pre_amble": b"", "post_amble": b"", "rgb_order": "RGB", "white_mode": "None"},
    )
    sender.send(pixels)
    sender.close(blackout=False)


SENDERS = [
    pytest.param("SACN", partial(by_pyartnet, SacnNode), id="pyartnet's sACN"),
    pytest.param("ArtNet", partial(by_pyartnet, ArtNetNode), id="pyartnet's Art-Net"),
    pytest.param("ArtNet", by_stupid_artnet, id="stupidArtnet"),
    pytest.param("ArtNet", by_ledfx, id="LedFx's Art-Net"),
]


@pytest.mark.parametrize(("protocol", "send"), SENDERS)
def test_a_frame_lights_the_leds(make_pico, runtime, protocol, send):
    pico = make_pico(runtime, "pico_w")
    count = 500 if runtime == "micropython" else 170  # CircuitPython holds one packet
    leds, strip = pico.attach("WS2812B", count), pico.icled.Strip(2, count, part="WS2812B")
    receiver = getattr(pico.icled.feed, protocol)(strip, 1, port=0)
    pixels = bytes(at % 251 for at in range(3 * count))
    send(pico.outside.udp_ports[0], pixels)
    assert (receiver.poll(), receiver.poll(), receiver.dropped) == (True, False, 0)
    assert leds.colors == colors(pixels)


@pytest.mark.parametrize(
    ("protocol", "options"), [("SACN", {"multicast": True}), ("ArtNet", {"host": "10.0.0.2"})]
)
def test_the_simulator_listens_on_the_loopback_and_joins_no_group(
    make_pico, monkeypatch, protocol, options
):
    calls, bind = [], socket.socket.bind
    monkeypatch.setattr(socket.socket, "setsockopt", lambda _, *option: calls.append(option))
    monkeypatch.setattr(socket.socket, "bind", lambda own, to: (calls.append(to), bind(own, to)))
    icled = make_pico("micropython", "pico_w").icled
    getattr(icled.feed, protocol)(icled.Strip(2, 400), port=0, **options).deinit()
    assert calls == [(LOOPBACK, 0)]
