"""Questions to 24-bit LEDs, and their answers: feedback, setup and sleep.

Asked for feedback, each LED sends one pulse, whose width tells its rated current. In fixed-ID mode
the width tells one bit that the factory gave the LED, and a strip's bits make up its fixed ID.
An LED's setup word is three bytes, which hold its gains and its options.
"""

from array import array

from micropython import const

from .._loader import load_unit
from .._protocol import commands, parts, pulses
from .._protocol.errors import LineError
from .._protocol.frames import RESET
from .._protocol.parts import MAX_LEDS
from .turns import runtime, since_ms

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .._protocol.types import Readable
    from .turns import Line
    from .types import Callable, Result


class _Listening:
    """A question that PIO is asking, or whose answer it is hearing."""

    def __init__(self, line: Line, capacity: int) -> None:
        self._line = line
        self.words = array("I", bytearray(4 * capacity))
        self.started = runtime.ticks_ms()

    def finish(self) -> None:
        """Returns once the line is silent."""
        line, words, started = self._line, self.words, self.started
        port = line.port
        last = len(words) - 1
        while True:
            elapsed = since_ms(started)  # read first, so that a pause here cannot cause a timeout
            if not port.busy():
                port.stop_reading()
                return
            # While PIO still listens, a pulse must have ended every 250 us.
            if elapsed > 5 and not words[min(last, 4 * (elapsed - 6))]:
                raise LineError(
                    "GPIO%d is stuck high: look for a short or a pull-up, "
                    "and on an RP2350 add a pull-down of 4.7k" % line.gpio
                )
            if elapsed > MAX_LEDS // 10 + 10 or (last < 8 and elapsed > 10):
                raise LineError(
                    "the pulses on GPIO%d never end: noise, or more than %d LEDs; %s"
                    % (line.gpio, MAX_LEDS, pulses.heard(words))
                )


def _filled(words: array[int]) -> Sequence[int]:
    """Returns the words that DMA has written. It starts at the front, and writes no zeros."""
    low, high = 0, len(words)
    while low < high:
        middle = (low + high) >> 1
        if words[middle]:
            low = middle + 1
        else:
            high = middle
    return memoryview(words)[:low]


def ask(line: Line, question: bytes, capacity: int) -> Sequence[int]:
    """Sends a question, and returns PIO's measurement of each pulse that answers it.

    `capacity` is how many pulses to make room for. If that is over 8 and proves too few, the
    question is asked again with more room.
    """
    while True:
        if line.asleep:  # awake LEDs need only drain(), and skipping a call speeds discovery
            line.prepare()
        line.drain()
        # PIO goes on listening through a Ctrl-C, so the next operation has to finish this wait.
        listening = line.listening = _Listening(line, capacity)
        line.port.read_into(listening.words)
        line.port.start(question)
        listening.started = runtime.ticks_ms()  # a garbage collection may have delayed the question
        listening.finish()
        line.listening = None
        if not (listening.words[-1] and 8 < capacity <= MAX_LEDS):
            return _filled(listening.words)
        capacity = min(MAX_LEDS + 1, max(2 * capacity, 16 * (since_ms(listening.started) + 1)))
        del listening


class Probe:
    """What the LEDs said of themselves."""

    def __init__(self, milliamps: tuple[int, ...], asked: tuple[str, int]) -> None:
        self.milliamps = milliamps
        """The rated current of each LED's channels: 5, 12 or 20."""
        self._asked = asked  # the part's name, and the GPIO

    @property
    def count(self) -> int:
        """How many LEDs answered."""
        return len(self.milliamps)

    def __repr__(self) -> str:
        rated = "/".join(map(str, sorted(set(self.milliamps))))
        return "<%d LEDs of %s mA, driven as %s on GPIO%d>" % ((self.count, rated) + self._asked)


