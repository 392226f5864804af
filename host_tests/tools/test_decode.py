"""`icled decode` on files of each format, good and bad."""

import io
import random
import re
import shutil
import subprocess
import zipfile

import pytest
from PIL import Image

from support.captures import FORMATS, Sampled, frames, pulses

GRB = bytes([2, 1, 3, 0xFF, 0, 0x5A])
COLORS = ["010203", "00ff5a"]
TWO = frames(GRB, GRB)


def kinds(found):
    return [event["kind"] for event in found]


@pytest.mark.parametrize("mhz", [4, 5, 8, 24, 100])
@pytest.mark.parametrize("write", [*FORMATS, lambda line: line.sr(unit=2, bit=11)])
def test_every_format_gives_the_frames_and_their_times(events, write, mhz):
    found = events(write(Sampled(TWO, mhz)))
    assert [event["colors"] for event in found] == [COLORS] * 2
    assert found[0]["time"] == pytest.approx(400e-6, abs=1e-6)


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
@pytest.mark.parametrize("form", ["vcd", "csv", "csv:time=true", "csv:label=channel", "srzip"])
def test_sigroks_own_exports_agree(events, tmp_path, form):
    original, export = tmp_path / "a.sr", tmp_path / "export"
    original.write_bytes(Sampled(TWO, 24).sr())
    subprocess.run(["sigrok-cli", "-i", original, "-O", form, "-o", export], check=True)
    found = events(export.read_bytes())
    assert [event["colors"] for event in found] == [COLORS] * 2
    assert found[1]["time"] == pytest.approx(TWO[96] / 1e9, abs=1e-7)


@pytest.mark.parametrize("write", [Sampled.saleae_csv, Sampled.sigrok_csv])
@pytest.mark.parametrize(
    "alter",
    [
        lambda data: b"\xef\xbb\xbf" + data,
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b",", b";").replace(b".", b","),
        lambda data: b"# bench 2; fans, left\n\n; again\n" + data,
        lambda data: data.rstrip(),
    ],
)
def test_csv_dialects_give_the_same(decode, write, alter):
    data = write(Sampled(TWO, 12))
    assert decode(alter(data)) == decode(data)
    assert "2 frames of 2 RGB LEDs" in decode(data)[1]


@pytest.mark.parametrize(
    ("mhz", "zero", "one"),
    [(5, 350, 700), (4, 330, 820), (8, 300, 600), (100, 400, 850), (24, 250, 875), (3.5, 300, 900)],
)
def test_other_controllers_timings_decode_without_a_complaint(events, mhz, zero, one):
    data = random.Random(mhz).randbytes(30)
    found = events(Sampled(frames(data, data, zero=zero, one=one, period=1247), mhz).sr())
    colors = [bytes([data[at + 1], data[at], data[at + 2]]).hex() for at in range(0, 30, 3)]
    assert [event["colors"] for event in found] == [colors] * 2


def test_a_capture_may_start_and_end_anywhere_in_a_frame(events):
    edges = frames(GRB, GRB, GRB)
    for offset in range(1300, 55_000, 2370):
        line = Sampled(edges, 24, start=edges[0] + offset, end=edges[192] + offset)
        assert kinds(events(line.vcd())) == ["partial", "frame", "partial"], offset


WIDE = {"zero": 240, "one": 480, "period": 720}
# One LED's bytes, their timing, and how they are listed.
LEDS = {
    "RGB": (b"\2\1\x83", {}, "010283"),
    "RGBW": (b"\2\1\x83\x40", {}, "01028340"),
    "RGB16": (bytes.fromhex("123412341234"), WIDE, "123412341234"),
}


@pytest.mark.parametrize("form", LEDS)
@pytest.mark.parametrize("lead", [30_000, 400_000])
def test_a_first_frame_that_is_cut_anywhere_lists_its_whole_leds(decode, form, lead):
    led, timing, color = LEDS[form]
    edges = pulses(led * 20, lead, **timing)
    for bits in (480 - 56, 480 - 48, 480 - 32, 480 - 3):
        listed = f" {bits // (8 * len(led))} {form} LEDs: {color}*"
        data = Sampled(edges, 24, end=edges[2 * bits] + 100).vcd()
        at_the_last_fall = data[: data.rindex(b"0#\n") + 3]
        for status, output, errors in map(decode, (data, at_the_last_fall)):
            assert (status, listed in output, "for longer" in errors) == (2, True, True), output


@pytest.mark.parametrize(
    ("data", "timing", "count"),
    [(random.Random(0).randbytes(20), {}, 3), (random.Random(0).randbytes(63), WIDE, 6)],
    ids=["RGBW", "a gain for each LED"],
)
def test_a_cut_frame_is_read_like_the_one_before(events, data, timing, count):
    edges = frames(data, data, **timing)
    whole, *_, cut = events(Sampled(edges, 24, end=edges[-2 * len(data) * 2 + 10]).sr())
    assert (cut["kind"], cut["format"]) == ("partial", whole["format"])
    assert cut["colors"] == whole["colors"][:count]


def test_bits_that_may_not_begin_a_frame_of_colours_are_given_none(events):
    edges = pulses(GRB * 4, 0)
    (midway,) = events(Sampled(edges, 24, start=edges[9], end=edges[-9]).sr(), status=2)
    setup = [400_000, 420_000, *pulses(b"\xdf\x1f\x1f" * 4, 900_000)]
    (words,) = events(Sampled(setup, 24, end=setup[-9]).sr(), status=2)
    assert set(midway) == set(words) == {"time", "kind", "pulses", "cut"}


def test_a_recording_may_be_padded_with_a_low_after_its_cut(events):
    line = Sampled(TWO[:-10], 24, end=TWO[-11] + 14_000)
    assert kinds(events(line.sr())) == ["frame", "partial"]


