"""Puts the library in lib/icled, so that a cut at any write loses nothing.

lib/icled is always a whole library, or absent. The new one is written beside it and takes its name
at the end, and the old one waits under another name until the new one has been checked.
"""

import contextlib
import errno
import math
from collections.abc import Callable, Iterable, Mapping
from pathlib import PurePosixPath

from icled_host.errors import UsageError
from icled_host.flash.destinations import UNFINISHED, Destination, Room

FOLDER = "lib/icled"
_NEW, _OLD = FOLDER + UNFINISHED, FOLDER + ".flash-old"
_SHADOWS = ("icled", "icled.py", "icled.mpy")  # both runtimes look in the root before lib
_GENERATED = (".mpy", ".typed")
_SCRIPT_STEMS = ("main", "code")
_BOOKKEEPING = 16384  # the lists of names outgrow their folders' first blocks


def _folders(names: Iterable[str]) -> list[str]:
    """The subfolders that these files lie in, parents first."""
    return sorted({str(folder) for name in names for folder in PurePosixPath(name).parents[:-1]})


def _taken(sizes: Iterable[int | None], room: Room) -> int:
    own = (room.folder if size is None else size + -size % room.block for size in sizes)
    return sum(size + room.twin for size in own)


def _clear_up(board: Destination) -> None:
    """Undoes what an interrupted run has left."""
    if board.exists(_OLD) and not board.exists(FOLDER):
        board.rename(_OLD, FOLDER)
    board.remove(_OLD)
    board.remove(_NEW)
    for name in board.listing(""):
        if name.startswith(_SCRIPT_STEMS) and name.endswith(".py" + UNFINISHED):
            board.remove(name)


def _refuse_users_files(board: Destination, files: Mapping[str, bytes]) -> None:
    """An editor's dialog easily saves a script in the library's folder, which is replaced whole."""
    ours = {PurePosixPath(name).parts[0].partition(".")[0] for name in files}
    theirs = [
        name
        for name, size in (board.listing(FOLDER) if board.exists(FOLDER) else {}).items()
        if size is not None
        and not (name.startswith(("_", ".")) or name.endswith(_GENERATED))
        and name.partition(".")[0] not in ours
    ]
    if theirs:
        raise UsageError(
            f"{FOLDER} holds files that are not icled's, and would be lost: "
            f"{', '.join(sorted(theirs))}. Move or delete them, and run this again"
        )


def _make_room(
    board: Destination, files: Mapping[str, bytes], more: list[int], say: Callable[[str], None]
) -> None:
    room = board.room()
    folders = [None] * (1 + len(_folders(files)) + (not board.exists("lib")))
    needed = _taken([*map(len, files.values()), *folders, *more], room) + _BOOKKEEPING
    if needed <= room.free:
        return
    listed = room._replace(twin=0)  # twins that are there are in the tree
    missing = needed - room.free - _taken(board.tree(FOLDER).values(), listed)
    if missing > 0:
        raise UsageError(
            f"the board is too full: delete {math.ceil(missing / 1024)} KB of its files, and run "
            "this again. Its library is as it was"
        )
    say(
        "there is room for only one copy of the library, so the old one goes first. If this is "
        "interrupted, the board has none until you run it again"
    )
    board.rename(FOLDER, _NEW)
    board.remove(_NEW)


def _copy(board: Destination, files: Mapping[str, bytes], say: Callable[[str], None]) -> None:
    try:
        if not board.exists("lib"):
            board.make_folder("lib")
        for folder in [_NEW, *(f"{_NEW}/{name}" for name in _folders(files))]:
            board.make_folder(folder)
        for number, (name, data) in enumerate(files.items(), 1):
            say(f"[{number}/{len(files)}] {name}")
            board.put(f"{_NEW}/{name}", data)
    except OSError as error:
        if error.errno == errno.ENOSPC:  # the user's script may need that room
            with contextlib.suppress(OSError):
                board.remove(_NEW)
        raise


def install_library(
    board: Destination,
    files: Mapping[str, bytes],
    say: Callable[[str], None],
    check: Callable[[], None],
    more: Iterable[int],
) -> None:
    """Leaves room for `more` sizes. If check() raises UsageError, the old library comes back."""
    for name in _SHADOWS:
        if board.exists(name):
            raise UsageError(f"the board would import /{name} instead of {FOLDER}: remove it")
    _clear_up(board)
    _refuse_users_files(board, files)
    _make_room(board, files, list(more), say)
    _copy(board, files, say)
    replaces = board.exists(FOLDER)
    if replaces:
        board.rename(FOLDER, _OLD)
    board.rename(_NEW, FOLDER)
    try:
        check()
    except UsageError:
        if replaces:
            board.rename(FOLDER, _NEW)
            _clear_up(board)
            say("the earlier library is back in place")
        raise
    board.remove(_OLD)
