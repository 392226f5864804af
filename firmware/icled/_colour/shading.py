"""Gamma, brightness, white, dithering and the power budget: colours on their way out.

Loads are in microamps above idle.
"""

from array import array

from micropython import const

from .._loader import MICROPYTHON
from .._protocol.errors import (
    UnsupportedError,
    check_choice,
    check_fraction,
    check_int,
    check_number,
)
from .._protocol.parts import MAX_LEDS
from .pixels import offsets, put

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._protocol.types import Frame, Part, Readable, Writable
    from .._runtime_types import Color, Rgb, ShadingKernels

    kernels: ShadingKernels

if MICROPYTHON:
    from .._micropython import shading as kernels
else:
    from .._circuitpython import shading as kernels

scale, weave = kernels.scale, kernels.weave

UNITY = const(1 << 15)  # the factor that changes nothing
_GOLDEN = const(159)  # 256ths; steps of this size spread any run of LEDs evenly
_FULL_SCALE = const(255 * 62)  # a channel at full level and full gain, in the units of weigh()
_NEUTRAL = (255, 255, 255)
_UNSHADED = (8, 1, 1, None, None, False, 24)

_last_curve = (1.0, array("H"))  # strips mostly share a gamma, and 256 powers are slow
_phase = 0


def _curve(gamma: float) -> array[int] | None:
    global _last_curve
    if gamma == 1:
        return None
    known_gamma, curve = _last_curve  # read once: the other core may replace it
    if known_gamma != gamma:
        curve = array("H", bytearray(512))
        for value in range(256):
            curve[value] = int(65535 * (value / 255) ** gamma + 0.5)
        _last_curve = (gamma, curve)
    return curve


def _shares(white: Color | None) -> Rgb:
    if white is None:
        return _NEUTRAL
    shares = bytearray(3)
    put(shares, 0, white, b"\0\1\2", 1)
    if not isinstance(white, (int, str)):
        for share in white:
            if isinstance(share, float) and (0 < share < 1 or max(white) == 1):
                raise ValueError("white's shares run to 255, so %r is nearly black" % (white,))
    return tuple(shares)


class Budget:
    """A limit on the current of one strip, or of all the strips of a bus."""

    def __init__(self, max_milliamps: float | None, idle_microamps: int) -> None:
        self.max_milliamps = max_milliamps
        self.idle = idle_microamps
        self.headroom: int | None = None  # what it leaves for light
        if max_milliamps is not None:
            idle = idle_microamps / 1000
            value = check_number("max_milliamps, with %g mA idle," % idle, max_milliamps, idle, 1e6)
            self.headroom = max(0, int(value * 1000) - idle_microamps)

    def is_below(self, other: Budget) -> bool:
        if self.max_milliamps is None:
            return False
        return other.max_milliamps is None or self.max_milliamps < other.max_milliamps


def dimming(load: int, allowed: int | None) -> int:
    """Returns the factor that brings a load down to what is allowed, and never above."""
    if allowed is None or load <= max(0, allowed):
        return UNITY
    while load >= 1 << 15:  # an integer of over 30 bits would be allocated
        load = load + 1 >> 1
        allowed >>= 1
    return allowed * UNITY // load if allowed > 0 else 0


def _dimmed(load: int, factor: int) -> int:
    return load // UNITY * factor + (load % UNITY * factor + UNITY - 1) // UNITY


class _Ditherer:
    """Carries each channel's rounding error into the next frame."""

    def __init__(self, count: int) -> None:
        global _phase
        self.wide = bytearray(6 * count)  # the exact levels, which the shader writes
        self._errors = bytearray(3 * count)
        self._carried = bytearray(3 * count)
        # Unlike errors to start with keep LEDs of one colour from blinking in step.
        for at in range(3 * count):
            self._errors[at] = _phase + at // 3 * _GOLDEN & 255
        _phase = _phase + count * _GOLDEN & 255
        self._first = self._next = 0  # where take_back() starts, in this frame and the next

    def round(self, levels: Writable) -> None:
        """May be repeated: the errors move on only in advance()."""
        kernels.dither(levels, self.wide, self._errors, self._carried)
        self._next = self._first

    def advance(self) -> None:
        self._errors, self._carried = self._carried, self._errors
        self._first = self._next

    def take_back(self, levels: Writable, steps: int) -> None:
        """Rounds down about so many channels that were rounded up, a whole LED at a time."""
        count, wide = len(levels), self.wide
        at = self._next
        for _ in range(count):
            if levels[at] > wide[2 * at] * 255 + wide[2 * at + 1] >> 8:
                levels[at] -= 1
                self._carried[at] = 255
                steps -= 1
            at = at + 1 if at + 1 < count else 0
            if steps <= 0 and not at % 3:
                break
        self._next = at