def test_a_capture_that_a_frame_triggered_has_that_frame(events):
    line = Sampled(TWO, 24, start=TWO[0] + 200, end=TWO[-1] + 100)
    assert [event["colors"] for event in events(line.sr())] == [COLORS] * 2


def test_frames_whole_only_in_32_bits_are_rgbw(events):
    (frame,) = events(Sampled(frames(bytes([2, 1, 3, 4, 0, 0, 0, 9])), 8).sr())
    assert (frame["format"], frame["colors"][0], frame["white"]) == ("RGBW", "010203", [4, 9])


@pytest.mark.parametrize(("mhz", "status"), [(8, 0), (100, 1)])
def test_only_what_the_rate_proves_is_a_violation(decode, mhz, status):
    edges = frames(GRB, GRB)
    edges[1] += 190
    result = decode(Sampled(edges, mhz).sr(), "--part", "N0M66S78ICSV", "--timing")
    assert result[0] == status
    assert bool(re.search(r"violation: T0H of 490 ns.*\n.*hint: ", result[1])) == bool(status)


def test_a_short_reset_still_parts_the_frames(events):
    edges = frames(GRB)
    found = events(Sampled(edges + pulses(GRB, edges[-1] + 100_000), 24).sr(), status=1)
    assert kinds(found) == ["frame", "violation", "frame"]
    assert "short of a 250 us reset" in found[1]["message"]


def test_a_frame_that_lost_a_pulse_is_a_violation(events):
    found = events(Sampled(TWO[:-2], 24).sr(), status=1)
    assert "47 bits is not whole" in found[-1]["message"]


def test_it_says_what_it_assumed(decode):
    wide = frames(bytes(range(12)), zero=240, one=480, period=720)
    assert "Assumed 48-bit LEDs" in decode(Sampled(wide, 24).sr())[1]
    assert "Assumed 24 MHz" in decode(Sampled(TWO, 24).saleae_csv())[1]
    assert "Assumed" not in decode(Sampled(TWO, 24).sr(), "--part", "WS2812B")[1]


def bomb():
    data = bytearray(Sampled(TWO, 4).sr())
    at = data.rindex(b"PK\x01\x02") + 24
    data[at : at + 4] = (3 << 30).to_bytes(4, "little")
    return bytes(data)


def other_zip():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("meta.json", "{}")
    return file.getvalue()


BAD = {
    "too low": Sampled(TWO, 2).sr(),
    "2 MHz is too low": Sampled(TWO, 2).saleae_csv(),
    "at 8 MHz or more": Sampled(frames(GRB * 4, zero=240, one=480, period=720), 5).sr(),
    "idle": Sampled(TWO, 8, end=300_000).sr(),
    "inverted": Sampled(TWO, 8, inverted=True).sr(),
    "no LED data": Sampled([1e6 * n + 2e5 * (n % 2 - 1) for n in range(1, 21)], 4).sr(),
    "empty": b"",
    "damaged: its zip": Sampled(TWO, 8).sr()[:-30],
    "damaged: its time runs backwards": Sampled(TWO, 8).vcd() + b"#5\n",
    "damaged: a row": Sampled(TWO, 8).saleae_csv() + b"0.1,1\n0.2,0,0\n",
    "format is unknown": b"Dear diary\n",
    "not sigrok's": other_zip(),
    "more than 1 GiB": bomb(),
    "one of idle, DIN": Sampled(TWO, 8).saleae_csv().replace(b"0,1\n", b"1,1\n"),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_useless_file_gets_one_line(decode, cause):
    status, output, errors = decode(BAD[cause])
    assert (status, output, errors.count("\n")) == (2, "", 1), errors
    assert cause in errors.partition("/capture")[2]


def test_a_channels_name_stays_text(decode):
    data = Sampled(TWO, 8, name="[red]\x1b[2J").saleae_csv()
    assert r"Channel [red]\x1b[2J:" in decode(data)[1]
    assert r"only idle, [red]\x1b[2J" in decode(data, "--channel", "D7")[2]


def test_pictures(decode, tmp_path):
    data = Sampled(frames(b"\0\xff\0" * 4, b"\xff\0\0" * 2, b"\0\0\xff" * 3), 8).sr()
    assert decode(data, "--png", str(tmp_path / "a.png"), "--gif", str(tmp_path / "a.gif"))[0] == 0
    with Image.open(tmp_path / "a.png") as still, Image.open(tmp_path / "a.gif") as film:
        assert (0, 0, 255) in {color for _, color in still.getcolors(1 << 16)}
        assert film.n_frames == 3


@pytest.mark.parametrize("write", FORMATS)
def test_mutated_files_give_an_answer_or_one_line(decode, write):
    chance = random.Random(1)
    original = write(Sampled(frames(GRB, GRB, gap=60_000), 8, end=250_000))
    statuses = set()
    for _ in range(120):
        data = bytearray(original)
        for _ in range(chance.choice((1, 1, 3, 10))):
            at = chance.randrange(min(len(data), chance.choice((150, 1 << 30))) + 1)
            scrap = chance.choice((b"", b"9" * 30, b"e999", b"\n", b"-", b"1", chance.randbytes(1)))
            data[at : at + chance.choice((0, 1, 1, 7, 500))] = scrap
        status, _, errors = decode(bytes(data))
        assert errors.count("\n") == (status == 2)
        statuses.add(status)
    assert {2} < statuses <= {0, 1, 2}


def test_a_reset_before_a_signal_is_measured(decode):
    edges = frames(GRB)
    edges += [edges[-1] + 300_000, edges[-1] + 320_000]
    assert re.search(r"Reset +300000 or more", decode(Sampled(edges, 100).sr())[1])
