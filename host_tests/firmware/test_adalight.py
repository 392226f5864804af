"""icled.feed.Adalight, on bytes and on the virtual Pico's serial port."""

import os
import random
from types import SimpleNamespace

import pytest

from support import SMART, WIDE
from support.feeds import Uart, adalight, awa, colors

A, B = bytes(range(1, 13)), bytes(range(101, 113))


@pytest.fixture
def rig(make_pico, runtime):
    def make(usb=False, **options):
        pico = make_pico(runtime)
        leds, uart = pico.attach(SMART, 4), Uart()
        receiver = pico.icled.feed.Adalight(
            pico.icled.Strip(2, 4), None if usb else uart, **options
        )
        receiver.poll()

        def send(data, seconds=0.02):
            if usb:
                port = os.open(pico.outside.serial_path, os.O_WRONLY | os.O_NOCTTY)
                os.write(port, data)
                os.close(port)
                while pico.outside.waiting() < len(data):  # the kernel passes them on in its time
                    pass
            else:
                uart.data += data
            shown = []
            for _ in range(20):
                if receiver.poll():
                    shown.append(leds.colors)
                pico.advance(seconds / 20)
            return shown

        return SimpleNamespace(pico=pico, leds=leds, uart=uart, receiver=receiver, send=send)

    return make


both_ports = pytest.mark.parametrize("usb", [False, True])


@both_ports
@pytest.mark.parametrize("counts_n", [False, True])
@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 7])
def test_either_count_and_any_length(rig, usb, counts_n, count):
    r = rig(usb)
    sent = [(pixels * 2)[: 3 * count] for pixels in (A, B, A)]
    shown = r.send(b"".join(adalight(pixels, counts_n) for pixels in sent), 1)
    assert shown == [colors(pixels[:12].ljust(12, b"\0")) for pixels in sent]
    assert (r.receiver.frames, r.receiver.dropped) == (3, 0)


@both_ports
@pytest.mark.parametrize("junk", [b"x", b"Ad", b"Ada", b"Ada\0\3", b"Ada\0\3\0", b"\r\3" * 40])
def test_the_next_header_is_found_after_junk(rig, usb, junk):
    r = rig(usb)
    assert (r.send(junk + adalight(A)), r.receiver.dropped) == ([colors(A)], 1)


def test_a_frame_may_come_a_byte_at_a_time(rig):
    r = rig()
    assert [shown for byte in adalight(A) for shown in r.send(bytes([byte]))] == [colors(A)]


@both_ports
@pytest.mark.parametrize("cut", [3, 6, 10, 17])
def test_a_dead_senders_frame_is_dropped_whole(rig, usb, cut):
    r = rig(usb)
    r.send(adalight(A))
    assert r.send(adalight(B, True)[:cut], 0.5) == []
    assert (r.send(adalight(B[:3])), r.receiver.dropped) == ([colors(B[:3] + A[3:])], 1)


def test_a_new_sender_is_found_though_nobody_polled_in_the_gap(rig):
    r = rig()
    r.send(adalight(A)[:10])
    r.pico.advance(1)
    assert r.send(adalight(B)) == [colors(B)]


@pytest.mark.parametrize("counts_n", [False, True])
@pytest.mark.parametrize("count", [3, 5])
def test_another_count_drops_nothing_though_nobody_polled_in_the_gaps(rig, count, counts_n):
    r = rig()
    for pixels in (A, B, A):
        r.send(adalight((pixels * 2)[: 3 * count], counts_n))
        r.pico.advance(1)
    r.send(b"")
    assert (r.receiver.frames, r.receiver.dropped) == (3, 0)


@pytest.mark.parametrize("runtime", ["micropython"])
@pytest.mark.parametrize("before", [b"", adalight(A), adalight(A)[:9], b"junk and more"])
@pytest.mark.parametrize("keys", [b"\3", b"\r\3\r\1", b"\r\3\3\r\1"])
def test_ctrl_c_on_its_own_gives_the_prompt_and_the_keys_behind_it(rig, before, keys):
    r = rig(usb=True)
    r.send(before, 0.3)
    with pytest.raises(KeyboardInterrupt):
        r.send(keys, 0.3)
    behind = keys.rpartition(b"\3")[2]
    assert r.pico.load("sys").stdin.buffer.read(len(behind)) == behind
    assert r.pico.load("os").dupterm(None) is None


