"""Real MicroPython or CircuitPython on rp2040py, with the LED models on its pins."""

import ast
import contextlib
import math
import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from littlefs import LittleFS
from rp2040py.boards import BOARDS, resolve_firmware
from rp2040py.device import MicroPythonDevice
from rp2040py.memory_map import FLASH_START_ADDRESS

from icled_host.emulated.clock import EmulatedClock
from icled_host.errors import UsageError
from icled_host.flash.library import compiled_files, drive_files, source_files
from icled_host.leds.chains import Leds, make_leds
from icled_host.leds.wire import Violation, Wire

_OFFICIAL = {"micropython": ["1.28.0"], "circuitpython": ["9.2.8", "10.2.1"]}
_EDGE_ERROR_NS = 150  # rp2040py moves each edge to the end of a CPU instruction
_WATCHDOG_MAGIC = 0x6AB73121  # what the SDK's watchdog_enable() leaves in scratch register 4
_STACK_BOTTOM, _STACK_TOP = 0x20040000, 0x20042000  # of MicroPython's core 0
_BETWEEN_KEYS_NS = 1e8
_UNTOUCHED = 0x5AC3A53C
_RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"


class BoardError(Exception):
    """Code raised on the board. The message is its traceback."""


def images(runtime: str) -> list[str]:
    """The files that MICROPYTHON_UF2 or CIRCUITPYTHON_UF2 names, or else official versions."""
    text = os.environ.get(f"{runtime.upper()}_UF2", "").strip()
    if not text or os.path.isfile(text):
        return [text] if text else _OFFICIAL[runtime]
    return text.replace(os.pathsep, " ").split()


def image_spec(runtime: str, image: str | None = None, board: str = "pico") -> Any:
    variable = f"{runtime.upper()}_UF2"
    image = image or images(runtime)[0]
    if image not in _OFFICIAL[runtime] and not Path(image).is_file():
        raise UsageError(f"{variable} names {image}, which is not a file")
    try:
        spec = resolve_firmware(BOARDS[board], runtime, image)
    except (OSError, ValueError) as error:
        spec, reason = None, f" ({error})"
    else:
        reason = ""
    if spec is None or spec.image is None:
        raise UsageError(
            f"no {runtime} image: {variable} is not set, and rp2040py could not download "
            f"the official one{reason}. Set {variable} to a .uf2 file for the Pico."
        )
    return spec


def _fat_image(files: Mapping[str, bytes], image: Path) -> None:
    if not shutil.which("mformat"):
        raise UsageError("CircuitPython's drive is made with mtools; install that package")
    drive = image.with_suffix("")
    for name, data in files.items():
        (drive / name).parent.mkdir(parents=True, exist_ok=True)
        (drive / name).write_bytes(data)
    subprocess.run(["mformat", "-i", image, "-C", "-T", "2048", "-h", "1", "-s", "32"], check=True)
    subprocess.run(["mcopy", "-s", "-i", image, *drive.iterdir(), "::"], check=True)
    os.truncate(image, 2 << 20)  # the drive is 1 MB, but rp2040py loads 2


def _littlefs_image(files: Mapping[str, bytes], image: Path, layout: Any) -> None:
    volume = LittleFS(
        block_size=layout.fs_blocksize,
        block_count=layout.fs_blockcount,
        prog_size=256,
        read_size=32,
        cache_size=1024,  # as on the board
        disk_version=0x20000,  # which every MicroPython reads
    )
    # Folders first, as `icled flash` does: the order decides how long a file takes to find.
    for folder in sorted({name.rpartition("/")[0] for name in files} - {""}):
        volume.makedirs(folder, exist_ok=True)
    for name, data in files.items():
        with volume.open(name, "wb") as file:
            file.write(data)
    volume.unmount()
    image.write_bytes(volume.context.buffer)


def library(runtime: str, source: bool = False) -> dict[str, bytes]:
    """The files that `icled flash` puts on a Pico, or with `source` those that a copy does."""
    if source:
        files = source_files(runtime)
    else:
        files = compiled_files("armv6m") if runtime == "micropython" else drive_files()
    return {f"lib/icled/{name}": data for name, data in files.items()}


