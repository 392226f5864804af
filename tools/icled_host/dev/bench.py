"""`make bench`: speed and RAM on real firmware in rp2040py, in emulated time."""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from icled_host.dev.emulated_board import EmulatedBoard, image_spec
from icled_host.errors import UsageError
from icled_host.resources import RUNTIMES

# Frames a second that the datasheets' times allow.
_WIRE_24 = 1e6 / (300 * 24 * 1.2 + 250)
_WIRE_48 = 1e6 / ((430 * 48 + 15) * 0.72 + 80)
_WIRE_BUS = 1e6 / (15 * (40 + 10 + 8 * 1.2 + 40 + 20 * 24 * 1.2 + 250))

_IMPORT_COST = """
import gc
def cost():
    gc.collect()
    before = gc.mem_free()
    import icled
    gc.collect()
    used = [before - gc.mem_free()]
    for part in ("WS2812B", "N0M66S78ICSV"):
        icled.Strip(2, 1, part=part).deinit()
        gc.collect()
        used.append(before - gc.mem_free())
    icled.Bus, icled.hsv, icled._gain, icled._frame48
    gc.collect()
    return used + [before - gc.mem_free()]
"""


def _against(ours: float, peers: float) -> str:
    ratio = f"{peers / ours:.1f}x faster" if ours <= peers else f"{ours / peers:.1f}x slower"
    return f"{ours:,.0f} µs; peer {peers:,.0f}; {ratio}"


def _of_wire(rate: float, limit: float, peer: float = 0) -> str:
    return f"{rate:.1f}/s, {100 * rate / limit:.1f} %" + (f"; peer {peer:.1f}" if peer else "")


def measure(runtime: str) -> dict[tuple[str, str], str]:
    """Returns each figure under its row's name and MicroPython target."""
    board = EmulatedBoard.with_library(runtime, [Path(__file__).with_name("bench_on_board.py")])
    board.execute(_IMPORT_COST)
    imported, plain, default, everything = board.evaluate("cost()")
    board.execute("from bench_on_board import *")
    peer, ours, wide = map(
        board.evaluate, ("peer_figures()", "strip_figures(300)", "wide_figures()")
    )
    long = board.evaluate("strip_figures(3000)")
    parallel = 8 * board.evaluate("parallel_rate()") / ours["rate"]

    def ram(options: str) -> tuple[float, int, int]:
        small, large = (board.evaluate(f"strip_bytes({n}, {options})") for n in (300, 3000))
        return (large - small) / 2700, small, large

    ram_24, ram_setup, ram_48 = ram(""), ram("setup=True"), ram("part=WIDE, depth=16")
    growth = max(long[key] / 10 / ours[key] for key in ("fill", "stores", "show", "shaded"))
    return {
        ("fill", "30x faster"): _against(ours["fill"], peer["fill"]),
        ("300 stores", "2x faster"): _against(ours["stores"], peer["stores"]),
        ("CPU time of show()", "20x faster"): _against(ours["show"], peer["show"]),
        ("with brightness, gamma, budget", "8x faster"): _against(ours["shaded"], peer["shaded"]),
        ("frame rate", "97 %"): _of_wire(ours["rate"], _WIRE_24, peer["rate"]),
        ("moving rainbow", "97 %"): _of_wire(ours["rainbow"], _WIRE_24, peer["rainbow"]),
        ("with brightness, gamma, budget ", ""): _of_wire(ours["shaded rainbow"], _WIRE_24),
        ("430 48-bit LEDs", "97 %"): _of_wire(wide["rate"], _WIRE_48),
        ("with a moving rainbow", "97 %"): _of_wire(wide["rainbow"], _WIRE_48),
        ("bus, 15 strips of 20", "90 %"): _of_wire(board.evaluate("bus_rate()"), _WIRE_BUS),
        ("8 strips on 8 pins", "7x one strip"): f"{parallel:.1f}x",
        ("load, rotate, fade, rainbow", ""): ", ".join(
            f"{ours[key]:.0f}" for key in ("load", "rotate", "fade", "draw")
        )
        + " µs",
        ("heap per frame", "0 B"): f"{ours['heap']:.0f} B",
        ("RAM per further LED: 24-bit, with setup, 48-bit", "9, 12, 18 B"): (
            f"{ram_24[0]:.1f}, {ram_setup[0]:.1f}, {ram_48[0]:.1f} B"
        ),
        ("RAM of a whole strip of 300, of 3,000", "no worse per LED"): (
            f"{ram_24[1]:,} B, {ram_24[2]:,} B"
        ),
        ("time per LED, 3,000 over 300, worst row", "1 or less"): f"{growth:.2f}",
        ("RAM after import", "25 KB"): f"{imported:,} B",
        ("code after a WS2812B strip, a default strip, everything", ""): (
            f"{plain:,}, {default:,}, {everything:,} B"
        ),
    }


def main() -> None:
    runtimes = sys.argv[1:] or RUNTIMES
    try:
        for runtime in runtimes:
            image_spec(runtime)
    except UsageError as error:
        sys.exit(str(error))
    print("Measuring in emulated time; this takes some minutes.", file=sys.stderr)
    with ProcessPoolExecutor() as pool:
        columns = list(pool.map(measure, runtimes))
    print("| | MicroPython target | " + " | ".join(runtimes) + " |")
    print("|---" * (2 + len(columns)) + "|")
    for row in columns[0]:
        print("| " + " | ".join([row[0].strip(), row[1], *(c[row] for c in columns)]) + " |")


if __name__ == "__main__":
    main()
