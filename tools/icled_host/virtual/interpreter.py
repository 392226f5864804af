"""Runs board code on CPython with a module table of its own, so nothing leaks to the host."""

import __future__

import ast
import builtins
import importlib.util
import inspect
import re
import sys
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from importlib import metadata
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from icled_host.resources import FIRMWARE
from icled_host.virtual.chip import Chip
from icled_host.virtual.files import Files
from icled_host.virtual.real_names import MODULES, NAMES
from icled_host.virtual.stand_in import MissingModule, StandIn

# The host's modules of these names would reach the host's hardware, network or threads.
_NOT_FROM_HOST = {
    *("socket", "select", "ssl", "threading", "_thread", "atexit", "requests", "usb", "serial"),
    *("_socket", "socketserver", "selectors", "http", "urllib", "wsgiref", "xmlrpc", "webbrowser"),
    *("ftplib", "imaplib", "nntplib", "poplib", "smtpd", "smtplib", "telnetlib", "asyncore"),
    *("subprocess", "multiprocessing", "ctypes"),
    *("machine", "rp2", "board", "busio", "digitalio", "analogio", "pwmio", "keypad", "ulab"),
    *("microcontroller", "neopixel_write", "rainbowio", "adafruit_pixelbuf", "adafruit_blinka"),
    *("adafruit_platformdetect", "circuitpython_typing"),
}
_U_NAMES = {
    "u" + name
    for name in ("array", "asyncio", "binascii", "collections", "errno", "hashlib", "heapq", "io")
    + ("json", "machine", "os", "random", "re", "select", "socket", "struct", "sys", "time")
    + ("bluetooth", "cryptolib", "platform", "ssl")
}
# Adafruit's neopixel.py and MicroPython's, but not pi_pico_neopixel's, which has the same name.
_STOCK_NEOPIXEL = re.compile(rb"^\s*(from|import)\s.*\b(neopixel_write|bitstream)\b", re.MULTILINE)
_TICK, _LIGHT_TICK, _ENDLESS = "__pass_time__", "__pass_a_little_time__", "__endless__"


def _call(name: str, where: ast.expr) -> ast.Call:
    call = ast.Call(ast.Name(name, ast.Load()), [], [])
    for part in ast.walk(call):
        ast.copy_location(part, where)
    return call


def _may_leave(node: ast.AST, in_inner_loop: bool = False) -> bool:
    if isinstance(node, ast.Return | ast.Raise | ast.Yield):
        return True
    if isinstance(node, ast.Break):
        return not in_inner_loop
    if getattr(node, "attr", None) == "exit" or getattr(node, "id", None) == "exit":
        return True
    inner = in_inner_loop or isinstance(node, ast.For | ast.While)
    return any(_may_leave(child, inner) for child in ast.iter_child_nodes(node))


class _LoopTicker(ast.NodeTransformer):
    """Makes every turn of a loop cost time, so that even an empty one can be ended."""

    def visit_While(self, node: ast.While) -> ast.While:
        always = isinstance(node.test, ast.Constant) and node.test.value
        name = _ENDLESS if always and not any(map(_may_leave, node.body)) else _TICK
        self.generic_visit(node)
        node.body.insert(0, ast.copy_location(ast.Expr(_call(name, node.test)), node.test))
        return node

    def visit_For(self, node: ast.For) -> ast.For:
        self.generic_visit(node)
        node.body.insert(0, ast.copy_location(ast.Expr(_call(_LIGHT_TICK, node.iter)), node.iter))
        return node

    def visit_comprehension(self, node: ast.comprehension) -> ast.comprehension:
        self.generic_visit(node)
        tick = ast.UnaryOp(ast.Not(), _call(_LIGHT_TICK, node.iter))
        node.ifs.insert(0, ast.copy_location(tick, node.iter))
        return node


@cache
def _from_blinka(name: str) -> bool:
    if name in sys.stdlib_module_names:
        return False
    return any("blinka" in owner.lower() for owner in _distributions().get(name, ()))


