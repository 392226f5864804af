import json

import pytest

from icled_host import cli


@pytest.fixture
def sim(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(source, *arguments):
        script = tmp_path / "my lights.py"
        script.write_bytes(source if isinstance(source, bytes) else source.encode())
        status = cli.main(["sim", str(script), *arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def decode(tmp_path, capsys):
    def run(data, *arguments):
        (tmp_path / "capture").write_bytes(data)
        capsys.readouterr()
        return cli.main(["decode", str(tmp_path / "capture"), *arguments]), *capsys.readouterr()

    return run


@pytest.fixture
def events(decode):
    """What a capture holds, if it decodes with this status."""

    def run(data, *arguments, status=0):
        result = decode(data, "--json", *arguments)
        found = [json.loads(line) for line in result[1].splitlines()]
        assert result[0] == status, (result[2], [e for e in found if e["kind"] == "violation"])
        assert (found[0]["kind"], found[-1]["kind"]) == ("capture", "verdict")
        return found[1:-1]

    return run
