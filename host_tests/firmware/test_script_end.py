"""A frame that is queued when a script ends still arrives."""

import contextlib

import pytest

from support import SMART, WIDE

OPEN = (
    "import icled\nstrip = icled.Strip(2, 300, part={part!r}, auto_write=True, background=True)\n"
)
SCRIPTS = {
    "ends": OPEN + "strip.fill(1); strip.fill(0x090000)",
    "raises": OPEN + "strip.fill(0x090000); 1 / 0",
    "exits": OPEN + "strip.fill(0x090000); raise SystemExit",
    "drops the strip": OPEN + "strip.fill(0x090000); del strip",
}


@pytest.mark.parametrize("part", [SMART, WIDE])
@pytest.mark.parametrize("name", SCRIPTS)
def test_the_last_frame_arrives(make_pico, runtime, tmp_path, name, part):
    pico = make_pico(runtime)
    leds = pico.attach(part, 300)
    (tmp_path / "code.py").write_text(SCRIPTS[name].format(part=part))
    with contextlib.suppress(ZeroDivisionError, SystemExit):
        pico.run(tmp_path / "code.py")
    assert leds.colors == [(9 * leds.full_scale // 255, 0, 0)] * 300


def test_a_frame_from_an_exit_handler_that_runs_after_icleds(make_pico, tmp_path):
    pico = make_pico("circuitpython")
    chains = [pico.attach(SMART, 100, pin) for pin in (2, 3)]
    (tmp_path / "code.py").write_text("""
import atexit
atexit.register(lambda: strips[0].fill(5))
import icled
strips = [icled.Strip(pin, 100, auto_write=True, background=True) for pin in (2, 3)]
strips[1].fill(5)
""")
    pico.run(tmp_path / "code.py")
    assert [leds.colors for leds in chains] == [[(0, 0, 5)] * 100] * 2


def test_the_virtual_pico_cuts_off_what_no_handler_finishes(make_pico, tmp_path):
    pico = make_pico("circuitpython")
    leds = pico.attach(SMART, 300)
    script = "import atexit\natexit.register = lambda handler: None\n" + SCRIPTS["ends"]
    (tmp_path / "code.py").write_text(script.format(part=SMART))
    pico.run(tmp_path / "code.py")
    assert leds.colors[-1] == (0, 0, 1)
    assert pico.wire().output is None
    pico.wire().violations.clear()
