"""A data line: who owns it, whose turn it is, and how long anyone waits."""

from . import _parts, _segments
from ._errors import LineError, UnsupportedError, check_int
from ._runtime import load
from ._runtime import port as runtime

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_lines: dict[int, Line] = {}  # by data GPIO


def since_ms(start: int) -> int:
    return int(runtime.ticks_ms() - start) & 0x1FFFFFFF  # both runtimes' ticks wrap


class Line:
    """Opening a line takes its pin over from an earlier one, once every argument has passed."""

    def __init__(
        self,
        pin: object,
        part: _parts.Part,
        sm: int | None = None,
        sense: object = None,
        direction: object = None,
        slow: bool = False,
    ) -> None:
        pins = load("icled._pins").resolve(pin, sense, direction)
        if pins[1:] != (None, None) and _parts.FEEDBACK not in part.abilities:
            raise UnsupportedError("%s has no feedback, so no sense or direction pin" % part.name)
        self.gpio = pins[0]
        for gpio, line in _lines.items():
            for number in pins:
                if gpio != self.gpio and number is not None and number in line.port.pins:
                    raise ValueError("GPIO%d is in use by the LEDs on GPIO%d" % (number, gpio))
        runtime.check_machine(sm if sm is None else check_int("sm", sm, 0, 11), pins)
        timings = load("icled._timing")
        self._timing = timings.choose(part.bits, slow, direction is not None)
        timings.check_clock(self._timing)
        self._reset = _segments.RESET_48 if part.bits == 48 else _segments.RESET

        self.closed = False
        self.asleep = False
        self.listening: Any = None  # an unfinished wait for answers: (function, words, start)
        self.on_close: Any = None
        if self.gpio in _lines:
            _lines[self.gpio].close()
        self.port: Any = runtime.Port(pins, self._timing)
        self.start = self.port.start  # finding a method is slower than finding an attribute
        _lines[self.gpio] = self  # before anything is claimed, so that Ctrl-C can leak nothing
        try:
            self.port.open(sm)
            self.send(self._reset)  # a restart may have cut a frame short
        except BaseException:
            self.close()
            raise

    def check_open(self) -> None:
        if self.closed:
            raise ValueError(
                "GPIO%d was released by deinit() or taken over; make a new Strip or Bus" % self.gpio
            )

    def send(self, buffer: Any, side: int = 0) -> None:
        """Starts a transaction as soon as DMA is done with the one before."""
        if self.closed or self.asleep or self.listening:
            self.prepare()
        if not self.start(buffer, side):
            self._start_when_free(buffer, side)

    def prepare(self) -> None:
        """Finishes whatever an earlier operation left: a listening, or sleeping LEDs."""
        self.check_open()
        self._finish_listening()
        if self.asleep:
            self._start_when_free(_segments.WAKE, 0)
            self.asleep = False

    def _finish_listening(self) -> None:
        if self.listening:
            finish, words, started = self.listening
            try:
                finish(self, words, started)
            except LineError:
                # Driving the line is all that clears a latched RP2350 pin.
                self._restart()
            self.listening = None

    def _restart(self) -> None:
        load("icled._timing").check_clock(self._timing)
        self.port.restart()
        self.port.start(self._reset, 0)

    def _limit_ms(self) -> int:
        return 50 + len(self.port.sent) // 64  # a byte takes under 10 us

    def _give_up(self) -> None:
        self._restart()
        raise LineError(
            "GPIO%d did not finish sending: the line is held high, or other code "
            "took its state machine or DMA channel" % self.gpio
        )

    def _start_when_free(self, buffer: Any, side: int) -> None:
        port = self.port
        started = runtime.ticks_ms()
        limit = self._limit_ms()
        late = False
        while not port.start(buffer, side):
            if runtime.freq() != port.clock_hz:
                self._restart()
            elif late:
                self._give_up()
            late = since_ms(started) > limit

    def busy(self) -> bool:
        self.check_open()
        self._finish_listening()
        return self.port.busy()

    def wait(self) -> None:
        """Returns once the last transaction has ended, with its reset."""
        self.check_open()
        self._finish_listening()
        port = self.port
        if runtime.freq() != port.clock_hz:
            frame, side = port.sent, port.side
            self._restart()
            if frame and not self.asleep:  # it may have been on the wire at the change
                self._start_when_free(frame, side)
        started = runtime.ticks_ms()
        limit = self._limit_ms()
        late = False
        while port.busy():
            if late:
                self._give_up()
            late = since_ms(started) > limit
        port.sent = b""

    def close(self) -> None:
        """If Ctrl-C cuts this short, the next call or takeover finishes it."""
        if _lines.get(self.gpio) is not self:
            return
        try:
            if self.port.clock_hz:
                self.wait()
        except (LineError, ValueError, RuntimeError):
            pass  # a broken line or clock must not keep the hardware claimed
        self.closed = True
        self.port.close()
        if self.on_close:
            self.on_close()
        del _lines[self.gpio]
