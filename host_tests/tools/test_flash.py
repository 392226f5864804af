"""Flashing without a serial line. real_firmware/ covers the serial line."""

import os
from types import SimpleNamespace

import pytest
from serial.tools.list_ports_common import ListPortInfo

from icled_host import cli, device, flash
from icled_host.boards import all_boards
from icled_host.emulated.board import image_spec
from icled_host.errors import UsageError
from icled_host.lean import lean

BANNER = "Adafruit CircuitPython {} on 2025-05-28; {}\r\nBoard ID:raspberry_pi_pico\r\n"


@pytest.fixture(autouse=True)
def no_boards_on_usb(monkeypatch):
    monkeypatch.setattr(device.list_ports, "comports", list)
    monkeypatch.setattr(flash, "_DRIVE_PATTERNS", ())


def make_drive(folder, version="9.2.8", machine="Raspberry Pi Pico with rp2040"):
    (folder / "boot_out.txt").write_text(BANNER.format(version, machine))
    (folder / "code.py").write_text("mine")
    return folder


def files_in(folder):
    paths = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def write_files(folder, names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"name = {name!r}")
    return [folder / name for name in names]


def transport_to(root):
    """The file calls of an mpremote transport, on a folder."""
    return SimpleNamespace(
        fs_exists=lambda path: (root / path[1:]).exists(),
        fs_mkdir=lambda path: (root / path[1:]).mkdir(),
        fs_rmdir=lambda path: (root / path[1:]).rmdir(),
        fs_rmfile=lambda path: (root / path[1:]).unlink(),
        fs_writefile=lambda path, data, chunk_size: (root / path[1:]).write_bytes(data),
        fs_listdir=lambda path: [
            SimpleNamespace(name=entry.name, st_mode=entry.stat().st_mode)
            for entry in os.scandir(root / path[1:])
        ],
    )


@pytest.mark.parametrize("route", ["drive", "serial"])
def test_subfolders_are_copied_and_stale_ones_removed(tmp_path, monkeypatch, route):
    names = ["__init__.py", "a/__init__.py", "a/b/c.py", "d/c.py"]
    sources = write_files(tmp_path / "icled", names)
    monkeypatch.setattr("icled_host.resources.LIBRARY", tmp_path / "icled")
    monkeypatch.setattr(flash, "library_files", lambda _: sources)
    board = tmp_path / "board"
    library = board / "lib/icled"
    write_files(library, ["a/old.py", "a/b/c.py/x", "d", "gone/deep/old.py"])
    write_files(board, ["lib/icled_mine/mine.py"])
    if route == "drive":
        expected = {name: lean(text) for name, text in files_in(tmp_path / "icled").items()}
        flash.copy_to_drive(board, print)
    else:
        expected = flash.compiled_files("armv6m")
        assert list(expected) == [name.replace(".py", ".mpy") for name in names]
        assert b"a/b/c.py" in expected["a/b/c.mpy"]
        flash._copy_over_serial(transport_to(board), expected, print)
    assert files_in(library) == expected
    assert sorted(path.name for path in library.rglob("*") if path.is_dir()) == ["a", "b", "d"]
    assert (board / "lib/icled_mine/mine.py").exists()


@pytest.mark.parametrize("command", ["flash", "repl"])
def test_with_no_board_it_says_what_to_do(capsys, command):
    assert cli.main([command]) == 2
    assert "plug in one" in capsys.readouterr().err


def test_a_missing_port(capsys, tmp_path):
    assert cli.main(["flash", "--port", str(tmp_path / "tty")]) == 2
    assert "cannot open" in capsys.readouterr().err


def test_a_drive_gets_source_and_loses_only_stale_library_files(tmp_path, capsys):
    library = make_drive(tmp_path) / "lib/icled"
    library.mkdir(parents=True)
    (library / "old.mpy").write_text("stale")
    (library / "_strip.py").write_text("cut sho")
    (tmp_path / "lib/other.py").write_text("mine")
    assert cli.main(["flash", "--drive", str(tmp_path), "--board", "PICO"]) == 0
    files = files_in(library)
    assert files == flash.drive_files()
    assert not any(b"@micropython" in source for source in files.values())
    assert (tmp_path / "code.py").read_text() == (tmp_path / "lib/other.py").read_text() == "mine"
    assert f"[{len(files)}/{len(files)}]" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("banner", "arguments", "text"),
    [
        ({"version": "9.2.0"}, [], "not circuitpython 9.2.0"),
        ({"machine": "QT Py with ESP32S3"}, [], "not QT Py with ESP32S3"),
        ({}, ["--board", "pico2"], "this board is a Raspberry Pi Pico, not"),
        ({}, ["--board", "uno"], "feather_rp2040, pico, pico2, pico2_w, pico_w"),
    ],
)
def test_the_wrong_board_is_left_alone(tmp_path, capsys, banner, arguments, text):
    assert cli.main(["flash", "--drive", str(make_drive(tmp_path, **banner)), *arguments]) == 2
    assert text in capsys.readouterr().err
    assert not (tmp_path / "lib").exists()


def test_a_folder_that_is_no_drive_is_left_alone(tmp_path, capsys):
    assert cli.main(["flash", "--drive", str(tmp_path)]) == 2
    assert "not a CIRCUITPY drive" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("board", "mpy", "name", "arch"),
    [
        ("pico", 0x1306, "_micropython_pixels.mpy", 4),
        ("pico2_w", 0x306, "_micropython_pixels.mpy", 7),
        ("pico2", 0x2F06, "_micropython_pixels.mpy", 11),
        ("pico", 0x1007, "_micropython_pixels.py", None),
    ],
)
def test_mpy_files_suit_the_runtime_or_source_is_used(board, mpy, name, arch):
    runtime = device.Runtime("micropython", (1, 28, 0), "RP2", mpy)
    data = flash._micropython_files(runtime, all_boards()[board])[name]
    assert data[2] >> 2 == arch if arch else data.startswith(b'"""')


def test_an_old_mpy_cross_makes_no_risc_v_code(monkeypatch):
    monkeypatch.setattr(flash.metadata, "version", lambda _: "1.25.0.post2")
    runtime = device.Runtime("micropython", (1, 28, 0), "RP2", 0x2F06)
    assert flash._micropython_files(runtime, None) == flash.source_files("micropython")


def test_a_debug_probe_is_not_a_board(monkeypatch):
    ports = []
    for name, product in (("probe", 0x000C), ("pico", 0x0005), ("picoprobe", 0x0004)):
        ports.append(ListPortInfo(name, skip_link_detection=True))
        ports[-1].vid, ports[-1].pid = 0x2E8A, product
    monkeypatch.setattr(device.list_ports, "comports", lambda: ports)
    assert device.find_port() == "pico"


def test_firmware_tests_say_why_they_have_no_image(monkeypatch, tmp_path):
    def offline(*_):
        raise OSError("no network")

    monkeypatch.setattr("icled_host.emulated.board.resolve_firmware", offline)
    monkeypatch.delenv("MICROPYTHON_UF2", raising=False)
    with pytest.raises(UsageError, match="MICROPYTHON_UF2 is not set.*no network"):
        image_spec("micropython")
    monkeypatch.setenv("MICROPYTHON_UF2", str(tmp_path / "missing.uf2"))
    with pytest.raises(UsageError, match="not a file"):
        image_spec("micropython")
