"""The fields of the named tuples, and what both frame builders offer. Only mypy reads this."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

Program = tuple[tuple[int, ...], int, int]  # opcodes, wrap target, wrap
Writable = bytearray | memoryview
Readable = bytes | bytearray | memoryview

class Part(NamedTuple):
    name: str
    bits: int
    order: str
    rated: int  # the microamps of one channel at full level
    idle_microamps: int
    pwm_hz: tuple[int, ...]
    abilities: tuple[str, ...]

class Timing(NamedTuple):
    program: Program
    pio_hz: int
    min_ns: int
    max_ns: int
    reset: bytes
    wake: bytes

class Frame(Protocol):
    """Lays a frame out once, so that show() only rewrites its levels."""

    channel_bytes: int  # on the wire
    size: int
    rated: Sequence[int]  # the microamps of each channel at full level, in wire order

    @property
    def weave(self) -> object:
        """Is there if finish() shifts the levels, after which they cannot be read."""

    def lay_out(self, buffer: Writable) -> memoryview:
        """Writes the fixed words into a zeroed buffer, and returns the levels' part of it."""

    def finish(self, buffer: Writable) -> None:
        """Adds what follows from the levels, or may have changed since the last frame."""
