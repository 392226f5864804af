"""What `icled decode` concludes, and the exit status that says so."""

import json
import os
import subprocess
import sys

import pytest

from support.captures import Sampled, frames, pulses

GRB = bytes([2, 1, 3, 0xFF, 0, 0x5A])
# Every edge lies where a 4 MHz analyser could have put it.
LONG_ZEROS = Sampled(frames(GRB, GRB, zero=500, one=1000, period=1250), 100).saleae_csv()


@pytest.mark.parametrize(
    ("top", "arguments", "status"),
    [
        (b"", [], 1),
        (b"; Sample rate: 100 MHz\n", [], 1),
        (b"; Sample rate: 4 MHz\n", [], 0),
        (b"", ["--rate", "4MHz"], 0),
        (b"; Sample rate: 4 MHz\n", ["--rate", "100MHz"], 1),
    ],
)
def test_only_a_known_rate_excuses_a_pulse(decode, top, arguments, status):
    result = decode(top + LONG_ZEROS, *arguments)
    assert (result[0], "T0H of 500 ns" in result[1]) == (status, bool(status))


def test_round_times_are_not_taken_for_a_low_rate(events):
    found = events(Sampled(frames(GRB, GRB, zero=400, one=800), 100).vcd())
    assert [event["colors"] for event in found] == [["010203", "00ff5a"]] * 2


def test_a_rate_times_rows_that_have_only_levels(decode, events):
    data = Sampled(frames(GRB), 8).sigrok_csv().partition(b"logic\n")[2]
    assert events(data, "--rate", "8MHz")[0]["colors"] == ["010203", "00ff5a"]
    assert "--rate" in decode(data)[2]
    assert "such as 100MHz" in decode(data, "--rate", "fast")[2]


@pytest.mark.parametrize("start", [0, 400_000])
@pytest.mark.parametrize("tail", [50, 700, 20_000])
@pytest.mark.parametrize("data", [GRB * 4, b"\xff" * 24], ids=["colours", "clock"])
def test_a_line_that_never_latches_does_not_pass(decode, data, start, tail):
    edges = pulses(data, start)
    status, output, errors = decode(Sampled(edges, 24, end=edges[-1] + tail).vcd())
    assert status == 2
    assert "Verdict: no whole frame was seen" in output
    assert "no whole frame was seen" in errors


def test_every_violation_of_a_long_burst_is_counted(decode):
    data = Sampled(frames(bytes(90), zero=100, period=1000), 100).sr()
    assert "Verdict: 720 violations" in decode(data, "--part", "N0M66S78ICSV")[1]
    *_, last, verdict = decode(data, "--part", "N0M66S78ICSV", "--json")[1].splitlines()
    assert json.loads(verdict)["violations"] == 720
    assert "and 519 more" in last


@pytest.mark.parametrize(
    "arguments", [["decode", "line.csv"], ["parts"], ["--help"], ["sim", "talk.py"]]
)
def test_a_closed_pipe_exits_quietly_with_141(tmp_path, arguments):
    (tmp_path / "line.csv").write_bytes(LONG_ZEROS)
    (tmp_path / "talk.py").write_text("for _ in range(9999): print('hello')")
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-c", "from icled_host.cli import main; exit(main())", *arguments]
    done = subprocess.run(command, cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
