"""`icled record`: its PIO program on rp2040-pio-emulator, its file, and its command."""

import base64
import bisect
import dataclasses
import itertools
import struct

import adafruit_pioasm
import pytest
from mpremote.transport import TransportExecError
from pioemu import State, emulate

from icled_host import cli
from icled_host.flash import device
from icled_host.record.edges import WORDS, Channel, Recording
from support import ROOT

HZ, NS = 125_000_000, 8
PROGRAM = adafruit_pioasm.Program((ROOT / "pio/recorder.pio").read_text("utf-8"))
IN_X = 0x4020
BITS = {24: ((300, 900), (900, 300)), 48: ((240, 480), (480, 240))}


def recorded(times, first_x=5):
    """Runs the program over a pin that rises at the first of these nanoseconds.

    A long wait is leapt over: X loses one for each turn of two cycles, as the short ones show.
    """
    words, state, leapt = [], State(x_register=first_x), 0
    opcodes = list(PROGRAM.assembled)

    def steps(start):
        return emulate(
            opcodes,
            stop_when=lambda *_: False,
            initial_state=start,
            input_source=lambda clock: bisect.bisect(times, (clock + leapt) * NS) % 2,
            jmp_pin=0,
            wrap_target=PROGRAM.pio_kwargs["wrap_target"],
            wrap_top=PROGRAM.pio_kwargs["wrap"],
        )

    running, latest = steps(state), 0
    while len(words) < len(times) + 2:
        before, state = next(running)
        now = state.clock + leapt
        if opcodes[before.program_counter] == IN_X:
            words.append(before.x_register)
            latest = now
        elif now - latest > 200 and (coming := bisect.bisect(times, now * NS)) < len(times):
            turns = (int(times[coming]) // NS - now) // 2 - 50
            if turns > 0:
                leapt, x = leapt + 2 * turns, (state.x_register - turns) % (1 << 32)
                running = steps(dataclasses.replace(state, x_register=x))
    return words


def frame(family, data, start):
    bits = [BITS[family][byte >> 7 - at & 1] for byte in data for at in range(8)]
    return list(itertools.accumulate(itertools.chain([start], *bits)))[:-1]


@pytest.mark.parametrize("family", BITS)
@pytest.mark.parametrize("gap", [300_001, 2_500_000_003, 60_000_000_005])
def test_every_edge_is_timed_to_16_ns_whatever_the_gaps(family, gap):
    times = frame(family, b"\x5a\xc3", 1003)
    times += frame(family, b"\x0f", times[-1] + gap)
    times += [times[-1] + 999, times[-1] + 999 + gap]  # and a high as long
    start, *edges = Channel(2, words=recorded(times)).edges()
    assert (start, [level for _, level in edges]) == ((0, False), [True, False] * (len(times) // 2))
    errors = [cycle * NS - time for (cycle, _), time in zip(edges, times, strict=True)]
    assert (max(errors) - min(errors) <= 16, max(map(abs, errors)) <= 25) == (True, True)


def report(*channels, clocks=(HZ, HZ, 5), exit_code=None):
    lines = ["a timer's own line", "@clock {} {} {}".format(*clocks)]
    if exit_code:
        lines.append(f"@exit {exit_code!r}")
    for stalled, words in channels:
        data = base64.b64encode(struct.pack(f"<{len(words)}I", *words)).decode()
        lines += [f"@pin {stalled}", f"@words {data}"]
    return "\n".join(lines)


class Serial:
    """Says what a script does. An exception among that is raised at the host."""

    def __init__(self, *said):
        self.said, self.written = [byte for part in said for byte in part], b""

    @property
    def in_waiting(self):
        if self.said[0] == "until stopped":
            if not self.written:
                return 0
            del self.said[0]
        if isinstance(self.said[0], BaseException):
            raise self.said.pop(0)
        return 1

    def read(self, _):
        return bytes([self.said.pop(0)])

    def write(self, data):
        self.written += data


class Board:
    """A Pico W's raw REPL, which notes in `held` what the command has yet to give back."""

    def __init__(self, serial, report, lack):
        self.serial, self._report, self._lack = serial, report, lack
        self.held, self.had, self._has_recorder = {"port"}, set(), False

    def _take(self, what):
        self.held.add(what)
        self.had.add(what)

    def enter_raw_repl(self, soft_reset=True, timeout_overall=10):
        self._take("raw REPL")
        if soft_reset:
            self._has_recorder = False  # the name is gone, and nothing can release it now
            self.held.discard("the script's hardware")

    def exec_raw(self, code):
        if "recorder.claim" in code:
            self._take("recorder")  # one that lacks something may have taken the rest
            return repr(self._lack).encode(), b""
        return repr(("micropython", (1, 28, 0), "Raspberry Pi Pico W with RP2040")).encode(), b""

    def exec_raw_no_follow(self, _):
        self._take("the script's hardware")

    def exec(self, code):
        self._has_recorder |= code == "recorder = Recorder()"
        if code == "recorder.release()" and self._has_recorder:
            self.held.discard("recorder")
        return self._report.encode() * ("recorder.report" in code)

    def exit_raw_repl(self):
        self.held.discard("raw REPL")

    def close(self):
        self.held.discard("port")


@pytest.fixture
def record(monkeypatch, tmp_path, capsys):
    """Runs the command against a stand-in for a Pico W's raw REPL."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "script.py").write_text("pass")
    words = recorded(frame(24, b"\x20\x10\x30", 400_000))

    def run(*options, said=(b"\x04\x04",), channels=((0, words),), lack="", **ending):
        transport = run.board = Board(Serial(*said), report(*channels, **ending), lack)
        monkeypatch.setattr(device, "_PatientTransport", lambda *_, **__: transport)
        monkeypatch.setattr(device, "stop_script", lambda _: None)
        status = cli.main(["record", "script.py", "--port=fake", *(options or ["--pin=2"])])
        return status, *capsys.readouterr()

    return run


def test_it_saves_a_new_file_and_decodes_it_at_its_resolution(record, tmp_path):
    (tmp_path / "line.vcd").write_text("mine")
    status, output, errors = record(said=["hé\r\n\x04\x04".encode()])
    assert (status, errors, (tmp_path / "line.vcd").read_text()) == (0, "", "mine")
    for words in ("hé\nSaved line-2.vcd", "at 62.5 MHz", "102030", "no violations that"):
        assert words in output
    assert record("--pin=2", "--out=line.vcd")[0] == 0
    assert "$timescale" in (tmp_path / "line.vcd").read_text()


@pytest.mark.parametrize(
    ("options", "first"), [(["--seconds=0.01"], []), ([], [KeyboardInterrupt()])]
)
def test_a_stopped_script_is_still_saved(record, options, first):
    trace = b'\x04  File "<stdin>", line 1\r\n  File "script.py", line 1\r\nKeyboardInterrupt\x04'
    status, output, errors = record("--pin=2", *options, said=[first, ["until stopped"], trace])
    assert (status, "102030" in output) == (0, True)
    assert errors == '  File "script.py", line 1\nKeyboardInterrupt\n'


STOPPED = [["until stopped"], b"\x04KeyboardInterrupt\x04"]
ENDINGS = {
    "success": ([], [b"\x04\x04"]),
    "error": ([], [b"\x04ZeroDivisionError: divide by zero\x04"]),
    "Ctrl-C": ([], [[KeyboardInterrupt()], *STOPPED]),
    "time up": (["--seconds=0.01"], STOPPED),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_board_is_released_however_the_script_ends(record, ending):
    options, said = ENDINGS[ending]
    assert record("--pin=2", *options, said=said)[0] == (ending == "error")
    assert record.board.had == {"raw REPL", "recorder", "the script's hardware"}
    assert record.board.held == set()


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ({"said": [b"\x04MemoryError: \r\n\x04"]}, "the error above"),
        ({"said": [b"\x04KeyboardInterrupt: \r\n\x04"]}, "the error above"),  # that nobody pressed
        ({"said": [[KeyboardInterrupt(), "until stopped"], b"\x04OSError\x04"]}, "the error above"),
        ({"exit_code": 3}, "sys.exit(3)"),
        ({"exit_code": "no sensor"}, "sys.exit('no sensor')"),
    ],
)
def test_a_script_that_fails_is_listed_and_fails_the_command(record, ending, words):
    status, output, errors = record(**ending)
    assert (status, output.count("102030")) == (1, 1)
    assert errors.endswith(f"icled: script.py ended with {words}\n")


@pytest.mark.parametrize(
    ("pin", "lack", "problem"),
    [
        (23, "", "reserves GPIO23"),
        (2, "RAM", "too little free RAM"),
        (2, "state machine", "no state machine"),
        (2, "DMA channel", "no DMA channel"),
    ],
)
def test_a_board_that_cannot_record_is_released(record, pin, lack, problem):
    status, _, errors = record(f"--pin={pin}", lack=lack)
    assert (status, problem in errors, record.board.held) == (2, True, set())


def test_the_board_is_released_when_the_recording_cannot_be_saved(record, tmp_path, monkeypatch):
    stick = tmp_path / "stick"  # which is pulled out while the script runs
    stick.mkdir()
    monkeypatch.setattr(Board, "exec_raw_no_follow", lambda *_: stick.rmdir())
    status, _, errors = record("--pin=2", "--out=stick/line.vcd")
    assert (status, "cannot write" in errors, record.board.held) == (2, True, set())
    assert "recorder" in record.board.had


@pytest.mark.parametrize(
    ("during", "error", "status"),
    [
        ("Recorder()", KeyboardInterrupt(), 130),
        ("recorder.report()", KeyboardInterrupt(), 130),
        ("recorder.release()", KeyboardInterrupt(), 130),
        ("recorder.report()", TransportExecError(b"", "MemoryError"), 2),
    ],
)
def test_the_board_is_released_when_a_step_is_cut_short(record, monkeypatch, during, error, status):
    errors, plain = [error], Board.exec

    def cut_once(board, code):
        if code.endswith(during) and errors:
            raise errors.pop()
        return plain(board, code)

    monkeypatch.setattr(Board, "exec", cut_once)
    assert (record()[0], record.board.held) == (status, set())


def test_the_port_of_a_lost_board_is_closed(record):
    assert record(said=[[OSError("unplugged")]])[0] == 2
    assert "port" not in record.board.held


def until_full(times):
    """The words for these edges, by the program's formula."""
    counts = [-(int(time) // 16) + 3 * at // 4 for at, time in enumerate(times)]
    return [0, *(count % (1 << 32) for count in [-1, *counts])][:WORDS]


@pytest.mark.parametrize(
    ("family", "led", "listed"),
    [
        (24, b"\1\2\3", "170 RGB LEDs: 020103*170"),
        (24, b"\1\2\3\4", "127 RGBW LEDs: 02010304*127"),
        (48, b"\1\2" * 3, "85 RGB16 LEDs: 010201020102*85"),
    ],
)
def test_a_frame_too_long_is_listed_and_fewer_leds_advised(record, family, led, listed):
    status, output, errors = record(channels=[(0, until_full(frame(family, led * 200, 4e5)))])
    assert (status, listed in output) == (2, True), output
    assert (errors.endswith("fewer LEDs\n"), "longer" in errors) == (True, False)


@pytest.mark.parametrize(("full", "other"), [(2, 5), (5, 2)])
def test_each_pin_is_read_as_far_as_its_own_recording_goes(record, capsys, full, other):
    channels = {
        full: (0, until_full(frame(24, b"\1\2\3" * 200, 4e5))),
        other: (0, until_full(frame(24, b"\4\5\6", 6e6) + frame(24, b"\7\7\7", 7e6))),
    }
    record("--pin=2", "--pin=5", channels=[channels[2], channels[5]])
    assert cli.main(["decode", "line.vcd", f"--channel=GPIO{full}"]) == 2
    output, errors = capsys.readouterr()
    assert ("020103*170" in output, "fewer LEDs" in errors) == (True, True)
    assert cli.main(["decode", "line.vcd", f"--channel=GPIO{other}"]) == 0
    assert "050406" in capsys.readouterr().out


def test_a_full_or_overrun_recording_says_so_and_keeps_what_it_has(record, tmp_path):
    times = [time for at in range(WORDS // 48 + 1) for time in frame(24, b"\1\2\3", at * 4e5 + 4e5)]
    words = until_full(times)
    _, output, errors = record("--pin=2", "--pin=5", channels=[(1, words), (1, [9, 8, 0])])
    assert "GPIO2 was full after 8190 edges" in errors
    assert "edges on GPIO5 came faster" in errors
    assert "020103" in output


@pytest.mark.parametrize(
    ("clocks", "note"), [((HZ, 2 * HZ, 5), "changed the system clock"), ((HZ, HZ, 70_000), "69 s")]
)
def test_times_that_cannot_be_trusted_get_a_note(clocks, note):
    (found,) = Recording.parse(report((0, [9, 8]), clocks=clocks), [2], 1).notes()
    assert note in found


@pytest.mark.parametrize(
    ("options", "said", "problem"),
    [
        (["--pin=23"], [], "reserves GPIO23 for Wi-Fi"),
        (["--pin=40"], [], "from 0 to 31"),
        (["--pin=2", "--pin=2"], [], "two different GPIOs"),
        (["--pin=2", "--out=script.py"], [], "it is the script"),
        (["--pin=2"], [[OSError("unplugged")]], "fake failed (unplugged)"),
    ],
)
def test_each_problem_gets_one_line_and_leaves_no_file(record, tmp_path, options, said, problem):
    status, _, errors = record(*options, said=said)
    assert (status, errors.count("\n"), problem in errors) == (2, 1, True), errors
    assert [path.name for path in tmp_path.iterdir()] == ["script.py"]
