"""`icled repl --sim`"""

import argparse
import code
import contextlib
from types import CodeType

from rich.console import Console

from icled_host.errors import UsageError
from icled_host.preview.matrices import Matrices
from icled_host.preview.openings import Openings
from icled_host.preview.reports import note, print_error, print_violations
from icled_host.preview.run import draw, virtual_pico
from icled_host.preview.slips import NOTES
from icled_host.render import terminal
from icled_host.render.layout import Layout
from icled_host.virtual.background import TimeUp
from icled_host.virtual.clock_and_power import Restart
from icled_host.virtual.interpreter import compile_for_board
from icled_host.virtual.pico import VirtualPico

_REPL_STRIP = "N0M66S78ICSV:30"


def _is_certain(key: object) -> bool:
    return isinstance(key, tuple) and key[0] in NOTES.keys() - {"press"}


class _Prompt(code.InteractiveConsole):
    def __init__(self, pico: VirtualPico, layouts: list[Layout]) -> None:
        self._openings = Openings(pico)
        self._screens = Matrices(pico).screens
        self._said: set[object] = set()
        super().__init__(pico.main_namespace() | {"icled": pico.icled})
        self._pico, self._layouts = pico, layouts
        pico.on_error = lambda error: print_error(error, pico)
        self._console = Console(highlight=False)

    def runsource(self, source: str, filename: str = "<stdin>", symbol: str = "single") -> bool:
        self._source = source
        return super().runsource(source, filename, symbol)

    def runcode(self, _code: CodeType) -> None:
        console = self._console
        try:
            with contextlib.ExitStack() as stack:
                if console.is_terminal and not console.is_dumb_terminal:
                    view = terminal.live(self._pico, console, self._layouts, self._screens)
                    ask = stack.enter_context(view)
                    self._pico.interpreter.builtins["input"] = ask
                exec(compile_for_board(self._source + "\n", "<stdin>", "single"), self.locals)
        except Restart:
            self._pico.restart()
            self.locals = self._pico.main_namespace() | {"icled": self._pico.icled}
        except TimeUp:
            note("the board sleeps until a pin wakes it, and no --press is to come")
        except (Exception, KeyboardInterrupt) as error:
            print_error(error, self._pico)
        self._pico.settle()
        draw(self._pico, console, self._layouts, self._screens)
        print_violations(self._pico)
        for key, text in self._openings.notes.items():
            # A later line may yet read a pin, and --strip has a default here.
            if key not in self._said and _is_certain(key):
                self._said.add(key)
                note(text)


def repl(options: argparse.Namespace) -> int:
    if options.port:
        raise UsageError("--port names a real board, so it cannot go with --sim")
    options.strip = options.strip or [_REPL_STRIP]
    pico = virtual_pico(options, "micropython", exact=False)
    with contextlib.suppress(ImportError):
        import readline  # noqa: F401 - importing it turns line editing on
    strips = ", ".join(options.strip)
    banner = f"Virtual Pico, {pico.runtime}, with {strips}. icled is imported. Ctrl-D leaves."
    _Prompt(pico, options.layout).interact(banner, "")
    return 0
