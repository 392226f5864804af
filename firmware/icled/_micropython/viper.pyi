"""Viper's decorators and type names, which the compiler knows. Only mypy reads this.

Four habits of this folder's kernels look odd, and each has a reason:

- `words[at + 0]`. MicroPython 1.26 and 1.27 ruin a variable that alone indexes a ptr16 or a ptr32.
  So such an index is always an expression.
- `0 - x`. Up to 1.28, `-x` changes x itself.
- An argument that callers pass as 0. Only the first arguments get registers.
- `while left:` and `a ^ b` in place of a comparison, which takes twice as long.

Viper checks no index, so each kernel takes its bounds from len() of the buffer that it writes.
"""

from collections.abc import Callable
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])

object = Any  # viper's takes any operation

def viper(function: _Function) -> _Function: ...
def native(function: _Function) -> _Function: ...
def uint(value: object) -> int: ...

class ptr8:
    def __init__(self, buffer: object) -> None: ...
    def __getitem__(self, index: int) -> int: ...
    def __setitem__(self, index: int, value: int) -> None: ...

class ptr16(ptr8): ...
class ptr32(ptr8): ...
