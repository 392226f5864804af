"""`icled decode` on files as other tools and people save them."""

import gzip
import io
import random
import re
import zipfile

import pytest
from PIL import Image

from icled_host.capture import text
from support.captures import Sampled, frames

GRB = bytes([2, 1, 3, 0xFF, 0, 0x5A])
LINE = Sampled(frames(GRB, GRB), 24)
CSV, VCD = LINE.saleae_csv().decode(), LINE.vcd().decode()
ROWS = [row.split(",")[::2] for row in CSV.splitlines()[1:]]


def table(header, form):
    rows = (
        form.format(s=s, comma=s.replace(".", ","), ns=int(s[2:]), level=level, index=index)
        for index, (s, level) in enumerate(ROWS)
    )
    return "\n".join([header, *rows, ""])


def declaring(declarations, values=""):
    return VCD.replace("$enddefinitions $end\n", f"{declarations} $enddefinitions $end\n{values}\n")


def with_row(number, row):
    lines = CSV.splitlines()
    lines[number - 1] = row
    return "\n".join([*lines, ""])


def assert_frames(found):
    assert [event["colors"] for event in found] == [["010203", "00ff5a"]] * 2
    assert found[0]["time"] == pytest.approx(400e-6, abs=1e-7)


READ = {
    "X at the end": CSV + "0.002,X,X\n",
    "X at the start": with_row(2, "0,X,X\n0.000001,0,0"),
    "timestamps": table("Time [s],DIN", "2026-01-30T14:06:09.{ns:09}+01:00,{level}"),
    "trailing separator": CSV.replace("\n", ",\n"),
    "empty rows": CSV + ",,\n\n,,\n",
    "quoted decimal commas": table("Time [s],DIN", '"{comma}",{level}'),
    "units row": table("Time,DIN\nns,", "{ns},{level}"),
    "units row with volts": table("x-axis,1\nsecond,Volt", "{s},{level}"),
    "unit after an underscore": table("time_ns,DIN", "{ns},{level}"),
    "Greek mu": table("Time (\u03bcs),DIN", "{ns}e-3,{level}"),
    "unit among words": table("Time (seconds since start),DIN", "{s},{level}"),
    "unit said twice": table("Time [s],DIN\nseconds,", "{s},{level}"),
    "time last": table("DIN,Time [s]", "{level},{s}"),
    "row numbers and notes": table("Sample,Time [s],DIN,Note", "{index},{s},{level},fine"),
    "title": "Bench 2, left\n\n" + CSV,
    "last row cut": CSV + "0.002,0,",
    "last time cut": table("DIN,Time [s]", "{level},{s}") + "0,0.00",
    "sigrok's bare Time": table(
        "; by libsigrok 0.5.2\n; Samplerate: 1 GHz\nTime,DIN", "{ns},{level}"
    ),
    "aliases": declaring("$scope module u $end $var reg 1 # out $end $upscope $end"),
    "strings": declaring("$var string 1 % state $end", "sIDLE %"),
    "VHDL's levels": declaring("", "U# W! -!").replace("1#", "H#").replace("0#", "L#"),
    "VCD cut": VCD + "#13",
}


@pytest.mark.parametrize("form", READ)
def test_other_tools_files_give_the_frames(events, form):
    assert_frames(events(READ[form].encode()))


@pytest.mark.parametrize("data", [CSV, VCD], ids=["csv", "vcd"])
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")]
)
def test_encodings_and_line_ends(events, data, encoding, end):
    data = data.replace("DIN", "Tür").replace("\n", end).encode(encoding)
    assert_frames(events(data, "--channel", "Tür"))


MICRO = table("Time [µs],Tür", "{ns}e-3,{level}")
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
@pytest.mark.parametrize("end", ["", "\x1a", "\0" * 500], ids=["plain", "DOS", "padded"])
def test_a_saved_file_reads_as_the_clean_one(decode, encoding, end):
    clean = decode(MICRO.encode())
    assert (clean[0], "Channel Tür: 0.001313 s" in clean[1]) == (0, True)
    assert decode((MICRO.replace("\n", "\r\n") + end).encode(encoding)) == clean


def test_a_second_byte_order_mark_is_no_part_of_the_header(decode):
    data = LINE.sigrok_csv()
    assert decode("\ufeff".encode("utf-8-sig") + data) == decode(data)


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1250", "Łódź"), ("cp1251", "Данные"), ("cp932", "データ")]
)
def test_another_code_page_changes_only_the_names(events, encoding, name):
    assert_frames(events(CSV.replace("DIN", name).encode(encoding)))


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
def test_a_long_file_may_have_a_letter_wherever_it_is_divided(events, monkeypatch, encoding):
    monkeypatch.setattr(text, "BLOCK_BYTES", 4099)
    notes = f"# {'€' * 99}\n" * 1100
    for shift in ("", " ", "  "):
        assert_frames(events(f"{MICRO}#{shift}\n{notes}".encode(encoding), "--channel", "Tür"))


