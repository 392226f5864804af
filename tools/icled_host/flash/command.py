"""Finds the board that `icled flash` is for, and decides what goes on it by which route."""

import contextlib
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from icled_host.boards import Board, board_of, find_board
from icled_host.errors import UsageError
from icled_host.flash import bootsel, device, drives, library, startup_script
from icled_host.flash.destinations import Destination, DriveFiles, SerialFiles
from icled_host.flash.import_check import ImportFailure, check_import
from icled_host.flash.installer import install_library
from icled_host.resources import version
from icled_host.scripts import read_script

_Found = TypeVar("_Found")
Confirm = Callable[[str], bool]

_RESTART_SECONDS = 60


@dataclass(frozen=True)
class _Job:
    say: Callable[[str], None]
    named: Board | None
    script: bytes | None
    source: bool


def _identify(runtime: device.Runtime, job: _Job) -> Board | None:
    runtime.check()
    named, detected = job.named, board_of(runtime.machine)
    if (
        named
        and detected
        and named != detected
        and not (named.generic and named.chip == detected.chip)
    ):
        raise UsageError(f"this board is a {detected.title}, not the {named.title} that was named")
    job.say(f"{runtime.name} {'.'.join(map(str, runtime.version))} on {runtime.machine}")
    return detected or named


@contextlib.contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(
            f"cannot write to the board ({error}). Your own files are as they were; put that "
            "right and run this again"
        ) from None


def _install(
    files: Destination, runtime: device.Runtime, board: Board | None, job: _Job, transport: Any
) -> None:
    """The transport is None if there is no port to check on."""
    stem = startup_script.STEMS[runtime.name]
    compiled = None if job.source else library.compiled_for(runtime, board)
    with _writing():
        install = partial(
            install_library,
            files,
            say=job.say,
            check=lambda: check_import(transport) if transport else None,
            more=[] if job.script is None else startup_script.sizes(files, stem, job.script),
        )
        try:
            install(compiled or library.source_files(runtime.name))
        except ImportFailure as failure:
            if not compiled:
                raise
            job.say(f"{failure}\ninstalling the source instead, which loads more slowly")
            install(library.source_files(runtime.name))
        if job.script is not None:
            job.say(startup_script.install(files, stem, job.script))


def _wait_for(find: Callable[[], _Found | None], what: str) -> _Found:
    deadline = time.monotonic() + _RESTART_SECONDS
    while (found := find()) is None:
        if time.monotonic() > deadline:
            raise UsageError(
                f"the image was copied, but no {what} appeared. If it is MicroPython or "
                "CircuitPython, plug the board in again, and run this without the image"
            )
        time.sleep(0.2)
    return found


def _install_runtime(image: Path, drive: Path | None, job: _Job, confirm: Confirm | None) -> None:
    data, chip = bootsel.read_image(image)
    drive = drive or drives.only(bootsel.MARKER)
    if drive is None or not bootsel.is_drive(drive):
        raise UsageError(bootsel.NOT_FOUND)
    bootsel.check_fits(image, chip, drive)
    if job.named and not job.named.chip.startswith(chip):
        raise UsageError(f"this board has an {chip}, unlike the {job.named.title} that was named")
    title = bootsel.board_title(data)
    job.say(f"{image.name} is for the {title}" if title else f"{image.name} names no board")
    expected = job.named if title and job.named and not job.named.generic else None
    if title and expected and board_of(title) != expected:
        raise UsageError(
            f"{image} is for the {title}, not the {expected.title} that was named. "
            "Another board's image would erase your files"
        )
    job.say(bootsel.OTHER_RUNTIME + ("" if expected else f". {bootsel.OTHER_BOARD}"))
    if confirm is None:
        raise UsageError(
            "nothing was written, since there is no terminal to ask in. To write the image "
            "without being asked, add --yes, or for make YES=1"
        )
    if not confirm("Write this image?"):
        raise UsageError("nothing was written")
    job.say(f"copying {image.name} to {drive}")
    try:
        bootsel.write_image(drive, data)
    except KeyboardInterrupt:
        job.say(bootsel.HALF_WRITTEN)
        raise
    job.say("waiting for the board to start")


def _flash_without_port(drive: Path | None, job: _Job) -> None:
    drive = drive or drives.only(drives.BANNER)
    if drive is None:
        blank = drives.only(bootsel.MARKER)
        raise UsageError(bootsel.advice(blank) if blank else device.no_board())
    runtime = drives.runtime_of(drive)
    _install(DriveFiles(drive), runtime, _identify(runtime, job), job, None)
    job.say(
        "copied; with no serial port to check on, try `import icled` on the board"
        + ("" if job.source else ". If that fails, run this again with --source")
    )


def _drive_of(transport: Any, port: str, named: Path | None, waits: bool) -> Path:
    uid = device.ask_uid(transport)
    if named and drives.uid_of(named) != uid:
        raise UsageError(
            f"{named} is not the drive of the board on {port}: its {drives.BANNER} lacks the line "
            f"UID:{uid}. Unplug the other board, or name the right port or drive"
        )
    find = partial(drives.with_uid, uid)
    drive = named or (_wait_for(find, "CIRCUITPY drive") if waits else find())
    if drive is None:
        raise UsageError(
            f"no CIRCUITPY drive has the UID of the board on {port}: mount its drive, or name "
            "it (DRIVE= or --drive)"
        )
    return drive


def _flash_on_port(port: str, drive: Path | None, job: _Job, just_started: bool) -> None:
    with device.connect(port, _RESTART_SECONDS if just_started else 0, restart=True) as transport:
        runtime = device.ask_runtime(transport)
        board = _identify(runtime, job)
        files: Destination = SerialFiles(transport)
        if runtime.name == "circuitpython":
            files = DriveFiles(_drive_of(transport, port, drive, just_started))
        elif drive:
            raise UsageError(f"{port} runs MicroPython, so {drive} is another board's drive")
        _install(files, runtime, board, job, transport)
        job.say(f"icled {version()} imports on the board")
        if board and job.script is None:
            arguments = f'{board.default_pin}, 8, part="WS2812B", max_milliamps=400'
            job.say(f"try: import icled; strip = icled.Strip({arguments})")


def flash(
    port: str | None,
    board_name: str | None,
    drive: Path | None,
    say: Callable[[str], None],
    firmware: Path | None,
    main: Path | None,
    *,
    source: bool,
    confirm: Confirm | None,
) -> None:
    """An image may erase the board's files, so it is written only if `confirm` agrees."""
    script = read_script(main) if main else None
    if main and script is not None:
        startup_script.check(main.name, script)
    job = _Job(say, find_board(board_name) if board_name else None, script, source)
    if firmware:
        others = set(device.ports())
        _install_runtime(firmware, drive, job, confirm)
        drive = None
        port = port or _wait_for(lambda: min({*device.ports()} - others, default=None), "port")
    elif drive and bootsel.is_drive(drive):
        raise UsageError(bootsel.advice(drive))
    elif drive:
        drives.runtime_of(drive).check()
    port = port or device.find_port(drives.uid_of(drive) if drive else None)
    try:
        if port:
            _flash_on_port(port, drive, job, bool(firmware))
        else:
            _flash_without_port(drive, job)
    except KeyboardInterrupt:
        say("interrupted. Your own files are as they were; run icled flash again to finish")
        raise
