"""Source without what CircuitPython would parse only to skip, such as types and docstrings."""

import ast
import builtins
import symtable

_FALSE = ("TYPE_CHECKING", "MICROPYTHON")
_HEADER = "# Shortened by `icled flash`, to load sooner. icled's own source is easier to read.\n"


def _is_false(node: ast.expr) -> bool:
    return isinstance(node, ast.Name) and node.id in _FALSE


class _Leaner(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_If(self, node: ast.If) -> ast.AST | list[ast.stmt]:
        never = _is_false(node.test)
        self.generic_visit(node)
        return node.orelse if never else node

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        return None if _is_false(node.targets[0]) else self.generic_visit(node)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST | None:
        # The compiler knows const() by its name alone.
        node.names = [alias for alias in node.names if alias.name not in ("const", *_FALSE)]
        return node if node.names else None

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return ast.Constant(False) if _is_false(node) else node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        return node.value and ast.copy_location(ast.Assign([node.target], node.value), node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)

    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            node.returns = None
        if getattr(node, "body", None) == []:
            node.body = [ast.Pass()]  # type: ignore[attr-defined]
        return node


def _shorten_locals(function: ast.AST, others: set[str]) -> None:
    """The compiler keeps every name that it has read, so all functions share a few."""
    nodes = list(ast.walk(function))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    kept = others | {node.arg for node in nodes if isinstance(node, ast.arg)}
    stored = [n.id for n in names if isinstance(n.ctx, ast.Store) and n.id not in kept]
    short = {name: f"_{number}" for number, name in enumerate(dict.fromkeys(stored))}
    for node in names:
        node.id = short.get(node.id, node.id)


def lean(source: bytes) -> bytes:
    tree = _Leaner().visit(ast.parse(source))
    module = symtable.symtable(ast.unparse(tree), "module", "exec")
    others = {*module.get_identifiers(), *dir(builtins)}
    for node in tree.body:
        for member in node.body if isinstance(node, ast.ClassDef) else [node]:
            if isinstance(member, ast.FunctionDef | ast.AsyncFunctionDef):
                _shorten_locals(member, others)
    return f"{_HEADER}{ast.unparse(tree)}\n".encode()
