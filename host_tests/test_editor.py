"""What `pip install` gives an editor and a type checker."""

import ast
import os
import subprocess
import sys
import zipfile
from itertools import pairwise

import pytest
from hatchling.builders.wheel import WheelBuilder

from icled_host.resources import LIBRARY
from support import ROOT


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
    return folder


def run(installed, folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(installed)}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


MISSPELT = """
import icled
from icled.neopixel import NeoPixel
strip = icled.Strip(2, 8)
red, green, blue = strip[0]
strip.shwo()
icled.Stirp(2, 8)
icled.Bus(2, sense=2).discover()[0].fil(0)
NeoPixel(2, 8, brightness=0.5).wirte()
strip.fade("half")
"""


def test_mypy_passes_the_examples_and_finds_each_mistake(installed, tmp_path):
    assert (installed / "icled/py.typed").exists()
    assert (installed / "icled_host/_data/firmware/icled/_strip/strip.py").exists()
    (tmp_path / "mine.py").write_text(MISSPELT)
    scripts = ["mine.py", *ROOT.glob("examples/*.py")]
    result = run(installed, tmp_path, "-m", "mypy", "--ignore-missing-imports", *scripts)
    places = [line.split(": ")[0] for line in result.stdout.splitlines() if ": error:" in line]
    assert places == [f"mine.py:{line}" for line in range(6, 11)], result.stdout


def test_the_wheel_leaves_out_the_developers_tools_and_needs_none(installed):
    assert not (installed / "icled_host/dev").exists()
    sources = {path: path.read_text("utf-8") for path in installed.glob("icled_host/**/*.py")}
    assert installed / "icled_host/cli.py" in sources
    assert [path for path, text in sources.items() if "icled_host.dev" in text] == []


@pytest.mark.parametrize(
    "code",
    ["import icled; icled.Strip(2, 8)", "from icled import neopixel", "import icled.feed"]
    + ["from icled.neopixel import NeoPixel", "import icled.check"],
)
def test_plain_python_names_the_simulator(installed, tmp_path, code):
    assert "icled sim" in run(installed, tmp_path, "-c", code).stderr.splitlines()[-1]


PUBLIC = {
    "_strip/strip.py": ["Drawable", "Strip"],
    "_bus/bus.py": ["Bus"],
    "_view/view.py": ["MappedLeds", "View"],
    "_view/matrix.py": ["Matrix"],
    "_circuitpython/drawing.py": ["hsv"],
    "_colour/pixels.py": ["wheel"],
    "_protocol/errors.py": ["LineError", "UnsupportedError"],
    "_line/conversations.py": ["Probe"],
    "_neopixel_types.pyi": ["Pixels"],
    "neopixel.py": ["NeoPixel", "RGB", "GRB", "BGR", "RGBW", "GRBW"],
    "effects.py": ["Field", "blend", "blur"],
    "_colour/palette.py": ["Palette", "mix"],
    "_colour/kelvin.py": ["kelvin"],
    "draw.py": ["text", "text_width", "picture"],
    "check.py": ["run"],
    "feed/_receiver.py": ["Receiver"],
    "feed/__init__.py": ["Adalight", "DDP", "SACN", "ArtNet"],
}


def documented(body):
    """Yields the names that a block defines, and whether each has a docstring."""
    for node, following in pairwise([*body, None]):
        if isinstance(node, ast.ClassDef | ast.FunctionDef):
            if not any("setter" in ast.unparse(mark) for mark in node.decorator_list):
                yield node.name, node, bool(ast.get_docstring(node))
            if node.name == "__init__":
                yield from (entry for entry in documented(node.body) if "." in entry[0])
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            text = following.value if isinstance(following, ast.Expr) else None
            for name in map(ast.unparse, getattr(target, "elts", [target])):
                yield name, node, isinstance(text, ast.Constant)


@pytest.mark.parametrize("file", PUBLIC)
def test_every_public_name_has_a_docstring(file):
    tree = ast.parse((LIBRARY / file).read_text(encoding="utf-8"))
    entries = [entry for entry in documented(tree.body) if entry[0] in PUBLIC[file]]
    assert len(entries) == len(PUBLIC[file])
    for _, node, _ in list(entries):
        entries += documented(node.body) if isinstance(node, ast.ClassDef) else []
    bare = [name.removeprefix("self.") for name, _, has_one in entries if not has_one]
    assert [name for name in bare if not name.startswith("_")] == []
