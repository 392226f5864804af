"""How effects lay new values over old ones: amounts, modes, rounding, and the buffers for that.

An amount says how much of the new to take. It is a share of WHOLE, or a Field's byte for each LED.
The kernels add a threshold, from 0 to just under a WHOLE, to each step before they round it down.
"""

import gc
from array import array

from micropython import const

from .._loader import MICROPYTHON
from .._protocol.errors import check_choice, check_fraction
from .pixels import SLOW_FADE, next_threshold

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from .._runtime_types import Amount, EffectKernels, Repeated, Values

    __all__ = ("kernels",)
    kernels: EffectKernels

if MICROPYTHON:
    from _thread import get_ident  # 1 or 2, by core

    from .._micropython import effects as kernels
else:
    from .._circuitpython import effects as kernels
    from .._circuitpython.shading import memory

    get_ident = int

WHOLE = const(1 << 24)  # the share that takes all of the new

_ALWAYS = const(WHOLE - 1)  # the threshold that rounds every step up
_NEAREST = const(WHOLE // 2)  # the one that rounds to the nearest
_LEAST = const(1 << 16)  # the lowest with a Field, whose 255 is a little less than a WHOLE
_MAX = const(2)  # the kernels' modes are 0 for "mix", 1 for "add", this, and _SCALE for fades
_SCALE = const(3)
_MOST_VIEWS = const(6)
_LARGE = const(512)  # LEDs
_ONE_TILE = const(304)  # LEDs; CircuitPython works on a larger picture in parts, called tiles
_TILE_BYTES = const(3072)

# A fixed threshold for each mode. A changing one would flicker on what is redrawn in every frame.
STEADY = (_ALWAYS, _NEAREST, _NEAREST)

lay = kernels.mix
_int = int  # a global is found faster than a builtin


def new_values(count: int, channel_bytes: int) -> Values:
    return bytearray(count) if channel_bytes == 1 else array("H", bytearray(2 * count))


def share_of(name: str, amount: float) -> int:
    """Turns 0 to 1 into a share. A tiny amount does not become 0, so a slow blend still ends."""
    try:
        if 0 < amount <= 1:
            return _int(amount * WHOLE) or 1
    except TypeError:
        pass
    return int(amount != 0 and check_fraction(name, amount)) * WHOLE


def mode_of(mode: str) -> int:
    if mode == "mix" or mode == "add":  # the usual ones are spared a call
        return 0 if mode == "mix" else 1
    return check_choice("mode", mode, ("mix", "add", "max"))


def threshold_for(owner: Repeated, amount: Amount, mode: int) -> int:
    """Returns a different threshold in each call, so that many small steps add up rightly."""
    if mode == _MAX:  # repeated calls would keep whichever result was rounded up
        return _NEAREST
    threshold = next_threshold(owner)
    return threshold if isinstance(amount, int) else max(_LEAST, threshold)


def narrowed(amount: Amount) -> Amount:
    """8-bit kernels need a share to be a multiple of 256. This rounds it down, but not to 0."""
    return (amount & ~255) or 256 if amount.__class__ is _int and amount else amount


def crept(amount: Amount, channel_bytes: int, threshold: int) -> Amount:
    """Rounds a share for 8-bit kernels, which ignore its low byte.

    It is rounded up in some calls and down in others, so that tiny amounts add up.
    """
    if channel_bytes == 1 and isinstance(amount, int):
        return (amount + (threshold & 255)) & ~255
    return amount


def fade(owner: Repeated, values: bytearray, kept: bytearray | None, lost: int) -> None:
    """Multiplies each value by its byte of `kept` / 255, or without that by 1 - lost / WHOLE.

    It rounds down, unless the fade is so slow that this would hasten it.
    """
    if kept:
        lay(values, values, 1, kept, _SCALE, _LEAST + 256)
    else:
        threshold = 0 if WHOLE - lost < SLOW_FADE else next_threshold(owner)
        lay(values, values, 1, WHOLE - ((lost + (threshold & 255)) & ~255), _SCALE, threshold)


class Spare:
    """A buffer as long as the longest picture so far. Shorter ones get views of it."""

    def __init__(self, channel_bytes: int) -> None:
        self._channel_bytes = channel_bytes
        self._lengths: dict[int, Values] = {}
        self._longest = 0

    def of(self, count: int) -> Values:
        lengths = self._lengths
        if count not in lengths:
            if count > self._longest:
                self._longest = 0
                lengths.clear()
                lengths[count], self._longest = new_values(count, self._channel_bytes), count
            else:
                whole = lengths[self._longest]
                if len(lengths) > _MOST_VIEWS:
                    lengths = self._lengths = {self._longest: whole}
                lengths[count] = memoryview(whole)[:count]  # type: ignore[assignment]
        return lengths[count]


# The free Spares, for each core and depth. One that is in use is not in its list, so a callback
# that interrupts an effect gets another.
_spares: tuple[list[Spare], ...] = ([], [], [], [])


def borrow(channel_bytes: int) -> Spare:
    spares = _spares[2 * (get_ident() & 1) + channel_bytes - 1]
    return spares.pop() if spares else Spare(channel_bytes)


def reserve(count: int, channel_bytes: int) -> None:
    """Makes the large buffers for so many LEDs now, before ulab's garbage breaks the heap up."""
    if MICROPYTHON:
        return
    if count > _LARGE:
        gc.collect()
        spare = borrow(channel_bytes)
        spare.of(3 * count)
        give_back(spare, channel_bytes)
    memory(20 * count if count <= _ONE_TILE else _TILE_BYTES)  # noise takes the most


def give_back(spare: Spare, channel_bytes: int) -> None:
    _spares[2 * (get_ident() & 1) + channel_bytes - 1].append(spare)