def test_a_code_page_may_show_only_late_in_a_file(events):
    assert_frames(events((CSV + f"# {'-' * 999}\n" * 1100 + "# Tür\n").encode("cp1252")))


def test_utf_16_may_be_cut_within_a_character(events):
    assert_frames(events((CSV + "0.002,0").encode("utf-16")[:-1]))


def png():
    file = io.BytesIO()
    Image.linear_gradient("L").save(file, "PNG")
    return file.getvalue()


BINARY = {
    "picture": png(),
    "gzip": gzip.compress(CSV.encode(), mtime=0),
    "noise": random.Random(1).randbytes(300_000),
    "raw samples": LINE.levels().tobytes() + b"\1",
}


@pytest.mark.parametrize("kind", BINARY)
def test_a_binary_file_is_told_the_formats(decode, kind):
    status, output, errors = decode(BINARY[kind])
    assert (status, output) == (2, "")
    assert errors.endswith("its format is unknown; icled reads sigrok's .sr, VCD and CSV\n")


def test_rows_are_counted_across_blocks(decode, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 101)
    assert "row 150 has 'on'" in decode(with_row(150, "1,0,on").replace("\n", "\r\n").encode())[2]


@pytest.mark.parametrize(
    ("data", "note"),
    [
        (CSV + "0.002,0", "before row 196, which is cut short"),
        (with_row(2, "0,0,0\n0.000001,0,X"), "cells of X, as in row 3"),
        (CSV.replace("Time [s]", "Time"), "times are in seconds"),
    ],
    ids=["cut", "gap", "unit"],
)
def test_what_a_file_leaves_open_is_said(decode, data, note):
    status, output, _ = decode(data.encode())
    assert status == 0
    assert re.search(f"Assumed .*{note}", output)


def test_a_signal_among_many_is_named_with_its_scope(decode, events):
    others = "".join(f"$var wire 1 a{at} s{at} $end " for at in range(70))
    data = declaring(f"{others} $scope module u $end $var wire 1 % DIN $end $upscope $end", "1a69")
    data = ("$scope module tb $end\n" + data).encode()
    assert_frames(events(data, "--channel", "tb.DIN"))
    assert "give --channel one of tb.DIN, u.DIN" in decode(data, "--channel", "DIN")[2]
    assert "73 channels; give --channel" in decode(data)[2]


def test_an_old_sr_may_indent_its_trigger(events):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(LINE.sr())) as new, zipfile.ZipFile(file, "w") as old:
        for name in new.namelist():
            old.writestr(name, new.read(name).replace(b"DIN\n", b"DIN\n trigger2 = 1\n"))
    assert_frames(events(file.getvalue(), "--channel", "DIN"))


SERVO = [time for n in range(1, 9) for time in (n * 20e6, n * 20e6 + 1.5e6)]
REFUSED = {
    r"row 2 has '0\.02'.*analogue": table("Time [s],CH1", "{s},{level}.02"),
    r"row 3 has '0\.3'.*analogue": table("X,CH1,Start\nSequence,Volt,0", "{index},{level}.3"),
    "row 9 has '2'": with_row(9, "0.000403,0,2"),
    "row 9 has 'soon' for a time": with_row(9, "soon,0,1"),
    "row 2 has '#VALUE!' for a time": with_row(2, "#VALUE!,0,0"),
    "row 2 has 'n/a' for a time": with_row(2, "n/a,0,0"),
    "cut short, at row 9": with_row(9, "0.000403,0"),
    "backwards at row 9": with_row(9, "0.0001,0,1"),
    "row 2 has more cells.*decimal commas": table("Time [s],DIN", "{comma},{level}"),
    r"unit of its column 'Time \[jiffies]'": table("Time [jiffies],DIN", "{ns},{level}"),
    "unit of its column 'Time' ": table("Time,DIN", "{ns},{level}"),
    r"unit of its column 'Time \[10 ns]'": table("Time [10 ns],DIN", "{ns},{level}"),
    "counts samples; give --rate": table("Sample,DIN", "{ns},{level}"),
    "too few digits": re.sub(r"(\.\d{6})\d+", r"\1", CSV),
    "timescale '1 jiffy'": VCD.replace("1ns", "1 jiffy"),
    "'oops' in line 5 ": declaring("", "oops"),
    "no LED data.*1.5 ms.*servo": Sampled(SERVO, 1).saleae_csv().decode(),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_the_cause_and_the_row(decode, cause):
    status, output, errors = decode(REFUSED[cause].encode())
    assert (status, output) == (2, "")
    assert re.search(cause, errors), errors
