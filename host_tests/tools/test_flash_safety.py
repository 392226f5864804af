"""`icled flash` on stand-in boards: whatever goes wrong, nobody loses a file."""

import errno
import itertools
import os
import re
import shutil
from types import SimpleNamespace

import pytest
from mpremote.transport import TransportError

from icled_host import cli
from icled_host.flash import device, drives, library
from icled_host.flash.destinations import DriveFiles
from icled_host.resources import version
from support.stand_in_boards import (
    BLOCK,
    StandInBoard,
    files_in,
    make_drive,
    usb_port,
    used,
    write_files,
)

NEW = {
    "__init__.py": f"__version__ = '{version()}'".encode(),
    "_strip.py": b"table = '%s'\n#%s" % (b"0" * 1100, b"x" * 4000),
    "feed/_ddp.py": b"async def poll(): pass",
}
OLD = {"__init__.py": b"'0.2.0'", "_strip.py": b"#" * 60000, "_strip.mpy": b"M"}
OLD |= {"feed": b"", "a/b/c.py": b""}
MINE = {"lib/icled_old/mine.py": b"1", "lib/other.py": b"2", "main.py.new": b"3", "data/log": b"4"}
ROUTES = ["serial", "drive", "drive and port"]


def _hears_at_once(keys, wanted, _seconds):
    return wanted in keys.read(keys.in_waiting)


class Rig:
    def __init__(self, route, folder, monkeypatch, capsys):
        self.root, self._capsys, self.script = folder / "board", capsys, folder / "lamp.py"
        self.name = "main.py" if route == "serial" else "code.py"
        self.script.write_text("lamp = 1")
        self.board = StandInBoard(self.root)
        if route != "serial":
            self.board = StandInBoard(self.root, "circuitpython", (10, 2, 1), 0x306)
        self.route, self.ports = route, []
        if route != "drive":
            self.ports.append(usb_port("port", 0x2E8A, 5))
        self.restore()
        monkeypatch.setattr(device.list_ports, "comports", lambda: self.ports)
        monkeypatch.setattr(device, "_PatientTransport", lambda *_, **__: self.board)
        monkeypatch.setattr(device, "_hears", _hears_at_once)
        monkeypatch.setattr(drives, "_PATTERNS", (f"{folder.as_posix().lstrip('/')}/*",))
        monkeypatch.setattr(library, "source_files", lambda _: NEW)
        monkeypatch.setattr(os, "sync", lambda: None)
        monkeypatch.setattr(os, "fsync", lambda _: self.board.before_write())
        monkeypatch.setattr(os, "statvfs", lambda _: SimpleNamespace(f_frsize=BLOCK))
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=self.free()))
        for name in ("put", "make_folder", "rename", "delete"):
            monkeypatch.setattr(DriveFiles, name, self._watched(getattr(DriveFiles, name)))

    def _watched(self, method):
        return lambda *arguments: (self.board.before_write(), method(*arguments))

    def restore(self):
        shutil.rmtree(self.root, ignore_errors=True)
        if self.route != "serial":
            make_drive(self.root)
        write_files(self.root, MINE | {self.name: b"mine"})
        write_files(self.root / "lib/icled", OLD)

    def free(self):
        return self.board.capacity - used(self.root, 2 if self.route == "serial" else 1)

    def leave_free(self, size):
        self.board.capacity += size - self.free()

    def flash(self, *arguments):
        status = cli.main(["flash", *map(str, arguments)])
        return status, " ".join(self._capsys.readouterr())

    def library(self):
        return files_in(self.root / "lib/icled")

    def others(self):
        found = files_in(self.root).items()
        return {name: data for name, data in found if not name.startswith("lib/icled/")}

    def compiled(self):
        return library.compiled_files("armv6m") if self.route == "serial" else library.drive_files()


@pytest.fixture
def rig(request, tmp_path, monkeypatch, capsys):
    return Rig(getattr(request, "param", "drive and port"), tmp_path, monkeypatch, capsys)


