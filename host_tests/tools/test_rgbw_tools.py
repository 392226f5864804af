"""`icled sim` and `icled decode` with the parts that have a white channel."""

import json

import pytest

from icled_host import cli


@pytest.mark.parametrize("part", ["SK6812RGBW", "WS2814"])
@pytest.mark.parametrize("count", [3, 4])
def test_sim_shows_the_white_and_decode_reads_it(sim, capsys, tmp_path, part, count):
    source = f"""import icled
strip = icled.Strip(2, {count}, part="{part}")
strip.fill((0x30, 0x20, 0x10))
strip.show()
"""
    status, output, errors = sim(source, "--vcd", str(tmp_path / "line.vcd"))
    assert (status, "note:" in errors, output.splitlines()[1]) == (0, False, f"20100010*{count}")
    assert cli.main(["decode", str(tmp_path / "line.vcd"), "--part", part, "--json"]) == 0
    (frame,) = [
        json.loads(line) for line in capsys.readouterr().out.splitlines() if "white" in line
    ]
    assert (frame["colors"], frame["white"]) == (["201000"] * count, [16] * count)
