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
    """The budgets of a script. Each Strip and Bus must have a part, and one unless it is shared."""
    nodes = list(ast.walk(ast.parse(source)))
    shared = [
        node.value.value
        for node in nodes
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "screen.max_milliamps"
    ]
    found = []
    for node in nodes:
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("icled.Strip", "icled.Bus"):
            options = {keyword.arg: keyword.value for keyword in node.keywords}
            assert "part" in options, ast.unparse(node)
            found += [] if shared else [options["max_milliamps"].value]
    return found + shared


def interface():
    """The names that _leds_types.pyi declares."""
    tree = ast.parse((ROOT / "firmware/icled/_leds_types.pyi").read_text("utf-8"))
    members = [node for kind in tree.body if isinstance(kind, ast.ClassDef) for node in kind.body]
    names = {node.name for node in members if isinstance(node, ast.FunctionDef)}
    return names | {node.target.id for node in members if isinstance(node, ast.AnnAssign)}


def shown(strip):
    strip.show()
    strip.wait()


def counted(*chains):
    """What a budget has to count: the LEDs' draw, with any 24-bit ones at their power-on gain."""
    total = 0
    for leds in chains:
        if leds.sheet.pwm_hz:
            lit = sum(sum(color) * ma for color, ma in zip(leds.colors, leds.rated_ma, strict=True))
            total += lit / 255 + leds.count * leds.sheet.idle_ma
        else:
            total += leds.milliamps
    return total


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
