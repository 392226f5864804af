"""Reads a UART, CircuitPython's USB data port or another stream, without waiting."""

import errno

from micropython import const

import icled

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .interface import Stream


def data_port() -> Stream:
    import usb_cdc

    if usb_cdc.data is None:
        raise icled.UnsupportedError(
            "there is no USB data port. Put this line in boot.py, and press reset: "
            "import usb_cdc; usb_cdc.enable(console=True, data=True)"
        )
    return usb_cdc.data


class StreamPort:
    pause_ms = 250

    def __init__(self, stream: Stream) -> None:
        if not hasattr(stream, "readinto"):
            raise TypeError("stream must have readinto(), as a UART has")
        self._stream = stream
        self._any = getattr(stream, "any", None)

    def read(self, chunk: memoryview, _owed: int) -> int:
        waiting = self._any() if self._any else getattr(self._stream, "in_waiting", len(chunk))
        if not waiting:
            return 0
        try:
            return self._stream.readinto(chunk[:waiting]) or 0
        except OSError as error:
            if error.errno != errno.EAGAIN:
                raise
        return 0

    def claim(self) -> None:
        pass

    def obey(self, keys: bytes) -> None:
        """No REPL shares this port, so they are junk."""

    def release(self) -> None:
        """The stream is its owner's to close."""
