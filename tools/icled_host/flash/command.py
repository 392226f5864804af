"""Installs the library in lib/icled on a board, and on request a runtime or a script."""

import os
import re
import shutil
import stat
import string
import time
from collections.abc import Callable, Iterable
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

from icled_host.boards import Board, board_of, find_board
from icled_host.errors import UsageError
from icled_host.flash import bootsel, device, startup_script
from icled_host.flash.library import drive_files, micropython_files
from icled_host.scripts import read_script

Say = Callable[[str], None]
_Found = TypeVar("_Found")

_FOLDER = "/lib/icled"
_DRIVE_PATTERNS = ("media/*/*", "media/*", "run/media/*/*", "Volumes/*")
_RESTART_SECONDS = 60


def _folders(names: Iterable[str]) -> list[str]:
    """The subfolders that these files lie in, parents first."""
    return sorted({str(folder) for name in names for folder in PurePosixPath(name).parents[:-1]})


def _prune_over_serial(transport: Any, files: dict[str, bytes], say: Say, prefix: str = "") -> None:
    for entry in transport.fs_listdir(f"{_FOLDER}/{prefix}".rstrip("/")):
        name = prefix + entry.name
        if stat.S_ISDIR(entry.st_mode):
            _prune_over_serial(transport, files, say, name + "/")
            if name not in _folders(files):
                say(f"removing stale {name}")
                transport.fs_rmdir(f"{_FOLDER}/{name}")
        elif name not in files:
            say(f"removing stale {name}")
            transport.fs_rmfile(f"{_FOLDER}/{name}")


def _copy_over_serial(transport: Any, files: dict[str, bytes], say: Say) -> None:
    def make(*folders: str) -> None:
        for folder in folders:
            if not transport.fs_exists(folder):
                transport.fs_mkdir(folder)

    make("/lib", _FOLDER)
    # Stale files go first: they take room, and a .py or a folder would hide the new .mpy.
    _prune_over_serial(transport, files, say)
    make(*(f"{_FOLDER}/{name}" for name in _folders(files)))
    for number, (name, data) in enumerate(files.items(), 1):
        say(f"[{number}/{len(files)}] {name}")
        transport.fs_writefile(f"{_FOLDER}/{name}", data, chunk_size=1024)


def copy_to_drive(drive: Path, say: Say) -> None:
    files = drive_files()
    folder = drive / _FOLDER.lstrip("/")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in sorted(folder.rglob("*"), reverse=True):  # a folder's contents before itself
            name = path.relative_to(folder).as_posix()
            if name not in (_folders(files) if path.is_dir() else files):
                say(f"removing stale {name}")
                shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
        for number, (name, data) in enumerate(files.items(), 1):
            say(f"[{number}/{len(files)}] {name}")
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
    except OSError as error:
        raise UsageError(f"cannot write to {folder}: {error.strerror}") from None
    if hasattr(os, "sync"):
        os.sync()


def _find_drive(marker: str = "boot_out.txt", known: Iterable[Path] = ()) -> Path | None:
    drives = [drive for drive in _drives_with(marker) if drive not in known]
    if len(drives) > 1:
        kind = "BOOTSEL" if marker == bootsel.MARKER else "CIRCUITPY"
        raise UsageError(f"several {kind} drives found; name one: {', '.join(map(str, drives))}")
    return drives[0] if drives else None


def _drives_with(marker: str) -> list[Path]:
    places = [path for pattern in _DRIVE_PATTERNS for path in Path("/").glob(pattern)]
    if os.name == "nt":
        places = [Path(f"{letter}:/") for letter in string.ascii_uppercase]
    return [place for place in places if os.path.isfile(place / marker)]


def _drive_runtime(drive: Path) -> device.Runtime:
    banner = drive / "boot_out.txt"
    text = banner.read_text(errors="replace") if os.path.isfile(banner) else ""
    found = re.search(r"CircuitPython (\d+)\.(\d+)\.(\d+).*?; (.+)", text)
    if not found:
        raise UsageError(f"{drive} is not a CIRCUITPY drive: no boot_out.txt names CircuitPython")
    version = tuple(int(number) for number in found.group(1, 2, 3))
    return device.Runtime("circuitpython", version, found[4].strip())