@pytest.mark.parametrize("runtime", ["micropython"])
def test_no_pixels_end_the_receiver(rig):
    r, keys = rig(usb=True), b"\r\3\r\1"
    for data in adalight(keys * 3), adalight(keys * 3)[:14], adalight(b"\3" * 15), keys * 9:
        r.send(data, 0.5)
    assert r.send(adalight(A)) == [colors(A)]


@pytest.mark.parametrize("runtime", ["circuitpython"])
def test_a_missing_data_port_names_the_line_for_boot_py(make_pico, runtime):
    pico = make_pico(runtime)
    pico.load("usb_cdc").data = None
    with pytest.raises(Exception, match=r"boot.py.*usb_cdc.enable\(console=True, data=True\)"):
        pico.icled.feed.Adalight(pico.icled.Strip(2, 1))


@pytest.mark.parametrize(("timeout", "left"), [(None, A), (2, bytes(12))])
def test_silence_blanks_only_if_asked(rig, timeout, left):
    r = rig(timeout=timeout)
    r.send(adalight(A), 1.9)
    assert r.leds.colors == colors(A)
    assert (r.send(b"", 5), r.leds.colors, r.receiver.frames) == ([], colors(left), 1)


@pytest.mark.parametrize("start", [b"", b"Ada\xff\xff\x55"])
def test_a_flood_does_not_hold_poll(rig, start):
    r = rig()
    r.uart.data += start + bytes(100_000)
    assert (r.receiver.poll(), len(r.uart.data) > 90_000) == (False, True)


def test_random_input_never_raises_and_leaves_it_working(rig):
    r, chance = rig(), random.Random(1)
    for _ in range(300):
        frame = adalight(chance.randbytes(3 * chance.randint(1, 9)), chance.random() < 0.5)
        noise = chance.choice((b"", b"Ada", b"Ada\0\0\x55", chance.randbytes(9)))
        r.send(frame[: chance.randint(0, 40)] + noise, chance.choice((0.001, 0.3)))
    r.send(b"", 1)
    assert r.send(adalight(A)) == [colors(A)]
    assert min(r.receiver.frames, r.receiver.dropped) > 50


def test_strips_lie_end_to_end_each_with_its_own_shading(make_pico, runtime):
    pico, uart = make_pico(runtime), Uart()
    first, second = pico.attach(SMART, 1), pico.attach(WIDE, 1, 3)
    strips = [
        pico.icled.Strip(2, 1, brightness=0.5, auto_write=True),
        pico.icled.Strip(3, 1, part=WIDE, depth=16),
    ]
    uart.data += adalight(bytes([200, 0, 100, 255, 1, 0]))
    with pico.icled.feed.Adalight(strips, uart) as receiver:
        assert receiver.poll()
    assert (first.colors, second.colors) == ([(100, 0, 50)], [(65535, 257, 0)])
    assert (first.frames, strips[0].auto_write) == (1, True)
    with pytest.raises(RuntimeError, match="closed"):
        receiver.poll()


def test_a_bus_keeps_the_strips_that_it_has(make_pico, runtime):
    pico, uart = make_pico(runtime), Uart()
    fan, plain = pico.attach("ARGB_GEN2", 2), pico.attach("WS2812B", 2)
    bus = pico.icled.Bus(2, sense=2)
    strips = [*bus.discover(), bus.plain(2)]
    bus.strip(0)
    uart.data += adalight(A)
    assert pico.icled.feed.Adalight(bus, uart).poll()
    assert (bus.strips, fan.colors + plain.colors) == (strips, colors(A))


@both_ports
@pytest.mark.parametrize("calibration", [b"", b"\xff\3\3\xb0"])
@pytest.mark.parametrize("count", [1, 3, 4, 5, 7])
def test_hyperhdrs_awa_frames(rig, usb, calibration, count):
    r = rig(usb)
    sent = [(pixels * 2)[: 3 * count] for pixels in (A, B, A)]
    shown = r.send(b"".join(awa(pixels, calibration) for pixels in sent), 1)
    assert shown == [colors(pixels[:12].ljust(12, b"\0")) for pixels in sent]
    assert (r.send(adalight(B)), r.receiver.dropped) == ([colors(B)], 0)


@pytest.mark.parametrize("length", range(1, 12))
def test_a_stretch_of_junk_before_a_pause_counts_once(rig, length):
    r = rig()
    r.send(b"x" * length, 1)
    assert r.receiver.dropped == 1
