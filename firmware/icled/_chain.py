"""The advanced function mode of one chain of 24-bit LEDs: feedback, setup and sleep."""

from . import _answers, _commands, _parts, _segments
from ._errors import LineError, check_choice, check_index, check_int
from ._frame24 import DEFAULT_WORD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ._line import Line

_MILLIAMPS = (5, 12, 12, 20)  # by kind of pulse
_ID_MODE = 0x20  # in the second byte of a setup word
_SLEEP_BYTE = b"\x5a"


class Probe:
    """What the LEDs said of themselves."""

    def __init__(self, milliamps: tuple[int, ...]) -> None:
        self.count = len(milliamps)
        self.milliamps = milliamps

    def __repr__(self) -> str:
        return "<%d LEDs of %s mA>" % (self.count, "/".join(map(str, sorted(set(self.milliamps)))))


def greet(line: Line, part: _parts.Part) -> None:
    """LEDs outlive a restart of the board, so they may be asleep or hold IDs."""
    line.asleep = _parts.SLEEP in part.abilities
    line.prepare()
    if _parts.IDS in part.abilities:
        line.send(_commands.command(_commands.CLEAN_ID) + _segments.RESET)


def open_chain(line: Line, part: _parts.Part) -> Chain:
    greet(line, part)
    return Chain(line, part)


class Chain:
    """Setup words cannot be read back, so they are remembered, in the chain's frame."""

    def __init__(self, line: Line, part: _parts.Part, select: bytes = b"") -> None:
        self.frame: Any = None
        self._line = line
        self._part = part
        self._select = select  # the command that goes before every operation on a bus
        self._lead = select + _segments.RESET if select else b""
        self._heard = 0  # how many LEDs answered last
        self._settled = 0  # how many LEDs are known not to be in fixed-ID mode

    def _send(self, transaction: bytes) -> None:
        self._line.send(transaction)

    def _ask(self) -> Any:
        capacity = max(self._heard + 16, 512 if not self._select else 64)
        return _answers.ask(self._line, self._lead + _commands.FEEDBACK, capacity)

    def _listen(self) -> bytes | bytearray:
        kinds = _answers.kinds(self._line.gpio, self._ask())
        self._heard = len(kinds)
        return kinds

    def _words(self, count: int) -> bytearray:
        """Returns a copy of the remembered words, with defaults up to a count."""
        known = self.frame.words if self.frame else b""
        return bytearray(known + DEFAULT_WORD * max(0, count - len(known) // 3))

    def _write(self, words: bytearray) -> None:
        self._send(self._lead + _commands.setup(words))

    def _settle(self, words: bytearray) -> None:
        self._write(words)
        self._settled = max(self._settled, len(words) // 3)

    def options(self, pwm_hz: Any, pwm_sync: Any, immediate: Any) -> tuple[bytearray, bytearray]:
        """Returns the mask and the bits of a setup word for these settings."""
        mask, bits = bytearray(3), bytearray(3)
        if pwm_hz is not None:
            mask[0] = 0xC0
            bits[0] = check_choice("pwm_hz", pwm_hz, self._part.pwm_hz) << 6
        if immediate is not None:
            mask[1] = 0x80
            bits[1] = check_choice("immediate", immediate, (False, True)) << 7
        if pwm_sync is not None:
            mask[2] = 0x40
            bits[2] = check_choice("pwm_sync", pwm_sync, (False, True)) << 6
        return mask, bits

    def edit(self, count: int, mask: Any, bits: Any, index: int | None) -> None:
        """Changes the masked bits of one LED's word, or of all, and sends every word."""
        index = None if index is None else check_index(index, count)
        words = self._words(count)
        for at in range(3 * count) if index is None else range(3 * index, 3 * index + 3):
            words[at] = words[at] & ~mask[at % 3] | bits[at % 3]
        self._settle(words)
        self.frame.words = words

    def _may_be_id_bits(self, kinds: bytes | bytearray, uniform: bool) -> bool:
        if len(kinds) <= self._settled:
            return False
        if not uniform:
            return True
        # No ID bit is 20 us wide, and 32 random bits are not all alike.
        rated = _MILLIAMPS[kinds[0]] * 1000 == self._part.microamps
        return not (kinds[0] == _answers.MEDIUM or (len(kinds) >= 32 and rated and not kinds[0]))

    def probe(self) -> Probe:
        kinds = self._listen()
        uniform = kinds == bytes(kinds[:1]) * len(kinds)
        if self._may_be_id_bits(kinds, uniform):
            self._settle(self._words(len(kinds)))
            kinds = self._listen_again(len(kinds))
        elif uniform:
            return Probe((_MILLIAMPS[kinds[0]],) * len(kinds))
        return Probe(tuple([_MILLIAMPS[kind] for kind in kinds]))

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

    def in_id_mode(self, count: int, read: Any) -> Any:
        """Returns what read() does in fixed-ID mode, and leaves the setup words as they were."""
        words = self._words(count)
        flagged = bytearray(words)
        for at in range(1, len(flagged), 3):
            flagged[at] |= _ID_MODE
        self._settled = 0
        try:
            self._write(flagged)
            return read()
        finally:
            self._settle(words)

    def read_id(self, count: int) -> int:
        fixed_id = 0
        for index, kind in enumerate(self._listen_again(count)):
            if kind == _answers.MEDIUM:
                raise LineError(
                    "LED %d on GPIO%d gave its current, not its ID bit: it missed the setup frame"
                    % (index, self._line.gpio)
                )
            fixed_id = fixed_id << 1 | (kind != _answers.SHORT)
        return fixed_id

    def sleep(self, count: int, keep: int, shade: Any) -> None:
        lit = 3 * check_int("keep", keep, 0, count)
        levels = bytearray(3 * count)
        if lit:
            shade(levels)
            levels[lit:] = bytes(len(levels) - lit)
        line = self._line
        frame = _segments.low(40, levels + _SLEEP_BYTE)
        try:
            line.send(self._select + frame + _segments.RESET)
        finally:
            line.asleep = True
        line.drain()  # the caller's next step may well stop the clocks

    def wake(self) -> None:
        self._line.asleep = True  # whatever the driver believes, a pulse does no harm
        self._line.prepare()
        self._line.drain()
