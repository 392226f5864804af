"""The second DMA channel, which a port holds while it listens."""

from micropython import const

from .port import NO_CHANNEL

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Any


class Reader:
    def __init__(self, port: Any, words: array[int]) -> None:
        self._port = port
        self.stop()
        port.machine.clear_rxfifo()
        # Reads and writes share one swap setting, which only a fresh channel ignores.
        port.writes = False
        port.machine.stop_background_write()
        try:
            port.machine.background_read(words)
        except OSError:
            raise RuntimeError(NO_CHANNEL) from None

    def stop(self) -> None:
        self._port.machine.stop_background_read()
