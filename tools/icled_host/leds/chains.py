"""What a chain of LEDs holds and shows. The receivers decode the line for it."""

import random
import struct
from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter, mul
from typing import Literal, TypedDict

from icled_host.errors import UsageError
from icled_host.leds.datasheets import (
    FEEDBACK_US,
    GAIN_TABLE_MA,
    SLEEP_MA,
    US,
    Datasheet,
    find_datasheet,
)

Color = tuple[int, ...]  # red, green, blue, and for RGBW LEDs white
MAX_LEDS = 8192
GAIN_POSITIONS = ("after", "before", "each", "none")
GAIN_PADS = ("leading", "trailing")
SETUP_FLAGS = {"immediate": 0x8000, "fixed_id": 0x2000, "pwm_sync": 0x40}
ID_BIT_WIDTHS = (10 * US, 40 * US)
AdvancedPart = Literal["N0M66S78ICSV", "N0M59S10IC", "N0M59S12ICSV", "ARGB_GEN2", "SK6112-RG"]
WidePart = Literal["N0M66S12IC", "C31212VGBCH04", "SK9814"]


class ModelOptions(TypedDict, total=False):
    sense: int | None
    direction: int | None
    fixed_id: int | None
    clock_error: float
    keeps_selection: bool
    gain_position: str
    gain_pad: str | None


class Leds:
    """A chain that takes 8-bit channels and nothing else."""

    full_scale = 255

    def __init__(self, sheet: Datasheet, count: int) -> None:
        self.sheet = sheet
        self.count = count
        self.catch_up: Callable[[], None] = lambda: None  # lets frames on their way arrive
        self._colors: list[Color] = [(0,) * len(sheet.order)] * count
        self.asleep = [False] * count
        self.id = 0
        self.frames = 0
        self.was_lit = False  # by any frame; setting a power budget sends a black one
        self.reached = 0  # how many LEDs the last frame had colours for
        self.connected = True

    @property
    def part(self) -> str:
        return self.sheet.name

    @property
    def colors(self) -> list[Color]:
        self.catch_up()
        return self._colors

    @colors.setter
    def colors(self, colors: list[Color]) -> None:
        self._colors = colors

    def channel_milliamps(self, index: int) -> tuple[float, ...]:
        """The currents of one LED's channels at full level."""
        return (self.sheet.channel_ma,) * len(self.sheet.order)

    @property
    def milliamps(self) -> float:
        total = 0.0
        for index, color in enumerate(self.colors):
            total += sum(map(mul, color, self.channel_milliamps(index))) / self.full_scale
            total += SLEEP_MA if self.asleep[index] else self.sheet.idle_ma
        return total

    def power_cycle(self) -> None:
        self._colors = [(0,) * len(self.sheet.order)] * self.count
        self.asleep = [False] * self.count
        self.id = 0

    def latch(self, bits: bytes) -> str | None:
        """Takes a frame as ASCII digits. Returns what is wrong with it, if anything."""
        order, size = self.sheet.order, self.sheet.bits
        data = whole_bytes(bits, size, self.count)
        channels = [data[order.index(letter) :: len(order)] for letter in "RGBW"[: len(order)]]
        self._show(list(zip(*channels, strict=True)))
        return f"a frame of {len(bits)} bits is not whole LEDs" if len(bits) % size else None

    def _show(self, colors: list[Color]) -> None:
        if colors:
            self._colors = colors + self._colors[len(colors) :]
            self.frames += 1
            self.was_lit = self.was_lit or any(map(any, colors))
            self.reached = len(colors)


def is_sleep_frame(bits: bytes) -> bool:
    return len(bits) % 24 == 8 and bits.endswith(b"01011010")


