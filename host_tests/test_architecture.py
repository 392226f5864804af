"""Which modules may know of which."""

import ast
import graphlib
import re

import pytest

from icled_host.resources import LIBRARY, library_name
from support import ROOT, interface

# A room is a folder. These are the rooms that each may import, beside its own and the files at
# the top that begin with an underscore.
RUNTIME = {"_micropython", "_circuitpython"}
BENEATH = {"_protocol", "_colour", "_line", "_power", *RUNTIME}
ROOMS = {
    "_view": {"_strip", "_bus", *BENEATH},
    "_bus": {"_strip", *BENEATH},
    "_strip": BENEATH,
    "_power": {"_protocol", "_colour", "_line"},
    "_colour": {"_protocol", *RUNTIME},
    "_line": {"_protocol", *RUNTIME},
    "_micropython": {"_protocol"},
    "_circuitpython": {"_protocol"},
    "_protocol": set(),
}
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


def test_few_files_are_at_the_top_and_the_others_in_rooms():
    assert len([path for path in LIBRARY.iterdir() if path.is_file()]) <= 10
    assert {path.parent for path in SOURCES} == {LIBRARY / name for name in ("", "feed", *ROOMS)}


def test_no_room_has_an_init_file_without_code_for_the_board_to_find():
    for path in LIBRARY.rglob("__init__.py"):
        assert "def " in path.read_text("utf-8"), path


def test_both_runtimes_have_the_same_files():
    first, second = ({path.stem for path in LIBRARY.glob(f"{room}/*.py")} for room in RUNTIME)
    assert first ^ second == {"workbench", "console"}  # for ulab, and for MicroPython's USB port


def test_the_feeds_reach_leds_only_through_the_interface():
    helpers = ("_loader.", "_protocol.errors.", "_micropython.console.", "_line.turns.runtime")
    allowed = ("feed.", "_leds_types.", "_line.turns.since_ms", *helpers)
    for path in LIBRARY.glob("feed/*.py"):
        inner = [name[6:] for name in imports(path, LIBRARY.parent) if name.startswith("icled.")]
        assert all(name.startswith(allowed) for name in inner), path


def foreign_attributes(sources):
    """The private attributes that these files take from objects, but do not define themselves."""
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {node.attr for node in attributes if ast.unparse(node.value) == "self"}
    taken = {node.attr for node in attributes}
    taken |= {
        node.args[1].value
        for node in nodes
        if isinstance(node, ast.Call)
        and ast.unparse(node.func) in ("hasattr", "getattr", "setattr")
        and isinstance(node.args[1], ast.Constant)
    }
    return {name for name in taken - own if re.match(r"_[a-z]", name)}


@pytest.mark.parametrize(
    "files", ["feed/*.py", "_view/*.py", "effects.py _colour/palette.py", "draw.py */stamping.py"]
)
def test_views_effects_and_feeds_take_only_what_the_interface_declares(files):
    """test_subclasses.py watches their use of public names, which only running can show."""
    sources = [path.read_text("utf-8") for name in files.split() for path in LIBRARY.glob(name)]
    assert foreign_attributes(sources) <= interface()
    planted = "leds._line.show(getattr(leds, '_controls'))"
    assert foreign_attributes([*sources, planted]) - interface() == {"_line", "_controls"}


@pytest.mark.parametrize("room", ROOMS)
def test_imports_run_down(room):
    paths = [path for path in SOURCES if path.parent.name == room]
    assert paths
    shared = {path.stem for path in LIBRARY.glob("_[a-z]*.py*") if room != "_protocol"}
    for path in paths:
        for name in imports(path, LIBRARY.parent):
            top, _, rest = name.partition(".")
            if top == "icled":
                assert rest.partition(".")[0] in ROOMS[room] | {room} | shared, (path, name)
            assert room != "_protocol" or top != "micropython", path


def test_only_the_runtimes_touch_hardware():
    for path in SOURCES:
        tops = {name.partition(".")[0] for name in imports(path, LIBRARY.parent)}
        assert path.parent.name in RUNTIME or not tops & HARDWARE, path


def test_one_table_names_modules_by_string_and_any_stays_with_the_runtimes():
    for path in SOURCES:
        text, name = path.read_text(encoding="utf-8"), library_name(path)
        assert name == "_loader.py" or not re.search(r"__import__|sys\.modules", text), name
        is_runtimes = path.parent.name in RUNTIME or name == "_runtime_types.pyi"
        assert is_runtimes or not re.search(r"import.*\bAny\b", text), name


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