class Shader:
    """How one strip's colours become levels. A setter acts whole, or not at all.

    Making one checks a strip's colour options, so that comes before any pin is touched.
    """

    # For a strip that shades nothing. Attributes of its own would slow a bus's discovery.
    brightness = 1.0
    gamma = 1.0
    white: Rgb = _NEUTRAL
    dither = False
    unshaded = copies = True
    _curve: array[int] | None = None
    _ditherer: _Ditherer | None = None
    _tone = kernels.Tone(None, (UNITY,) * 3, None)

    def __init__(
        self,
        part: Part,
        count: int,
        order: str | None = None,
        depth: int = 8,
        brightness: float = 1.0,
        gamma: float = 1.0,
        max_milliamps: float | None = None,
        white: Color | None = None,
        dither: bool = False,
    ) -> None:
        check_choice("depth", depth, (8, 16))
        self.part = part
        self.count = check_int("the number of LEDs", count, 1, MAX_LEDS)
        self.places = offsets(part.order if order is None else order)
        self.depth = depth
        self.budget = Budget(max_milliamps, part.idle_microamps * count)
        if (depth, brightness, gamma, max_milliamps, white, dither, part.bits) != _UNSHADED:
            self.brightness = check_fraction("brightness", brightness)
            self.white = _shares(white)
            self.set_dither(dither)
            self.set_gamma(gamma)

    def _retune(self, brightness: float, white: Rgb, gamma: float, budget: Budget) -> None:
        curve = self._curve if gamma == self.gamma else _curve(gamma)
        full = int(brightness * UNITY + 0.5)
        factors = [full, full, full]
        if white != _NEUTRAL:
            for channel in range(3):
                factors[self.places[channel]] = (full * white[channel] + 254) // 255
        earlier = None if self._tone is Shader._tone else self._tone  # that one is shared
        tone = kernels.Tone(curve, factors, earlier)
        # Whether the levels are the stored values.
        unshaded = (
            min(factors) == UNITY
            and curve is None
            and budget.headroom is None
            and 3 * self.depth == self.part.bits
        )
        copies = unshaded and self.depth == 8  # and the frame has nothing else that changes
        # One step: there is no call or branch here, nor a tuple of four, which would take memory.
        self.brightness, self.white, self.gamma = brightness, white, gamma
        self.budget, self._curve, self._tone = budget, curve, tone
        self.unshaded, self.copies = unshaded, copies

    def set_white(self, white: Color | None) -> None:
        self._retune(self.brightness, _shares(white), self.gamma, self.budget)

    def set_dither(self, dither: bool) -> None:
        narrow = self.part.bits == 24  # 16-bit levels need no rounding
        dither = bool(check_choice("dither", dither, (False, True)))
        if narrow and self.depth == 16 and not dither:
            raise UnsupportedError("%s has 16-bit colour only by dither=True" % self.part.name)
        ditherer = (self._ditherer or _Ditherer(self.count)) if dither and narrow else None
        self.dither, self._ditherer = dither, ditherer

    def set_brightness(self, brightness: float) -> None:
        self._retune(check_fraction("brightness", brightness), self.white, self.gamma, self.budget)

    def set_gamma(self, gamma: float) -> None:
        gamma = check_number("gamma", gamma, 0.01, 100)
        self._retune(self.brightness, self.white, gamma, self.budget)

    def set_budget(self, max_milliamps: float | None) -> None:
        budget = Budget(max_milliamps, self.budget.idle)
        self._retune(self.brightness, self.white, self.gamma, budget)

    def shade(self, levels: Writable, data: Readable, frame: Frame, measure: bool) -> int:
        """Writes the levels to send, and returns their load if that is asked for."""
        headroom = self.budget.headroom
        measure = measure or headroom is not None
        if self._ditherer or frame.words:
            load = self._shade_apart(levels, data, frame, measure)
        else:
            load = self._tone.shade(levels, data, frame.width, frame.microamps if measure else ())
        if headroom is None or load <= headroom:
            return load
        return self.dim(levels, frame, load, dimming(load, headroom))

    def _shade_apart(self, levels: Writable, data: Readable, frame: Frame, measure: bool) -> int:
        ditherer = self._ditherer
        if ditherer:
            self._tone.shade(ditherer.wide, data, 2, ())
            ditherer.round(levels)
        else:
            self._tone.shade(levels, data, 1, ())
        return self.measure(levels, frame) if measure else 0

    def sent(self) -> None:
        """The levels last written are going out."""
        if self._ditherer:
            self._ditherer.advance()

    def measure(self, levels: Readable, frame: Frame) -> int:
        """Returns the load of 8-bit levels."""
        words, full = frame.words, frame.microamps[0]
        if not words:
            return kernels.measure(levels, frame.microamps)
        total = kernels.weigh(levels, words)
        # In two steps, rounding up, to stay within 30 bits.
        return total // _FULL_SCALE * full - total % _FULL_SCALE * -full // _FULL_SCALE

    def dim(self, levels: Writable, frame: Frame, load: int, factor: int) -> int:
        """Scales what shade() wrote, and returns its new load."""
        if factor == UNITY:
            return load
        ditherer = self._ditherer
        if ditherer:
            allowed = _dimmed(load, factor)
            kernels.scale(ditherer.wide, factor, 2)
            ditherer.round(levels)
            load = self.measure(levels, frame)
            step = max(frame.microamps) // 255 + 1  # at most; a low gain makes it half
            for _ in range(4):
                if load > allowed:  # more channels were rounded up than down
                    ditherer.take_back(levels, (load - allowed) // step + 1)
                    load = self.measure(levels, frame)
            factor = dimming(load, allowed)
        if factor < UNITY:
            kernels.scale(levels, factor, frame.width)
        return _dimmed(load, factor)
