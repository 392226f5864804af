"""What a bus asks of its strips' outlets. Only mypy reads this."""

from typing import Protocol

from .._line.discovery import AddressedChain
from .._power.types import Budgeted
from .._protocol.types import Writable
from .._strip.controls import Controls

class Member(Budgeted, Protocol):
    key: int  # tells it from the other open strips of its bus

    @property
    def chain(self) -> AddressedChain:
        """Has the ID 0 for plain LEDs, and for a broadcast."""

    def write(self, levels: Writable) -> None: ...
    def send_shown(self) -> None: ...
    def controls(self) -> Controls: ...