class Chain:
    """Talks to the LEDs of one strip. The caller holds the line.

    LEDs cannot be asked for their setup words, so it remembers the ones that they were sent.
    """

    shared = False  # whether set_id() has given their ID to a second strip

    def __init__(self, line: Line, part: parts.Part) -> None:
        self.setup = b""  # the words, ready to send, because an interrupt cannot build a buffer
        self.words: Readable = b""  # a view of the words in `setup`
        self.rated = part.rated  # a channel's full microamps; LEDs that report more raise it
        self.count = 0  # how many LEDs answered last
        self._line = line
        self._part = part
        self._select = b""  # on a bus, the command that goes before every operation
        self._settled = 0  # how many LEDs are known not to be in fixed-ID mode

    def hear(self) -> Sequence[int]:
        """Asks for feedback, and returns the pulses as PIO measured them."""
        capacity = max(self.count + 16, 512 if not self._select else 64)
        return ask(self._line, self._lead() + commands.FEEDBACK, capacity)

    def _lead(self) -> bytes:
        return self._select + RESET if self._select else b""

    def words_for(self, count: int) -> bytearray:
        """Returns a copy of the remembered words, with defaults up to a count."""
        return bytearray(self.words) + commands.DEFAULT_WORD * max(0, count - len(self.words) // 3)

    def record(self, words: Readable) -> None:
        """Makes these the LEDs' setup words, in one step."""
        setup = self._lead() + commands.setup(words) if words else b""
        self.setup, self.words = setup, setup and commands.words_in(setup, len(words))

    def _write(self, setup: bytes) -> None:
        self._line.send(setup)

    def _settle(self, words: bytearray) -> None:
        """Sends these words, which takes the LEDs out of fixed-ID mode."""
        self._write(self._lead() + commands.setup(words))
        self._settled = max(self._settled, len(words) // 3)

    def edit(self, count: int, mask: Readable, bits: Readable, index: int | None) -> None:
        """Records the words with the masked bits changed, for one LED or for all."""
        words = self.words_for(count)
        for at in range(3 * count) if index is None else range(3 * index, 3 * index + 3):
            words[at] = (words[at] & ~mask[at % 3]) | bits[at % 3]
        self.record(words)

    def share_drawn(self, levels: Readable) -> float:
        """Returns how much of their current at full gain these levels take."""
        if not self.words:
            return 1
        total: int = load_unit("measuring").weigh(levels, self.words_for(len(levels) // 3))
        return total / (62 * sum(levels) or 1)

    def send_words(self) -> None:
        if self.setup:
            self._write(self.setup)
            self._settled = max(self._settled, len(self.words) // 3)

    def refresh(self) -> None:
        """LEDs that lost power have the default words, so only others need sending."""
        if self.words != commands.DEFAULT_WORD * (len(self.words) // 3):
            self.send_words()

    def _may_be_id_bits(self, kinds: bytes | bytearray, uniform: bool) -> bool:
        """Whether the LEDs may be in fixed-ID mode, as an earlier script can have left them."""
        if len(kinds) <= self._settled:
            return False
        if not uniform:
            return True
        # No ID bit is 20 us wide, and 32 random bits are not all alike.
        rated = pulses.MILLIAMPS[kinds[0]] * 1000 == self._part.rated
        return not (kinds[0] == pulses.MEDIUM or (len(kinds) >= 32 and rated and not kinds[0]))

    def probe(self) -> Probe:
        kinds = pulses.kinds(self._line.gpio, self.hear())
        self.count = len(kinds)
        uniform = kinds.count(kinds[:1]) == len(kinds)
        if self._may_be_id_bits(kinds, uniform):
            self._settle(self.words_for(len(kinds)))
            kinds = self._listen_again(len(kinds))
            uniform = False
        if uniform:
            classes = (pulses.MILLIAMPS[kinds[0]],) * len(kinds)
        else:
            classes = tuple([pulses.MILLIAMPS[kind] for kind in kinds])
        highest = classes[0] if uniform else max(classes)
        self.rated = max(self._part.rated, 1000 * highest)
        return Probe(classes, (self._part.name, self._line.gpio))

    def _listen_again(self, count: int) -> bytes | bytearray:
        kinds = pulses.kinds(self._line.gpio, self.hear(), True)
        if len(kinds) != count:
            raise LineError(
                "%d LEDs answered on GPIO%d, then %d: look for a loose contact"
                % (count, self._line.gpio, len(kinds))
            )
        return kinds

    def fixed_id(self) -> int:
        count = self.probe().count  # plain LEDs, which would show a setup as colours, raise here
        return self.in_id_mode(count, lambda: self.read_id(count))

    def in_id_mode(self, count: int, read: Callable[[], Result]) -> Result:
        """Returns what read() does in fixed-ID mode, and leaves the setup words as they were."""
        words = self.words_for(count)
        flagged = bytearray(words)
        for at in range(1, len(flagged), 3):
            flagged[at] |= commands.ID_MODE
        self._settled = 0
        try:
            self._write(self._lead() + commands.setup(flagged))
            return read()
        finally:
            self._settle(words)

    def read_id(self, count: int) -> int:
        return pulses.fixed_id(self._line.gpio, self._listen_again(count))

    def sleep(self, levels: bytearray) -> None:
        """Puts those LEDs to sleep whose levels are all 0."""
        line = self._line
        try:
            line.send(self._select + commands.sleep(levels))
        finally:
            line.asleep = True
        line.drain()  # the caller's next step may well stop the clocks

    def wake(self) -> None:
        self._line.asleep = True  # so that prepare() sends its pulse; awake LEDs ignore it
        self._line.prepare()
        self._line.drain()
