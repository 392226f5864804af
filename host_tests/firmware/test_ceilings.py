"""Each unit's compiled size is a budget, because its code stays in the user's RAM.

A new feature goes in a unit of its own, or pays for itself.
"""

import pytest

from icled_host.flash.import_check import unit_names
from icled_host.flash.library import compile_source, module_name, source_files

# Bytes of .mpy files, for MicroPython on an RP2040 and for CircuitPython.
CEILINGS = {
    "protocol": (6_600, 6_600),
    "line": (7_900, 6_700),
    "colour": (21_550, 13_700),
    "Strip": (12_450, 12_450),
    "16-bit": (1_200, 600),
    "48-bit": (1_400, 1_400),
    "weaving": (1_050, 350),
    "measuring": (900, 400),
    "dithering": (1_900, 1_500),
    "calibration": (3_250, 2_850),
    "RGBW": (1_800, 1_150),
    "controls": (8_650, 8_650),
    "Bus": (17_800, 17_800),
    "joining": (2_300, 2_300),
    "View": (16_400, 12_400),
    "groups": (3_700, 3_700),
    "sharing": (1_000, 1_000),
    "Matrix": (2_150, 2_150),
    "kelvin": (750, 750),
    "fields": (17_150, 14_250),
    "effects": (4_500, 4_500),
    "fonts": (5_950, 5_100),
    "draw": (1_650, 1_650),
    "check": (7_500, 7_500),
    "drop-in": (2_400, 950),
    "neopixel": (1_700, 1_700),
    "receiver": (2_700, 2_700),
    "feed": (1_000, 1_000),
    "Adalight": (4_100, 2_800),
    "UDP": (2_300, 2_300),
    "folding": (650, 250),
    "DDP": (1_650, 1_650),
    "universes": (1_250, 1_250),
    "sACN": (2_150, 2_150),
    "Art-Net": (1_700, 1_700),
}


def sizes(pico):
    loader = pico.load("icled._loader")
    arch = "armv6m" if pico.runtime == "micropython" else None
    files = {
        module_name(name): len(compile_source(name, source, arch))
        for name, source in source_files(pico.runtime).items()
    }
    units = unit_names(loader.UNITS)
    found = {unit: sum(map(files.pop, loader.contents(unit)[1])) for unit in units}
    found["protocol"] += files.pop("icled") + files.pop("icled._loader")
    return found, list(files)


@pytest.mark.parametrize(("runtime", "column"), [("micropython", 0), ("circuitpython", 1)])
def test_every_file_is_in_a_unit_and_every_unit_under_its_ceiling(make_pico, runtime, column):
    found, others = sizes(make_pico(runtime))
    assert others == []
    assert {unit: size for unit, size in found.items() if size > CEILINGS[unit][column]} == {}
