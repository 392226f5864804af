"""Flashing without a serial line. real_firmware/ covers the serial line."""

import contextlib
import os
from types import SimpleNamespace

import pytest
from serial.tools.list_ports_common import ListPortInfo

from icled_host import cli, device, flash
from icled_host.boards import all_boards
from icled_host.emulated.board import image_spec
from icled_host.errors import UsageError
from icled_host.lean import lean
from support import uf2

BANNER = "Adafruit CircuitPython {} on 2025-05-28; {}\r\nBoard ID:raspberry_pi_pico\r\n"


@pytest.fixture(autouse=True)
def no_boards_on_usb(monkeypatch):
    monkeypatch.setattr(device.list_ports, "comports", list)
    monkeypatch.setattr(flash.command, "_DRIVE_PATTERNS", ())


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
    monkeypatch.setattr(flash.library, "library_files", lambda _: sources)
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
        flash.command._copy_over_serial(transport_to(board), expected, print)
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
    data = flash.library.micropython_files(runtime, all_boards()[board])[name]
    assert data[2] >> 2 == arch if arch else data.startswith(b'"""')


def test_an_old_mpy_cross_makes_no_risc_v_code(monkeypatch):
    monkeypatch.setattr(flash.library.metadata, "version", lambda _: "1.25.0.post2")
    runtime = device.Runtime("micropython", (1, 28, 0), "RP2", 0x2F06)
    assert flash.library.micropython_files(runtime, None) == flash.source_files("micropython")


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


def mount(monkeypatch, folder):
    monkeypatch.setattr(flash.command, "_DRIVE_PATTERNS", (f"{folder.as_posix().lstrip('/')}/*",))


@pytest.mark.parametrize(("board_id", "image"), [("RPI-RP2", "RPI_PICO "), ("RP2350", "RPI_PICO2")])
def test_a_blank_board_names_its_image(tmp_path, monkeypatch, capsys, board_id, image):
    drive = uf2.bootsel_drive(tmp_path / "boot", board_id)
    mount(monkeypatch, tmp_path)
    for arguments in ([], ["--drive", str(drive)]):
        assert cli.main(["flash", *arguments]) == 2
        said = capsys.readouterr().err
        assert (image in said, "--firmware" in said) == (True, True)


@pytest.mark.parametrize(
    ("data", "more", "text"),
    [
        (uf2.uf2(uf2.ANY_CHIP, 1, 2) + uf2.uf2(uf2.RP2350_ARM), [], "is for an RP2350"),
        (uf2.uf2(uf2.RP2350_RISCV), [], "is for an RP2350"),
        (uf2.uf2(uf2.SAMD21), [], "some other chip"),
        (b"<html>" * 512, [], "not a UF2"),
        (b"", [], "not a UF2"),
        (uf2.uf2(uf2.RP2040)[:1024], [], "cut short"),
        (uf2.uf2(uf2.RP2040)[:1400], [], "cut short"),
        (uf2.uf2(uf2.RP2040), ["--board", "pico2"], "unlike the Raspberry Pi Pico 2"),
        (uf2.uf2(uf2.RP2040), ["--main", "missing.py"], "cannot read missing.py"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_image_is_refused_before_anything_is_written(tmp_path, capsys, data, more, text):
    drive, image = uf2.bootsel_drive(tmp_path / "boot"), tmp_path / "image.uf2"
    image.write_bytes(data)
    assert cli.main(["flash", "--firmware", str(image), "--drive", str(drive), *more]) == 2
    assert (text in capsys.readouterr().err, list(files_in(drive))) == (True, ["INFO_UF2.TXT"])


def test_an_image_needs_a_board_in_bootsel_that_then_starts(tmp_path, monkeypatch, capsys):
    (tmp_path / "image.uf2").write_bytes(uf2.uf2(uf2.RP2040))
    arguments = ["flash", "--firmware", str(tmp_path / "image.uf2")]
    mount(monkeypatch, tmp_path)
    assert (cli.main(arguments), "hold its BOOTSEL" in capsys.readouterr().err) == (2, True)
    uf2.bootsel_drive(tmp_path / "boot")
    monkeypatch.setattr(flash.command, "_RESTART_SECONDS", 0)
    monkeypatch.setattr(device, "ports", lambda: ["another board"])
    assert (cli.main(arguments), "no port appeared" in capsys.readouterr().err) == (2, True)


def test_a_blank_board_gets_circuitpython_and_no_other_board_is_touched(tmp_path, monkeypatch):
    boot, other, new = uf2.bootsel_drive(tmp_path / "boot"), tmp_path / "other", tmp_path / "new"
    other.mkdir()
    before = files_in(make_drive(other))
    image = tmp_path / "image.uf2"
    image.write_bytes(uf2.uf2(uf2.RP2040))
    mount(monkeypatch, tmp_path)

    def ports():
        if not (boot / "runtime.uf2").exists():
            return ["other"]
        new.mkdir(exist_ok=True)
        make_drive(new)
        return ["other", "new"]

    opened = []
    runtime = device.Runtime("circuitpython", (10, 2, 1), "Raspberry Pi Pico with rp2040")
    monkeypatch.setattr(device, "ports", ports)

    def connect(port, *_, **__):
        return contextlib.nullcontext(opened.append(port))

    monkeypatch.setattr(device, "connect", connect)
    monkeypatch.setattr(device, "ask_runtime", lambda _: runtime)
    monkeypatch.setattr(device, "evaluate", lambda *_: ("1", "/lib/icled/__init__.py"))
    assert cli.main(["flash", "--firmware", str(image)]) == 0
    assert ((boot / "runtime.uf2").read_bytes(), opened) == (image.read_bytes(), ["new"])
    assert (files_in(new / "lib/icled"), files_in(other)) == (flash.drive_files(), before)


def test_each_different_script_that_was_there_is_kept(tmp_path, monkeypatch):
    drive, script = tmp_path / "drive", tmp_path / "lamp.py"
    drive.mkdir()
    make_drive(drive)
    monkeypatch.setattr(flash.command, "drive_files", dict)
    for text in (b"first", b"\xef\xbb\xbffirst", b"second", b"mine", b"third"):
        script.write_bytes(text)
        assert cli.main(["flash", "--drive", str(drive), "--main", str(script)]) == 0
    assert {name: text for name, text in files_in(drive).items() if "code" in name} == {
        "code.py": b"third",
        "code_old1.py": b"mine",
        "code_old2.py": b"first",
        "code_old3.py": b"second",
    }


def test_the_help_says_what_is_deleted(capsys):
    with pytest.raises(SystemExit):
        cli.main(["flash", "--help"])
    assert "deletes everything else in that folder" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(("board", "status"), [("rp2040", 0), ("rp2350", 2)])
def test_a_generic_board_stands_for_any_with_its_chip(tmp_path, board, status):
    assert cli.main(["flash", "--drive", str(make_drive(tmp_path)), "--board", board]) == status