def on(*routes):
    return pytest.mark.parametrize("rig", routes, indirect=True)


@on(*ROUTES)
def test_a_script_that_was_saved_in_the_librarys_folder_is_not_lost(rig):
    write_files(rig.root / "lib/icled", {"main.py": b"mine", "my show.rgb": b"too"})
    write_files(rig.root / "lib/icled", {"py.typed": b"", ".DS_Store": b"", "._feed": b""})
    before = files_in(rig.root)
    status, said = rig.flash("--main", rig.script)
    assert (status, "lost: main.py, my show.rgb. " in said) == (2, True)
    assert files_in(rig.root) == before


@on(*ROUTES)
@pytest.mark.parametrize("case", ["roomy", "one copy fits", "falls back"])
@pytest.mark.parametrize("fault", ["Ctrl-C", "unplugged"])
def test_a_cut_at_any_write_loses_nothing_and_a_second_run_finishes(rig, case, fault):
    if case == "one copy fits":
        rig.leave_free(6 * BLOCK)
    if case == "falls back":
        rig.board.refuses = lambda name: name == "_strip.mpy"
    expected = NEW if case == "falls back" and rig.route != "drive" else rig.compiled()
    before = rig.others()
    after = before | {rig.name: b"lamp = 1", rig.name.replace(".", "_old1."): b"mine"}
    lost = TransportError("gone") if rig.route == "serial" else OSError(errno.EIO, "gone")
    for step in itertools.count():
        rig.restore()
        writes = itertools.count()

        def cut(step=step, writes=writes):
            if next(writes) >= step:
                raise KeyboardInterrupt if fault == "Ctrl-C" else lost

        rig.board.before_write = cut
        status, said = rig.flash("--main", rig.script)
        rig.board.before_write = lambda: None
        if status:
            others = rig.others()
            assert b"mine" in (others[rig.name], others.get(rig.name.replace(".", "_old1."))), step
            assert others[rig.name] in (b"mine", b"lamp = 1"), step
            assert all(others[name] == data for name, data in MINE.items()), step
            assert rig.library() in (OLD, expected, rig.compiled(), {}), step
            assert re.search("run (this|icled flash) again", said), step
            assert rig.flash("--main", rig.script)[0] == 0, step
        assert (rig.library(), rig.others()) == (expected, after), step
        assert sorted(os.listdir(rig.root / "lib")) == ["icled", "icled_old", "other.py"], step
        if not status:
            break
    assert step > 15


@on(*ROUTES)
def test_a_full_board_says_how_much_is_missing_and_keeps_its_library(rig):
    write_files(rig.root / "lib/icled", {"_strip.py": b""})
    rig.leave_free(0)
    before = files_in(rig.root)
    status, said = rig.flash("--source")
    assert (status, files_in(rig.root)) == (2, before)
    missing = int(re.search(r"delete (\d+) KB", said)[1])
    rig.leave_free(1024 * missing - BLOCK)
    assert rig.flash("--source")[0] == 2
    rig.leave_free(1024 * missing)
    status, said = rig.flash("--source")
    assert (status, rig.library()) == (0, NEW)
    assert said.index("only one copy") < said.index("[1/")


@on("serial")
def test_a_board_that_fills_up_after_all_gets_its_room_back(rig):
    before, writes = files_in(rig.root), itertools.count()
    rig.board.before_write = lambda: next(writes) == 8 and rig.leave_free(0)
    status, said = rig.flash("--source")
    assert (status, files_in(rig.root), "run this again" in said) == (2, before, True)


@on(*ROUTES)
@pytest.mark.parametrize("copy", ["icled/__init__.py", "icled.py", "icled.mpy"])
def test_a_copy_that_would_shadow_the_library_is_refused(rig, copy):
    write_files(rig.root, {copy: b"mine"})
    before = files_in(rig.root)
    status, said = rig.flash()
    assert (status, files_in(rig.root)) == (2, before)
    assert f"/{copy.partition('/')[0]} instead" in said


