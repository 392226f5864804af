"""What several test modules share."""

import ast
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ON_BOARD = Path(__file__).with_name("on_board")

SMART = "N0M66S78ICSV"
WIDE = "C31212VGBCH04"
LAYOUTS = [
    (position, pad)
    for position in ("after", "before", "each")
    for pad in (None, "leading", "trailing")
] + [("none", None)]


def budgets(source):
    """The max_milliamps of each Strip and Bus of a script. Each must have one, and a part."""
    found = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("icled.Strip", "icled.Bus"):
            options = {keyword.arg: keyword.value for keyword in node.keywords}
            assert {"part", "max_milliamps"} <= options.keys(), ast.unparse(node)
            found.append(options["max_milliamps"].value)
    return found


def shown(strip):
    strip.show()
    strip.wait()


def record_edges(wire):
    edges = []
    wire.watchers.append(lambda time, level: edges.append((time, level)))
    return edges


def claimed(pico):
    """The state machines, instruction words and DMA channels in use."""
    chip = pico.chip
    return (
        sum(machine.enabled for machine in chip.machines),
        sum(block.used.bit_count() for block in chip.blocks),
        sum(channel.claimed for channel in chip.channels),
    )
