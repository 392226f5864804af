"""A stand-in for the little of CircuitPython's ulab that icled uses."""

import math
import operator
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from itertools import repeat
from typing import Any

from icled_host.virtual.stand_in import StandIn

_UINT8, _UINT16, _FLOAT = "B", "H", "f"


class _Array:
    """One dimension. Slices are views, and integers wrap, as on the board."""

    def __init__(self, view: "memoryview[Any]") -> None:
        self.view = view

    def __len__(self) -> int:
        return len(self.view)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.view)

    def __getitem__(self, key: Any) -> Any:
        return _Array(self.view[key]) if isinstance(key, slice) else self.view[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        if isinstance(key, slice):
            values = value if isinstance(value, _Array) else [value] * len(self.view[key])
            self.view[key] = _array(values, self.view.format).view
        else:
            self.view[key] = value

    def combine(self, other: Any, operation: Callable[[Any, Any], Any]) -> "_Array":
        if not isinstance(other, _Array):
            kind = _FLOAT if isinstance(other, float) else _UINT8 if other < 256 else _UINT16
            other = _array([other], kind)
        if len(other) not in (1, len(self)):
            raise ValueError("operands could not be broadcast together")
        kind = max(self.view.format, other.view.format, key=(_UINT8, _UINT16, _FLOAT).index)
        return _array(map(operation, self, repeat(other[0]) if len(other) == 1 else other), kind)

    def __add__(self, other: Any) -> "_Array":
        return self.combine(other, operator.add)

    def __iadd__(self, other: Any) -> "_Array":
        self[:] = self + other
        return self

    def __isub__(self, other: Any) -> "_Array":
        self[:] = self - other
        return self

    def __imul__(self, other: Any) -> "_Array":
        self[:] = self * other
        return self

    def __sub__(self, other: Any) -> "_Array":
        return self.combine(other, operator.sub)

    def __eq__(self, other: Any) -> "_Array":  # type: ignore[override]
        return _array(map(operator.eq, self, other), _UINT8)

    def __mul__(self, other: Any) -> "_Array":
        return self.combine(other, operator.mul)


def _array(values: Iterable[Any], dtype: str = _FLOAT) -> _Array:
    if dtype != _FLOAT:
        mask = 255 if dtype == _UINT8 else 65535
        values = [math.floor(value + 0.5) & mask for value in values]
    return _Array(memoryview(array(dtype, values)))


def _frombuffer(buffer: Any, *, dtype: Any) -> _Array:
    view = buffer.view if isinstance(buffer, _Array) else memoryview(buffer)
    return _Array(view.cast("B").cast(dtype))


def _interp(positions: _Array, known: _Array, levels: _Array) -> _Array:
    def at(position: float) -> float:
        below = max(0, bisect_right(known.view, position) - 1)
        if below == len(known) - 1:
            return levels[below]
        share = (position - known[below]) / (known[below + 1] - known[below])
        return levels[below] + (levels[below + 1] - levels[below]) * share

    return _array(map(at, positions))


def ulab_module() -> StandIn:
    numpy = StandIn(
        "ulab.numpy",
        _real=None,
        uint8=_UINT8,
        uint16=_UINT16,
        array=_array,
        frombuffer=_frombuffer,
        floor=lambda values: _array(map(math.floor, values)),
        interp=_interp,
        bitwise_and=lambda values, mask: values.combine(mask, operator.and_),
    )
    return StandIn("ulab", numpy=numpy)
