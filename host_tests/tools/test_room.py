"""How much room `icled flash` expects a drive's files to take, on other computers."""

import ctypes
import sys
from types import SimpleNamespace

from icled_host.flash import installer
from icled_host.flash.destinations import DriveFiles
from icled_host.flash.library import drive_files


def test_a_mac_writes_a_twin_beside_each_file_and_folder(tmp_path, monkeypatch):
    plain = DriveFiles(tmp_path).room()
    monkeypatch.setattr(sys, "platform", "darwin")
    taken = [installer._taken([1, None], room) for room in (plain, DriveFiles(tmp_path).room())]
    assert taken[1] - taken[0] == 2 * max(4096, plain.block)


def test_windows_is_asked_for_the_size_of_a_cluster(tmp_path, monkeypatch):
    def answer(_root, sectors, size, *_):
        sectors._obj.value, size._obj.value = 1, 512

    windows = SimpleNamespace(kernel32=SimpleNamespace(GetDiskFreeSpaceW=answer))
    monkeypatch.setattr(ctypes, "windll", windows, raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert installer._taken([1, 513], DriveFiles(tmp_path).room()) == 3 * 512


def test_a_pico_ws_drive_holds_two_copies_of_circuitpythons_files():
    """An upgrade has both for a moment. The drive has about 490 KB, in clusters of 512."""
    sizes = [len(data) for data in drive_files().values()]
    assert 200 << 10 < 2 * sum(size + -size % 512 for size in sizes) < 470 << 10
