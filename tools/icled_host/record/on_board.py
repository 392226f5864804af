"""The recorder. The host sends this and its runtime's file each time, and they are never stored."""

# ruff: noqa: SIM105, UP031 - the board lacks what those rules ask for

import binascii
import gc

# `make generate` writes this from pio/recorder.pio.
# fmt: off
# Each program is its opcodes, its wrap target and its wrap.
_RECORDER = ((
    0x4020, 0x0042, 0x00C1, 0x4020, 0x00C0, 0x0044,
), 4, 5)
# fmt: on

PROGRAM = _RECORDER
WORDS = 8192  # for each pin
_QUIET_MS, _PATIENCE_MS = 2, 400
_SPARE_WORDS = 1024  # enough to compile the host's next command, and to print the report


class Recording:
    """What both runtimes do alike. A subclass has the state machines."""

    def __init__(self) -> None:
        self.buffers: list[bytearray] = []
        self._spare: list[None] = []
        self._exit: tuple[object, ...] = ()
        self.clock_hz = self._started = 0

    def take_machines(self, pins: list[int], divider: int) -> str:
        """Returns what is lacking, if anything."""
        raise NotImplementedError

    def start(self) -> dict[str, object]:
        """Starts all pins as one. Returns the names that a script finds defined."""
        raise NotImplementedError

    def stop(self) -> list[int]:
        """Returns whether each pin's machine has had to wait for room."""
        raise NotImplementedError

    def counts(self) -> list[int]:
        """Returns the words so far of each pin."""
        raise NotImplementedError

    def system_hz(self) -> int:
        raise NotImplementedError

    def milliseconds(self) -> int:
        """Counts round at 2 ** 29, or a multiple of that."""
        raise NotImplementedError

    def _since(self, start: int) -> int:
        return (self.milliseconds() - start) & ((1 << 29) - 1)

    def claim(self, pins: list[int], divider: int) -> str:
        """Returns what is lacking, if anything."""
        gc.collect()
        try:
            self.buffers = [bytearray(4 * WORDS) for _ in pins]
            self._spare = [None] * _SPARE_WORDS
        except MemoryError:
            return "RAM"
        self.clock_hz = self.system_hz()
        return self.take_machines(pins, divider)

    def run(self, source: bytes, name: str) -> None:
        self._started = self.milliseconds()
        names = self.start()
        try:
            exec(compile(source, name, "exec"), dict(names, __name__="__main__"))
        except SystemExit as leaving:  # it would reset the board, and lose the recording
            self._exit = leaving.args
        finally:
            # The script may have left no RAM. This needs none, and frees the list's at once.
            self._spare.clear()

    def report(self) -> None:
        """Lets the last frame end, stops, and prints. A script's timers may print too."""
        began, counts = self.milliseconds(), None
        while counts != self.counts() and self._since(began) < _PATIENCE_MS:
            counts, moment = self.counts(), self.milliseconds()
            while self._since(moment) <= _QUIET_MS:
                pass
        stalls = self.stop()
        print("\n@clock %d %d %d" % (self.clock_hz, self.system_hz(), self._since(self._started)))
        if self._exit and self._exit[0]:
            print("\n@exit", repr(self._exit[0]))
        gc.collect()
        for number, count in enumerate(self.counts()):
            print("\n@pin %d" % stalls[number])
            used = memoryview(self.buffers[number])[: 4 * count]
            for at in range(0, len(used), 384):
                print("\n@words " + binascii.b2a_base64(used[at : at + 384]).decode(), end="")
