"""Code that costs no RAM until a strip needs it.

Call these through alone(): the other core could otherwise see a module that is still loading.
"""

from micropython import const

from ._runtimes.cores import alone

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine

    from ._bus_outlets import Junction
    from ._controls import Controls
    from ._line.interface import Sender
    from ._line.line import Line
    from ._protocol.records import Part

    ShowAsync = Callable[[Line, Sender, Junction | None], Coroutine[None, None, None]]

_show_async: ShowAsync | None = None


def controls_class() -> type[Controls]:
    from ._controls import Controls

    return Controls


def greet(line: Line, part: Part) -> None:
    from ._line.greeting import greet

    line.run(greet, line, part)


def _import_async() -> None:
    global _show_async
    from ._async import show_async

    _show_async = show_async


def async_function() -> ShowAsync:
    """Needs no alone(), and is quick after its first call."""
    while _show_async is None:
        alone(_import_async)
    return _show_async
