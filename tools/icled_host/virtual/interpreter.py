"""Runs board code on CPython with a module table of its own, so nothing leaks to the host."""

import __future__

import ast
import builtins
import importlib.util
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from icled_host.resources import FIRMWARE

# Host packages of these names expect real hardware, or are missing from the other runtime.
_BOARD_ONLY = {"machine", "rp2", "board", "digitalio", "microcontroller", "neopixel_write", "ulab"}
_TICK = "__pass_time__"


class _LoopTicker(ast.NodeTransformer):
    """Makes every turn of a while loop cost time, so that even an empty one can be ended."""

    def visit_While(self, node: ast.While) -> ast.While:
        self.generic_visit(node)
        call = ast.Expr(ast.Call(ast.Name(_TICK, ast.Load()), [], []))
        for part in ast.walk(call):
            ast.copy_location(part, node.test)
        node.body.insert(0, call)
        return node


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


class Interpreter:
    def __init__(
        self, stand_ins: dict[str, Any], extra_builtins: dict[str, Any], tick: Callable[[], None]
    ) -> None:
        self.modules = dict(stand_ins)
        self.path = [FIRMWARE]
        self.builtins = vars(builtins) | extra_builtins | {"__import__": self._import, _TICK: tick}

    def namespace(self, name: str) -> dict[str, Any]:
        return {"__name__": name, "__builtins__": self.builtins}

    def _find(self, name: str) -> Path | None:
        parent, _, leaf = name.rpartition(".")
        folders = getattr(self.modules.get(parent), "__path__", []) if parent else self.path
        for folder in folders:
            for path in (Path(folder, leaf, "__init__.py"), Path(folder, leaf + ".py")):
                if path.is_file():
                    return path
        # Adafruit's libraries must see the virtual clock too.
        if not parent and name.startswith("adafruit_") and (spec := importlib.util.find_spec(name)):
            return Path(spec.origin) if spec.origin else None
        return None

    def load(self, name: str) -> Any:
        """Returns a module of the board's, or None if the host is to supply it."""
        if name in self.modules:
            return self.modules[name]
        parent, _, leaf = name.rpartition(".")
        if parent and self.load(parent) is None:
            return None
        path = self._find(name)
        if path is None:
            if parent or name in _BOARD_ONLY:
                raise ModuleNotFoundError(f"no module named '{name}'", name=name)
            return None
        module = ModuleType(name)
        vars(module).update(self.namespace(name), __file__=str(path), __package__=parent)
        if path.name == "__init__.py":
            module.__path__, module.__package__ = [str(path.parent)], name
        self.modules[name] = module
        try:
            exec(compile_for_board(path.read_bytes(), str(path)), vars(module))
        except BaseException:
            del self.modules[name]
            raise
        if parent:
            setattr(self.modules[parent], leaf, module)
        return module

    def _import(
        self,
        name: str,
        scope: Any = None,
        _locals: Any = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> Any:
        if level:
            name = importlib.util.resolve_name("." * level + name, scope["__package__"])
        module = self.load(name)
        if module is None:
            return __import__(name, fromlist=fromlist or ())
        for item in fromlist or ():
            # As on the boards, a module's __getattr__ ends the search for a submodule.
            known = item in vars(module) or "__getattr__" in vars(module)
            if not known and self._find(f"{name}.{item}"):
                self.load(f"{name}.{item}")
        return module if fromlist else self.load(name.partition(".")[0])
