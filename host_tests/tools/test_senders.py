"""LedFx's own senders against `icled sim`, over a pty and 127.0.0.1."""

import re
import subprocess
import sys
import time

import pytest
import serial
from ledfx_senders import DDPSender, encoders

from support import ROOT

FANS = ["--strip", "ARGB_GEN2:12", "--strip", "ARGB_GEN2:8"]


def by_adalight(where, pixels):
    with serial.Serial(where, 115200, write_timeout=5) as port:
        port.write(encoders.encode_adalight(pixels, "RGB"))


def by_ddp(where, pixels):
    host, port = where.split(":")
    assert host == "127.0.0.1"
    sender = DDPSender(len(pixels), destination=host, port=int(port))
    sender.send(pixels)
    sender.close()


def lit(tmp_path, source, send, pixels, *options):
    """Returns each chain's colours at the end of a run."""
    (tmp_path / "main.py").write_text(source)
    main = "import sys, icled_host.cli; sys.exit(icled_host.cli.main())"
    command = [sys.executable, "-c", main, "sim", tmp_path / "main.py", "--seconds", "1.5"]
    with subprocess.Popen([*command, *options], stdout=subprocess.PIPE, text=True) as process:
        announced = next(line for line in process.stdout if line.startswith("Point the sender"))
        start = time.monotonic()
        send(announced.split()[-1], pixels)
        output = process.stdout.read()
    assert process.returncode == 0
    assert time.monotonic() - start > 0.7  # it kept to the wall clock
    return [line.split() for line in re.findall(r"^GPIO.*\n(.*)", output, re.MULTILINE)]


def ramp(count):
    return bytes(level for index in range(count) for level in (index % 256, index // 256, 3))


def words(pixels):
    return pixels.hex(" ", 3).split()


@pytest.mark.parametrize(
    ("receiver", "send"), [("Adalight(leds)", by_adalight), ("DDP(leds, port=0)", by_ddp)]
)
def test_two_long_strips(tmp_path, runtime, receiver, send):
    # CircuitPython queues one datagram, which holds 480 LEDs.
    count = 180 if (runtime, send) == ("circuitpython", by_ddp) else 200
    source = (
        "import icled\nfrom icled import feed\n"
        f"leds = [icled.Strip(2, 300), icled.Strip(3, {count})]\nfeed.{receiver}.run()"
    )
    first, second = lit(tmp_path, source, send, ramp(300 + count), "--runtime", runtime)
    assert first + second == words(ramp(300 + count))


@pytest.mark.parametrize(
    ("receiver", "send"), [("Adalight(bus", by_adalight), ("DDP(bus, port=0", by_ddp)]
)
def test_the_example_of_fans(tmp_path, receiver, send):
    source = (ROOT / "examples/adalight_fans.py").read_text().replace("Adalight(bus", receiver)
    first, second = lit(tmp_path, source, send, ramp(20), *FANS)
    assert words(ramp(20)) in (first + second, second + first)


def on_any_port(name):
    return (ROOT / f"examples/{name}.py").read_text().replace("DDP(strip", "DDP(strip, port=0")


@pytest.mark.parametrize("name", ["ddp_pico_w", "ddp_circuitpython"])
def test_the_examples_of_a_pico_w(tmp_path, name):
    found = lit(tmp_path, on_any_port(name), by_ddp, ramp(60), "--board", "pico_w")
    assert found == [words(ramp(60))]


@pytest.mark.parametrize(
    ("name", "runtime", "version"),
    [("ddp_pico_w", "micropython", None), ("ddp_circuitpython", "circuitpython", (10, 2, 1))],
)
def test_they_rejoin_and_keep_a_colour(make_pico, tmp_path, capsys, name, runtime, version):
    pico = make_pico(runtime, "pico_w", version=version)
    pico.chip.call_ns = 5e6
    leds, outside = pico.attach("WS2812B", 60), pico.outside
    outside.wifi_works = False
    for second, works in ((17, True), (35, False), (40, True)):
        pico.chip.at(second * 1e9, lambda works=works: setattr(outside, "wifi_works", works))
    pico.chip.at(55e9, lambda: by_ddp(f"127.0.0.1:{outside.udp_ports[-1]}", ramp(60)))
    (tmp_path / "main.py").write_text(on_any_port(name))
    names = pico.run(tmp_path / "main.py", seconds=70)
    said = capsys.readouterr().out
    assert (said.startswith("Could not join"), said.count("Send DDP")) == (True, 2)
    assert leds.colors[59] == (59, 0, 3)
    if runtime == "micropython":
        assert names["wlan"].config("pm") == names["wlan"].PM_NONE
    else:
        assert names["wifi"].radio.power_management == "NONE"


def test_the_fans_example_waits_for_its_fans(make_pico, runtime, capsys):
    pico = make_pico(runtime)
    pico.chip.call_ns = 1e6
    fan = pico.attach("ARGB_GEN2", 12, direction=3)
    fan.connected = False
    pico.chip.at(2.5e9, lambda: setattr(fan, "connected", True))
    pico.run(ROOT / "examples/adalight_fans.py", seconds=5)
    assert (capsys.readouterr().out, fan.id) == ("Set the sender to 12 LEDs\n", 1)
