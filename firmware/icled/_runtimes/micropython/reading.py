"""The second DMA channel, which a port holds while it listens."""

from micropython import const

from .port import abort, claim_channel, control

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array
    from typing import Any


class Reader:
    def __init__(self, port: Any, words: array[int]) -> None:
        if port.reader:
            port.reader.stop()
        while port.machine.rx_fifo():
            port.machine.get()
        self._words = words  # DMA keeps no reference of its own
        self._channel: Any = None
        port.reader = self
        channel = self._channel = claim_channel()
        channel.ctrl = control(channel, treq_sel=port.dreq + 4, inc_read=False)
        channel.config(read=port.machine, write=words, count=len(words), trigger=True)

    def stop(self) -> None:
        channel = self._channel
        if channel is not None:
            abort(channel)
            self._channel = None
            del self._words
            channel.close()
