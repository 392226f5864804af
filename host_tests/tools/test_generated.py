import json

import pytest

from icled_host.dev.generate import GENERATED
from icled_host.resources import library_files
from support import ROOT


@pytest.mark.parametrize("path", GENERATED, ids=lambda path: path.name)
def test_generated_files_are_current(path):
    assert path.read_text(encoding="utf-8") == GENERATED[path](), "run `make generate`"


def test_mip_and_freezing_name_the_same_existing_files():
    frozen = []
    names = {
        "package": lambda name, files, base_path: frozen.extend(
            f"{base_path}/{name}/{f}" for f in files
        )
    }
    exec((ROOT / "manifest.py").read_text(), names)
    urls = json.loads((ROOT / "package.json").read_text())["urls"]
    assert [ROOT / source for _, source in urls] == library_files("micropython")
    assert [source for _, source in urls] == frozen
