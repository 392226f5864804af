"""The routes onto a board, through real mpremote."""

import ast
import os
import subprocess
import sys

import pytest

from icled_host import cli
from icled_host.emulated.board import EmulatedBoard
from icled_host.flash import device
from icled_host.flash.library import (
    compile_source,
    compiled_files,
    drive_files,
    module_name,
    source_files,
)
from icled_host.resources import LIBRARY, library_name
from support import ROOT, SMART, WIDE, uf2
from support.stand_in_boards import files_in, make_drive, write_files

pytestmark = pytest.mark.firmware
_EARLIER_RELEASE = "471bc3c"
FLASH = ["make", "-C", str(ROOT), "flash", "PORT={port}"]


def installed(board):
    board.execute("""
import os
def walk(folder):
    for name, kind, *_ in os.ilistdir("/lib/icled/" + folder):
        yield from walk(folder + name + "/") if kind == 0x4000 else [folder + name]
""")
    return board.evaluate("sorted(walk(''))")


def released(runtime, compiled):
    """An earlier release's own files, from the project's history."""

    def git(*arguments):
        result = subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True)
        if result.returncode:
            pytest.skip("this copy of the project has no history to take a release from")
        return result.stdout

    foreign = "circuitpython" if runtime == "micropython" else "micropython"
    commit, files = _EARLIER_RELEASE, {}
    for path in git("ls-tree", "-r", "--name-only", commit, "firmware").decode().split():
        name = path.replace("firmware/", "lib/")
        if path.endswith(".py") and foreign not in path:
            files[name] = git("show", f"{commit}:{path}")
            if compiled:
                files[name[:-2] + "mpy"] = compile_source(path, files.pop(name), "armv6m")
    return files


def assert_lights(board):
    chains = board.attach(SMART, 9), board.attach(WIDE, 9, 3)
    board.execute(f"""
import icled
for strip in (icled.Strip(2, sense=2), icled.Strip(3, 9, part={WIDE!r})):
    icled.View(strip).fill(0x010203)
    strip.show()
    strip.deinit()
""")
    assert [leds.colors for leds in chains] == [[(1, 2, 3)] * 9, [(257, 514, 771)] * 9]
    assert board.violations == []


@pytest.mark.runtime("micropython")
def test_make_flash_repairs_an_interrupted_flash_and_keeps_the_users_files(image, tmp_path):
    board = EmulatedBoard("micropython", released("micropython", True), image.image)
    board.execute("""
for path in ("/main.py", "/lib/other.py", "/lib/icled/gone.mpy"):
    with open(path, "w") as file:
        file.write("mine = 1")
""")
    command = [sys.executable, "-m", "icled_host", "flash", "--port", "{port}"]
    assert board.serve(command, stop_after=9000).returncode
    board.execute("import icled; icled.Strip")  # the old library is whole
    # The emulated board has its runtime already, so a folder stands in for its BOOTSEL drive.
    drive = uf2.bootsel_drive(tmp_path / "boot")
    (tmp_path / "lamp.py").write_text("lamp = 2")
    options = [f"DRIVE={drive}", f"FIRMWARE={tmp_path}/image.uf2", f"MAIN={tmp_path}/lamp.py"]
    (tmp_path / "image.uf2").write_bytes(uf2.uf2(uf2.RP2040))
    result = board.serve([*FLASH, "BOARD=pico", "YES=1", *options])
    assert result.returncode == 0, result.stdout
    assert "imports on the board" in result.stdout
    assert (drive / "runtime.uf2").exists()
    assert installed(board) == sorted(compiled_files("armv6m"))
    assert board.evaluate("sorted(os.listdir('/lib'))") == ["icled", "other.py"]
    names = ("/main_old1.py", "/lib/other.py", "/main.py")
    kept = board.evaluate(f"[open(name).read() for name in {names}]")
    assert kept == ["mine = 1"] * 2 + [(tmp_path / "lamp.py").read_text()]
    assert_lights(board)


@pytest.mark.runtime("micropython")
def test_mip_installs_from_a_local_path(image):
    board = EmulatedBoard("micropython", image=image.image)
    mpremote = [sys.executable, "-m", "mpremote", "connect", "{port}"]
    result = board.serve([*mpremote, "mip", "install", str(ROOT / "package.json")])
    assert result.returncode == 0, result.stdout
    assert_lights(board)


def test_a_plain_copy_of_the_folder(image):
    files = {}
    for path in [*LIBRARY.rglob("*.py"), *LIBRARY.rglob("*.pyi")]:
        files[f"lib/icled/{library_name(path)}"] = path.read_bytes()
    assert_lights(EmulatedBoard(image.runtime, files, image.image))


