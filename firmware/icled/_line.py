"""A data line: who owns it, whose turn it is, and how long anyone waits."""

from . import _parts, _segments
from ._cores import alone
from ._errors import LineError, UnsupportedError, check_int
from ._runtime import load
from ._runtime import port as runtime

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_CATCH_UP_ROUNDS = 3  # a timer that outruns the wire must not keep the main code here

_lines: dict[int, Line] = {}  # by data GPIO
_claiming = False


def _claim(action: Any, *arguments: Any) -> None:
    """Lets one line at a time take or give back pins, state machines and program space."""
    global _claiming
    if _claiming:
        raise RuntimeError("this call interrupted the opening or closing of a strip")
    try:
        _claiming = True
        action(*arguments)
    finally:
        _claiming = False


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
        if sm is not None:
            check_int("sm", sm, 0, 11)
        timings = load("icled._timing")
        self._timing = timings.choose(part.bits, slow, direction is not None)
        timings.check_clock(self._timing)
        self._reset = _segments.RESET_48 if part.bits == 48 else _segments.RESET

        self.closed = False
        self.asleep = False
        self.listening: Any = None  # an unfinished wait for answers: (function, words, start)
        self.on_close: Any = None
        self.senders: list[Any] = []  # all that show() on this line
        self.held = False  # whether an operation is under way
        self._deferred = False  # whether any sender has been told to wait for its end
        # Made now, because a hard interrupt cannot allocate.
        self._nested = RuntimeError(
            "this call interrupted another operation on GPIO%d; only show() may" % self.gpio
        )
        alone(_claim, self._open, pins, sm)

    def _open(self, pins: tuple[Any, ...], sm: int | None) -> None:
        for gpio, line in _lines.items():
            for number in pins:
                if gpio != self.gpio and number is not None and number in line.port.pins:
                    raise ValueError("GPIO%d is in use by the LEDs on GPIO%d" % (number, gpio))
        runtime.check_machine(sm, pins)
        if self.gpio in _lines:
            _lines[self.gpio]._close()
        self.port: Any = runtime.Port(pins, self._timing)
        self.start = self.port.start  # finding a method is slower than finding an attribute
        _lines[self.gpio] = self  # before anything is claimed, so that Ctrl-C can leak nothing
        try:
            self.port.open(sm)
            self.send(self._reset)  # a restart may have cut a frame short
        except BaseException:
            self._close()
            raise

    def check_open(self) -> None:
        if self.closed:
            raise ValueError(
                "GPIO%d was released by deinit() or taken over; make a new Strip or Bus" % self.gpio
            )

    def check_turn(self) -> None:
        self.check_open()
        self._refuse_nesting()

    def _refuse_nesting(self) -> None:
        if self.held:
            self._nested.__traceback__ = None
            raise self._nested

    def run(self, operation: Any, subject: Any, *arguments: Any) -> Any:
        """Holds the line for one operation, then sends the frames that interrupts asked for."""
        self.check_turn()
        try:
            self.held = True
            # A call with * allocates, even if there is nothing to unpack.
            return operation(subject, *arguments) if arguments else operation(subject)
        finally:
            self.held = False  # before any call or jump, where Ctrl-C could strike
            if self._deferred:
                self._catch_up()

    def show(self, sender: Any) -> None:
        """Has a sender transmit now, or else when the operation that this interrupts has ended."""
        if self.closed:
            self.check_open()
        if self.held:
            sender.wanted = self._deferred = True
            return
        try:
            self.held = True
            sender._transmit()
        finally:
            self.held = False
            if self._deferred:
                self._catch_up()

    def _catch_up(self) -> None:
        for _ in range(_CATCH_UP_ROUNDS):
            if self.closed or not self._deferred:
                return
            try:
                self.held = True
                self.drain()  # first, so that what is asked for meanwhile joins this round
                self._send_deferred()
            finally:
                self.held = False

    def _send_deferred(self) -> None:
        self._deferred = False
        for sender in self.senders:
            if sender.wanted:
                sender.wanted = False
                sender._transmit()

    def send(self, buffer: Any, side: int = 0) -> None:
        """Starts a transaction as soon as DMA is done with the one before."""
        if self.asleep or self.listening:
            self.prepare()
        if not self.start(buffer, side):
            self._start_when_free(buffer, side)

    def prepare(self) -> None:
        """Finishes whatever an earlier operation left: a listening, or sleeping LEDs."""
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
        alone(self.port.restart)  # a block's state machines share registers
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
        if self.listening and not self.held:
            self.run(Line._finish_listening, self)
        return self.held or self.port.busy()

    def wait(self) -> None:
        self.run(Line.drain, self)

    def drain(self) -> None:
        """Returns once the last transaction has ended, with its reset."""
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
        self._refuse_nesting()
        alone(_claim, self._close)

    def _close(self) -> None:
        if _lines.get(self.gpio) is not self:
            return
        self._refuse_nesting()
        try:
            self.held = True
            if self.port.clock_hz:
                self.drain()
                self.closed = True  # from here on, no further show() is taken
                self._send_deferred()
                self.drain()
        except (LineError, ValueError, RuntimeError):
            pass  # a broken line or clock must not keep the hardware claimed
        finally:
            self.held = False
        self.closed = True
        self.port.close()
        if self.on_close:
            self.on_close()
        del _lines[self.gpio]