def _installed_for_boards(name: str) -> Path | None:
    """A board's library from pip. As the host's module, it would import Blinka's hardware."""
    if name in sys.stdlib_module_names or name == "neopixel" or _host_only(name):
        return None
    spec = importlib.util.find_spec(name)
    if spec is None or not (name.startswith("adafruit_") or _made_for_boards(name)):
        return None
    return Path(spec.origin or next(iter(spec.submodule_search_locations or ())))


def _made_for_boards(name: str) -> bool:
    for owner in _distributions().get(name, ()):
        needs = [need for need in metadata.requires(owner) or () if "extra" not in need]
        if re.search("circuitpython|micropython", owner, re.IGNORECASE) or any(
            "blinka" in need.lower() for need in needs
        ):
            return True
    return False


def _compiled_only(package: Path) -> bool:
    """Adafruit's bundle leaves an empty __init__.py among its .mpy files."""
    return any(not path.with_suffix(".py").exists() for path in package.rglob("[!.]*.mpy"))


def _host_only(name: str) -> bool:
    return name in _NOT_FROM_HOST or _from_blinka(name)


_distributions = cache(metadata.packages_distributions)


@lru_cache(maxsize=256)
def compile_for_board(source: bytes | str, filename: str, mode: str = "exec") -> CodeType:
    tree: Any = compile(source, filename, mode, ast.PyCF_ONLY_AST)
    if not filename.startswith(str(FIRMWARE)):
        tree = _LoopTicker().visit(tree)
    # Both runtimes ignore annotations.
    code: CodeType = compile(
        tree,
        filename,
        mode,
        flags=__future__.annotations.compiler_flag,
        dont_inherit=True,
    )
    return code


def is_instance(value: object, kinds: Any) -> bool:
    """On both runtimes, a bool is no int."""
    if type(value) is not bool:
        return isinstance(value, kinds)
    if isinstance(kinds, tuple):
        return any(is_instance(value, kind) for kind in kinds)
    return kinds in (bool, object)