@pytest.mark.runtime("circuitpython")
def test_make_flash_on_circuitpython_and_a_code_py_that_just_ends(image, tmp_path, monkeypatch):
    """rp2040py shows the host no drive, so a folder takes the copy, and the board boots from it."""
    write_files(tmp_path, released("circuitpython", False))
    monkeypatch.setattr(device, "find_port", lambda _: None)  # not a board on this computer's USB
    assert cli.main(["flash", "--drive", str(make_drive(tmp_path))]) == 0
    (tmp_path / "boot_out.txt").unlink()  # the board writes its own
    (tmp_path / "code.py").write_text(f"""
import board, icled
icled.Strip(board.GP3, 100, part={WIDE!r}).fill((9, 0, 0))
icled.Strip(board.GP2, 300).fill((9, 0, 0))
""")
    board = EmulatedBoard("circuitpython", files_in(tmp_path), image.image)
    chains = board.attach(SMART, 300), board.attach(WIDE, 100, 3)
    assert "Traceback" not in board.run_code_py()
    assert [leds.colors for leds in chains] == [[(9, 0, 0)] * 300, [(9 * 257, 0, 0)] * 100]
    assert board.violations == []

    adopt_drive(board, tmp_path)
    result = board.serve([*FLASH, f"DRIVE={tmp_path}"])
    assert result.returncode == 0, result.stdout
    assert ("imports on the board" in result.stdout, "instead" in result.stdout) == (True, False)
    assert files_in(tmp_path / "lib/icled") == drive_files()


def adopt_drive(board, folder):
    (folder / "boot_out.txt").write_text(board.execute("print(open('/boot_out.txt').read())"))


@pytest.mark.runtime("circuitpython")
def test_a_running_code_py_is_stopped_and_a_bad_mpy_file_is_noticed(image, tmp_path):
    """The board keeps its spoilt file whatever the folder gets, so the source fails too."""
    files = {f"lib/icled/{name}": data for name, data in drive_files().items()}
    files["lib/icled/_view/matrix.mpy"] = b"C\7" + files["lib/icled/_view/matrix.mpy"][2:]
    files["code.py"] = b"print('lamp')\nwhile True: pass"
    write_files(tmp_path, files)
    board = EmulatedBoard("circuitpython", files, image.image)
    adopt_drive(board, tmp_path)
    before, said = files_in(tmp_path), b""
    board.send(b"\2\4")
    while b"lamp" not in said:
        said += board.step()
    command = [sys.executable, "-m", "icled_host", "flash", "--port", "{port}"]
    result = board.serve([*command, "--drive", str(tmp_path)], from_prompt=False)
    assert "installing the source instead" in result.stdout, result.stdout
    assert (result.returncode, files_in(tmp_path)) == (2, before)


@pytest.mark.runtime("micropython")
def test_a_board_with_room_for_one_copy_gets_the_new_one_and_runs_its_script(image):
    main = "import os; os.mkdir('/ran')\nwhile True: pass"
    size = 950 << 10  # of 1,408 KB
    files = released("micropython", True) | {"data": bytes(size)}
    board = EmulatedBoard("micropython", files, image.image)
    board.execute(f"with open('/main.py', 'w') as file: file.write({main!r})")
    command = f"{sys.executable} -m icled_host flash --port {{port}} && sleep 10"  # for the script
    result = board.serve(["sh", "-c", command])
    assert (result.returncode, "only one copy" in result.stdout) == (0, True), result.stdout
    assert installed(board) == sorted(compiled_files("armv6m"))
    assert board.evaluate("(os.stat('/data')[6], 'ran' in os.listdir())") == (size, True)


class _WithoutFloats(ast.NodeTransformer):
    def visit_Div(self, _node):  # 1 / 2 is a float too
        return ast.FloorDiv()

    def visit_Constant(self, node):
        return ast.Name(f"float_{node.lineno}") if isinstance(node.value, float) else node


def test_circuitpythons_own_compiler_makes_the_same_files(tmp_path):
    """Only mpy-cross works out sums of floats, such as -0.5, so a file that differs has none."""
    compilers = os.environ.get("CIRCUITPYTHON_MPY_CROSS", "").split()
    if not compilers:
        pytest.skip("CIRCUITPYTHON_MPY_CROSS does not name CircuitPython's own mpy-cross")

    def theirs(compiler, name, source):
        (tmp_path / "module.py").write_bytes(source)
        subprocess.run(
            [compiler, "-O3", "-s", module_name(name), tmp_path / "module.py"], check=True
        )
        return (tmp_path / "module.mpy").read_bytes()

    ours = drive_files()
    for compiler in compilers:
        same = 0
        for name, source in source_files("circuitpython").items():
            if name in ours:  # it stays source
                continue
            if theirs(compiler, name, source) == ours[name[:-2] + "mpy"]:
                same += 1
                continue
            source = ast.unparse(_WithoutFloats().visit(ast.parse(source))).encode()
            expected = theirs(compiler, name, source)
            assert compile_source(module_name(name), source, None)[1:] == expected[1:], name
        assert same > 0.8 * sum(name.endswith(".mpy") for name in ours)