def whole_bytes(bits: bytes, per_led: int, count: int) -> bytes:
    used = min(len(bits) // per_led, count) * per_led
    return int(bits[:used] or b"0", 2).to_bytes(used // 8, "big")


class AdvancedLeds(Leds):
    """A 24-bit chain with the advanced function mode."""

    def __init__(
        self,
        sheet: Datasheet,
        count: int,
        *,
        seed: int = 0,
        fixed_id: int | None = None,
        clock_error: float = 0.0,
        keeps_selection: bool = True,
    ) -> None:
        super().__init__(sheet, count)
        self.random = random.Random(seed)
        self.fixed_id = self.random.getrandbits(count) if fixed_id is None else fixed_id
        self.time_scale = 1 + clock_error
        self.keeps_selection = keeps_selection  # the sources differ, so both can be tested
        self.rated_ma = [sheet.channel_ma] * count
        self.id_bit_widths = ID_BIT_WIDTHS
        self.alter_answer: Callable[[list[tuple[float, float]]], None] | None = None
        self.power_cycle()

    def power_cycle(self) -> None:
        super().power_cycle()
        self.setup_words = [0xDF1F1F] * self.count
        self.selected: bool | None = None
        self.expects_setup = False
        self.ready_at = 0.0

    @property
    def gains(self) -> list[Color]:
        return [_gains(word, self.sheet.order) for word in self.setup_words]

    @property
    def pwm_hz(self) -> list[int]:
        return [self.sheet.pwm_hz[word >> 22] for word in self.setup_words]

    @property
    def listening(self) -> bool:
        return self.id == 0 if self.selected is None else self.selected

    def channel_milliamps(self, index: int) -> tuple[float, ...]:
        rated = self.rated_ma[index]
        gains = _gains(self.setup_words[index], self.sheet.order)
        return tuple(rated * (15.5 + gain / 2) / 31 for gain in gains)

    def end_operation(self) -> None:
        self.expects_setup = False
        if not self.keeps_selection:
            self.selected = None

    def latch(self, bits: bytes) -> str | None:
        problem = None
        if self.expects_setup:
            problem = self._take_setup(bits)
        elif self.sheet.sleeps and is_sleep_frame(bits):
            super().latch(bits[:-8])
            reached = len(bits) // 24
            self.asleep = [i < reached and not any(color) for i, color in enumerate(self._colors)]
        else:
            problem = super().latch(bits)
        self.end_operation()
        return problem

    def _take_setup(self, bits: bytes) -> str | None:
        data = whole_bytes(bits, 24, self.count)
        words = [int.from_bytes(data[at : at + 3], "big") for at in range(0, len(data), 3)]
        self.setup_words = words + self.setup_words[len(words) :]
        if any(word & 0x2040A0 for word in words):
            return "a setup word has a reserved bit set"
        return f"a setup frame of {len(bits)} bits is not whole words" if len(bits) % 24 else None

    def feedback(self) -> list[tuple[float, float]]:
        """Returns each pulse's start, counted from the end of the request, and its width."""
        pulses = []
        for index, word in enumerate(self.setup_words):
            if word & SETUP_FLAGS["fixed_id"]:
                width = self.id_bit_widths[self.fixed_id >> (self.count - 1 - index) & 1]
            else:
                width = FEEDBACK_US[int(self.rated_ma[index])] * US
            pulses.append(((15 + 80 * index) * US * self.time_scale, width * self.time_scale))
        if self.alter_answer:
            self.alter_answer(pulses)
        return pulses


@lru_cache(maxsize=256)
def _gains(word: int, order: str) -> Color:
    """They are taken to lie in the order of the colours."""
    return tuple(word >> 16 - 8 * order.index(letter) & 31 for letter in "RGB")


class WideLeds(Leds):
    """A 48-bit chain. The gain follows the pixels, unless a setting says otherwise."""

    full_scale = 65535

    def __init__(
        self,
        sheet: Datasheet,
        count: int,
        *,
        gain_position: str = "after",
        gain_pad: str | None = None,
    ) -> None:
        super().__init__(sheet, count)
        if gain_position not in GAIN_POSITIONS:
            raise UsageError(f"gain_position is after, before, each or none, not {gain_position!r}")
        if gain_pad not in (None, *GAIN_PADS):
            raise UsageError(f"gain_pad is None, 'leading' or 'trailing', not {gain_pad!r}")
        self._as_rgb: Callable[[Color], Color] = itemgetter(*map(sheet.order.index, "RGB"))
        self._position = gain_position
        self._first_gain_bit = int(gain_pad == "leading")
        self._gain_bits = 0 if gain_position == "none" else 16 if gain_pad else 15
        self.power_cycle()

    def power_cycle(self) -> None:
        super().power_cycle()
        self.gains: list[Color] = [(8, 8, 8)] * self.count

    def channel_milliamps(self, index: int) -> tuple[float, ...]:
        return tuple(GAIN_TABLE_MA[gain] for gain in self.gains[index])

    def _gain(self, bits: bytes) -> Color:
        word = int(bits[self._first_gain_bit :][:15], 2)
        return self._as_rgb((word >> 10, word >> 5 & 31, word & 31))

    def latch(self, bits: bytes) -> str | None:
        size = self._gain_bits
        stride = 48 + size if self._position == "each" else 48
        start = size if self._position == "before" else 0
        whole, spare = divmod(max(0, len(bits) - start), stride)
        starts = range(start, start + min(whole, self.count) * stride, stride)
        data = whole_bytes(b"".join([bits[at : at + 48] for at in starts]), 48, self.count)
        self._show(list(map(self._as_rgb, struct.iter_unpack(">3H", data))))
        self.asleep = [not any(color) for color in self._colors]  # by themselves, when black
        fits = spare == (size if self._position == "after" else 0)
        if self._position == "each":
            gains = [self._gain(bits[at + 48 : at + stride]) for at in starts]
            self.gains = gains + self.gains[len(gains) :]
        elif self._position == "before" and whole:
            self.gains = [self._gain(bits[:size])] * self.count
        elif self._position == "after" and fits:
            self.gains = [self._gain(bits[-size:])] * self.count
        return None if fits else f"a frame of {len(bits)} bits does not fit the gain layout"


def make_leds(part: str | Datasheet, count: int, seed: int, **options: object) -> Leds:
    sheet = find_datasheet(part) if isinstance(part, str) else part
    if not 1 <= count <= MAX_LEDS:
        raise UsageError(f"a strip has 1 to {MAX_LEDS} LEDs, not {count}")
    kind: Callable[..., Leds] = Leds
    if sheet.bits == 48:
        kind = WideLeds
    elif sheet.pwm_hz:
        kind = AdvancedLeds
        options["seed"] = seed
    return kind(sheet, count, **options)


def order_fixed_ids(chains: Sequence[Leds]) -> None:
    """Gives a bus's strips rising fixed IDs, so that discover() returns them as they are drawn."""
    strips = [leds for leds in chains if isinstance(leds, AdvancedLeds)]
    choices = 1 << min([30, *(leds.count for leds in strips)])
    if 1 < len(strips) <= choices:
        rising = sorted(random.Random(0).sample(range(choices), len(strips)))
        for leds, fixed_id in zip(strips, rising, strict=True):
            leds.fixed_id = fixed_id
