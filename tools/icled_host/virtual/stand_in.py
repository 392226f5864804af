"""Modules that stand in for a board's, and say so when they lack a name."""

from types import SimpleNamespace
from typing import Any


class Gap(Exception):  # noqa: N818 - mixed into the errors that a script may expect
    """The quick simulator lacks something. The message names it."""


class MissingModule(Gap, ModuleNotFoundError):
    pass


class MissingName(Gap, AttributeError):
    pass


class Unmodelled(Gap, NotImplementedError):
    pass


class StandIn(SimpleNamespace):
    def __init__(self, name: str, host: object = None, /, **names: Any) -> None:
        """Names that it lacks come from the host's module, if one is given."""
        super().__init__(**names, __name__=name, _host=host)

    def __getattr__(self, name: str) -> Any:
        if self._host is not None and not name.startswith("__") and hasattr(self._host, name):
            return getattr(self._host, name)
        raise MissingName(f"{self.__name__}.{name}")
