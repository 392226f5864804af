"""The live view says when the board's time falls behind the wall clock."""

import io

import pytest
from rich.console import Console

from icled_host import VirtualPico
from icled_host.render import terminal
from support import SMART


class Wall:
    now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


@pytest.fixture
def view(monkeypatch):
    """Yields the wall clock, the view's input(), and a function that returns what was drawn."""
    wall, pico = Wall(), VirtualPico()
    monkeypatch.setattr(terminal, "time", wall)
    pico.attach(SMART, 3)
    # rich keeps a style's first rendering, so every test's console has the same colours.
    console = Console(
        file=io.StringIO(),
        force_terminal=True,
        color_system="truecolor",
        _environ={"TERM": "xterm"},
    )

    def run(seconds, cost):
        start = console.file.tell()
        for _ in range(round(seconds * 250)):
            wall.sleep(cost / 250)
            pico.advance(1 / 250)
        return console.file.getvalue()[start:]

    with terminal.live(pico, console) as ask:
        yield wall, ask, run


def test_the_notice_comes_and_goes_with_the_lag(view):
    _, _, run = view
    assert "lags" not in run(1.5, cost=0.8)
    assert "lags: this is 25 % of" in run(0.7, cost=4)
    run(2, cost=0.1)
    recovered = run(0.2, cost=0.1)
    assert "GPIO2" in recovered
    assert "lags" not in recovered


def test_waiting_for_an_answer_is_not_lag(view, monkeypatch):
    wall, ask, run = view
    monkeypatch.setattr("builtins.input", lambda _: wall.sleep(30))
    ask("?")
    assert "lags" not in run(1.2, cost=0.1)
