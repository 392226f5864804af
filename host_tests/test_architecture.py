"""Which modules may know of which."""

import ast
import graphlib
import re

import pytest

from icled_host.resources import LIBRARY, library_name
from support import ROOT

# Each room, and the ones that it may import. The top level may import all.
ROOMS = {
    "_colour": {"_runtimes", "_protocol"},
    "_line": {"_runtimes", "_protocol"},
    "_runtimes": {"_protocol"},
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


def imports(path, root, typing=True):
    """Yields dotted names, with relative ones resolved."""
    package = path.relative_to(root).parts[:-1]
    nodes = [ast.parse(path.read_text(encoding="utf-8"))]
    for node in nodes:
        guarded = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
        nodes += node.orelse if guarded and not typing else ast.iter_child_nodes(node)
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            for alias in node.names:
                yield ".".join(filter(None, (*base, node.module, alias.name)))


def test_the_folders_are_the_rooms():
    assert {path.parent.name for path in LIBRARY.glob("*/*.py")} == {*ROOMS, "feed"}


def test_the_feeds_use_the_public_api_alone():
    for path in LIBRARY.glob("feed/*.py"):
        inner = [name for name in imports(path, LIBRARY.parent) if name.startswith("icled.")]
        allowed = ("icled.feed.", "icled._loader.") if path.stem == "__init__" else "icled.feed."
        assert all(name.startswith(allowed) for name in inner), path
        assert "icled._" not in path.read_text(encoding="utf-8"), path


@pytest.mark.parametrize("room", ROOMS)
def test_imports_run_down(room):
    for path in (path for path in SOURCES if library_name(path).startswith(room + "/")):
        for name in imports(path, LIBRARY.parent):
            top, _, rest = name.partition(".")
            if top == "icled":
                assert rest.partition(".")[0] in ROOMS[room] | {room, "_loader"}, (path, name)
            assert room != "_protocol" or top != "micropython", path


def test_only_the_runtimes_touch_hardware_and_the_feeds_their_clocks():
    for path in SOURCES:
        tops = {name.partition(".")[0] for name in imports(path, LIBRARY.parent)}
        allowed = {"machine", "supervisor"} if path.parent.name == "feed" else set()
        assert "_runtimes" in path.parts or tops & HARDWARE <= allowed, path


def test_one_table_names_modules_by_string_and_any_stays_with_the_runtimes():
    for path in SOURCES:
        text, name = path.read_text(encoding="utf-8"), library_name(path)
        assert name == "_loader.py" or not re.search(r"__import__|sys\.modules", text), name
        assert name.startswith("_runtimes/") or not re.search(r"import.*\bAny\b", text), name


@pytest.mark.parametrize(
    ("package", "typing"), [(ROOT / "tools/icled_host", True), (LIBRARY, False)]
)
def test_there_is_no_import_cycle(package, typing):
    paths = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts): path
        for path in package.rglob("*.py")
    }
    graph = {
        module: {
            target
            for name in imports(path, package.parent, typing)
            for target in (name, name.rpartition(".")[0])
            if target in paths
        }
        for module, path in paths.items()
    }
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(paths) > 20
