"""Flashing's arguments, images and forms. test_flash_safety.py has what can go wrong half way."""

import io
import subprocess
import sys
from unittest import mock

import pytest

from icled_host import cli
from icled_host.boards import all_boards
from icled_host.emulated.board import image_spec
from icled_host.errors import UsageError
from icled_host.flash import command, device, drives, library
from support import ROOT, uf2
from support.stand_in_boards import StandInBoard, files_in, make_drive


@pytest.fixture(autouse=True)
def no_boards_on_usb(monkeypatch):
    monkeypatch.setattr(device.list_ports, "comports", list)
    monkeypatch.setattr(drives, "_PATTERNS", ())


@pytest.mark.parametrize(("ending", "status"), [(0, 0), (1, 1), (KeyboardInterrupt(), 130)])
def test_repl_leaves_the_port_to_mpremote_and_waits_for_it(monkeypatch, ending, status):
    call, opener = mock.Mock(side_effect=[ending]), mock.Mock()
    monkeypatch.setattr(subprocess, "call", call)
    monkeypatch.setattr(device, "_PatientTransport", opener)
    assert (cli.main(["repl", "--port", "fake"]), opener.called) == (status, False)
    assert call.call_args.args[0][-4:] == ["mpremote", "connect", "fake", "repl"]


@pytest.mark.parametrize("name", ["flash", "repl"])
def test_with_no_board_it_says_what_to_do(capsys, name):
    assert cli.main([name]) == 2
    assert "plug in one" in capsys.readouterr().err


def test_a_missing_port(capsys, tmp_path):
    assert cli.main(["flash", "--port", str(tmp_path / "tty")]) == 2
    assert "cannot open" in capsys.readouterr().err


def test_a_drive_gets_the_library_and_loses_only_stale_library_files(tmp_path, capsys):
    folder = make_drive(tmp_path) / "lib/icled"
    folder.mkdir(parents=True)
    (folder / "old.mpy").write_text("stale")
    (folder / "_strip.py").write_text("cut sho")
    (tmp_path / "lib/other.py").write_text("mine")
    assert cli.main(["flash", "--drive", str(tmp_path), "--board", "PICO"]) == 0
    files = files_in(folder)
    assert files == library.drive_files()
    assert [name for name in files if "_micropython" in name or name.endswith(".py")] == [
        name for name in files if name.endswith(".py") and b"async def" in files[name]
    ]
    assert (tmp_path / "code.py").read_text() == (tmp_path / "lib/other.py").read_text() == "mine"
    assert f"[{len(files)}/{len(files)}]" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("banner", "arguments", "text"),
    [
        ({"version": "9.2.6"}, [], "not circuitpython 9.2.6"),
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
        ("pico", 0x1306, "_micropython/pixels.mpy", 4),
        ("pico2_w", 0x306, "_micropython/pixels.mpy", 7),
        ("pico2", 0x2F06, "_micropython/pixels.mpy", 11),
    ],
)
def test_mpy_files_suit_the_runtime(board, mpy, name, arch):
    runtime = device.Runtime("micropython", (1, 28, 0), "RP2", mpy)
    data = library.compiled_for(runtime, all_boards()[board])[name]
    assert data[2] >> 2 == arch


