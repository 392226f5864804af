"""kelvin(): the white of a colour temperature."""

from .._protocol.errors import check_choice, check_number

_WHITE = 6500


def _light(t: float) -> tuple[float, float, float]:
    """Returns linear sRGB, by Krystek's fit of the Planckian locus (Color Res. Appl. 10, 1985).

    He gives it for 1,000 to 15,000 K. At 20,000 K it is still within 0.002 in x and y.
    """
    u = 0.860117757 + (1.54118254e-4 + 1.28641212e-7 * t) * t
    u /= 1 + (8.42420235e-4 + 7.08145163e-7 * t) * t
    v = 0.317398726 + (4.22806245e-5 + 4.20481691e-8 * t) * t
    v /= 1 + (-2.89741816e-5 + 1.61456053e-7 * t) * t
    x, z = 1.5 * u / v, (2 - u / 2) / v - 5  # CIE's X and Z, for a Y of 1
    return (
        3.2406 * x - 1.5372 - 0.4986 * z,
        -0.9689 * x + 1.8758 + 0.0415 * z,
        0.0557 * x - 0.2040 + 1.0570 * z,
    )


def kelvin(temperature: float, *, depth: int = 8) -> tuple[int, ...]:
    """Returns the (r, g, b) of a white, from 1000 for embers to 20000 for a blue sky.

    The values are amounts of light, as after gamma, which is what a Strip's `white` takes.
    """
    light = _light(check_number("temperature", temperature, 1000, 20000))
    top = (255, 65535)[check_choice("depth", depth, (8, 16))]
    shares = [max(0, part / white) for part, white in zip(light, _light(_WHITE))]
    return tuple([round(top * share / max(shares)) for share in shares])