@on("serial", "drive and port")
@pytest.mark.parametrize(
    ("imported", "text"),
    [
        ((version(), "icled/__init__.py"), "imports icled/__init__.py instead"),
        (("0.1.0", "/lib/icled/__init__.py"), "imports icled 0.1.0, and not"),
        (None, "does not import"),
    ],
    ids=["frozen", "another version", "nothing imports"],
)
def test_the_old_library_comes_back_if_the_new_one_is_not_what_imports(rig, imported, text):
    rig.board.imported, rig.board.refuses = imported, lambda _: True
    before = files_in(rig.root)
    status, said = rig.flash("--main", rig.script)
    assert (status, text in said, files_in(rig.root)) == (2, True, before)
    assert rig.board.serial.state == "script"


@on("serial", "drive and port")
@pytest.mark.parametrize("room", [0, 2])
def test_a_board_need_not_hold_all_units_at_once(rig, room):
    rig.board.room_for_units = room
    status, said = rig.flash()
    assert (status, "MemoryError" in said) == ((0, False) if room else (2, True))
    assert rig.library() == (rig.compiled() if room else OLD)


@on(*ROUTES)
def test_either_form_replaces_the_other_whole(rig):
    for arguments, expected in ([], rig.compiled()), (["--source"], NEW), ([], rig.compiled()):
        assert (rig.flash(*arguments)[0], rig.library()) == (0, expected)
    assert "_strip.mpy" in rig.library()
    assert ("feed/_ddp.py" in rig.library()) == (rig.route != "serial")


@on("serial")
@pytest.mark.parametrize("mpy", [0x1007, 0x1206, 0])
def test_another_mpy_version_gets_source(rig, mpy):
    rig.board = StandInBoard(rig.root, mpy=mpy)
    assert (rig.flash()[0], rig.library()) == (0, NEW)


@on("drive")
@pytest.mark.parametrize(
    ("runtime", "compiled"), [("9.2.7", True), ("10.3.0-alpha.4", True), ("11.0.0", False)]
)
def test_only_known_circuitpythons_get_mpy_files(rig, runtime, compiled):
    make_drive(rig.root, runtime)
    assert rig.flash()[0] == 0
    assert rig.library().get("_strip.mpy", b"")[:2] == (b"C\6" if compiled else b"")


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("own_drive", [False, True])
def test_another_boards_drive_is_left_alone(rig, tmp_path, named, own_drive):
    feather = make_drive(tmp_path / "a", machine="Adafruit Feather RP2040 with rp2040", uid="0123")
    before = files_in(feather)
    if not own_drive:
        (rig.root / "boot_out.txt").unlink()
    status, said = rig.flash("--main", rig.script, *(["--drive", feather] if named else []))
    assert (files_in(feather), status) == (before, 0 if own_drive and not named else 2)
    assert ("imports on the board" in said) == (not status) == (rig.library() != OLD)


@on("serial", "drive and port")
@pytest.mark.parametrize("state", ["script", "prompt", "raw"])
def test_a_running_script_is_stopped_and_runs_again(rig, state):
    rig.board.serial.state = state
    assert (rig.flash()[0], rig.board.serial.state) == (0, "script")


@on("serial", "drive")
@pytest.mark.parametrize(
    ("script", "text"),
    [
        (b"x = 1\nif x\n", "line 2"),
        (b"if 1:\n    x = 1\n  y = 2\n", "IndentationError"),
        (b"match 1:\n    case 1: pass\n", "SyntaxError"),  # which only the host's Python has
        (b"x = '\xe9'", "UTF-8"),
        ("x = 1".encode("utf-16"), "UTF-8"),
    ],
)
def test_a_script_that_would_not_start_is_refused(rig, script, text):
    rig.script.write_bytes(script)
    before = files_in(rig.root)
    status, said = rig.flash("--main", rig.script)
    assert (status, text in said, "lamp.py" in said, files_in(rig.root)) == (2, True, True, before)


