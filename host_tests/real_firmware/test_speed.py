"""Frame rates against Adafruit's neopixel, over enough frames to include garbage collections."""

import pytest

pytestmark = [pytest.mark.firmware, pytest.mark.runtime("circuitpython")]


@pytest.mark.parametrize("name", ["Comet", "Chase", "Rainbow", "RainbowSparkle", "Volume"])
def test_animations_keep_pace_with_the_peer(board, name):
    board.soft_reset()
    board.execute("import icled, bench_scripts; from bench_on_board import measured, rate")
    job = f"lambda s: rate(bench_scripts.animation({name!r}, s), None, 24)"
    peer, neopixel, strip = (
        board.evaluate(f"measured({kind!r}, 150, {job}, brightness=0.3)")
        for kind in ("peer", "neopixel", "Strip")
    )
    assert neopixel > peer
    assert strip > 0.67 * peer
