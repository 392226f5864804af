"""Real MicroPython on an emulated Pico W, whose network ends inside this process."""

import sys
from contextlib import contextmanager
from unittest import mock

from rp2040py.external.cyw43 import bus, chip, nat, net

from icled_host.emulated.board import EmulatedBoard, library

SSID = "RP2040PY-GUEST"
ADDRESS = ".".join(map(str, nat.GUEST_IP))

_guards: list[list[str]] = []


def _refuse_sockets(event, _arguments):
    if _guards and event.startswith("socket."):
        _guards[-1].append(event)
        raise PermissionError(f"{event} while the emulated Pico W runs")


sys.addaudithook(_refuse_sockets)  # unlike a patch, it sees every thread's and module's way in


@contextmanager
def no_host_sockets():
    """Refuses sockets and name look-ups, and fails at the end even if the caller hid that."""
    attempts = []
    _guards.append(attempts)
    try:
        yield
    finally:
        _guards.pop()
        assert not attempts, f"the host's network was asked for: {attempts}"


class Network:
    """Replaces rp2040py's NatBridge, which opens real sockets and asks a public DNS server."""

    def __init__(self):
        self._responders = nat.ArpResponder(), nat.DhcpServer()
        self.heard = []  # the IPv4 packets that the board has sent

    def plug_in(self, _mcu, queue_ethernet_frame):
        self._to_board = queue_ethernet_frame
        return self

    def reset(self):
        pass

    def handle_outbound_ethernet_frame(self, frame):
        if ethernet := net.parse_ethernet(frame):
            if ethernet.ethertype == net.ETHERTYPE_IPV4:
                self.heard.append(net.parse_ipv4(ethernet.payload))
            for responder in self._responders:
                if reply := responder.maybe_handle(ethernet):
                    self._to_board(reply)

    def send(self, *datagrams, port=4048, to=nat.GUEST_IP):
        """They wait in the Wi-Fi chip, and reach lwIP together when the board next runs."""
        mac = {239: b"\1\0\x5e\x7f" + to[2:], 255: b"\xff" * 6}.get(to[0], bus._GUEST_MAC)
        for data in datagrams:
            udp = net.pack_udp(nat.GATEWAY_IP, to, 50000, port, data)
            ip = net.pack_ipv4(nat.GATEWAY_IP, to, net.IP_PROTO_UDP, udp)
            self._to_board(net.pack_ethernet(mac, nat.GATEWAY_MAC, net.ETHERTYPE_IPV4, ip))

    def datagrams(self):
        """Takes the address, the port and the data of each that the board has sent."""
        found = [
            (ip.dst_ip, net.parse_udp(ip.payload))
            for ip in self.heard
            if ip.proto == net.IP_PROTO_UDP
        ]
        self.heard.clear()
        return [(address, udp.dst_port, udp.payload) for address, udp in found]


@contextmanager
def pico_w(image):
    """Boots a board that has icled, and yields it with its network."""
    files, network = library("micropython"), Network()
    with no_host_sockets(), mock.patch.object(chip, "NatBridge", network.plug_in):
        yield EmulatedBoard("micropython", files, image, "pico_w"), network
