"""A data line: which pins it has, who owns it, whose turn it is, and how long anyone waits.

Its port is the state machine and DMA that send for it. A transaction is one buffer for the port,
and ends with the pause, or reset, that makes the LEDs act. A sender is what makes frames for it.
"""

import sys

from micropython import const

from .._loader import MICROPYTHON, MORE_STACK, alone
from .._protocol.errors import LineError, check_choice
from .._protocol.frames import check_clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._protocol.types import Readable, Timing
    from .._runtime_types import Hardware, Pins, Port
    from .types import Callable, Listening, Rest, Result, Sender, Subject, Unpack

    __all__ = ("Line", "resolve_pins", "runtime", "since_ms")
    runtime: Hardware

if MICROPYTHON:
    from .._micropython import port as runtime
else:
    from .._circuitpython import port as runtime

_CATCH_UP_ROUNDS = const(3)  # a timer that outruns the wire must not keep the main code here
_SPARE_LOOKS = const(200)  # more polls of the port, for pauses, which are long but take few bytes

# fmt: off
# `make generate` writes this from boards/.
# Each board has a mask of its usable GPIOs, and says what others are for.
_BOARDS: dict[str, tuple[int, dict[int, str]]] = {
    "adafruitfeatherrp2040": (0x3F1D3FCF, {
    }),
    "raspberrypipico": (0x1E7FFFFF, {
        23: "the power supply", 24: "USB power sensing", 29: "supply voltage sensing",
    }),
    "raspberrypipico2": (0x1E7FFFFF, {
        23: "the power supply", 24: "USB power sensing", 29: "supply voltage sensing",
    }),
    "raspberrypipico2w": (0x1C7FFFFF, {
        23: "Wi-Fi", 24: "Wi-Fi", 25: "Wi-Fi", 29: "Wi-Fi",
    }),
    "raspberrypipicow": (0x1C7FFFFF, {
        23: "Wi-Fi", 24: "Wi-Fi", 25: "Wi-Fi", 29: "Wi-Fi",
    }),
}
# fmt: on

_TITLE = sys.implementation._machine.split(" with ")[0]  # noqa: SLF001 - it is documented
# The runtimes space and capitalise a board's name differently.
_USABLE, _RESERVED = _BOARDS.get(_TITLE.replace(" ", "").lower(), (-1, {}))
del _BOARDS  # the other boards' facts would take half a kilobyte

_lines: dict[int, Line] = {}  # by data GPIO
_claiming = False


def _gpio(name: str, pin: object) -> int:
    number = pin if type(pin) is int else runtime.pin_number(pin)
    if number is None:
        raise TypeError("%s must be a GPIO number or a pin object, not %r" % (name, pin))
    if 0 <= number < 48 and (_USABLE >> number) & 1 and runtime.has_pin(number):
        return number
    if number in _RESERVED:
        problem = "reserves GPIO%d for %s" % (number, _RESERVED[number])
    else:
        usable = [n for n in range(48) if (_USABLE >> n) & 1 and runtime.has_pin(n)]
        problem = "has no GPIO%d; it has %s" % (number, usable)
    raise ValueError("%s: the %s %s" % (name, _TITLE, problem))


def resolve_pins(pin: object, sense: object = None, direction: object = None) -> Pins:
    """Returns the data, sense and direction GPIOs of one line. The first two may be the same."""
    pins = (
        _gpio("pin", pin),
        None if sense is None else _gpio("sense", sense),
        None if direction is None else _gpio("direction", direction),
    )
    used = [number for number in pins if number is not None]
    if pins[2] in used[:-1]:
        raise ValueError("direction must differ from pin and sense, not %s" % used)
    if max(used) > 31 and min(used) < 16:
        raise ValueError("a GPIO above 31 can only be used with GPIO16 and up, not %s" % used)
    return pins


def _begin_claim() -> None:
    """One line at a time takes or gives back pins, state machines and program space."""
    global _claiming
    if _claiming:
        raise RuntimeError("this call interrupted the opening or closing of a strip")
    _claiming = True


def since_ms(start: int) -> int:
    return (runtime.ticks_ms() - start) & 0x1FFFFFFF  # both runtimes' ticks wrap


