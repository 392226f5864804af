"""Patterns that some supported MicroPython versions compile wrongly."""

import ast

import pytest

from icled_host.resources import FIRMWARE

_WIDE = ("ptr16", "ptr32")


def _is_wide_cast(node):
    return isinstance(node, ast.Call) and getattr(node.func, "id", "") in _WIDE


def fragile_lines(source):
    """1.26 and 1.27 scale the index of a ptr16 or ptr32 in place, for loads and for stores.

    That ruins a variable that lives in a register, so the index must be a constant or the
    result of an operator or a load. A cast or an assignment expression still names the variable.
    """
    lines = []
    for function in ast.walk(ast.parse(source)):
        if not isinstance(function, ast.FunctionDef):
            continue
        nodes = list(ast.walk(function))
        wide = {a.arg for a in function.args.args if getattr(a.annotation, "id", "") in _WIDE}
        for node in nodes:
            if isinstance(node, ast.Assign) and any(
                _is_wide_cast(part) or getattr(part, "id", "") in wide
                for part in (node.value, *getattr(node.value, "elts", ()))
            ):
                wide |= {n.id for t in node.targets for n in ast.walk(t) if isinstance(n, ast.Name)}
        lines += [
            node.lineno
            for node in nodes
            if isinstance(node, ast.Subscript)
            and (_is_wide_cast(node.value) or getattr(node.value, "id", "") in wide)
            and not isinstance(node.slice, ast.Constant | ast.BinOp | ast.Subscript)
        ]
    return lines


def test_no_kernel_indexes_a_wide_pointer_by_a_bare_variable():
    found = {path.name: fragile_lines(path.read_text()) for path in FIRMWARE.rglob("*.py")}
    assert {name: lines for name, lines in found.items() if lines} == {}


@pytest.mark.parametrize(
    "body",
    [
        "words = ptr32(buffer); words[at] = 0",
        "words = ptr16(buffer); return words[at]",
        "ptr32(buffer)[int(at)] += 1",
        "given[at] = 0",
        "other = given; other[at] = 0",
    ],
)
def test_the_pattern_is_recognised(body):
    assert fragile_lines(f"def kernel(buffer, at, given: ptr16):\n    {body}") == [2]
