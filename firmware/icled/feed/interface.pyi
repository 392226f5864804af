"""What the receivers need of the things that they read."""

from typing import Protocol, TypeVar

_Canvas = TypeVar("_Canvas", contravariant=True)

class Input(Protocol[_Canvas]):
    """One protocol. Making it checks its arguments, and takes nothing yet."""

    @property
    def dropped(self) -> int: ...
    def open(self, canvas: _Canvas) -> None: ...
    def receive(self) -> None:
        """Takes a bounded amount of input, and stops once the canvas is complete."""
    def in_mid_frame(self) -> bool:
        """Whether a pause now could lose input."""
    def close(self) -> None:
        """May be repeated."""

class Stream(Protocol):
    """It must not block, unless it also has any() or in_waiting."""

    def readinto(self, buffer: memoryview, /) -> int | None: ...

class Port(Protocol):
    pause_ms: int  # a longer silence ends a frame

    def claim(self) -> None: ...
    def read(self, chunk: memoryview, owed: int) -> int:
        """Returns how many bytes it stored, or -1 if the sender stalled and some are lost."""
    def obey(self, keys: bytes) -> None: ...
    def release(self) -> None: ...

class Socket(Protocol):
    def setblocking(self, blocking: bool, /) -> None: ...
    def bind(self, address: tuple[str, int], /) -> None: ...
    def recvfrom(self, size: int, /) -> tuple[bytes, tuple[str, int]]: ...
    def recvfrom_into(self, buffer: bytearray, /) -> tuple[int, tuple[str, int]]: ...
    def sendto(self, data: bytearray, address: tuple[str, int], /) -> int: ...
    def setsockopt(self, level: int, option: int, value: bytes, /) -> None: ...
    def close(self) -> None: ...

class Pool(Protocol):
    AF_INET: int
    SOCK_DGRAM: int
    IPPROTO_IP: int  # only multicast needs these three
    IP_ADD_MEMBERSHIP: int
    IP_DROP_MEMBERSHIP: int

    def socket(self, family: int, kind: int, /) -> Socket: ...
