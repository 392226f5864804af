"""The advanced function mode of one chain of 24-bit LEDs: feedback, setup and sleep."""

from micropython import const

from .._protocol import frames, parts, pulses
from .._protocol.errors import LineError, check_index
from .._protocol.frames import RESET
from .asking import ask

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .interface import Callable, Result
    from .line import Line


class Probe:
    """What the LEDs said of themselves."""

    def __init__(self, milliamps: tuple[int, ...]) -> None:
        self.count = len(milliamps)
        self.milliamps = milliamps

    def __repr__(self) -> str:
        return "<%d LEDs of %s mA>" % (self.count, "/".join(map(str, sorted(set(self.milliamps)))))


class Chain:
    """Setup words cannot be read back, so they are remembered. The caller holds the line."""

    def __init__(
        self,
        line: Line,
        part: parts.Part,
        select: bytes = b"",
        afterwards: Callable[[], None] = lambda: None,
    ) -> None:
        """On a bus, a command goes before every operation, and a repaint may follow it."""
        self.words = bytearray()  # for as many LEDs as have been set up
        self._line = line
        self._part = part
        self._select = select
        self._afterwards = afterwards
        self._lead = select + RESET if select else b""
        self._heard = 0  # how many LEDs answered last
        self._settled = 0  # how many LEDs are known not to be in fixed-ID mode

    def hear(self) -> Sequence[int]:
        """Asks for feedback, and returns the pulses as PIO measured them."""
        capacity = max(self._heard + 16, 512 if not self._select else 64)
        heard = ask(self._line, self._lead + frames.FEEDBACK, capacity)
        self._afterwards()
        return heard

    def _listen(self) -> bytes | bytearray:
        kinds = pulses.kinds(self._line.gpio, self.hear())
        self._heard = len(kinds)
        return kinds

    def _words(self, count: int) -> bytearray:
        """Returns a copy of the remembered words, with defaults up to a count."""
        return self.words + frames.DEFAULT_WORD * max(0, count - len(self.words) // 3)

    def _write(self, words: bytearray) -> None:
        self._line.send(self._lead + frames.setup(words))
        self._afterwards()

    def _settle(self, words: bytearray) -> None:
        self._write(words)
        self._settled = max(self._settled, len(words) // 3)

    def edit(
        self, count: int, mask: bytes | bytearray, bits: bytes | bytearray, index: int | None
    ) -> None:
        """Changes the masked bits of one LED's word, or of all, and sends every word."""
        index = None if index is None else check_index(index, count)
        words = self._words(count)
        for at in range(3 * count) if index is None else range(3 * index, 3 * index + 3):
            words[at] = words[at] & ~mask[at % 3] | bits[at % 3]
        self._settle(words)
        self.words = words

    def _may_be_id_bits(self, kinds: bytes | bytearray, uniform: bool) -> bool:
        if len(kinds) <= self._settled:
            return False
        if not uniform:
            return True
        # No ID bit is 20 us wide, and 32 random bits are not all alike.
        rated = pulses.MILLIAMPS[kinds[0]] * 1000 == self._part.microamps
        return not (kinds[0] == pulses.MEDIUM or (len(kinds) >= 32 and rated and not kinds[0]))

    def probe(self) -> Probe:
        kinds = self._listen()
        uniform = kinds == bytes(kinds[:1]) * len(kinds)
        if self._may_be_id_bits(kinds, uniform):
            self._settle(self._words(len(kinds)))
            kinds = self._listen_again(len(kinds))
        elif uniform:
            return Probe((pulses.MILLIAMPS[kinds[0]],) * len(kinds))
        return Probe(tuple([pulses.MILLIAMPS[kind] for kind in kinds]))

    def _listen_again(self, count: int) -> bytes | bytearray:
        kinds = self._listen()
        if len(kinds) != count:
            raise LineError(
                "%d LEDs answered on GPIO%d, then %d: look for a loose contact"
                % (count, self._line.gpio, len(kinds))
            )
        return kinds

    def count(self) -> int:
        return len(self._listen())

    def fixed_id(self) -> int:
        count = self.count()  # only LEDs that answer may get a setup frame unasked
        return self.in_id_mode(count, lambda: self.read_id(count))

    def in_id_mode(self, count: int, read: Callable[[], Result]) -> Result:
        """Returns what read() does in fixed-ID mode, and leaves the setup words as they were."""
        words = self._words(count)
        flagged = bytearray(words)
        for at in range(1, len(flagged), 3):
            flagged[at] |= frames.ID_MODE
        self._settled = 0
        try:
            self._write(flagged)
            return read()
        finally:
            self._settle(words)

    def read_id(self, count: int) -> int:
        return pulses.fixed_id(self._line.gpio, self._listen_again(count))

    def sleep(self, levels: bytearray) -> None:
        """Puts those LEDs to sleep whose levels are all 0."""
        line = self._line
        try:
            line.send(self._select + frames.sleep(levels))
        finally:
            line.asleep = True
        line.drain()  # the caller's next step may well stop the clocks

    def wake(self) -> None:
        self._line.asleep = True  # whatever the driver believes, a pulse does no harm
        self._line.prepare()
        self._line.drain()
