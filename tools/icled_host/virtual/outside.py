"""Where programs on this computer reach the virtual board: a pty, and UDP on 127.0.0.1."""

import errno
import os
import socket
import weakref
from collections.abc import Callable
from contextlib import ExitStack, suppress

from icled_host.virtual.stand_in import Unmodelled

LOOPBACK = "127.0.0.1"
_BUFFERED = 4096  # beyond this the sender is held back, as USB does


class Outside:
    """Opens nothing until the script asks for it."""

    def __init__(self) -> None:
        self.on_open: Callable[[str], None] = lambda _where: None
        self.serial_path: str | None = None
        self.udp_ports: list[int] = []
        self.wifi_works = True  # a test may switch the access point off
        self.joined = False
        self._received = bytearray()
        self._pty = -1
        self._sockets = ExitStack()
        weakref.finalize(self, self._sockets.close)

    def is_joined(self) -> bool:
        """As on a board, a lost connection stays lost until the script joins again."""
        self.joined &= self.wifi_works
        return self.joined

    def open_serial(self) -> None:
        if self.serial_path:
            return
        if not hasattr(os, "openpty"):
            raise Unmodelled("serial port on this system, which has no pty")
        import tty

        self._pty, far_end = os.openpty()  # both stay open, so that senders may come and go
        for end in (self._pty, far_end):
            weakref.finalize(self, os.close, end)
        tty.setraw(far_end)
        os.set_blocking(self._pty, False)
        self.serial_path = os.ttyname(far_end)
        self.on_open(f"the board's serial port is {self.serial_path}")

    def waiting(self) -> int:
        self.open_serial()
        if len(self._received) < _BUFFERED:
            with suppress(BlockingIOError):
                self._received += os.read(self._pty, _BUFFERED)
        return len(self._received)

    def read(self, most: int) -> bytes:
        self.waiting()
        data = bytes(self._received[:most])
        del self._received[:most]
        return data

    def listen(self, port: int) -> socket.socket:
        """Whatever address the script names, only this computer can send to it."""
        listener = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._sockets.enter_context(listener)
        listener.setblocking(False)
        try:
            listener.bind((LOOPBACK, port))
        except OSError as error:
            raise OSError(errno.EADDRINUSE, f"{LOOPBACK}:{port}: {error.strerror}") from None
        self.udp_ports.append(listener.getsockname()[1])
        self.on_open(f"the board listens for UDP on {LOOPBACK}:{self.udp_ports[-1]}")
        return listener

    def close_sockets(self) -> None:
        self._sockets.close()
        self.udp_ports.clear()
