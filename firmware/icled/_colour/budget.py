"""The power budget. Loads are in microamps above idle."""

from micropython import const

from .._protocol.errors import check_number

UNITY = const(1 << 15)  # the factor that changes nothing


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


def dimming(load: int, allowed: int | None) -> int:
    """Returns the factor that brings a load down to what is allowed, and never above."""
    if allowed is None or load <= max(0, allowed):
        return UNITY
    while load >= 1 << 15:  # an integer of over 30 bits would be allocated
        load = load + 1 >> 1
        allowed >>= 1
    return allowed * UNITY // load if allowed > 0 else 0


def dimmed(load: int, factor: int) -> int:
    return load // UNITY * factor + (load % UNITY * factor + UNITY - 1) // UNITY
