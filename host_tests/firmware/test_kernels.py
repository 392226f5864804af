import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import ON_BOARD, host_micropython, kernel_reference


@pytest.mark.parametrize("name", kernel_reference.KERNELS)
@settings(max_examples=60)
@given(data=st.data())
def test_kernels_match_the_reference(pico, name, data):
    kernel_reference.check(pico.load("kernel_call", ON_BOARD).call, name, data)


@pytest.mark.skipif(not host_micropython.AVAILABLE, reason=host_micropython.MISSING)
@pytest.mark.parametrize("pico", ["real-micropython"], indirect=True)
@pytest.mark.parametrize("name", kernel_reference.KERNELS)
@settings(max_examples=150)
@given(data=st.data())
def test_native_kernels_stay_inside_their_buffer(pico, name, data):
    kernel_reference.check_bounds(pico.load("kernel_call").call, name, data)