class Line:
    """Lets one operation at a time use a pin. A new Line closes any earlier one on the same pin.

    Ctrl-C or an error can stop an operation half-way, and nobody then knows what the LEDs got. So
    `in_doubt` is set until an operation ends properly. If the next one finds it still set, it first
    calls `mend`, which sends the LEDs everything that icled has on record for them.
    """

    chores: tuple[Callable[[], None], ...] = ()  # calls to make once the line is free

    def __init__(self, pins: Pins, timing: Timing, sm: int | None = None) -> None:
        check_clock(timing, runtime.freq())
        self.gpio = pins[0]
        self.timing = timing
        self.closed = False
        self.asleep = False
        self.background = False  # whether a call that sends may return before the line is at rest
        self._settling = False
        self.listening: Listening | None = None  # an unfinished wait for answers
        self.senders: list[Sender] = []
        self.held = False  # whether an operation is under way
        self.deferred = False  # whether a sender or a chore is waiting for that to end
        self.in_doubt = False  # whether the LEDs may differ from what is recorded of them
        self.mend: Callable[[], None] | None = None  # sends that record, and must not allocate
        # Plain LEDs show a broken-off command as colours, so they cannot wait for the next call.
        self.mends_at_once = False
        # Made now, because a hard interrupt cannot allocate.
        self._nested = RuntimeError(
            "this call interrupted another operation on GPIO%d; only show() may" % self.gpio
        )
        alone(self._open, pins, sm)

    def _open(self, pins: Pins, sm: int | None) -> None:
        global _claiming
        _begin_claim()
        try:
            for gpio, line in _lines.items():
                for number in pins:
                    if gpio != self.gpio and number is not None and number in line.port.pins:
                        raise ValueError("GPIO%d is in use by the LEDs on GPIO%d" % (number, gpio))
            runtime.check_machine(sm, pins)
            if self.gpio in _lines:
                _lines[self.gpio].let_go()
            self.port: Port = runtime.Port(pins, self.timing)
            self.start = self.port.start  # finding a method is slower than finding an attribute
            _lines[self.gpio] = self  # before anything is claimed, so that Ctrl-C leaks nothing
            self.port.claim(sm)
            self.port.restart()
            self.send(self.timing.reset)  # a restart may have cut a frame short
        except BaseException:
            self.let_go()
            raise
        finally:
            _claiming = False

    def closed_message(self) -> str:
        return "GPIO%d was released by deinit() or taken over; make a new Strip or Bus" % self.gpio

    def check_open(self) -> None:
        if self.closed:
            raise ValueError(self.closed_message())

    def check_turn(self) -> None:
        self.check_open()
        self._refuse_nesting()

    def _refuse_nesting(self) -> None:
        if self.held:
            self._nested.__traceback__ = None
            raise self._nested

    def run(
        self,
        operation: Callable[[Subject, Unpack[Rest]], Result],
        subject: Subject,
        *rest: Unpack[Rest],
        waits: bool = True,
    ) -> Result:
        """Holds the line for one operation, then sends the frames that interrupts asked for.

        It ends with settle(), unless the caller has other work to do meanwhile.
        """
        self.check_turn()
        try:
            self.held = True
            if self.in_doubt:
                self.recover()
            self.in_doubt = True
            # A call with * allocates, even if there is nothing to unpack.
            result = operation(subject, *rest) if rest else operation(subject)  # type: ignore[call-arg]
            self.in_doubt = False
        except RuntimeError as error:  # talking to the LEDs takes more stack than showing
            if "recursion" not in str(error):
                raise
            raise RuntimeError("this stack is too small for that call: " + MORE_STACK) from None
        finally:
            self.held = False  # before any call or jump, where Ctrl-C could strike
            if self.deferred or self.in_doubt:
                self.catch_up()
        if waits:
            self.settle()
        return result

    def _watch(self, operation: Callable[[Line], None]) -> None:
        """Holds the line for an operation that only waits, which cannot leave the LEDs in doubt."""
        self.check_turn()
        try:
            self.held = True
            operation(self)
        finally:
            self.held = False
            if self.deferred:
                self.catch_up()

    def show(self, sender: Sender) -> None:
        """Sends a sender's frame. If this call interrupted an operation, it goes out after that.

        The caller ends with settle(), once it has started any other lines.
        """
        if self.held or self.closed:
            sender.check_open()
            sender.wanted = self.deferred = True
            return
        # This is run(), but it sets in_doubt only on failure, which saves 5 % of a show().
        try:
            self.held = True
            if self.in_doubt:
                self.recover()
            sender.transmit()
            self.held = False
        # A bare `except`, on purpose. Naming a class would add a branch, Ctrl-C can come at any
        # branch, and the line would then stay held.
        except:
            self.held, self.in_doubt = False, True
            self.catch_up()
            raise
        if self.deferred:
            self.catch_up()

    def set_background(self, background: bool) -> None:
        self.background = bool(check_choice("background", background, (False, True)))
        self.settle()

    def settle(self) -> None:
        """Waits until the LEDs have the last frame, unless the line sends in the background.

        It does not hold the line, so that a button's callback can still darken the LEDs and go to
        sleep. That callback's own wait does hold it, which keeps callbacks from nesting for ever.
        """
        if self.background or self.held or self.closed:
            return
        if not self._settling:
            # It counts polls, since reading the clock would delay the return. One poll takes longer
            # than a byte on the wire, so these last for the whole frame.
            looks = len(self.port.sent) + _SPARE_LOOKS
            try:
                self._settling = True
                while looks:
                    if not self.port.busy():
                        return
                    looks -= 1
            except ValueError:  # a callback has closed the port
                return
            finally:
                self._settling = False
        self.wait()  # which has the timeout

    def recover(self) -> None:
        """Puts the LEDs right after an operation that failed. The caller holds the line."""
        self.wait_for_dma()  # it may still be reading a buffer that is about to be rewritten
        if self.mend:
            self.mend()
        self.in_doubt = False

    def put_off(self, chore: Callable[[], None]) -> None:
        """Has this called after the operation that holds the line, even if that one fails."""
        self.chores += (chore,)
        self.deferred = True

    def catch_up(self) -> None:
        """Does what was asked for while the line was held."""
        for _ in range(_CATCH_UP_ROUNDS):
            while self.chores:
                chore, self.chores = self.chores[0], self.chores[1:]
                chore()
            if self.closed or not (self.deferred or (self.in_doubt and self.mends_at_once)):
                return
            try:
                self.held = True
                self.drain()  # first, so that frames asked for during the wait go out too
                self._send_deferred()
                if not self.background:
                    self.drain()
            finally:
                self.held = False

    def _send_deferred(self) -> None:
        if self.in_doubt:
            self.recover()
        self.in_doubt, self.deferred = True, False
        for sender in self.senders:
            if sender.wanted:
                sender.wanted = False
                sender.transmit()
        self.in_doubt = False

    def send(self, buffer: Readable) -> None:
        """Starts a transaction as soon as DMA is done with the one before."""
        if self.asleep or self.listening:
            self.prepare()
        if not self.start(buffer):
            self._start_when_free(buffer)

    def prepare(self) -> None:
        """Readies the line to send: lets an answer that is still coming end, and wakes the LEDs."""
        self._finish_listening()
        if self.asleep:
            self._start_when_free(self.timing.wake)
            self.asleep = False

    def _finish_listening(self) -> None:
        if self.listening:
            try:
                self.listening.finish()
            except LineError:
                # An RP2350's input can stick high, and only driving the pin low frees it.
                self._restart()
            self.listening = None

    def _restart(self) -> None:
        check_clock(self.timing, runtime.freq())
        alone(self.port.restart)  # the other core may be using this PIO block's registers
        self.port.start(self.timing.reset)

    def limit_ms(self) -> int:
        return 50 + len(self.port.sent) // 64  # a byte takes under 10 us

    def _give_up(self) -> None:
        self.in_doubt = True
        self._restart()
        raise LineError(
            "GPIO%d did not finish sending: the line is held high, or other code "
            "took its state machine or DMA channel" % self.gpio
        )

    def _start_when_free(self, buffer: Readable) -> None:
        port = self.port
        started = runtime.ticks_ms()
        limit = self.limit_ms()
        late = False
        while not port.start(buffer):
            if port.upset():
                self._restart()
            elif late:
                self._give_up()
            late = since_ms(started) > limit

    def busy(self) -> bool:
        self.check_open()
        if self.listening and not self.held:
            self._watch(Line._finish_listening)
        return self.held or self.port.busy()

    def wait(self) -> None:
        self._watch(Line.drain)

    def wait_for_dma(self) -> None:
        """Returns once DMA has read the last buffer, which may then change. PIO may still run."""
        if self.listening or self.port.feeding():
            self.drain(False)

    def drain(self, to_the_end: bool = True) -> None:
        """Returns once the last transaction and its reset have ended, or else once DMA has."""
        self._finish_listening()
        port = self.port
        if runtime.freq() != port.clock_hz:
            frame = port.sent
            self._restart()
            if frame and not self.asleep:  # the change of clock may have spoilt it
                self._start_when_free(frame)
        started = runtime.ticks_ms()
        limit = self.limit_ms()
        late = False
        while port.busy() if to_the_end else port.feeding():
            if late:
                self._give_up()
            late = since_ms(started) > limit
        if to_the_end:
            port.sent = b""

    def close(self) -> None:
        """If Ctrl-C cuts this short, the next call or takeover finishes it."""
        self._refuse_nesting()
        alone(self._close)
        self.catch_up()

    def _close(self) -> None:
        global _claiming
        _begin_claim()
        try:
            self.let_go()
        finally:
            _claiming = False

    def let_go(self) -> None:
        """Closes the line. The caller has called _begin_claim()."""
        if _lines.get(self.gpio) is not self:
            return
        self._refuse_nesting()
        try:
            self.held = True
            if self.port.clock_hz:
                self.drain()
                self.closed = True  # from here on, no further show() is taken
                if self.deferred:
                    self._send_deferred()
                self.drain()
        except (LineError, ValueError, RuntimeError):
            pass  # a broken line or clock must not keep the hardware claimed
        finally:
            self.held = False
        self.closed = True
        self.port.close()
        for sender in self.senders:
            sender.release()
        del _lines[self.gpio]
