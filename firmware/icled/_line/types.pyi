"""What a line asks of those that use it. Only mypy reads this."""

from collections.abc import Callable as Callable
from typing import Protocol, TypeVar, TypeVarTuple
from typing import Unpack as Unpack

Result = TypeVar("Result")
Subject = TypeVar("Subject")
Rest = TypeVarTuple("Rest")

class Listening(Protocol):
    """A question whose answer PIO may still be hearing."""

    def finish(self) -> None: ...

class Sender(Protocol):
    """Something that can be shown."""

    wanted: bool  # whether an interrupt asked for a frame while the line was held

    def check_open(self) -> None: ...
    def transmit(self) -> None:
        """Starts sending a frame. The caller holds the line."""

    def release(self) -> None:
        """Gives up its buffers, for good."""
