"""What `icled sim` says on standard error."""

import sys
import traceback
from collections.abc import Collection
from pathlib import Path

from icled_host.preview.advice import advice
from icled_host.render.scene import Scene
from icled_host.resources import FIRMWARE
from icled_host.virtual.pico import VirtualPico

_HOST = str(Path(__file__).resolve().parents[1])
_OURS = (_HOST, str(FIRMWARE), str(Path(traceback.__file__).with_name("asyncio")))


def note(text: str) -> None:
    print(f"note: {text}", file=sys.stderr)


def print_error(error: BaseException, pico: VirtualPico) -> None:
    """Shows the user's frames, without the simulator's and the library's."""
    report = traceback.TracebackException.from_exception(error)
    link: traceback.TracebackException | None = report
    while link:
        link.stack[:] = [frame for frame in link.stack if not frame.filename.startswith(_OURS)]
        link = link.__cause__ or link.__context__
    if missing := advice(error, pico):
        where = "".join(f"{Path(f.filename).name}, line {f.lineno}: " for f in report.stack[-1:])
        print(where + missing, file=sys.stderr)
    else:
        print("".join(report.format()), end="", file=sys.stderr)


def print_violations(scene: Scene, explained: Collection[int] = ()) -> bool:
    """On GPIOs where a note has given the cause, a few unlike violations stand for all."""
    violations = []
    for wire in scene.wires:
        unlike = {violation.message.split()[0]: violation for violation in wire.violations}
        violations += list(unlike.values())[:3] if wire.gpio in explained else wire.violations
    violations.sort()
    for violation in violations:
        print(f"protocol violation at {violation}", file=sys.stderr)
    for wire in scene.wires:
        wire.violations.clear()
    return bool(violations)
