"""Finds a board on USB, and talks to it through mpremote."""

import ast
import contextlib
import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport
from serial.tools import list_ports

from icled_host.errors import UsageError

_VENDORS = (0x2E8A, 0x239A, 0xF055)  # Raspberry Pi, Adafruit, MicroPython
# Raspberry Pi's own products that run no Python: Picoprobe, two SDK serial ports, Debug Probe.
_NOT_BOARDS = {(0x2E8A, product) for product in (0x0004, 0x0009, 0x000A, 0x000C)}
_OLDEST = {"micropython": (1, 23, 0), "circuitpython": (9, 2, 1)}
NO_BOARD = (
    "no board found: plug in one that runs MicroPython or CircuitPython, with a data cable, "
    "or name its port (PORT=/dev/ttyACM0 for make, --port for icled). For a blank "
    "board, hold BOOTSEL while you plug it in"
)


class _PatientTransport(SerialTransport):  # type: ignore[misc]
    """When the filesystem tidies itself, one write can outlast mpremote's 10 s in an emulator."""

    def exec_raw(self, command: str, timeout: float = 120, data_consumer: Any = None) -> Any:
        return super().exec_raw(command, timeout, data_consumer)


@dataclass(frozen=True)
class Runtime:
    name: str
    version: tuple[int, ...]
    machine: str
    mpy: int = 0

    def check(self) -> None:
        if "rp2" not in self.machine.lower() or self.name not in _OLDEST:
            found = self.machine
        elif self.version < _OLDEST[self.name]:
            found = f"{self.name} {'.'.join(map(str, self.version))}"
        else:
            return
        raise UsageError(
            "icled needs an RP2040 or RP2350 with MicroPython 1.23+ or CircuitPython 9.2.1+, "
            f"not {found}"
        )


def ports() -> list[str]:
    """Returns each board's port. Of a board with two, the first is the REPL."""
    boards: dict[str, str] = {}
    for port in sorted(list_ports.comports()):
        if port.vid in _VENDORS and (port.vid, port.pid) not in _NOT_BOARDS:
            boards.setdefault(port.serial_number or port.device, port.device)
    return list(boards.values())


def find_port() -> str | None:
    boards = ports()
    if len(boards) > 1:
        raise UsageError(f"several boards found; name one's port: {', '.join(boards)}")
    return next(iter(boards), None)


@contextlib.contextmanager
def connect(port: str, wait: int = 0, restart: bool = False) -> Iterator[Any]:
    """Stops the running program, and yields an mpremote transport in the raw REPL.

    It tries to open the port for so many seconds. With `restart`, the board then runs its script.
    """
    try:
        transport = _PatientTransport(port, timeout=30, wait=wait)
    except (TransportError, ValueError):
        raise UsageError(
            f"cannot open {port}: check the name and your permission, and close other "
            "programs that use it"
        ) from None
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # on failure mpremote prints raw bytes
            transport.enter_raw_repl(timeout_overall=60)
        yield transport
        transport.exit_raw_repl()
        if restart:
            transport.serial.write(b"\x04")
    except TransportExecError as error:
        raise UsageError(f"the board said: {error.error_output.splitlines()[-1]}") from None
    except (TransportError, OSError) as error:
        raise UsageError(f"{port} failed ({error}); put that right and run this again") from None
    finally:
        with contextlib.suppress(OSError):
            transport.close()


def evaluate(transport: Any, imports: str, expression: str) -> Any:
    output, error = transport.exec_raw(f"import {imports}\nprint(repr({expression}))")
    if error:
        raise TransportExecError(output, error.decode().strip())
    return ast.literal_eval(output.decode().strip())


def ask_runtime(transport: Any) -> Runtime:
    return Runtime(
        *evaluate(
            transport,
            "os, sys",
            "(sys.implementation.name, tuple(sys.implementation.version[:3]), "
            "os.uname().machine, getattr(sys.implementation, '_mpy', 0))",
        )
    )