class EmulatedBoard:
    """The emulator runs only inside these methods, so board time never passes unseen."""

    def __init__(
        self,
        runtime: str,
        files: Mapping[str, bytes] | None = None,
        image: str | None = None,
        board: str = "pico",
    ) -> None:
        """rp2040py's "pico_w" reaches the host's network, unless its NatBridge is replaced."""
        spec = image_spec(runtime, image, board)
        self.runtime = runtime
        with tempfile.TemporaryDirectory() as folder:
            volume = Path(folder, "drive.img")
            if files and runtime == "circuitpython":
                _fat_image(files, volume)
            elif files:
                _littlefs_image(files, volume, spec.layout)
            self._device = MicroPythonDevice(
                board=spec,
                circuitpython=runtime == "circuitpython",
                filesystem=volume if files else None,
            )
        self._mcu = self._device.mcu
        if runtime == "circuitpython":
            # After a watchdog reset it skips the safe-mode wait, which is most of its boot.
            self._mcu.watchdog._reason = 1  # noqa: SLF001
            self._mcu.watchdog.scratch_data[4] = _WATCHDOG_MAGIC
        self._received = bytearray()
        self._unsent = bytearray()
        self._wires: dict[int, Wire] = {}
        self._detach: list[Callable[[], None]] = []
        self.on_wire: list[Callable[[Wire], None]] = []
        self.clock = EmulatedClock(self._device.simulator)
        connected: list[bool] = []
        self._device.cdc.on_serial_data = self._received.extend
        self._device.cdc.on_device_connected = lambda: connected.append(True)
        self._mcu.core.pc = FLASH_START_ADDRESS
        self._run_until(lambda: bool(connected), 600)
        self._stop_code_py()
        self.soft_reset()

    def _stop_code_py(self) -> None:
        """That discards the keys behind the Ctrl-C, so it goes alone."""
        if self.runtime == "circuitpython":
            self._unsent += b"\x03"
            pressed = self.nanoseconds

            def prompts() -> bool:
                """It asks for a key, in the language of its build."""
                nonlocal pressed
                if self.nanoseconds > pressed + _BETWEEN_KEYS_NS and not self._unsent:
                    pressed = self.nanoseconds
                    self._unsent += b"\r"
                return self._received.endswith(b">>> ")

            self._run_until(prompts, 600)

    @classmethod
    def with_library(
        cls,
        runtime: str,
        extra: Sequence[Path] = (),
        image: str | None = None,
        source: bool = False,
    ) -> "EmulatedBoard":
        """Boots a board that has icled, and extra modules or packages, in its lib folder."""
        files = library(runtime, source)
        for path in extra:
            for file in path.rglob("*.py") if path.is_dir() else [path]:
                files[f"lib/{file.relative_to(path.parent).as_posix()}"] = file.read_bytes()
        return cls(runtime, files, image)

    def _step(self) -> None:
        cdc = self._device.cdc
        while self._unsent and not cdc.tx_fifo.full:
            cdc.send_serial_byte(self._unsent.pop(0))
        self.clock.run_a_batch()

    def _run_until(self, done: Callable[[], bool], seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not done():
            if time.monotonic() > deadline:
                raise TimeoutError(
                    f"the emulated board fell silent after {bytes(self._received)!r}"
                )
            self._step()

    def _exchange(self, data: bytes, ending: bytes, seconds: float = 600) -> bytes:
        self._received.clear()
        self._unsent += data
        self._run_until(lambda: self._received.endswith(ending), seconds)
        return bytes(self._received)

    def soft_reset(self) -> None:
        self._exchange(b"\r\x03\x03\r\x01", _RAW_PROMPT)
        self._exchange(b"\x04", _RAW_PROMPT)

    def execute(self, code: str) -> str:
        """Runs code and returns what it printed."""
        reply = self._exchange(code.encode() + b"\x04", b"\x04>")
        for wire in self._wires.values():
            wire.advance(self.nanoseconds)
        output, error, _ = reply.partition(b"OK")[2].decode().split("\x04")
        if error:
            raise BoardError(error)
        return output.replace("\r\n", "\n")

    def evaluate(self, expression: str) -> Any:
        return ast.literal_eval(self.execute(f"print(repr({expression}))").strip())

    def stack_depth(self, code: str) -> int:
        """Runs code on MicroPython. Returns the most stack it used, with the prompt's own share."""
        words = range(_STACK_BOTTOM, self._mcu.core.sp - 4, 4)
        for address in words:
            self._mcu.write_uint32(address, _UNTOUCHED)
        self.execute(code)
        return _STACK_TOP - next(a for a in words if self._mcu.read_uint32(a) != _UNTOUCHED)

    def run_code_py(self) -> str:
        """Has CircuitPython run its code.py to the end, and returns what it printed."""
        self._exchange(b"\x02", b">>> ")
        reply = self._exchange(b"\x04", b"Use CTRL-D to reload.\r\n")
        self.soft_reset()
        for wire in self._wires.values():
            wire.advance(self.nanoseconds)
        return reply.decode()

    def start(self, code: str) -> None:
        """Starts code, whose output then comes from step()."""
        self._received.clear()
        self._unsent += code.encode() + b"\x04"
        self._run_until(lambda: b"OK" in self._received, 600)
        del self._received[: self._received.index(b"OK") + 2]
        self.clock.start()

    def send(self, data: bytes) -> None:
        self._unsent += data

    def step(self) -> bytes:
        """Runs for a moment, and returns what came over USB."""
        self._step()
        for wire in self._wires.values():
            wire.advance(self.nanoseconds)
        received = bytes(self._received)
        self._received.clear()
        return received

    def press(self, gpio: int, at: float, duration: float) -> None:
        """Counts from the next start()."""
        pin = self._mcu.gpio[gpio]
        self.clock.after_start(at, lambda: pin.set_input_value(not pin.pullup_enabled))
        self.clock.after_start(at + duration, pin.release_input)

    def adc(self, gpio: int, fraction: float) -> None:
        self._mcu.adc.channel_values[gpio - 26] = round(4095 * fraction)

    @property
    def wires(self) -> list[Wire]:
        return list(self._wires.values())

    def press_ctrl_c(self) -> None:
        self._unsent += b"\x03"

    def serve(
        self, command: Sequence[str], stop_after: int = 0, from_prompt: bool = True
    ) -> subprocess.CompletedProcess[str]:
        """Runs a command with {port} as the board's REPL, or kills it after so many bytes."""
        if from_prompt:
            self._exchange(b"\x02", b">>> ")
        self._received.clear()
        with socket.create_server(("127.0.0.1", 0)) as server, tempfile.TemporaryFile("w+") as log:
            server.setblocking(False)
            port = f"socket://127.0.0.1:{server.getsockname()[1]}"
            arguments = [argument.replace("{port}", port) for argument in command]
            process = subprocess.Popen(arguments, stdout=log, stderr=log, stdin=subprocess.DEVNULL)
            try:
                self._relay(server, process, stop_after or math.inf)
            finally:
                process.kill()
                process.wait()
            log.seek(0)
            result = subprocess.CompletedProcess(arguments, process.returncode, log.read(), "")
        self._received.clear()
        self._unsent += b"\x02" * (self.runtime == "circuitpython")  # a raw REPL would not answer
        self._stop_code_py()
        self.soft_reset()
        return result

    def _relay(self, server: socket.socket, process: subprocess.Popen[bytes], limit: float) -> None:
        client = None
        deadline = time.monotonic() + 1200
        while process.poll() is None and limit > 0 and time.monotonic() < deadline:
            with contextlib.suppress(BlockingIOError, ConnectionError):
                if client is None:
                    client = server.accept()[0]
                    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    client.setblocking(False)
                if self._received:
                    del self._received[: client.send(self._received)]
                data = client.recv(4096)
                self._unsent += data
                limit -= len(data)
            self._step()
        if client:
            client.close()

    @property
    def nanoseconds(self) -> float:
        return float(self._mcu.clock.nanos)

    @property
    def violations(self) -> list[Violation]:
        return [violation for wire in self._wires.values() for violation in wire.violations]

    def wire(self, pin: int = 2, sense: int | None = None, direction: int | None = None) -> Wire:
        if pin not in self._wires:
            sense = None if sense == pin else sense
            self._wires[pin] = self._connect(Wire(pin, sense, direction, _EDGE_ERROR_NS))
            for watcher in self.on_wire:
                watcher(self._wires[pin])
        return self._wires[pin]

    def attach(self, part: str, count: int, pin: int = 2, **options: Any) -> Any:
        wire = self.wire(pin, options.pop("sense", None), options.pop("direction", None))
        leds = make_leds(part, count, len(wire.chains), **options)
        wire.attach(leds)
        return leds

    def listen(self, gpio: int, changed: Callable[[bool], None]) -> Callable[[], None]:
        """Reports whether a pin is driven high, until the function that it returns is called."""
        stop: Callable[[], None] = self._mcu.gpio[gpio].add_listener(
            lambda state, _before: changed(state == 1)
        )
        return stop

    def attach_late(self, leds: Leds, pin: int, edges: Sequence[float]) -> None:
        """Attaches LEDs to a new line, and plays them the pulses that they have missed."""
        wire = self._wires[pin] = Wire(pin, slack=_EDGE_ERROR_NS)
        for watcher in self.on_wire:
            watcher(wire)
        wire.attach(leds)
        for index, moment in enumerate(edges):
            wire.drive(moment, pin, not index % 2)
        self._connect(wire)

    def unplug_all(self) -> None:
        while self._detach:
            self._detach.pop()()
        self._wires.clear()

    def _connect(self, wire: Wire) -> Wire:
        clock = self._mcu.clock
        listener = self._mcu.gpio[wire.gpio if wire.sense is None else wire.sense]

        def update() -> None:
            wire.advance(clock.nanos)
            listener.set_input_value(wire.reads(listener.index))
            if wire.next_event != math.inf:
                alarm.schedule(max(1, wire.next_event - clock.nanos))

        def watch(gpio: int) -> None:
            def changed(state: int, _before: int) -> None:
                wire.drive(clock.nanos, gpio, bool(state) if state < 2 else None)
                if state > 1 or wire.next_event != math.inf:
                    update()

            self._detach.append(self._mcu.gpio[gpio].add_listener(changed))

        alarm = clock.create_alarm(update)
        self._detach.append(alarm.cancel)
        for gpio in (wire.gpio, wire.direction):
            if gpio is not None:
                watch(gpio)
        update()
        return wire
