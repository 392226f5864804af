"""Runs a script on a board beside the recorder, and saves what that saw."""

import codecs
import contextlib
import itertools
import math
import sys
import time
from pathlib import Path
from typing import Any

from mpremote.transport import TransportError, TransportExecError

from icled_host.boards import board_of
from icled_host.closed_pipe import Closed
from icled_host.errors import UsageError
from icled_host.flash import device
from icled_host.outputs import check_outputs
from icled_host.record.edges import Recording
from icled_host.scripts import read_script

DIVIDER = 1  # of the system clock; only an emulator needs a slower recorder
_HIGHEST_GPIO = 31  # that a PIO block sees, unless its window is moved
_STOPPING_SECONDS, _BETWEEN_STOPS = 30, 1
_LACKS = {
    "RAM": "the board has too little free RAM: the recorder takes 4 KB, and 32 KB for each pin",
    "state machine": "no state machine with room for the recorder is free; look at boot.py",
    "DMA channel": "no DMA channel is free for the recorder; look at boot.py",
}


def _check(runtime: device.Runtime, pins: list[int]) -> None:
    runtime.check()
    board = board_of(runtime.machine)
    for pin in pins:
        if board and pin in board.reserved_pins:
            raise UsageError(f"the {board.title} reserves GPIO{pin} for {board.reserved_pins[pin]}")
        if board:
            board.check_pin(pin)


def _follow(serial: Any, seconds: float | None) -> tuple[str, bool]:
    """Prints what the script does until it ends. Returns its traceback, and whether it failed.

    The raw REPL ends the output and the traceback with a Ctrl-D. A script may catch a Ctrl-C, so
    that repeats.
    """
    stop_at, give_up_at = time.monotonic() + (seconds or math.inf), math.inf
    decoder, error, ends = codecs.getincrementaldecoder("utf-8")("replace"), b"", 0
    stopped = False
    while ends < 2:
        try:
            now = time.monotonic()
            if now > give_up_at:
                raise TransportError("the script does not stop for Ctrl-C")
            if now > stop_at and not ends:
                serial.write(b"\x03")
                stopped = True
                stop_at, give_up_at = now + _BETWEEN_STOPS, min(give_up_at, now + _STOPPING_SECONDS)
            if not serial.in_waiting:
                time.sleep(0.005)
            elif (byte := serial.read(1)) == b"\x04":
                ends, give_up_at = ends + 1, now + _STOPPING_SECONDS
            elif ends:
                error += byte
            elif byte != b"\r":
                print(decoder.decode(byte), end="", flush=byte == b"\n")
        except KeyboardInterrupt:
            stop_at = 0
    lines = error.decode(errors="replace").strip("\r\n").splitlines()
    failed = bool(lines) and not (stopped and lines[-1].startswith("KeyboardInterrupt"))
    return "\n".join(line for line in lines if '"<stdin>"' not in line), failed


def _on_board(
    transport: Any, source: bytes, name: str, pins: list[int], seconds: float | None
) -> tuple[Recording, str]:
    """Also returns how the script failed, if it did."""
    runtime = device.ask_runtime(transport)
    _check(runtime, pins)
    for file in ("on_board.py", f"on_{runtime.name}.py"):
        transport.exec(Path(__file__).with_name(file).read_text("utf-8"))
    transport.exec("recorder = Recorder()")
    lack = device.evaluate(transport, "sys", f"recorder.claim({pins}, {DIVIDER})")
    if lack:
        raise UsageError(_LACKS[lack])
    transport.exec_raw_no_follow(f"recorder.run({source!r}, {name!r})")
    traceback, failed = _follow(transport.serial, seconds)
    if traceback:
        sys.stdout.flush()
        print(traceback, file=sys.stderr)
    report = transport.exec("recorder.report()").decode(errors="replace")
    recording = Recording.parse(report, pins, DIVIDER)
    if recording.exit_code:
        return recording, f"sys.exit({recording.exit_code})"
    return recording, "the error above" if failed else ""


def _release(transport: Any) -> None:
    with contextlib.suppress(TransportExecError):  # it is not there yet, or is released already
        transport.exec("recorder.release()")
    transport.enter_raw_repl()  # with a soft reset, which also frees what the script took


def _release_midway(transport: Any) -> None:
    """The board may still be running the script, or sending the recording."""
    with contextlib.suppress(TransportError, OSError):  # the first error is the one to report
        device.stop_script(transport.serial)
        transport.enter_raw_repl(soft_reset=False)
        _release(transport)
        transport.exit_raw_repl()


def _save(text: str, out: Path | None) -> Path:
    numbered = (Path(f"line-{number}.vcd") for number in itertools.count(2))
    for path in [out] if out else itertools.chain([Path("line.vcd")], numbered):
        try:
            with contextlib.suppress(FileExistsError), path.open("w" if out else "x") as file:
                file.write(text)
                break
        except OSError as error:
            raise UsageError(f"cannot write {path}: {error.strerror}") from None
    return path


def record(
    script: Path, pins: list[int], out: Path | None, seconds: float | None, port: str | None
) -> tuple[Path, bool]:
    """Returns the file that it has saved, and whether the script failed."""
    if len(pins) > 2 or len(set(pins)) < len(pins):
        raise UsageError("give --pin once, or twice with two different GPIOs")
    if not all(0 <= pin <= _HIGHEST_GPIO for pin in pins):
        raise UsageError(f"--pin takes a GPIO from 0 to {_HIGHEST_GPIO}")
    source = read_script(script)
    check_outputs({".vcd": out or Path("line.vcd")}, script, "script")
    port = port or device.find_port()
    if port is None:
        raise UsageError(device.no_board())
    with device.connect(port) as transport:
        try:
            recording, failure = _on_board(transport, source, script.name, pins, seconds)
            path = _save(recording.vcd(), out)
            for note in recording.notes():
                print(f"note: {note}", file=sys.stderr)
            print(f"Saved {path}\n")
            _release(transport)
        except (UsageError, TransportExecError, KeyboardInterrupt, Closed):
            _release_midway(transport)  # after any other error, the board is no longer there to ask
            raise
    if failure:
        print(f"icled: {script.name} ended with {failure}", file=sys.stderr)
    return path, bool(failure)
