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