@pytest.mark.parametrize(
    ("rig", "other", "text"),
    [
        ("drive", "code.txt", "will run code.txt instead"),
        ("drive", "main.py", "code.py will run at power-on, and not main.py"),
        ("serial", "code.txt", "main.py will run at power-on\n"),
    ],
    indirect=["rig"],
)
def test_it_says_which_file_will_run(rig, other, text):
    rig.script.write_text("import micropython\n@micropython.viper\ndef f() -> int:\n    return 1")
    write_files(rig.root, {other: b"mine"})
    assert (text in rig.flash("--main", rig.script)[1], rig.others()[other]) == (True, b"mine")


CDC, CDC2 = "CircuitPython CDC control", "CircuitPython CDC2 control"


@pytest.mark.parametrize(
    ("port", "is_board"),
    [
        (usb_port("p", 0x2886, 0x42, interface=CDC), True),
        (usb_port("p", 0x1B4F, 0x26, manufacturer="MicroPython"), True),
        (usb_port("p", 0x1FFB, 0x2043, product="Pololu 3pi+ 2040 Robot MicroPython"), True),
        (usb_port("p", 0x2E8A, 0x0005), True),
        (usb_port("p", 0x239A, 0x80F4, interface=CDC2), False),
        (usb_port("p", 0x239A, 0x80F1, interface="TinyUSB Serial"), False),  # an Arduino sketch
        (usb_port("p", 0x2E8A, 0x000A, interface="Board CDC"), False),
        (usb_port("p", 0x2E8A, 0x000C), False),  # the Debug Probe
        (usb_port("p", 0x1A86, 0x7523), False),
        (usb_port("p"), False),
    ],
)
def test_only_a_port_that_is_certain_is_opened(monkeypatch, capsys, port, is_board):
    opened = []
    port.device, port.description = "/dev/ttyACM7", "A thing"
    monkeypatch.setattr(device.list_ports, "comports", lambda: [port])
    monkeypatch.setattr(drives, "_PATTERNS", ())

    def in_use(name, **_):
        opened.append(name)
        raise TransportError("in use")

    monkeypatch.setattr(device, "_PatientTransport", in_use)
    assert (cli.main(["flash"]), opened) == (2, ["/dev/ttyACM7"] * is_board)
    assert is_board or re.search(r"--port.*/dev/ttyACM7 \(A thing\)", capsys.readouterr().err)


def test_of_several_boards_a_named_drive_picks_its_port(rig, monkeypatch):
    uid, opened = drives.uid_of(rig.root), []
    rig.ports[:] = [usb_port(n, interface=CDC, serial_number=n) for n in ("0123", uid.lower())]
    monkeypatch.setattr(device, "_PatientTransport", lambda n, **_: opened.append(n) or rig.board)
    assert ("several boards" in rig.flash()[1], opened) == (True, [])
    assert (rig.flash("--drive", rig.root)[0], opened) == (0, [uid.lower()])


@on("serial", "drive and port")
@pytest.mark.parametrize("ending", ["success", "refusal", "no import", "Ctrl-C", "unplugged"])
def test_the_board_is_released_however_the_command_ends(rig, ending):
    def cut():
        raise KeyboardInterrupt if ending == "Ctrl-C" else OSError(errno.EIO, "gone")

    if ending in ("Ctrl-C", "unplugged"):
        rig.board.before_write = cut
    rig.board.refuses = lambda _: ending == "no import"
    status, _ = rig.flash(*["--board", "pico2"] * (ending == "refusal"))
    assert (status, rig.board.closings) == ({"success": 0, "Ctrl-C": 130}.get(ending, 2), 1)
    if ending not in ("Ctrl-C", "unplugged"):
        assert rig.board.serial.state == "script"
