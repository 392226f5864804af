"""The `icled` command."""

import argparse
import contextlib
import math
import subprocess
import sys
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from rich import box
from rich.console import Console
from rich.table import Table

from icled_host import closed_pipe
from icled_host.errors import UsageError
from icled_host.flash import device
from icled_host.flash.command import flash
from icled_host.leds.chains import GAIN_PADS, GAIN_POSITIONS
from icled_host.preview import prompt, run
from icled_host.render.film import DEFAULT_FPS
from icled_host.render.layout import Layout
from icled_host.resources import RUNTIMES, version
from icled_host.virtual.pico import VirtualPico


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"needs a number above 0, not {text!r}")


def _fps(text: str) -> float:
    if not 0.01 <= _seconds(text) <= 50:
        raise argparse.ArgumentTypeError(f"a GIF shows 0.01 to 50 frames a second, not {text}")
    return float(text)


def _layout(text: str) -> Layout:
    try:
        return Layout.parse(text)
    except UsageError as error:
        raise argparse.ArgumentTypeError(str(error).removeprefix("--layout ")) from None


def _time(text: str) -> tuple[int, ...]:
    """Returns the hour, minute and second, behind the date if there is one."""
    with contextlib.suppress(ValueError):
        if "-" in text:
            return tuple(datetime.fromisoformat(text).timetuple()[:6])
        form = "%H:%M:%S" if text.count(":") == 2 else "%H:%M"
        return tuple(datetime.strptime(text, form).timetuple()[3:6])
    raise argparse.ArgumentTypeError(f'takes 18:30 or "2026-12-24 18:30:05", not {text!r}')


def _add_virtual_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--strip",
        action="append",
        default=[],
        metavar="PART:COUNT[@GPIO]",
        help="LEDs to attach, on GPIO2 by default; several on one pin make a bus",
    )
    repeated: dict[str, Any] = {"action": "append", "default": []}
    parser.add_argument(
        "--press", **repeated, metavar="GPIO@SECONDS[+DURATION]", help="press a button for 0.1 s"
    )
    parser.add_argument("--adc", **repeated, metavar="GPIO=FRACTION", help="set an analogue pin")
    parser.add_argument(
        "--layout",
        **repeated,
        type=_layout,
        help="row, ring, or a matrix like 32x8,columns; repeat it for further strips",
    )
    parser.add_argument(
        "--time", type=_time, help='start the clock at 18:30, or at "2026-12-24 18:30:05"'
    )
    parser.add_argument("--board", default="pico", help="default: pico")
    parser.add_argument(
        "--gain-position",
        choices=GAIN_POSITIONS,
        default="after",
        help="where 48-bit LEDs take their gain; default: after",
    )
    parser.add_argument("--gain-pad", choices=GAIN_PADS, help="default: no pad bit")
    parser.add_argument(
        "--runtime", choices=RUNTIMES, help="default: what the script's imports suggest"
    )


