"""A stand-in for the little of CircuitPython's ulab that icled uses, with ulab's rules on numpy."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal

import numpy as np

from icled_host.virtual.stand_in import StandIn

_KINDS = (np.uint8, np.uint16, np.float32)  # an operation's result is the later of two
_MOST_JOINED = 255  # ulab counts them in a byte, and would never finish with more


def _converted(values: Any, kind: Any) -> Any:
    """Floats are rounded, and integers wrap."""
    if values.dtype.kind == "f" and kind != np.float32:
        values = np.floor(values.astype(float) + 0.5).astype(np.int64)
    return values.astype(kind)


def _operand(value: Any) -> Any:
    if isinstance(value, _Array):
        return value.values
    small = isinstance(value, int) and 0 <= value <= 32767
    return np.array([value], _KINDS[value > 255] if small else np.float32)


def _binary(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], "_Array"]:
    def combine(first: Any, second: Any) -> "_Array":
        left, right = _operand(first), _operand(second)
        result = operation(left, right)
        return _Array(result.astype(np.uint8) if result.dtype == bool else result)

    return combine


def _in_place(operation: Callable[..., Any]) -> Callable[["_Array", Any], "_Array"]:
    def change(self: "_Array", other: Any) -> "_Array":
        right = _operand(other)
        if right.dtype.kind == "f" and self.values.dtype.kind != "f":
            raise TypeError("cannot cast output with casting rule")
        operation(self.values, right, out=self.values, casting="unsafe")
        return self

    return change


class _Array:
    """One or two dimensions. Slices are views."""

    def __init__(self, values: Any) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values.tolist())

    def __getitem__(self, key: Any) -> Any:
        found = self.values[key]
        return _Array(found) if found.ndim else found.item()

    def __setitem__(self, key: Any, value: Any) -> None:
        if isinstance(value, _Array):
            value = _converted(value.values, self.values.dtype)
        self.values[key] = value

    def tobytes(self) -> bytes:
        return bytes(self.values.tobytes())

    def reshape(self, shape: tuple[int, ...]) -> "_Array":
        return _Array(self.values.reshape(shape))

    def flatten(self, *, order: Literal["C", "F"] = "C") -> "_Array":
        return _Array(self.values.flatten(order))

    @property
    def T(self) -> "_Array":  # noqa: N802
        return _Array(self.values.T)

    def __invert__(self) -> "_Array":
        return _Array(~self.values)

    __rsub__ = _binary(lambda own, other: other - own)
    __add__, __iadd__ = _binary(np.add), _in_place(np.add)
    __sub__, __isub__ = _binary(np.subtract), _in_place(np.subtract)
    __mul__, __imul__ = _binary(np.multiply), _in_place(np.multiply)
    __eq__ = _binary(np.equal)  # type: ignore[assignment]


def _array(values: Any, dtype: Any = np.float32) -> _Array:
    found = values.values if isinstance(values, _Array) else np.array(list(values))
    return _Array(_converted(found, dtype))


def _frombuffer(buffer: Any, *, dtype: Any) -> _Array:
    values = np.frombuffer(buffer.values if isinstance(buffer, _Array) else buffer, dtype)
    if not values.flags.aligned:
        raise SystemError("an RP2040 would crash: these items are not aligned")
    return _Array(values)


def _concatenate(arrays: Sequence[_Array]) -> _Array:
    if not isinstance(arrays, tuple) or len(arrays) > _MOST_JOINED:
        raise TypeError(f"concatenate() takes a tuple of up to {_MOST_JOINED} arrays")
    return _Array(np.concatenate([array.values for array in arrays]))


def _interp(positions: _Array, known: _Array, levels: _Array) -> _Array:
    return _Array(np.interp(positions.values, known.values, levels.values).astype(np.float32))


def _of_floats(function: Callable[..., Any]) -> Callable[..., _Array]:
    return lambda array, *, out: _Array(function(array.values, out=out.values))


def _vectorize(function: Callable[[Any], Any], *, otypes: Any) -> Callable[[_Array], _Array]:
    return lambda array: _Array(np.array(list(map(function, array)), otypes))


def _sum(array: _Array, *, axis: int) -> _Array:
    return _Array(array.values.sum(axis, array.values.dtype))


def ulab_module() -> StandIn:
    numpy = StandIn(
        "ulab.numpy",
        _real=None,
        uint8=np.uint8,
        uint16=np.uint16,
        float=np.float32,
        array=_array,
        frombuffer=_frombuffer,
        concatenate=_concatenate,
        dot=_binary(np.dot),
        **{name: _of_floats(getattr(np, name)) for name in ("sin", "tanh")},
        interp=_interp,
        vectorize=_vectorize,
        sum=_sum,
        arange=lambda count, *, dtype: _Array(np.arange(count, dtype=dtype)),
        floor=lambda array: _Array(np.floor(array.values)),
        maximum=_binary(np.maximum),
        minimum=_binary(np.minimum),
        bitwise_and=_binary(np.bitwise_and),
        right_shift=_binary(np.right_shift),
    )
    return StandIn("ulab", numpy=numpy)
