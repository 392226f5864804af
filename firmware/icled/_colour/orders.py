"""Channel orders as the two neopixel modules give them."""

from micropython import const

from .pixels import offsets

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence


def resolve(order: str | Sequence[int], places: Sequence[int] | None) -> str:
    """Takes Adafruit's tuple of the component in each place, and checks MicroPython's ORDER."""
    if isinstance(order, (tuple, list)) and len(order) == 3 and set(order) == {0, 1, 2}:
        order = "".join(["RGB"[index] for index in order])
    ours = tuple(offsets(order))
    if places is not None and tuple(places[:3]) != ours:
        raise ValueError("a Strip's ORDER is fixed when it opens: pass order=, like order='RGB'")
    return str(order)
