import random

import pytest
from hypothesis import HealthCheck, settings

from support import host_micropython

pytest_plugins = ["pytester"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

PORTS = ["micropython", "circuitpython"]


def pytest_addoption(parser):
    parser.addoption(
        "--every-cut",
        action="store_true",
        help="try every cut and every seed, where `make test` tries a sample",
    )


@pytest.fixture
def sample(request):
    """Picks a few seeds or instants, or with --every-cut all of them."""

    def pick(instants, few=4):
        instants = list(instants)
        if request.config.getoption("--every-cut") or len(instants) <= few:
            return instants
        return sorted(random.Random(request.node.name).sample(instants, few))

    return pick


@pytest.fixture(params=PORTS)
def runtime(request):
    return request.param


@pytest.fixture(params=[*PORTS, "real-micropython"])
def pico(request, make_pico):
    """The users' fixture, once per port, and once with the real MicroPython interpreter."""
    if request.param in PORTS:
        yield make_pico(request.param)
        return
    if not host_micropython.AVAILABLE:
        pytest.skip(host_micropython.MISSING)
    pico = host_micropython.HostMicroPythonPico()
    yield pico
    pico.close()
    pico.settle()
    assert pico.violations == []