class Interpreter:
    def __init__(
        self, stand_ins: dict[str, Any], extra_builtins: dict[str, Any], chip: Chip, files: Files
    ) -> None:
        self.modules = dict(stand_ins)
        self._runtime = stand_ins["sys"].implementation.name
        for name, module in stand_ins.items():
            if isinstance(module, StandIn):
                vars(module).setdefault("_real", NAMES[self._runtime].get(name, ()))
        self.path = [FIRMWARE]
        self.on_load: list[Callable[[ModuleType], None]] = []
        self.endless = False  # whether the script has entered a loop that has no way out
        self._files = files

        def endless_tick() -> None:
            self.endless = True
            chip.tick()

        ticks = {_TICK: chip.tick, _LIGHT_TICK: chip.tick_lightly, _ENDLESS: endless_tick}
        self.builtins = vars(builtins) | extra_builtins | ticks | {"__import__": self._import}

    def namespace(self, name: str) -> dict[str, Any]:
        return {"__name__": name, "__builtins__": self.builtins}

    def _folders(self, package: str) -> list[Path]:
        """Where the modules of a package are sought, or those of the top level."""
        if package:
            return [Path(path) for path in getattr(self.modules.get(package), "__path__", [])]
        return self.path + [self._files.on_host(entry) for entry in self._files.sys_path]

    def _find(self, name: str) -> Path | None:
        parent, _, leaf = name.rpartition(".")
        folders = self._folders(parent)
        for folder in folders:
            for path in (Path(folder, leaf, "__init__.py"), Path(folder, leaf + ".py")):
                if not path.is_file():
                    continue
                if name == "neopixel" and _STOCK_NEOPIXEL.search(path.read_bytes()):
                    return None
                if not parent and path.stem == "__init__" and _compiled_only(path.parent):
                    return _installed_for_boards(name) or self._unless_built_in(name, path)
                return path
        # Adafruit's libraries must see the virtual clock too.
        if not parent and (library := _installed_for_boards(name)):
            return library
        if name in sys.stdlib_module_names:
            return None
        bare = next((Path(f, leaf) for f in folders if Path(f, leaf).is_dir()), None)
        return self._unless_built_in(name, bare)

    def _unless_built_in(self, name: str, path: Path | None) -> Path | None:
        return None if name == "neopixel" or name in MODULES[self._runtime] else path

    def load(self, name: str) -> Any:
        """Returns a module of the board's, or None if the host is to supply it."""
        if name in self.modules:
            return self.modules[name]
        parent, _, leaf = name.rpartition(".")
        if parent and self.load(parent) is None:
            return None
        if name in self.modules:  # its package has imported it
            return self.modules[name]
        path = self._find(name)
        if path is None:
            return self._load_built_in(name)
        module = ModuleType(name)
        vars(module).update(self.namespace(name), __file__=str(path), __package__=parent)
        if path.name == "__init__.py" or path.is_dir():
            module.__path__ = [str(path if path.is_dir() else path.parent)]
            module.__package__ = name
        self.modules[name] = module
        try:
            source = b"" if path.is_dir() else path.read_bytes()
            exec(compile_for_board(source, str(path)), vars(module))
        except BaseException:
            del self.modules[name]
            raise
        if parent:
            setattr(self.modules[parent], leaf, module)
        for watcher in self.on_load:
            watcher(module)
        return module

    def _load_built_in(self, name: str) -> Any:
        if name == "neopixel":
            return self.load("icled.neopixel")
        parent, _, leaf = name.rpartition(".")
        if parent:
            package = self.modules.get(parent)
            if not (isinstance(package, StandIn) and package._really_has(leaf)):  # noqa: SLF001
                raise self._missing(name)
            setattr(package, leaf, vars(package).get(leaf) or self._unmodelled(name))
            return getattr(package, leaf)
        short = name.removeprefix("u")
        if name in _U_NAMES and "machine" in self.modules:
            return self.load(short) or importlib.import_module(short)
        if name in sys.stdlib_module_names and not _host_only(name):
            return None
        if name in MODULES[self._runtime] and name != "network":  # scripts probe for the radio
            return self._unmodelled(name)
        elsewhere = any(name in names for names in MODULES.values())
        if elsewhere or _host_only(name) or not importlib.util.find_spec(name):
            raise self._missing(name)
        return None

    def _missing(self, name: str) -> MissingModule:
        error = MissingModule(f"module {name}", name=name)
        error.sought = self._folders(name.rpartition(".")[0])
        return error

    def _unmodelled(self, name: str) -> StandIn:
        """A module of the real runtime, which fails only when it is used."""
        module = self.modules[name] = StandIn(name, _real=NAMES[self._runtime].get(name))
        return module

    def _import(
        self,
        name: str,
        scope: Any = None,
        _locals: Any = None,
        fromlist: Sequence[str] | bool | None = (),
        level: int = 0,
    ) -> Any:
        if level:
            # MicroPython goes by the caller, so lazy packages pass no scope, and True for a list.
            scope = scope or inspect.stack(0)[1].frame.f_globals
            name = importlib.util.resolve_name("." * level + name, scope["__package__"])
        module = self.load(name)
        if module is None:
            return __import__(name, fromlist=["*"] if fromlist is True else fromlist or ())
        if isinstance(module, StandIn) and fromlist and isinstance(fromlist, Sequence):
            # A direct call of __import__ wants the module itself.
            if not all(hasattr(module, item) for item in fromlist):
                return module._for_import(fromlist)  # noqa: SLF001
            return module
        for item in fromlist if isinstance(fromlist, Sequence) else ():
            # As on the boards, a module's __getattr__ ends the search for a submodule.
            known = item in vars(module) or "__getattr__" in vars(module)
            if not known and self._find(f"{name}.{item}"):
                self.load(f"{name}.{item}")
        return module if fromlist else self.load(name.partition(".")[0])
