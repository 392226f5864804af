"""Modules that stand in for a board's, and say so when they lack a name."""

from collections.abc import Collection
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NoReturn


class Gap(Exception):  # noqa: N818 - mixed into the errors that a script may expect
    """The quick simulator lacks something. The message names it."""


class MissingModule(Gap, ModuleNotFoundError):
    sought: Collection[Path] = ()  # the folders that were searched


class MissingName(Gap, AttributeError):
    pass


class Unmodelled(Gap, NotImplementedError):
    pass


class _Absent(type):
    """A name that can be imported, passed on and subclassed, but not used."""

    _gap: str

    def _refuse(cls, *_: object, **__: object) -> NoReturn:
        raise Unmodelled(cls._gap)

    __call__ = __getitem__ = __setitem__ = __iter__ = __len__ = __bool__ = __index__ = _refuse
    __eq__ = __lt__ = __gt__ = __le__ = __ge__ = __str__ = __format__ = _refuse
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _refuse
    __or__ = __ror__ = __and__ = __rand__ = _refuse
    __hash__ = type.__hash__

    def __getattr__(cls, name: str) -> NoReturn:
        if name.startswith("__"):
            raise AttributeError(name)
        raise Unmodelled(cls._gap)

    def __setattr__(cls, name: str, value: object) -> None:
        if "_gap" in vars(cls):  # a script's subclass may have attributes
            raise Unmodelled(cls._gap)
        super().__setattr__(name, value)


def placeholder(module: str, name: str) -> Any:
    return _Absent(name, (), {"_gap": f"{module}.{name}"})


class StandIn(SimpleNamespace):
    _real: Collection[str] | None = ()  # the real module's names; None if it may have any

    def __init__(self, name: str, host: object = None, /, **names: Any) -> None:
        """Names that it lacks come from the host's module, if one is given."""
        super().__init__(**names, __name__=name, _host=host)

    def __getattr__(self, name: str) -> Any:
        if self._host is not None and not name.startswith("__") and hasattr(self._host, name):
            return getattr(self._host, name)
        if name == "__all__":
            return sorted(n for n in {*vars(self), *(self._real or ())} if not n.startswith("_"))
        if name[0].isupper() and self._really_has(name):  # naming a class is not yet using it
            return placeholder(self.__name__, name)
        raise MissingName(f"{self.__name__}.{name}")

    def _really_has(self, name: str) -> bool:
        return not name.startswith("_") if self._real is None else name in self._real

    def _for_import(self, names: Collection[str]) -> SimpleNamespace:
        """What `from module import names` reads, with placeholders for what is not modelled."""
        found = {}
        for name in self.__all__ if "*" in names else names:
            if hasattr(self, name):
                found[name] = getattr(self, name)
            elif self._really_has(name):
                found[name] = placeholder(self.__name__, name)
            else:
                raise MissingModule(f"{self.__name__}.{name}", name=self.__name__)
        return SimpleNamespace(**found)
