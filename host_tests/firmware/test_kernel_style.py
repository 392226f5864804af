"""What keeps the board's loops readable."""

import ast

import pytest

from icled_host.resources import LIBRARY, library_name

BITWISE = (ast.LShift, ast.RShift, ast.BitAnd, ast.BitOr, ast.BitXor)
OTHERS = ("port", "console", "neopixel", "workbench")
KERNELS = sorted(path for path in LIBRARY.glob("_*python/*.py") if path.stem not in OTHERS)
DECLARED = (LIBRARY / "_runtime_types.pyi").read_text("utf-8")
CLASSES = ("Tone", "Router", "Clouds", "Shares")


def operands(node):
    if isinstance(node, ast.BinOp):
        return [node.left, node.right]
    if isinstance(node, ast.Compare):
        return [node.left, *node.comparators]
    return [node.operand] if isinstance(node, ast.UnaryOp) else []


def is_mixed(outer, inner):
    if not isinstance(inner, ast.BinOp):
        return False
    first, second = type(getattr(outer, "op", None)), type(inner.op)
    is_chain = first is second and first not in (ast.LShift, ast.RShift)
    return (first in BITWISE or second in BITWISE) and not is_chain


def unbracketed(source):
    """The operations that meet a shift or a mask with nothing but precedence between them."""
    lines = source.encode().splitlines(keepends=True)

    def has_brackets(inner):
        before = b"".join(lines[: inner.lineno - 1]) + lines[inner.lineno - 1][: inner.col_offset]
        after = lines[inner.end_lineno - 1][inner.end_col_offset :]
        after += b"".join(lines[inner.end_lineno :][:1])
        return before.rstrip().endswith(b"(") and after.lstrip().startswith(b")")

    return [
        inner
        for outer in ast.walk(ast.parse(source))
        for inner in operands(outer)
        if is_mixed(outer, inner) and not has_brackets(inner)
    ]


def is_kernel(function):
    marks = [ast.unparse(mark) for mark in function.decorator_list]
    declared = f"def {function.name}(" in DECLARED and not function.name.startswith("_")
    return declared or "micropython.viper" in marks


@pytest.mark.parametrize("path", KERNELS, ids=library_name)
def test_every_kernel_says_what_it_computes(path):
    body = ast.parse(path.read_text("utf-8")).body
    body += [node for kind in body if getattr(kind, "name", "") in CLASSES for node in kind.body]
    kernels = [node for node in body if isinstance(node, ast.FunctionDef) and is_kernel(node)]
    assert kernels
    assert [node.name for node in kernels if not ast.get_docstring(node)] == []


def test_every_mixed_shift_and_mask_has_brackets():
    found = {library_name(p): unbracketed(p.read_text("utf-8")) for p in LIBRARY.rglob("*.py")}
    assert [(name, node.lineno) for name, nodes in found.items() for node in nodes] == []


@pytest.mark.parametrize("code", ["a * b >> 8", "f(a >> 8 & 255)", "a & b == c", "not a >> 8"])
def test_a_missing_bracket_is_recognised(code):
    assert len(unbracketed(code)) == 1
    assert unbracketed("(a * b) >> (c | d | e)") == []
