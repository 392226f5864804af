"""Current gain, for both families. These are the bodies of Strip's methods."""

from ._errors import UnsupportedError, check_int, check_number
from ._parts import SETUP
from ._runtime import load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._strip import Strip


def set_gain(strip: Strip, gains: tuple[int, ...], index: int | None) -> None:
    codes = bytearray(3)
    for place, code in zip(strip._places, gains):
        codes[place] = check_int("a gain", code, 0, 31)
    if strip._part.bits == 24:
        strip._edit_setup(b"\x1f\x1f\x1f", codes, index)
        return
    if index is not None:
        raise UnsupportedError("%s has no gain for single LEDs" % strip._part.name)
    strip._frame.set_gain(codes)
    strip._changed()


def set_current(strip: Strip, currents: tuple[float, ...], index: int | None) -> tuple[float, ...]:
    if strip._part.bits == 48:
        steps = [microamps / 1000 for microamps in load("icled._frame48").GAIN_MICROAMPS]
    else:
        strip._using(SETUP)
        steps = [strip._part.microamps * (31 + code) / 62000 for code in range(32)]
    codes = []
    for milliamps in currents:
        # The margin is for the boards' short floats.
        check_number("a current in mA", milliamps, steps[0] - 3e-7, steps[31] + 4e-6)
        errors = [abs(step - milliamps) for step in steps]
        codes.append(errors.index(min(errors)))
    set_gain(strip, tuple(codes), index)
    return tuple([steps[code] for code in codes])
