"""save() and depth."""

import itertools
from array import array

import pytest

from support import ON_BOARD, WIDE


@pytest.mark.parametrize("depth", [8, 16])
def test_save_is_the_reverse_of_load_in_every_order(pico, depth):
    calls = pico.load("saving_call", ON_BOARD)
    values = [(1 << depth) - 1 - 19 * at for at in range(12)]
    for order in itertools.permutations("RGB"):
        strip = pico.icled.Strip(2, 4, part=WIDE, depth=depth, order="".join(order))
        strip.load(array("BH"[depth // 16], values))
        assert [value for color in calls.saved(strip, 4) for value in color] == values
        assert strip.depth == depth


def test_save_refuses_what_it_cannot_fill(pico):
    calls = pico.load("saving_call", ON_BOARD)
    strip = pico.icled.Strip(2, 2)
    for buffer, error, text in [
        (bytes(6), TypeError, r"save\(\) takes 6 bytes that it can change"),
        (bytearray(5), ValueError, r"save\(\) takes 6 bytes, not 5"),
        (array("H", [0] * 6), TypeError, "not this array"),
        ([0] * 6, TypeError, "not this list"),
    ]:
        with pytest.raises(error, match=text):
            strip.save(buffer)
    with pytest.raises(TypeError, match="can change"):
        calls.save_into_constant(strip, 2)
    strip.load(bytes(range(6)))
    calls.save_into_own_buf(strip)
    assert strip.buf == bytes(range(6))
    strip.deinit()
    with pytest.raises(ValueError, match="deinit"):
        strip.save(bytearray(6))