def _identify(runtime: device.Runtime, named: Board | None, say: Say) -> Board | None:
    runtime.check()
    detected = board_of(runtime.machine)
    if (
        named
        and detected
        and named != detected
        and not (named.generic and named.chip == detected.chip)
    ):
        raise UsageError(f"this board is a {detected.title}, not the {named.title} that was named")
    say(f"{runtime.name} {'.'.join(map(str, runtime.version))} on {runtime.machine}")
    return detected or named


def _check_import(transport: Any, say: Say) -> None:
    version, where = device.evaluate(transport, "icled", "(icled.__version__, icled.__file__)")
    if not where.startswith(_FOLDER):
        raise UsageError(f"installed, but the board imports {where} instead: remove that copy")
    say(f"icled {version} imports on the board")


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


def _install_runtime(image: Path, drive: Path | None, named: Board | None, say: Say) -> None:
    data, chip = bootsel.read_image(image)
    drive = drive or _find_drive(bootsel.MARKER)
    if drive is None or not bootsel.is_drive(drive):
        raise UsageError(bootsel.NOT_FOUND)
    bootsel.check_fits(image, chip, drive)
    if named and not named.chip.startswith(chip):
        raise UsageError(f"this board has an {chip}, unlike the {named.title} that was named")
    say(f"copying {image.name} to {drive}")
    bootsel.write_image(drive, data)
    say("waiting for the board to start")


def _copy_to_drive(drive: Path, script: bytes | None, say: Say) -> None:
    copy_to_drive(drive, say)
    if script is not None:
        say(startup_script.install(startup_script.DriveFiles(drive), "code", script))


def _flash_without_port(
    drive: Path | None, named: Board | None, script: bytes | None, say: Say
) -> None:
    drive = drive or _find_drive()
    if drive is None:
        blank = _find_drive(bootsel.MARKER)
        raise UsageError(bootsel.advice(blank) if blank else device.NO_BOARD)
    _identify(_drive_runtime(drive), named, say)
    _copy_to_drive(drive, script, say)
    say("copied; with no serial port to check on, try `import icled` on the board")


def flash(
    port: str | None,
    board_name: str | None,
    drive: Path | None,
    say: Say,
    firmware: Path | None = None,
    main: Path | None = None,
) -> None:
    named = find_board(board_name) if board_name else None
    script = read_script(main) if main else None
    if script and script.decode(errors="replace").encode() != script:
        raise UsageError(f"{main} is not a script in UTF-8")
    if firmware:
        # What is there now belongs to other boards.
        other_ports, other_drives = set(device.ports()), _drives_with("boot_out.txt")
        _install_runtime(firmware, drive, named, say)
        drive = None
        port = port or _wait_for(lambda: min({*device.ports()} - other_ports, default=None), "port")
    elif drive and bootsel.is_drive(drive):
        raise UsageError(bootsel.advice(drive))
    elif drive:
        _drive_runtime(drive).check()
    port = port or device.find_port()
    if port is None:
        _flash_without_port(drive, named, script, say)
        return
    with device.connect(port, _RESTART_SECONDS if firmware else 0, restart=bool(main)) as transport:
        runtime = device.ask_runtime(transport)
        board = _identify(runtime, named, say)
        if runtime.name == "micropython":
            if drive:
                raise UsageError(f"{port} runs MicroPython, so {drive} is another board's drive")
            _copy_over_serial(transport, micropython_files(runtime, board), say)
            if script is not None:
                say(startup_script.install(startup_script.SerialFiles(transport), "main", script))
        else:
            if firmware:
                drive = _wait_for(lambda: _find_drive(known=other_drives), "CIRCUITPY drive")
            drive = drive or _find_drive()
            if drive is None:
                raise UsageError(
                    "no CIRCUITPY drive found: mount it, or name it (DRIVE= or --drive)"
                )
            _drive_runtime(drive)
            _copy_to_drive(drive, script, say)
        _check_import(transport, say)
        if board and not main:
            say(f"try: import icled; strip = icled.Strip({board.default_pin}, 8)")
