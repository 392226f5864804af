"""The routes onto a board, through real mpremote."""

import sys

import pytest

from icled_host.emulated.board import BoardError, EmulatedBoard
from icled_host.flash import compiled_files, copy_to_drive
from icled_host.resources import LIBRARY, library_name
from support import ROOT, SMART, WIDE, uf2

pytestmark = pytest.mark.firmware
FLASH = ["make", "-C", str(ROOT), "flash", "PORT={port}"]


def installed(board):
    board.execute("""
import os
def walk(folder):
    for name, kind, *_ in os.ilistdir("/lib/icled/" + folder):
        yield from walk(folder + name + "/") if kind == 0x4000 else [folder + name]
""")
    return board.evaluate("sorted(walk(''))")


def old_layout(suffix):
    """Stands in for the files of 0.1.0 and 0.2.0. None of them may be imported."""
    names = "__init__ _bus _line _runtime _strip _errors _shading check _outlet _features _async"
    names += " _colour/__init__ _colour/pixels _line/__init__ _line/line _protocol/__init__"
    names += " _protocol/errors _runtimes/__init__ _runtimes/micropython/__init__ feed/_canvas"
    return {f"lib/icled/{name}{suffix}": b"raise SystemError" for name in names.split()}


def assert_lights(board):
    chains = board.attach(SMART, 9), board.attach(WIDE, 9, 3)
    board.execute(f"""
import icled
for strip in (icled.Strip(2), icled.Strip(3, 9, part={WIDE!r})):
    strip.fill(0x010203)
    strip.show()
    strip.deinit()
""")
    assert [leds.colors for leds in chains] == [[(1, 2, 3)] * 9, [(257, 514, 771)] * 9]
    assert board.violations == []


@pytest.mark.runtime("micropython")
def test_make_flash_repairs_an_interrupted_flash_and_keeps_the_users_files(image, tmp_path):
    board = EmulatedBoard("micropython", old_layout(".mpy"), image.image)
    board.execute("""
for path in ("/main.py", "/lib/other.py", "/lib/icled/_strip.py", "/lib/icled/gone.mpy"):
    with open(path, "w") as file:
        file.write("mine = 1")
""")
    command = [sys.executable, "-m", "icled_host", "flash", "--port", "{port}"]
    assert board.serve(command, stop_after=9000).returncode
    with pytest.raises(BoardError):
        board.execute("import icled")
    # The emulated board has its runtime already, so a folder stands in for its BOOTSEL drive.
    drive = uf2.bootsel_drive(tmp_path / "boot")
    (tmp_path / "lamp.py").write_text("lamp = 2")
    options = [f"DRIVE={drive}", f"FIRMWARE={tmp_path}/image.uf2", f"MAIN={tmp_path}/lamp.py"]
    (tmp_path / "image.uf2").write_bytes(uf2.uf2(uf2.RP2040))
    result = board.serve([*FLASH, "BOARD=pico", *options])
    assert result.returncode == 0, result.stdout
    assert "imports on the board" in result.stdout
    assert (drive / "runtime.uf2").exists()
    assert installed(board) == sorted(compiled_files("armv6m"))
    names = ("/main_old1.py", "/lib/other.py", "/main.py")
    kept = board.evaluate(f"[open(name).read() for name in {names}]")
    assert kept == ["mine = 1"] * 2 + [(tmp_path / "lamp.py").read_text()]
    assert_lights(board)


@pytest.mark.runtime("micropython")
def test_mip_installs_from_a_local_path_over_an_older_version(image):
    board = EmulatedBoard("micropython", old_layout(".py") | old_layout(".mpy"), image.image)
    mpremote = [sys.executable, "-m", "mpremote", "connect", "{port}"]
    result = board.serve([*mpremote, "mip", "install", str(ROOT / "package.json")])
    assert result.returncode == 0, result.stdout
    assert_lights(board)


def test_a_plain_copy_of_the_folder_over_an_older_version(image):
    files = old_layout(".py") | old_layout(".mpy")
    for path in [*LIBRARY.rglob("*.py"), *LIBRARY.rglob("*.pyi")]:
        files[f"lib/icled/{library_name(path)}"] = path.read_bytes()
    assert_lights(EmulatedBoard(image.runtime, files, image.image))


@pytest.mark.runtime("circuitpython")
def test_make_flash_on_circuitpython_and_a_code_py_that_just_ends(image, tmp_path):
    """rp2040py shows the host no drive, so a folder takes the copy, and the board boots from it."""
    for name, text in old_layout(".py").items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(text)
    copy_to_drive(tmp_path, lambda _: None)
    (tmp_path / "code.py").write_text(f"""
import board, icled
icled.Strip(board.GP3, 100, part={WIDE!r}).fill((9, 0, 0))
icled.Strip(board.GP2, 300).fill((9, 0, 0))
""")
    files = {
        path.relative_to(tmp_path).as_posix(): path.read_bytes() for path in tmp_path.rglob("*.py")
    }
    board = EmulatedBoard("circuitpython", files, image.image)
    chains = board.attach(SMART, 300), board.attach(WIDE, 100, 3)
    assert "Traceback" not in board.run_code_py()
    assert [leds.colors for leds in chains] == [[(9, 0, 0)] * 300, [(9 * 257, 0, 0)] * 100]
    assert board.violations == []

    (tmp_path / "boot_out.txt").write_text(board.execute("print(open('/boot_out.txt').read())"))
    result = board.serve([*FLASH, f"DRIVE={tmp_path}"])
    assert result.returncode == 0, result.stdout
    assert "imports on the board" in result.stdout
