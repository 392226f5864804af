"""The library's exceptions, and the argument checks that opening a strip needs."""


class UnsupportedError(Exception):
    """The part lacks the ability that was asked for."""


class LineError(Exception):
    """The data line gave no answer, or one that LEDs would not give."""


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
