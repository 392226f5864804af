"""Stand-ins for a board's drive and serial port, whose files are a folder's."""

import builtins
import errno
import io
import os
import re
from types import SimpleNamespace

from mpremote.transport import Transport, TransportExecError
from serial.tools.list_ports_common import ListPortInfo

BANNER = "Adafruit CircuitPython {} on 2025-05-28; {}\r\nBoard ID:raspberry_pi_pico\r\nUID:{}\r\n"
UID = "E6614103E7452D2F"
BLOCK = 4096


def make_drive(folder, version="9.2.8", machine="Raspberry Pi Pico with rp2040", uid=UID):
    folder.mkdir(exist_ok=True)
    (folder / "boot_out.txt").write_text(BANNER.format(version, machine, uid))
    (folder / "code.py").write_text("mine")
    return folder


def files_in(folder):
    paths = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def write_files(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def used(folder, folder_blocks):
    sizes = [p.stat().st_size if p.is_file() else folder_blocks * BLOCK for p in folder.rglob("*")]
    return sum(size + -size % BLOCK for size in sizes)


def usb_port(name, vid=None, pid=None, **details):
    port = ListPortInfo(name, skip_link_detection=True)
    vars(port).update(vid=vid, pid=pid, **details)
    return port


class Keys:
    """The REPL's side of the port. As on CircuitPython, a Ctrl-C takes later keys with it."""

    def __init__(self):
        self.state, self._unread, self._typed = "script", b"", b""

    def write(self, data):
        self._typed += data

    @property
    def in_waiting(self):
        """All that was typed since the last look goes in one packet."""
        typed, self._typed = self._typed, b""
        for key in typed:
            if self.state == "script" and key == 3:
                self.state, self._unread = "prompt", self._unread + b">>> "
                break
            if self.state != "script" and key in (1, 2, 4):
                self.state, said = {
                    1: ("raw", b"raw REPL; CTRL-B to exit\r\n>"),
                    2: ("prompt", b">>> "),
                    4: ("script", b"soft reboot"),
                }[key]
                self._unread += said
            elif self.state == "prompt" and key == 13:
                self._unread += b">>> "
        return len(self._unread)

    def read(self, count):
        data, self._unread = self._unread[:count], self._unread[count:]
        return data


class StandInBoard(Transport):
    """A transport whose code runs on the host. `icled` imports if its files are the right kind."""

    def __init__(self, root, runtime="micropython", version=(1, 28, 0), mpy=0x1306, uid=UID):
        self.root, self.serial, self.capacity = root, Keys(), 1 << 20
        self.before_write, self.closings = lambda: None, 0
        self.imported = None  # in place of the version and place of the files
        self.refuses = lambda name: False
        self.room_for_units, self._units = 1000, 0  # until a soft reset
        self._names = {"__builtins__": vars(builtins) | {"__import__": self._import}}
        self._names["open"] = self._open
        implementation = SimpleNamespace(name=runtime, version=version, _mpy=mpy)
        self._modules = {
            "sys": SimpleNamespace(implementation=implementation, modules={}),
            "gc": SimpleNamespace(collect=lambda: None),
            "microcontroller": SimpleNamespace(cpu=SimpleNamespace(uid=bytes.fromhex(uid))),
            "os": SimpleNamespace(
                uname=lambda: SimpleNamespace(machine="Raspberry Pi Pico with RP2040"),
                stat=lambda path: self._path(path).stat(),
                statvfs=lambda _: (BLOCK, BLOCK, 0, (self.capacity - used(root, 2)) // BLOCK),
                ilistdir=self._entries,
                **{name: self._changing(name) for name in ("mkdir", "rmdir", "remove", "rename")},
            ),
        }

    def _path(self, path):
        return self.root / path.lstrip("/")

    def _entries(self, path):
        for entry in self._path(path).iterdir():
            yield entry.name, entry.stat().st_mode & 0xC000, 0, entry.stat().st_size

    def _changing(self, name):
        return lambda *paths: (self.before_write(), getattr(os, name)(*map(self._path, paths)))

    def _open(self, path, mode):
        if "r" in mode:
            return io.BytesIO(self._path(path).read_bytes())

        def write(data, mode="ab"):
            self.before_write()
            with self._path(path).open(mode) as file:
                file.write(data)
            if used(self.root, 2) > self.capacity:
                raise OSError(errno.ENOSPC, "ENOSPC")

        write(b"", "wb")
        return SimpleNamespace(write=write, close=lambda: None)

    def _import(self, name, *_):
        if name != "icled":
            return self._modules[name]
        files = files_in(self.root / "lib/icled")

        def load(name):
            if self.refuses(name):
                raise ValueError("incompatible .mpy file")
            self._units += 1
            if self._units > self.room_for_units:
                raise MemoryError("memory allocation failed")

        loader = SimpleNamespace(UNITS=":\n".join(files), load_unit=load)
        self._modules["sys"].modules["icled._loader"] = loader
        (first,) = [data for name, data in files.items() if name.startswith("__init__.")]
        version = re.search(rb"\d+\.\d+\.\d+", first)[0].decode()
        version, where = self.imported or (version, "/lib/icled/__init__.py")
        return SimpleNamespace(__version__=version, __file__=where, _loader=loader)

    def exec_raw(self, command, data_consumer=None):
        assert self.serial.state == "raw"
        output = io.StringIO()
        self._names["print"] = lambda *words, **options: print(*words, **options, file=output)
        try:
            exec(command, self._names)
        except OSError as error:
            return b"", f"OSError: [Errno {error.errno}] {errno.errorcode[error.errno]}".encode()
        except (ValueError, MemoryError) as error:
            return b"", f"{type(error).__name__}: {error}".encode()
        if data_consumer:
            data_consumer(output.getvalue().encode())
        return output.getvalue().encode(), b""

    def exec(self, command, data_consumer=None):
        output, error = self.exec_raw(command, data_consumer)
        if error:
            raise TransportExecError(output, error.decode())
        return output

    def eval(self, expression):
        return eval(self.exec(f"print(repr({expression}))"))

    def enter_raw_repl(self, timeout_overall):
        self._units = 0
        self.serial.write(b"\r\x03\r\x01")
        self.serial.read(self.serial.in_waiting)

    def exit_raw_repl(self):
        self.serial.write(b"\r\x02")

    def close(self):
        self.closings += 1
        self.serial.read(self.serial.in_waiting)
