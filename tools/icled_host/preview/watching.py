"""Lets the simulator see the library's calls, without a hook in the library."""

import functools
from collections.abc import Callable
from typing import Any


def around(owner: Any, name: str, watch: Callable[..., object]) -> None:
    """Hands each call to watch(original, *arguments, **options), which has to make it."""
    original = getattr(owner, name)

    @functools.wraps(original)
    def wrapper(*arguments: Any, **options: Any) -> object:
        return watch(original, *arguments, **options)

    setattr(owner, name, wrapper)


def after(owner: Any, name: str, watch: Callable[..., None]) -> None:
    """Tells watch(result, *arguments, **options) of each call that the library has accepted."""

    def tell(original: Callable[..., object], /, *arguments: Any, **options: Any) -> object:
        result = original(*arguments, **options)
        watch(result, *arguments, **options)
        return result

    around(owner, name, tell)
