"""Which modules may know of which."""

import ast
import graphlib
import re

import pytest

from icled_host.resources import LIBRARY, library_name
from support import ROOT

# A file's name begins with its room. These are the rooms that each may import, beside its own and
# the loader. The top level may import all.
RUNTIME = {"_runtime", "_micropython", "_circuitpython"}
ROOMS = {
    "_colour": {"_protocol", *RUNTIME},
    "_line": {"_protocol", *RUNTIME},
    "_micropython": {"_protocol", "_runtime"},
    "_circuitpython": {"_protocol", "_runtime"},
    "_runtime": {"_protocol"},
    "_protocol": set(),
}
TOP = "__init__ _loader _strip _outlet _controls _bus _bus_members _bus_junction _matrix"
TOP += " _bus_outlets _bus_broadcast _bus_types check neopixel _neopixel_types"
TOP += " _view _view_table _view_pins effects"
HARDWARE = {
    "machine",
    "rp2",
    "rp2pio",
    "microcontroller",
    "supervisor",
    "digitalio",
    "board",
    "ulab",
}
SOURCES = sorted([*LIBRARY.rglob("*.py"), *LIBRARY.rglob("*.pyi")])


def imports(path, root):
    """Yields dotted names, with relative ones resolved."""
    package = path.relative_to(root).parts[:-1]
    nodes = [ast.parse(path.read_text(encoding="utf-8"))]
    for node in nodes:
        nodes += ast.iter_child_nodes(node)
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            for alias in node.names:
                yield ".".join(filter(None, (*base, node.module, alias.name)))


def room_of(name):
    return next((room for room in ROOMS if name.startswith(room + "_")), None)


def test_every_file_is_in_a_room_or_is_known_at_the_top():
    names = {path.stem for path in LIBRARY.glob("*.py*")}
    assert {name for name in names if not room_of(name)} == set(TOP.split())
    assert {path.parent.name for path in LIBRARY.glob("*/*.py")} == {"feed"}


def test_the_feeds_use_the_public_api_alone():
    for path in LIBRARY.glob("feed/*.py"):
        inner = [name for name in imports(path, LIBRARY.parent) if name.startswith("icled.")]
        allowed = ("icled.feed.", "icled._loader.") if path.stem == "__init__" else "icled.feed."
        assert all(name.startswith(allowed) for name in inner), path
        assert "icled._" not in path.read_text(encoding="utf-8"), path


@pytest.mark.parametrize("room", ROOMS)
def test_imports_run_down(room):
    paths = [path for path in SOURCES if room_of(path.name) == room]
    assert paths
    for path in paths:
        for name in imports(path, LIBRARY.parent):
            top, _, rest = name.partition(".")
            if top == "icled" and (room == "_protocol" or not rest.startswith("_loader.")):
                assert room_of(rest) in ROOMS[room] | {room}, (path, name)
            assert room != "_protocol" or top != "micropython", path


def test_only_the_runtimes_touch_hardware_and_the_feeds_their_clocks():
    for path in SOURCES:
        tops = {name.partition(".")[0] for name in imports(path, LIBRARY.parent)}
        allowed = {"machine", "supervisor"} if path.parent.name == "feed" else set()
        assert room_of(path.name) in RUNTIME or tops & HARDWARE <= allowed, path


def test_one_table_names_modules_by_string_and_any_stays_with_the_runtimes():
    for path in SOURCES:
        text, name = path.read_text(encoding="utf-8"), library_name(path)
        assert name == "_loader.py" or not re.search(r"__import__|sys\.modules", text), name
        assert room_of(name) in RUNTIME or not re.search(r"import.*\bAny\b", text), name


@pytest.mark.parametrize("package", [ROOT / "tools/icled_host", LIBRARY])
def test_there_is_no_import_cycle_even_of_types(package):
    paths = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts): path
        for path in [*package.rglob("*.py"), *package.rglob("*.pyi")]
    }
    graph = {
        module: {
            target
            for name in imports(path, package.parent)
            for target in (name, name.rpartition(".")[0])
            if target in paths
        }
        for module, path in paths.items()
    }
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(paths) > 20
