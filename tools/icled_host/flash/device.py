"""Finds a board on USB, and talks to it through mpremote."""

import ast
import contextlib
import io
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from adafruit_board_toolkit import circuitpython_serial
from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport
from serial.tools import list_ports

from icled_host.errors import UsageError

# MicroPython's own USB IDs: for an RP2 board whose maker has none, and its vendor number. Boards
# with other IDs are known by their names, since those IDs may run other firmware too.
_RP2_MICROPYTHON, _MICROPYTHON_VENDOR = (0x2E8A, 0x0005), 0xF055
_RAW_REPL = b"raw REPL; CTRL-B to exit\r\n>"
PATIENCE_SECONDS = 60
_OLDEST = {"micropython": (1, 23, 0), "circuitpython": (9, 2, 7)}
NO_BOARD = (
    "no board found: plug in one that runs MicroPython or CircuitPython, with a data cable, "
    "or name its port (PORT=/dev/ttyACM0 for make, --port for icled). For a blank "
    "board, hold BOOTSEL while you plug it in"
)


class _PatientTransport(SerialTransport):  # type: ignore[misc]
    """When the filesystem tidies itself, one write can outlast mpremote's 10 s in an emulator."""

    def exec_raw(self, command: str, timeout: float = 120, data_consumer: Any = None) -> Any:
        return super().exec_raw(command, timeout, data_consumer)

    def enter_raw_repl(self, soft_reset: bool = True, timeout_overall: float = 10) -> None:
        """mpremote's own waits for "soft reboot", which CircuitPython translates."""
        super().enter_raw_repl(soft_reset=False, timeout_overall=timeout_overall)
        if soft_reset:
            self.serial.write(b"\x04")
            banner = _RAW_REPL.removesuffix(b">")  # the next command waits for that
            said = self.read_until(1, banner, timeout_overall=timeout_overall)
            if not said.endswith(banner):
                raise TransportError("it shows no Python prompt after a soft reset")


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
            "icled needs an RP2040 or RP2350 with MicroPython 1.23+ or CircuitPython 9.2.7+, "
            f"not {found}"
        )


def _runs_micropython(port: Any) -> bool:
    named = "MicroPython" in f"{port.manufacturer} {port.product}"
    return named or (port.vid, port.pid) == _RP2_MICROPYTHON or port.vid == _MICROPYTHON_VENDOR


def _boards() -> dict[str, str]:
    """Returns the REPL's port by serial number, which for CircuitPython is the board's UID."""
    boards: dict[str, str] = {}
    for port in sorted(filter(_runs_micropython, list_ports.comports())):
        boards.setdefault(port.serial_number or port.device, port.device)  # the first is the REPL
    for port in circuitpython_serial.repl_comports():
        number = (port.serial_number or port.device).upper()
        boards[port.device if number in boards else number] = port.device
    return boards


def ports() -> list[str]:
    """Returns the port of each board that is certain to run MicroPython or CircuitPython."""
    return sorted(set(_boards().values()))


def find_port(uid: str | None = None) -> str | None:
    """Of several boards, it takes only the one with this UID."""
    if port := _boards().get(uid or ""):
        return port
    boards = ports()
    if len(boards) > 1:
        raise UsageError(f"several boards found; name one's port: {', '.join(boards)}")
    return next(iter(boards), None)


def no_board() -> str:
    others = [f"{port.device} ({port.description})" for port in sorted(list_ports.comports())]
    return NO_BOARD + (f". Your board may be one of these: {', '.join(others)}" if others else "")


def _hears(serial: Any, wanted: bytes, seconds: float) -> bool:
    heard, deadline = b"", time.monotonic() + seconds
    while wanted not in heard and time.monotonic() < deadline:
        if serial.in_waiting:
            heard = heard[-len(wanted) :] + serial.read(serial.in_waiting)
        else:
            time.sleep(0.01)
    return wanted in heard


def stop_script(serial: Any) -> None:
    """CircuitPython drops what comes with a Ctrl-C, and mpremote sends its Ctrl-A at once."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        serial.write(b"\r\x03")
        _hears(serial, b">>> ", 0.3)
        serial.write(b"\r\x01")
        if _hears(serial, _RAW_REPL, 3):
            return
    raise TransportError("it shows no Python prompt")


def _leave(transport: Any, restart: bool) -> None:
    transport.exit_raw_repl()
    if restart:  # at its prompt, CircuitPython would not even reload a saved file
        _hears(transport.serial, b">>> ", 10)
        transport.serial.write(b"\x04")
        _hears(transport.serial, b"\n", 10)  # it has taken the key, in whatever language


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
        stop_script(transport.serial)
        with contextlib.redirect_stdout(io.StringIO()):  # on failure mpremote prints raw bytes
            transport.enter_raw_repl(timeout_overall=PATIENCE_SECONDS)
        try:
            yield transport
        except UsageError:
            with contextlib.suppress(OSError):
                _leave(transport, restart)
            raise
        _leave(transport, restart)
    except TransportExecError as error:
        said = error.error_output.strip().splitlines()[-1]
        raise UsageError(f"the board said: {said}; put that right and run this again") from None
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


def ask_uid(transport: Any) -> str:
    """Returns CircuitPython's, as its boot_out.txt has it."""
    uid = evaluate(transport, "microcontroller", "list(microcontroller.cpu.uid)")
    return bytes(uid).hex().upper()
