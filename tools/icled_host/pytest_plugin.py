"""Fixtures for testing board code against virtual LEDs. Installing icled registers them."""

from collections.abc import Callable, Iterator
from typing import Any

import pytest

from icled_host.virtual.pico import VirtualPico


@pytest.fixture
def make_pico(request: pytest.FixtureRequest) -> Iterator[Callable[..., VirtualPico]]:
    """Makes VirtualPicos, and fails the test if their LEDs saw a protocol violation.

    So does an exception in a callback, a task or the second core, which no test could catch.
    """
    made: list[VirtualPico] = []

    def make(*arguments: Any, **options: Any) -> VirtualPico:
        made.append(VirtualPico(*arguments, **options))
        made[-1].folders.append(request.path.parent)
        return made[-1]

    yield make
    for pico in made:
        pico.stop()
    for error in [error for pico in made for error in pico.errors]:
        raise error
    violations = [str(violation) for pico in made for violation in pico.violations]
    if violations:
        pytest.fail("protocol violations:\n" + "\n".join(violations), pytrace=False)


@pytest.fixture
def pico(make_pico: Callable[..., VirtualPico]) -> VirtualPico:
    """A virtual Pico that runs MicroPython."""
    return make_pico()
