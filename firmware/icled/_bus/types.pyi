"""What a bus asks of its strips' outlets. Only mypy reads this."""

from typing import Protocol

from .._colour.pixels import Pixels
from .._colour.shading import Shader
from .._line.discovery import AddressedChain
from .._line.types import Sender
from .._protocol.types import Frame, Writable
from .._strip.controls import Controls
from .._strip.types import Portion

class Member(Sender, Protocol):
    chain: AddressedChain  # with the ID 0 for plain LEDs, and for a broadcast
    pixels: Pixels
    shader: Shader
    frame: Frame
    portion: Portion | None

    def controls(self) -> Controls: ...
    def at_gains(self, levels: Writable, load: int) -> float: ...
    def limit(self) -> int | None:
        """Returns the most that this strip may take, or None."""

    def shade(self, levels: Writable, measure: bool) -> int:
        """Writes the levels within that limit. Returns their load, if that is asked for."""

    def finish(self, levels: Writable, factor: int) -> None:
        """Dims what shade() wrote, which is then going out."""
