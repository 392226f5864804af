"""Lets the simulator see the library's calls, without a hook in the library."""

import functools
from collections.abc import Callable
from typing import Any


def after(owner: Any, name: str, watch: Callable[..., None]) -> None:
    """Tells of each call that the library has accepted."""
    original = getattr(owner, name)

    @functools.wraps(original)
    def wrapper(*arguments: Any, **options: Any) -> object:
        result = original(*arguments, **options)
        watch(result, *arguments, **options)
        return result

    setattr(owner, name, wrapper)