def _add_decode_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="sigrok's .sr, a VCD or a CSV")
    parser.add_argument("--part", help="default: what the pulse times suggest")
    parser.add_argument("--channel", metavar="NAME", help="default: the one that is active")
    parser.add_argument("--rate", help="the sample rate, such as 100MHz; default: the file's")
    parser.add_argument("--json", action="store_true", help="print one object a line")
    parser.add_argument("--png", type=Path, metavar="FILE", help="picture the last frame")
    parser.add_argument("--gif", type=Path, metavar="FILE", help="film the frames")
    parser.add_argument("--timing", action="store_true", help="count the pulses of each width")
    parser.add_argument("--layout", action="append", default=[], type=_layout, help="as for sim")
    parser.add_argument("--gain-position", choices=GAIN_POSITIONS, help="default: what fits")
    parser.add_argument("--gain-pad", choices=GAIN_PADS, help="default: what fits")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="icled", description="Host tools for the icled LED driver.")
    parser.add_argument("--version", action="version", version=f"icled {version()}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    sim = commands.add_parser("sim", help="run a board script on the virtual Pico")
    sim.add_argument("script", type=Path)
    _add_virtual_options(sim)
    sim.add_argument("--seconds", type=_seconds, help="stop after this much virtual time")
    sim.add_argument("--png", type=Path, metavar="FILE", help="picture the LEDs at the end")
    sim.add_argument("--gif", type=Path, metavar="FILE", help="film the LEDs")
    sim.add_argument(
        "--fps", type=_fps, default=DEFAULT_FPS, help="of the film; default: %(default)s"
    )
    sim.add_argument("--firmware", type=Path, metavar="IMAGE.uf2", help="run on this real runtime")
    sim.add_argument("--vcd", type=Path, metavar="FILE", help="write the line's waveform")
    sim.add_argument(
        "--timing", action="store_true", help="print measured pulse times beside the datasheet's"
    )

    _add_decode_options(commands.add_parser("decode", help="read a logic analyser's capture"))

    record = commands.add_parser("record", help="run a script on a board, and record its data pin")
    record.add_argument("script", type=Path)
    record.add_argument(
        "--pin",
        type=int,
        action="append",
        required=True,
        help="the data GPIO; repeat it for one more",
    )
    record.add_argument("--out", type=Path, metavar="FILE", help="default: a new line.vcd")
    record.add_argument("--seconds", type=_seconds, help="stop the script after this long")
    record.add_argument("--port", help="default: the one board on USB")

    repl = commands.add_parser("repl", help="open a prompt on a board, or on the virtual Pico")
    repl.add_argument("--port", help="default: the one board on USB")
    repl.add_argument("--sim", action="store_true", help="use the virtual Pico")
    _add_virtual_options(repl)

    install = commands.add_parser(
        "flash",
        help="install the library on a board",
        description="Installs the library in lib/icled on a board. It deletes everything else in "
        "that folder, but stops if it finds a script of yours there. --firmware replaces the "
        "board's runtime; another board's image, or a change between MicroPython and "
        "CircuitPython, erases all the files on the board, so it asks first.",
    )
    install.add_argument("--port", help="default: the one board on USB")
    install.add_argument("--board", help="default: detected")
    install.add_argument(
        "--drive", type=Path, help="the CIRCUITPY or BOOTSEL drive; default: detected"
    )
    install.add_argument(
        "--firmware",
        type=Path,
        metavar="IMAGE.uf2",
        help="first put this MicroPython or CircuitPython on a board that is held in BOOTSEL",
    )
    install.add_argument("--yes", action="store_true", help="write that image without asking")
    install.add_argument(
        "--main",
        type=Path,
        metavar="SCRIPT",
        help="also install this as main.py or code.py; a different one there is kept as "
        "main_old1.py or code_old1.py",
    )
    install.add_argument(
        "--source", action="store_true", help="install readable source, which loads more slowly"
    )

    commands.add_parser("parts", help="list the LED parts")
    return parser


def _parts() -> None:
    table = Table("Part", "Bits", "mA", "PWM kHz", "Abilities", box=box.SIMPLE_HEAD, pad_edge=False)
    for part in VirtualPico().load("icled._protocol.parts").all_parts():
        table.add_row(
            part.name,
            str(part.bits),
            f"{part.rated / 1000:g}",
            "/".join(f"{hz / 1000:g}" for hz in part.pwm_hz) or "fixed",
            ", ".join(part.abilities) or ("gain" if part.bits == 48 else "colours only"),
        )
    Console(width=None if sys.stdout.isatty() else 100).print(table)


def _board_repl(options: argparse.Namespace) -> int:
    if options.strip or options.runtime:
        raise UsageError("--strip and --runtime describe the virtual Pico: add --sim")
    port = options.port or device.find_port()
    if port is None:
        raise UsageError(device.no_board())
    return subprocess.call([sys.executable, "-m", "mpremote", "connect", port, "repl"])


def _confirm(question: str) -> bool:
    try:
        return input(f"{question} [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        return False


def _run(options: argparse.Namespace) -> int:
    if options.command == "sim":
        return run.simulate(options)
    failed = False
    if options.command == "record":
        from icled_host.record.command import record

        path, failed = record(
            options.script, options.pin, options.out, options.seconds, options.port
        )
        options = _parser().parse_args(
            ["decode", f"--channel=GPIO{options.pin[0]}", "--", str(path)]
        )
    if options.command == "decode":
        from icled_host.capture.command import decode  # numpy would slow the other commands

        return decode(options) or int(failed)
    if options.command == "repl":
        return prompt.repl(options) if options.sim else _board_repl(options)
    if options.command == "flash":
        say = partial(print, flush=True)
        arguments = (options.port, options.board, options.drive, say, options.firmware)
        ask = _confirm if sys.stdin and sys.stdin.isatty() else None
        confirm = (lambda _: True) if options.yes else ask
        flash(*arguments, options.main, source=options.source, confirm=confirm)
    else:
        _parts()
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        with closed_pipe.watched():
            return _run(_parser().parse_args(arguments))
    except UsageError as error:
        print(f"icled: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except (closed_pipe.Closed, BrokenPipeError):
        return closed_pipe.leave()
