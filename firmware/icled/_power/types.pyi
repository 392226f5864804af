"""What a budget asks of a strip's outlet, and an outlet of its groups. Only mypy reads this."""

from collections.abc import Callable, Sequence
from typing import Protocol

from .._colour.pixels import Pixels
from .._colour.shading import Shader
from .._line.conversations import Chain
from .._line.turns import Line
from .._line.types import Sender
from .._protocol.types import Frame, Writable

Drafting = Callable[[Budgeted, Writable], int]  # writes a strip's draft, and returns its current

class Limit(Protocol):
    max_milliamps: float
    idle: int
    headroom: int

class Grouping(Protocol):
    """A Group, which explains these."""

    @property
    def budget(self) -> Limit | None: ...
    def recount(self) -> None: ...
    def hold(self, known: bool = True) -> None: ...
    def plan(self, batch: Sequence[Planned]) -> None: ...
    def factors(self, outlets: Sequence[Budgeted], currents: Sequence[int]) -> list[int]: ...
    def as_written(self, outlet: Budgeted, _: Writable) -> int: ...
    def send_draft(self, outlet: Budgeted) -> None: ...
    def send(self, batch: Sequence[Budgeted], write: Drafting | None, takes_lines: bool) -> None:
        """Does not depend on which group it is asked of."""

class Planned(Protocol):
    """A strip, or a stand-in for one, whose frame a draft is to replace."""

    groups: tuple[Grouping, ...]
    microamps: int  # the most that its LEDs take once its last frame has arrived
    claim: int  # the current of a draft that is about to go out
    drafted: int  # the draft's current
    factor: int  # by which the draft is to be dimmed

class Budgeted(Planned, Sender, Protocol):
    """Only a strip that is in a group has its currents kept, by whoever holds its line."""

    line: Line
    shader: Shader
    pixels: Pixels
    frame: Frame
    budget: Limit | None  # its own
    broadcasts: bool
    shares_line: bool
    shows: object  # a broadcast whose frame it has, until it is sent() one of its own
    alone: Sequence[Budgeted]  # a batch of just this strip
    batch: object  # the last that it was drafted in
    levels: Writable  # its draft in that batch
    ahead: bool  # whether it has to darken before the rest of that batch is sent
    earlier: int  # the current before the last frame, which may still be on its way
    microseconds: int  # from the start of its frame until the LEDs show it

    @property
    def chain(self) -> Chain | None: ...
    def draft(self) -> memoryview: ...
    def shown(self) -> memoryview: ...
    def limit(self) -> int | None:
        """Returns the most that this strip may take by itself, or None."""

    def shade(self, levels: Writable) -> int:
        """Writes the levels within that limit. Returns their current."""

    def start_drafts(self, batch: Sequence[Budgeted]) -> None:
        """Makes the batch's drafts on this line the shown frames, and sends them."""

    def send_draft(self) -> None:
        """Sends a draft that the caller has written, within what its groups leave."""

    def resend(self) -> None:
        """Only a broadcast has it: sends a draft that was made of its shown frame."""

    def sent(self) -> None:
        """Follows a frame that was shaded from the pixels."""

    def keep_mending(self) -> None:
        """Sees to it that the shown frame is sent again after a call that was cut short."""
