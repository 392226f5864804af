"""The routes onto a board, through real mpremote."""

import sys

import pytest

from icled_host.dev.emulated_board import BoardError, EmulatedBoard
from icled_host.flash import compiled_files
from support import ROOT, SMART

pytestmark = pytest.mark.firmware
FLASH = ["make", "-C", str(ROOT), "flash", "PORT={port}"]


def assert_lights(board):
    leds = board.attach(SMART, 2)
    board.execute("import icled\nwith icled.Strip(2) as s: s.fill(0x010203); s.show()")
    assert (leds.colors, board.violations) == ([(1, 2, 3)] * 2, [])


@pytest.mark.xdist_group("micropython")
def test_make_flash_repairs_an_interrupted_flash_and_keeps_the_users_files():
    board = EmulatedBoard("micropython")
    board.execute("""
import os
os.mkdir("/lib")
os.mkdir("/lib/icled")
for path in ("/main.py", "/lib/other.py", "/lib/icled/_strip.py", "/lib/icled/gone.mpy"):
    with open(path, "w") as file:
        file.write("mine = 1")
""")
    command = [sys.executable, "-m", "icled_host", "flash", "--port", "{port}"]
    assert board.serve(command, stop_after=9000).returncode
    with pytest.raises(BoardError):
        board.execute("import icled")
    result = board.serve([*FLASH, "BOARD=pico"])
    assert result.returncode == 0, result.stdout
    assert "imports on the board" in result.stdout
    board.execute("import os")
    assert sorted(board.evaluate("os.listdir('/lib/icled')")) == sorted(compiled_files("armv6m"))
    assert (
        board.evaluate("[open(p).read() for p in ('/main.py', '/lib/other.py')]")
        == ["mine = 1"] * 2
    )
    assert_lights(board)


@pytest.mark.xdist_group("micropython")
def test_mip_installs_from_a_local_path():
    board = EmulatedBoard("micropython")
    mpremote = [sys.executable, "-m", "mpremote", "connect", "{port}"]
    result = board.serve([*mpremote, "mip", "install", str(ROOT / "package.json")])
    assert result.returncode == 0, result.stdout
    assert_lights(board)


@pytest.mark.xdist_group("circuitpython")
@pytest.mark.parametrize("runtime", ["circuitpython"])
def test_make_flash_on_circuitpython(board, tmp_path):
    """rp2040py shows the host no drive, so a folder takes the copy, and the import finds
    the files that the same function put on the board's drive before it booted."""
    (tmp_path / "boot_out.txt").write_text(board.execute("print(open('/boot_out.txt').read())"))
    result = board.serve([*FLASH, f"DRIVE={tmp_path}"])
    board.execute("import icled")
    assert result.returncode == 0, result.stdout
    assert "imports on the board" in result.stdout
    assert (tmp_path / "lib/icled/_port_circuitpython.py").is_file()
    assert_lights(board)