def test_an_old_mpy_cross_makes_no_risc_v_code(monkeypatch):
    monkeypatch.setattr(library.metadata, "version", lambda _: "1.25.0.post2")
    runtime = device.Runtime("micropython", (1, 28, 0), "RP2", 0x2F06)
    assert library.compiled_for(runtime, None) is None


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
    monkeypatch.setattr(drives, "_PATTERNS", (f"{folder.as_posix().lstrip('/')}/*",))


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


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("banner", "board", "typed", "written", "text"),
    [
        ("; Raspberry Pi Pico with RP2040", "pico_w", None, False, "Pi Pico, not the"),
        ("on 2025; Raspberry Pi Pico W with rp2040", "pico", None, False, "Pico W, not"),
        ("; Seeed XIAO RP2040 with RP2040", "pico", None, False, "Seeed XIAO RP2040, not"),
        ("; Raspberry Pi Pico W with RP2040", "pico_w", "y\n", True, "for the Raspberry Pi Pico W"),
        ("; Raspberry Pi Pico W with RP2040", "pico_w", "n\n", False, "CircuitPython erases the"),
        ("; Raspberry Pi Pico W with RP2040", "pico_w", None, False, "--yes, or for make YES=1"),
        ("; Raspberry Pi Pico with RP2040", None, None, False, "--yes, or for make YES=1"),
        ("; Raspberry Pi Pico with RP2040", "pico --yes", None, True, "erases the files"),
        ("; Raspberry Pi Pico with RP2040", "pico --yes", "n\n", True, "erases the files"),
        ("; Raspberry Pi Pico with RP2040", "pico_w --yes", None, False, "Pi Pico, not the"),
        ("; Raspberry Pi Pico with RP2040", None, "y\n", True, "image for another board"),
        ("; Raspberry Pi Pico with RP2040", None, "\n", False, "nothing was written"),
        ("; Raspberry Pi Pico with RP2040", "rp2040", "", False, "nothing was written"),
        ("", "pico", "n\n", False, "names no board"),
    ],
)
def test_an_image_says_whose_it_is_before_it_is_written(
    tmp_path, monkeypatch, capsys, banner, board, typed, written, text
):
    drive, image = uf2.bootsel_drive(tmp_path / "boot"), tmp_path / "image.uf2"
    image.write_bytes(uf2.uf2(uf2.RP2040, memory=bytes(245) + banner.encode()))  # across two blocks
    monkeypatch.setattr(command, "_RESTART_SECONDS", 0)
    if typed is not None:
        monkeypatch.setattr(sys, "stdin", Terminal(typed))
    named = ["--board", *board.split()] if board else []
    cli.main(["flash", "--firmware", str(image), "--drive", str(drive), *named])
    said = "".join(capsys.readouterr()).partition("copying")[0]
    assert ((drive / "runtime.uf2").exists(), text in said) == (written, True)


@pytest.mark.parametrize(("given", "agrees"), [("YES=1", True), ("YES=0", False), ("YES=", False)])
def test_make_agrees_only_for_a_1(given, agrees):
    dry_run = ["make", "-n", "-C", ROOT, "flash", "FIRMWARE=image.uf2", given]
    assert ("--yes" in subprocess.check_output(dry_run, text=True)) == agrees


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(5, "gone")])
def test_an_image_that_is_cut_short_says_what_to_do(tmp_path, monkeypatch, capsys, error):
    def cut(*_):
        raise error

    drive, image = uf2.bootsel_drive(tmp_path / "boot"), tmp_path / "image.uf2"
    image.write_bytes(uf2.uf2(uf2.RP2040))
    with monkeypatch.context() as patch:
        patch.setattr("os.write", cut)
        assert cli.main(["flash", "--firmware", str(image), "--drive", str(drive), "--yes"])
    assert "with BOOTSEL held, and run this again" in "".join(capsys.readouterr())


def test_an_image_needs_a_board_in_bootsel_that_then_starts(tmp_path, monkeypatch, capsys):
    (tmp_path / "image.uf2").write_bytes(uf2.uf2(uf2.RP2040))
    arguments = ["flash", "--firmware", str(tmp_path / "image.uf2"), "--yes"]
    mount(monkeypatch, tmp_path)
    assert (cli.main(arguments), "hold its BOOTSEL" in capsys.readouterr().err) == (2, True)
    uf2.bootsel_drive(tmp_path / "boot")
    monkeypatch.setattr(command, "_RESTART_SECONDS", 0)
    monkeypatch.setattr(device, "ports", lambda: ["another board"])
    assert (cli.main(arguments), "no port appeared" in capsys.readouterr().err) == (2, True)


def test_a_blank_board_gets_circuitpython_and_no_other_board_is_touched(tmp_path, monkeypatch):
    boot, other, new = uf2.bootsel_drive(tmp_path / "boot"), tmp_path / "other", tmp_path / "new"
    before = files_in(make_drive(other, uid="0123"))
    image = tmp_path / "image.uf2"
    image.write_bytes(uf2.uf2(uf2.RP2040))
    mount(monkeypatch, tmp_path)

    def ports():
        if not (boot / "runtime.uf2").exists():
            return ["other"]
        make_drive(new)
        return ["other", "new"]

    opened, board = [], StandInBoard(new, "circuitpython", (10, 2, 1))
    monkeypatch.setattr(device, "ports", ports)
    monkeypatch.setattr(device, "_PatientTransport", lambda port, **_: opened.append(port) or board)
    assert cli.main(["flash", "--firmware", str(image), "--yes"]) == 0
    assert ((boot / "runtime.uf2").read_bytes(), opened) == (image.read_bytes(), ["new"])
    assert (files_in(new / "lib/icled"), files_in(other)) == (library.drive_files(), before)


def test_each_different_script_that_was_there_is_kept(tmp_path, monkeypatch):
    drive, script = tmp_path / "drive", tmp_path / "lamp.py"
    make_drive(drive)
    monkeypatch.setattr(library, "drive_files", lambda: {"__init__.py": b""})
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
