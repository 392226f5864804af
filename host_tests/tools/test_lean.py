from icled_host.flash import drive_files, source_files
from icled_host.lean import lean
from support import SMART, WIDE, shown

SOURCE = b'''"""About."""
TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from nowhere import Thing
total: int = 0
unset: Thing

def add(count: Thing, step: int = 2) -> Thing:
    """Adds."""
    global total
    doubled = [total + step for total in range(count)]  # hides the global
    total = sum(doubled)
    def last() -> int:
        return doubled[-1]
    return total, last(), TYPE_CHECKING or "plain"

class Empty:
    """Nothing."""
'''


def test_lean_source_does_the_same_without_types_or_docstrings():
    text, names = lean(SOURCE).decode(), {}
    exec(text, names)
    assert (names["add"](3, step=1), names["total"]) == ((6, 3, "plain"), 6)
    assert [word for word in ("Thing", "Adds", "hides", "doubled", "unset") if word in text] == []


def test_the_drives_library_is_shorter_and_drives_both_families(make_pico, tmp_path):
    files = drive_files()
    assert sum(map(len, files.values())) < 0.8 * sum(
        map(len, source_files("circuitpython").values())
    )
    for name, text in files.items():
        (tmp_path / "icled" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "icled" / name).write_bytes(text)
    pico = make_pico("circuitpython")
    pico.interpreter.path[:] = [tmp_path]
    chains = pico.attach(SMART, 2), pico.attach(WIDE, 2, 3)
    icled = pico.icled
    for strip in icled.Bus(2).discover()[0], icled.Strip(3, 2, part=WIDE):
        icled.Matrix(strip, 2, 1).load(bytes(range(6)))
        shown(strip)
    assert [leds.colors[1] for leds in chains] == [(3, 4, 5), (3 * 257, 4 * 257, 5 * 257)]
    assert all(module.__file__.startswith(str(tmp_path)) for module in (icled.check, icled.feed))
