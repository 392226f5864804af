"""Value change dumps. pyvcd's reader takes a byte at a time, too slow for a million edges."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from operator import length_hint
from typing import IO

import numpy as np

from icled_host.capture.samples import (
    UNITS_NS,
    Block,
    Damaged,
    Source,
    choose,
    printable,
    sample_ns,
)
from icled_host.capture.text import Lines, read_lines
from icled_host.errors import UsageError

_END_OF_HEADER = re.compile(rb"\$enddefinitions\s+\$end")
_MOST_HEADER_BYTES = 32 << 20
_DUMPS = {b"$dumpvars", b"$dumpall", b"$dumpon", b"$dumpoff", b"$end"}
_LEVELS, _HIGHS = b"01xXzZuUwWlLhH-", b"1hH"  # Verilog's and VHDL's
_NOT_WIRES = {"string", "real", "realtime", "event", "parameter"}


def _line_of(block: Lines, index: int) -> int:
    word = next(islice(re.finditer(rb"\S+", block.data), index, None))
    return block.number + block.data.count(b"\n", 0, word.start())


def _blocks(
    blocks: Iterator[Lines], masks: dict[bytes, int], unit: float, notes: list[str]
) -> Iterator[Block]:
    changes = {
        bytes([level]) + code: (~mask, mask * (level in _HIGHS))
        for code, mask in masks.items()
        if mask
        for level in _LEVELS
    }
    time, state, vector, in_comment = -1, 0, b"", False
    for block in blocks:
        times, states = [], []
        words = block.data.split()
        for word in (left := iter(words)):
            if in_comment:
                in_comment = word != b"$end"
                continue
            if vector:
                word, vector = vector + word, b""
            if word in changes:
                others, bit = changes[word]
                state = state & others | bit
            elif (
                word[:1] == b"#"
                and word[1:].isdigit()
                and len(word) < 21
                and (later := int(word[1:])) >= time
            ):
                if 0 <= time < later:
                    times.append(time)
                    states.append(state)
                time = later
            elif word[:1] in b"bBrRsS":
                vector = b"1" if word[-1] in _HIGHS else b"0"
            elif word[0] in _LEVELS and word[1:] in masks:
                continue
            elif word == b"$comment":
                in_comment = True
            elif word not in _DUMPS:
                line = _line_of(block, len(words) - length_hint(left) - 1)
                if not length_hint(left) and not block.data[-1:].isspace():
                    notes.append(f"that the capture ends within line {line}, which is cut short")
                elif re.fullmatch(rb"#\d{1,19}", word):
                    raise Damaged(f"its time runs backwards at line {line}")
                else:
                    raise Damaged(
                        f"'{printable(word.decode())}' in line {line} is no time or value"
                    )
        yield Block(np.array(times, float) * unit, np.array(states, np.uint64), block.progress)
    if time >= 0:
        yield Block(np.array([time * unit]), np.array([state], np.uint64), 1)


def _header(blocks: Iterator[Lines]) -> tuple[bytes, Lines]:
    """Returns the header, and the lines that were read beyond it."""
    data = b""
    for block in blocks:
        data += block.data
        if end := _END_OF_HEADER.search(data):
            line = data.count(b"\n", 0, end.end()) + 1
            return data[: end.start()], Lines(data[end.end() :], line, block.progress)
        if len(data) > _MOST_HEADER_BYTES:
            break
    raise Damaged("its header has no end")


def _timescale(text: str) -> float:
    scale = re.fullmatch(r"([1-9][0-9]{0,5})(?:\.0+)? ?(\w+)", text.lower())
    if not scale or scale[2] not in UNITS_NS:
        raise UsageError(f"the time unit of its timescale '{printable(text)}' is unknown")
    return int(scale[1]) * UNITS_NS[scale[2]]


def _spellings(wires: dict[bytes, list[list[str]]]) -> dict[bytes, list[str]]:
    """Each wire's names with any number of their scopes, led by one that no other wire has."""
    found = {}
    for code, paths in wires.items():
        names = [".".join(path[at:]) for path in paths for at in reversed(range(len(path)))]
        bare = [re.sub(r" ?\[\d+(:\d+)?]$", "", name) for name in names]
        found[code] = list(dict.fromkeys(names + [n.replace(" [", "[") for n in names] + bare))
    uses = Counter(chain.from_iterable(found.values()))
    return {code: sorted(names, key=lambda name: uses[name] > 1) for code, names in found.items()}


def read(file: IO[bytes], wanted: str | None) -> Source:
    blocks = read_lines(file)
    header, first = _header(blocks)
    wires: dict[bytes, list[list[str]]] = {}  # signals with one code are aliases of one wire
    masks: dict[bytes, int] = {}
    scopes: list[str] = []
    full_at: dict[str, int] = {}
    unit, step = None, None
    for section in header.split(b"$end"):
        raw = section[max(0, section.find(b"$")) :].split()
        match words := [word.decode() for word in raw]:
            case ["$timescale", *scale]:
                unit = _timescale(" ".join(scale))
            case ["$comment", "Acquisition", "with", _, "channels", "at", *rate]:
                step = sample_ns(" ".join(rate))
            case ["$comment", "emulated", "by", "icled"]:
                step = 1.0
            case ["$comment", "icled", "record:", wire, "was", "full", "at", time]:
                if re.fullmatch(r"[0-9]{1,19}", time):
                    full_at[wire] = int(time)
            case ["$scope", *_]:
                scopes.append(words[-1])
            case ["$upscope"]:
                del scopes[-1:]
            case ["$var", kind, size, _, *name] if name:
                masks[raw[3]] = 0
                if size == "1" and kind not in _NOT_WIRES:
                    wires.setdefault(raw[3], []).append([*scopes, " ".join(name)])
    if unit is None:
        raise Damaged("it has no timescale")
    chosen = choose(_spellings(wires), wanted)
    masks |= {code: 1 << bit for bit, code in enumerate(chosen)}
    notes: list[str] = []
    rows = _blocks(chain([first], blocks), masks, unit, notes)
    names = dict(enumerate(chosen.values()))
    ends = {bit: full_at[name] * unit for bit, name in names.items() if name in full_at}
    return Source(names, rows, step, notes, unit, ends)
