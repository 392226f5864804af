"""The library's exceptions, and the checks of arguments."""


class UnsupportedError(Exception):
    """The part lacks the ability that was asked for."""


class LineError(Exception):
    """The data line gave no answer, or one that LEDs would not give."""


# No state machine, program space or DMA channel is free. Users know it as a plain RuntimeError.
Shortage: type[RuntimeError] = type("RuntimeError", (RuntimeError,), {})


def check_int(name: str, value: object, low: int, high: int) -> int:
    if not isinstance(value, int) or isinstance(value, bool):
        raise TypeError("%s must be an integer from %d to %d, not %r" % (name, low, high, value))
    if not low <= value <= high:
        raise ValueError("%s must be from %d to %d, not %d" % (name, low, high, value))
    return value


def check_choice(name: str, value: object, choices: tuple[object, ...]) -> int:
    """Returns the position of the value among the choices."""
    if value not in choices:
        raise ValueError("%s must be %s, not %r" % (name, " or ".join(map(repr, choices)), value))
    return choices.index(value)


def check_number(name: str, value: object, low: float, high: float) -> float:
    if isinstance(value, (int, float)) and low <= value <= high:  # False for NaN
        return float(value)
    error = ValueError if isinstance(value, (int, float)) else TypeError
    raise error("%s must be a number from %g to %g, not %r" % (name, low, high, value))


def check_fraction(name: str, value: object) -> float:
    """Sums of the boards' 24-bit floats miss 0 and 1 by rounding, on either side."""
    if isinstance(value, float) and -1e-5 < value < 1.00001:
        return 0.0 if value < 1e-5 else 1.0 if value > 0.99999 else value
    return check_number(name, value, 0, 1)


def check_turns(name: str, value: object) -> float:
    return check_number(name, value, -1e9, 1e9)  # any will do, but infinity and NaN


def check_hsv(hue: object, saturation: object, value: object, depth: object) -> tuple[float, float]:
    """Returns the saturation and the value."""
    check_turns("hue", hue)
    check_choice("depth", depth, (8, 16))
    return check_fraction("saturation", saturation), check_fraction("value", value)


def item_size(buffer: object) -> int:
    """Returns the bytes in each item of a buffer: 0 if it is empty, and -1 if it is none."""
    try:
        return -1 if isinstance(buffer, str) else len(bytes(memoryview(buffer)[:1]))  # type: ignore[arg-type]
    except TypeError:
        return -1
